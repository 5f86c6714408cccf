import { compileCondition } from '../expression/compile';
import { compileTemplate } from '../expression/template';
import type { Access, Context, Term } from '../expression/term';
import { UserError } from '../user-error';
import { HitCount, parseHitCondition } from './hit-count';
import { triggerFor, type Target, type Trigger } from './triggers';

export interface BreakpointSpec {
  target: Target;
  condition?: string;
  hitCondition?: string;
  logMessage?: string;
}

function explained<T>(part: string, make: () => T): T {
  try {
    return make();
  } catch (error) {
    throw error instanceof UserError ? new UserError(`In the ${part}: ${error.message}`) : error;
  }
}

/** A breakpoint as the user set it. It outlives builds, and is bound afresh to each. */
export class Breakpoint {
  /** Absent while unbound, and `problem` then says why. */
  trigger?: Trigger;
  problem? = 'The program has not been built yet.';
  /** What is probably a slip in its expressions. It works all the same. */
  readonly warnings = new Set<string>();
  /** Filled in before the condition or the log message is asked. */
  readonly access: Access = { address: 0, value: 0, oldvalue: 0 };
  hits = new HitCount();
  private condition?: Term;
  private hitTest?: (count: number) => boolean;
  private log?: () => string;

  constructor(
    readonly id: number,
    readonly spec: BreakpointSpec,
  ) {}

  bind(program: Context, target = this.spec.target): void {
    const { condition, hitCondition, logMessage } = this.spec;
    this.hits = new HitCount();
    this.trigger = this.problem = undefined;
    this.warnings.clear();
    const warn = (warning: string): void => void this.warnings.add(warning);
    try {
      const trigger = triggerFor(target, { ...program, warn });
      const near = trigger.kind === 'code' ? trigger.sites[0].offset : undefined;
      const context = { ...program, near, warn, access: trigger.kind === 'data' ? this.access : undefined };
      if (condition?.trim()) this.condition = explained('condition', () => compileCondition(condition, context));
      if (hitCondition?.trim()) this.hitTest = parseHitCondition(hitCondition, context);
      if (logMessage) this.log = explained('log message', () => compileTemplate(logMessage, /\{([^{}]*)\}/, context));
      this.trigger = trigger;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.problem = error.message;
    }
  }

  get isLogPoint(): boolean {
    return this.log !== undefined;
  }

  /** A condition that cannot be worked out, as on a division by zero, stops rather than hide a hit. */
  get conditionHolds(): boolean {
    if (this.trigger?.kind === 'code' && this.trigger.passesBy?.()) return false;
    try {
      return this.condition?.value() !== 0;
    } catch (error) {
      if (error instanceof UserError) return true;
      throw error;
    }
  }

  /** For a hit whose condition held. */
  stopsAt(cycles: number): boolean {
    return !this.hitTest || this.hits.chooses(cycles, this.hitTest);
  }

  /** The text for a hit whose condition held, unless that moment has been logged before. */
  logAt(cycles: number): string | undefined {
    const count = this.hits.add(cycles);
    return count > 0 && (this.hitTest?.(count) ?? true) ? this.log?.() : undefined;
  }
}
