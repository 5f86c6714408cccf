import { compile } from '../expression/compile';
import type { Context } from '../expression/term';
import { UserError } from '../user-error';

type Test = (count: number, goal: number) => boolean;

const TESTS: Record<string, Test> = {
  '=': (count, goal) => count === goal,
  '==': (count, goal) => count === goal,
  '!=': (count, goal) => count !== goal,
  '>': (count, goal) => count > goal,
  '>=': (count, goal) => count >= goal,
  '<': (count, goal) => count < goal,
  '<=': (count, goal) => count <= goal,
  '%': (count, goal) => count % goal === 0,
};

/** `5` is the fifth hit, `>= 5` that one and all later, `% 5` every fifth. */
export function parseHitCondition(text: string, context: Context): (count: number) => boolean {
  const [, operator = '=', operand] = /^\s*([=!<>]=|[=<>%])?(.*)$/s.exec(text) ?? [];
  try {
    const goal = compile(operand, context).value();
    if (goal > 0 || (goal === 0 && operator.startsWith('>'))) return (count) => TESTS[operator](count, goal);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  throw new UserError(`'${text}' is not a hit count. Write one like 5, >= 5 or % 5.`);
}

/** Counts a breakpoint's hits, each moment once however often time passes over it, and in either direction. */
export class HitCount {
  private count = 0;
  private first = Infinity;
  private last = -Infinity;
  private readonly chosen = new Set<number>();

  isNew(cycles: number): boolean {
    return cycles < this.first || cycles > this.last;
  }

  /** Counts a hit if it is new, and gives its number; else 0. */
  add(cycles: number): number {
    if (!this.isNew(cycles)) return 0;
    this.first = Math.min(this.first, cycles);
    this.last = Math.max(this.last, cycles);
    return ++this.count;
  }

  /** Whether the hit at this moment is one to stop at. The answer stays the same when it comes round again. */
  chooses(cycles: number, test: (count: number) => boolean): boolean {
    const count = this.add(cycles);
    if (count > 0 && test(count)) this.chosen.add(cycles);
    return this.chosen.has(cycles);
  }

  /** What came after this moment will not happen now. */
  forgetAfter(cycles: number): void {
    this.last = Math.min(this.last, cycles);
    if (this.last < this.first) [this.first, this.last] = [Infinity, -Infinity];
    for (const moment of this.chosen) if (moment > cycles) this.chosen.delete(moment);
  }
}
