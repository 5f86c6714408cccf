import { UserError, attempt, orUndefined } from '../../base/errors';
import { compileCondition } from '../expression/compile';
import { compileTemplate } from '../expression/template';
import type { Access, Context, Term } from '../expression/term';
import type { Timeline } from '../history/timeline';
import type { TextVersion } from '../source/line-diff';
import { HitCount, parseHitCondition } from './hit-count';
import { triggerFor, type Target, type Trigger } from './triggers';

export interface BreakpointSpec {
  target: Target;
  /** For a line: the text of its file in which it was chosen. */
  text?: TextVersion;
  condition?: string;
  hitCondition?: string;
  logMessage?: string;
}

const NOT_BUILT = new UserError('The program has not been built yet.');

function withErrorPrefix<T>(part: string, make: () => T): T {
  const result = attempt(make);
  if (result instanceof UserError) throw new UserError(`In the ${part}: ${result.message}`);
  return result;
}

/** A breakpoint as the user set it. It outlives builds, and is bound again to each. */
export class Breakpoint {
  /** Absent while unbound, and `error` then says why. */
  trigger?: Trigger;
  error?: UserError = NOT_BUILT;
  /** Probable mistakes in its expressions. It still works. */
  readonly warnings = new Set<string>();
  /** Filled in before the condition or the log message is evaluated. */
  readonly access: Access = { address: 0, value: 0, oldvalue: 0 };
  hits = new HitCount();
  private condition?: Term;
  private log?: () => string;
  private boundTo?: Target;
  /** The part of the history whose hits have been logged. */
  private logged?: { from: number; to: number };

  constructor(
    readonly id: number,
    public spec: BreakpointSpec,
  ) {}

  bind(program: Context, target = this.spec.target): void {
    const { condition, hitCondition, logMessage } = this.spec;
    this.boundTo = target;
    this.trigger = undefined;
    this.warnings.clear();
    const warn = (warning: string): void => void this.warnings.add(warning);
    this.error = attempt((): undefined => {
      const trigger = triggerFor(target, { ...program, warn });
      const near = trigger.kind === 'code' ? trigger.sites[0].offset : undefined;
      const context = { ...program, near, warn, access: trigger.kind === 'data' ? this.access : undefined };
      if (condition?.trim()) this.condition = withErrorPrefix('condition', () => compileCondition(condition, context));
      if (hitCondition?.trim()) this.hits.condition = parseHitCondition(hitCondition, context);
      if (logMessage)
        this.log = withErrorPrefix('log message', () => compileTemplate(logMessage, /\{([^{}]*)\}/, context));
      this.trigger = trigger;
    });
  }

  /** The same breakpoint on another console. It adds to the same count. */
  copyFor(program: Context): Breakpoint {
    const copy = new Breakpoint(this.id, this.spec);
    copy.bind(program, this.boundTo);
    copy.hits = this.hits;
    return copy;
  }

  get isLogPoint(): boolean {
    return this.log !== undefined;
  }

  /** A condition that cannot be evaluated, as on a division by zero, stops rather than hide a hit. */
  get conditionHolds(): boolean {
    if (this.trigger?.kind === 'code' && this.trigger.isSkipped?.()) return false;
    return !this.condition || orUndefined(this.condition.value) !== 0;
  }

  /** The text for a hit whose condition held, unless that moment has been logged before. */
  logAt(cycles: number): string | undefined {
    const isChosen = this.hits.countAndTest(cycles);
    const { from, to } = this.logged ?? { from: Infinity, to: -Infinity };
    if (cycles >= from && cycles <= to) return undefined;
    this.logged = { from: Math.min(from, cycles), to: Math.max(to, cycles) };
    return isChosen ? this.log?.() : undefined;
  }

  /** The history after this cycle has been dropped. */
  forgetAfter(cycles: number): void {
    const { logged } = this;
    this.hits.forgetAfter(cycles);
    this.logged = logged && logged.from <= cycles ? { from: logged.from, to: Math.min(logged.to, cycles) } : undefined;
  }

  /** Moves to a new console. It was just powered on, unless it `continuesGame` in a new build. */
  enter({ checkpoints, machine }: Timeline, continuesGame: boolean): void {
    this.logged = undefined;
    if (continuesGame) this.hits.recountFrom(checkpoints.origin.cycles, machine.cycles);
    else this.hits.reset();
  }
}
