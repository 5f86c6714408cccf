import { Breakpoint } from '../breakpoints/breakpoint';
import { HitDetector, type Hit } from '../breakpoints/detector';
import { lastRegisterWrite, watchedRegister } from '../breakpoints/register-writes';
import type { CodeLocator } from '../code/locator';
import type { MotionTask } from '../engine';
import type { Context } from '../expression/term';
import type { MacroPosition } from '../macro-position';
import type { StepContext, Step } from '../stepping';
import type { Controls } from './controls';
import { lastHits, stepBack, type Search } from './reverse';
import type { Timeline } from './timeline';

const AT_START = 'This is as far back as the history goes.';

/** The motions that go backwards. Each searches the history, and then puts the console at what it has found. */
export class ReverseMotions {
  /** While true, a search ends at its next slice. */
  pausing = false;

  constructor(
    private readonly timeline: Timeline,
    private readonly locator: CodeLocator,
    private readonly macros: MacroPosition,
    private readonly controls: Controls,
  ) {}

  *step(step: Step, context: StepContext): MotionTask {
    const { timeline, macros } = this;
    const { found, paused } = yield* this.search(stepBack(step, timeline, context));
    timeline.seek(paused ?? found ?? 0);
    if (found === undefined) {
      macros.afterJump();
      return paused === undefined ? { reason: 'entry', note: AT_START } : { reason: 'pause' };
    }
    if (step.direction === 'out') macros.leaveInnermost();
    macros.afterStep(step.byLine && step.direction !== 'into' ? undefined : Infinity);
    return { reason: 'step' };
  }

  /** `range` names memory or a register. */
  toLastWrite(range: string, context: Context): MotionTask {
    const { timeline } = this;
    const ifNone = `The program has not written to ${range}.`;
    const register = watchedRegister(range, context);
    if (register) return this.toHit(lastRegisterWrite(timeline, register), ifNone);
    const watch = new Breakpoint(0, { target: { kind: 'data', range, access: 'write' } });
    watch.bind(context);
    if (watch.error) throw watch.error;
    const detector = new HitDetector(timeline.loop, this.locator, [watch]);
    const search = lastHits(timeline, detector, ({ breakpoint }) => breakpoint === watch);
    return this.toHit(search, ifNone);
  }

  /** Without a hit it ends at the start of history, or else where it began if there is something to say `ifNone`. */
  *toHit(search: Search<Hit[]>, ifNone?: string): MotionTask {
    const { timeline, macros } = this;
    const began = timeline.machine.cycles;
    const { found: hits, paused } = yield* this.search(search);
    timeline.seek(hits?.[0].cyclesBefore ?? (ifNone ? began : (paused ?? 0)));
    if (hits) {
      macros.afterJump(hits[0].cycles > hits[0].cyclesBefore ? Infinity : hits[0].depth);
      return { reason: 'hit', hits };
    }
    if (paused !== undefined) {
      macros.afterJump();
      return { reason: 'pause' };
    }
    macros.afterStep();
    return { reason: ifNone ? 'pause' : 'entry', note: ifNone ?? AT_START };
  }

  /** If paused meanwhile, gives the moment that the search had reached. */
  private *search<T>(search: Search<T>): Generator<number, { found?: T; paused?: number }> {
    const began = this.timeline.machine.cycles;
    const span = began - this.timeline.checkpoints.origin.cycles;
    this.controls.forgetPresses();
    for (;;) {
      const result = search.next();
      if (result.done) return { found: result.value };
      yield (began - result.value) / span;
      if (this.pausing) return { paused: result.value };
    }
  }
}
