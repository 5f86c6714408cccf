import { UserError, orUndefined } from '../../base/errors';
import { lastAtOrBefore } from '../../base/lists';
import { compile, BINARY } from '../expression/compile';
import type { Context } from '../expression/term';

export interface HitCondition {
  holds(count: number): boolean;
  /** Every later count has the same answer as this one, so counting can end here. */
  lastCount: number;
}

/** `5` is the fifth hit, `>= 5` that one and all later, `% 5` every fifth. */
export function parseHitCondition(text: string, context: Context): HitCondition {
  const [, operator = '=', operand] = /^\s*([=!<>]=|[=<>%])?(.*)$/s.exec(text) ?? [];
  const goal = orUndefined(() => compile(operand, context).value()) ?? -1;
  if (goal > 0 || (goal === 0 && operator.startsWith('>'))) {
    if (operator === '%') return { holds: (count) => count % goal === 0, lastCount: Infinity };
    return { holds: (count) => BINARY[operator](count, goal) !== 0, lastCount: goal + 1 };
  }
  throw new UserError(`'${text}' is not a hit count. Write one like 5, >= 5 or % 5.`);
}

/** A `%` condition on a busy line would store hits without limit. Those dropped are counted again if needed. */
const MAX_STORED_HITS = 1 << 20;
/** How much later a replay on a new build may pass the moment at which counting began: about half a frame. */
const MAX_DRIFT = 30_000;

/**
 * Numbers a breakpoint's hits in the recorded history, from where the program first ran on with it. A hit keeps its
 * number when the history is replayed. A moment is a cycle count.
 */
export class HitCount {
  condition?: HitCondition;
  /** Every hit up to this moment has been counted. */
  countedTo = 0;
  /** Hits after `since` count. It is later than `began` only after a replay. */
  private start?: { began: number; since: number };
  private hitCycles: number[] = [];
  private dropped = 0;
  /** Until there is a hit to count from, a reverse search numbers the hits that it meets, newest first. */
  private earlier: number[] = [];

  /** Whether the history up to this moment has a part that must still be counted. */
  isBehind(cycles: number): boolean {
    return this.start !== undefined && !this.isComplete && this.countedTo < cycles;
  }

  /** The program is about to run forwards, and its hits after this moment will be seen. */
  runFrom(cycles: number): void {
    if (this.earlier.length > 0) this.earlier = [];
    if (this.dropped > 0 && cycles < this.hitCycles[0]) this.dropAfter(-1);
    if (this.start && (this.hitCycles.length > 0 || this.start.since <= cycles)) return;
    this.start = { began: cycles, since: cycles };
    this.countedTo = cycles;
  }

  /** Every hit before this moment has been passed to `countAndTest`. */
  ranTo(cycles: number): void {
    if (!this.isComplete) this.countedTo = Math.max(this.countedTo, cycles);
  }

  /** Counts the hit at this moment if it is new, and says whether the condition chooses it. */
  countAndTest(cycles: number): boolean {
    if (!this.condition) return true;
    const count = this.start && cycles >= this.start.since ? this.numberOf(cycles) : this.numberBackwards(cycles);
    return count > 0 && this.condition.holds(count);
  }

  /** The history after this cycle has been dropped. */
  forgetAfter(cycles: number): void {
    if (this.start && cycles < this.start.since) this.start = { began: cycles, since: cycles };
    this.dropAfter(cycles);
  }

  /** A new build has a history of its own from `origin` to `now`, which must be counted again. */
  recountFrom(origin: number, now: number): void {
    const { start } = this;
    if (start && start.began > origin) {
      // The old start is often on the breakpoint's own line, which the new build may reach a little later.
      const margin = Math.min(MAX_DRIFT, Math.floor(((this.hitCycles[0] ?? this.countedTo) - start.began) / 2));
      start.since = Math.min(now, start.began + margin);
    }
    this.dropAfter(origin);
  }

  reset(): void {
    this.start = undefined;
    this.dropAfter(-1);
  }

  private get isComplete(): boolean {
    return this.dropped + this.hitCycles.length >= (this.condition?.lastCount ?? 0);
  }

  private numberOf(cycles: number): number {
    const { hitCycles } = this;
    if (cycles === this.start?.since) return 0;
    if (cycles <= (hitCycles.at(-1) ?? -1) || this.isComplete) {
      const index = lastAtOrBefore(hitCycles, cycles, (moment) => moment);
      return index < 0 ? 0 : this.dropped + index + 1;
    }
    if (hitCycles.length === MAX_STORED_HITS) this.dropped += hitCycles.splice(0, MAX_STORED_HITS / 2).length;
    this.countedTo = Math.max(this.countedTo, cycles);
    return this.dropped + hitCycles.push(cycles);
  }

  private numberBackwards(cycles: number): number {
    if (this.hitCycles.length > 0) return 0;
    if (cycles < (this.earlier.at(-1) ?? Infinity)) return this.earlier.push(cycles);
    return this.earlier.indexOf(cycles) + 1;
  }

  private dropAfter(cycles: number): void {
    this.hitCycles.length = lastAtOrBefore(this.hitCycles, cycles, (moment) => moment) + 1;
    this.earlier = [];
    const lostAll = this.hitCycles.length === 0 && this.dropped > 0;
    if (lostAll) this.dropped = 0;
    this.countedTo = Math.max(this.start?.since ?? 0, lostAll ? -1 : Math.min(this.countedTo, cycles));
  }
}
