import { UserError } from '../base/errors';
import type { Machine } from '../core/machine';
import type { Expansion } from '../symbols/debug-data';
import type { DebugInfo } from '../symbols/debug-info';
import { expansionsOf } from '../symbols/line-map';
import { Breakpoint } from './breakpoints/breakpoint';
import type { BreakpointSet } from './breakpoints/breakpoint-set';
import { Detector, type Hit } from './breakpoints/detector';
import { lastRegisterWrite, watchedRegister } from './breakpoints/register-writes';
import type { Audit } from './checks/audit';
import { CodeLocator, type CodePoint } from './code/locator';
import { stackFrames, type StackFrame } from './code/stack-frames';
import type { Edit } from './edits';
import { atInstruction } from './execute';
import type { Context } from './expression/term';
import { Controls, type InputScript } from './history/controls';
import type { Change } from './history/event-log';
import { lastHits, stepBack, type Search } from './history/reverse';
import { Timeline } from './history/timeline';
import { inlineMessage, messageWarner } from './messages/inline-message';
import { SdscConsole } from './messages/sdsc-console';
import { deadEnd, scanlineGoal, stepGoal, type Footing, type Goal, type Step } from './stepping';

export interface Stop {
  reason: 'entry' | 'step' | 'pause' | 'goto' | 'reload' | 'hit' | 'exception';
  hits?: Hit[];
  /** For an exception: why a test failed. */
  failure?: string;
  /** Anything else that the user should know. */
  note?: string;
}

export type Motion =
  | { kind: 'continue' | 'frame' | 'scanline' | 'reverse' }
  | { kind: 'step' | 'step back'; step: Step }
  | { kind: 'last write'; range: string };

export interface EngineOptions {
  breakpoints: BreakpointSet;
  /** False when running without debugging: nothing stops the program but the user. */
  debugging: boolean;
  script?: InputScript;
  /** Messages of the program and of log points, with the instruction that they come from. */
  print(text: string, point: CodePoint): void;
  /** A probable slip in the expression of one of the program's messages. */
  warn?(text: string): void;
}

/** Yields after each frame's worth of work; in a search of the past, the share of it that is done. */
type Journey = Generator<number | undefined, Stop>;

/** Frames that the checks catch up on in one slice. */
const AUDIT_BURST = 12;
const AT_START = 'This is as far back as the history goes.';

/** Run control for one console, forwards and backwards. It works in slices, and knows nothing of real time. */
export class Engine {
  readonly timeline: Timeline;
  readonly controls: Controls;
  readonly locator: CodeLocator;
  /** While set, it is called before each instruction that runs forwards. */
  tracer?: () => void;
  /** While set, it is asked before each step that runs forwards, and may stop the run. */
  protected guard?: () => Stop | undefined;
  /** The hardware checks of this console's history, if they are on. Set it before the first motion. */
  audit?: Audit;
  /** How much of the past the search in progress has covered. While there is one, the console is at no real moment. */
  searched?: number;
  /** Between the last two stops; negative after going back. */
  cyclesSinceLastStop = 0;

  private journey?: Journey;
  private pausing = false;
  private stoppedAt?: number;
  private lastMessageAt: number;
  private lastDebugPortAt: number;
  private runningForward = false;
  private readonly warnOfMessage = messageWarner((text) => this.options.warn?.(text));
  /** The macro calls at PC that the user is inside. */
  private shownMacros: Expansion[] = [];
  private indexed?: { detector: Detector; version: number };

  constructor(
    readonly machine: Machine,
    readonly info: DebugInfo,
    private readonly options: EngineOptions,
    /** Given when the console has a past already. */
    timeline?: Timeline,
  ) {
    this.timeline = timeline ?? new Timeline(machine);
    this.stoppedAt = timeline && machine.cycles;
    this.lastDebugPortAt = this.timeline.playedAhead?.from ?? this.timeline.present.cycles;
    this.lastMessageAt = this.lastDebugPortAt - 1;
    this.controls = new Controls(options.script);
    this.locator = new CodeLocator(machine, info);
    options.breakpoints.bind({ machine, info, stack: this.timeline.stack }, this.timeline, timeline !== undefined);
    const print = (text: string): void => options.print(text, this.lastInstruction);
    const sdsc = new SdscConsole(machine, print, () => this.suspended());
    machine.onDebugPort = (port, value) => {
      if (!this.runningForward || machine.cycles <= this.lastDebugPortAt) return;
      this.lastDebugPortAt = machine.cycles;
      sdsc.write(port, value);
    };
  }

  get moving(): boolean {
    return this.journey !== undefined;
  }

  get frames(): StackFrame[] {
    return stackFrames(this.info, this.locator, this.timeline.stack.active, this.shownMacros.length);
  }

  contextAt(point = this.locator.here): Context {
    return { machine: this.machine, info: this.info, near: this.locator.originOf(point), stack: this.timeline.stack };
  }

  /** Takes the place of any motion in progress. `advance` then does the work. */
  begin(motion: Motion): void {
    this.refuseWhileSearching();
    this.journey = this.journeyFor(motion);
  }

  /** Does up to a frame's worth of the motion in progress. */
  advance(): Stop | undefined {
    const result = this.journey?.next();
    if (result?.done) return this.stop(result.value);
    this.searched = result?.value;
    return undefined;
  }

  pause(): Stop {
    this.pausing = true;
    const stop = this.searched === undefined ? undefined : this.advance();
    this.pausing = false;
    return stop ?? this.stop(this.arrive({ reason: 'pause' }));
  }

  /** Stops where the console is, as on entry, or after a jump or a reload. */
  stopHere(reason: 'entry' | 'goto' | 'reload'): Stop {
    return this.stop(this.arrive({ reason }));
  }

  /** Goes to the start of a frame that has been, without ending a run. */
  seekFrame(frame: number): void {
    this.refuseWhileSearching();
    this.timeline.seekFrame(frame);
    this.controls.forgetPresses();
  }

  /** In the past, an edit begins a new future. */
  edit(edits: Edit[]): void {
    this.refuseWhileSearching();
    for (const edit of edits) this.record(edit);
    if (edits.some((edit) => edit.kind === 'byte' && edit.space === 'rom')) this.indexed = undefined;
    this.machine.drawToBeam();
  }

  /** The program has sent the SDSC console's command to suspend. */
  protected suspended(): void {
    this.detector.requestStop('the program suspended itself');
  }

  private journeyFor(motion: Motion): Journey {
    const { machine, timeline, locator } = this;
    const footing: Footing = { machine, stack: timeline.stack, locator, macroDepth: this.shownMacros.length };
    switch (motion.kind) {
      case 'continue':
        return this.forward();
      case 'frame':
        return this.forward({ frame: machine.frame + 1 });
      case 'scanline':
        return this.forward({ goal: scanlineGoal(machine) });
      case 'step': {
        const { direction, byLine } = motion.step;
        if (direction === 'into' && byLine && footing.macroDepth < this.macrosHere.length) return this.enterMacro();
        return this.forward({ goal: stepGoal(motion.step, footing), depth: byLine ? undefined : Infinity });
      }
      case 'step back':
        return this.backOneStep(motion.step, footing);
      case 'reverse': {
        const counts = ({ breakpoint }: Hit): boolean => this.options.debugging && !breakpoint?.isLogPoint;
        return this.backToHit(this.onceAudited(lastHits(timeline, this.detector, counts)));
      }
      case 'last write': {
        const ifNone = `The program has not written to ${motion.range}.`;
        const register = watchedRegister(motion.range, this.contextAt());
        if (register) return this.backToHit(lastRegisterWrite(timeline, register), ifNone);
        const watch = new Breakpoint(0, { target: { kind: 'data', range: motion.range, access: 'write' } });
        watch.bind(this.contextAt());
        if (watch.problem) throw new UserError(watch.problem);
        const detector = new Detector(machine, this.info, locator, [watch]);
        const search = lastHits(timeline, detector, ({ breakpoint }) => breakpoint === watch);
        return this.backToHit(search, ifNone);
      }
    }
  }

  private *forward({ goal, frame, depth }: { goal?: Goal; frame?: number; depth?: number } = {}): Journey {
    const { machine, timeline, controls } = this;
    const hits: Hit[] = [];
    const onHit = (hit: Hit): boolean => this.decide(hit) && hits.push(hit) > 0;
    let guarded: Stop | undefined;
    const traced = (): boolean => {
      if ((guarded = this.guard?.()) || goal?.()) return true;
      if (atInstruction(machine)) this.tracer?.();
      return false;
    };
    for (let framesEnded = 1; ; framesEnded++) {
      const input = timeline.atFrameStart ? controls.changeFor(timeline) : undefined;
      if (input) this.record({ kind: 'input', ...input });
      if (this.detector.checkIds.length > 0) yield* this.auditFrame();
      yield* this.options.breakpoints.beginRun(machine.cycles === this.stoppedAt);
      const { detector } = this;
      detector.onHit = onHit;
      detector.onMessage = this.printMessage;
      this.runningForward = true;
      const stopped = detector.run(timeline, Infinity, this.tracer || this.guard ? traced : goal);
      this.runningForward = false;
      this.options.breakpoints.endRun(machine.cycles);
      if (hits.length > 0) return this.arriveAtHits(hits);
      if (guarded) return this.arrive(guarded);
      if (stopped || machine.frame === frame) return this.arrive({ reason: 'step' }, depth, true);
      const note = goal && framesEnded > 1 ? deadEnd(machine) : undefined;
      if (note) return this.arrive({ reason: 'step', note }, depth, true);
      yield;
    }
  }

  /** Has this frame checked before it is run. A fault that is proved in it may be an earlier instruction's, and is gone back to. */
  private *auditFrame(): Generator<undefined, void> {
    const { machine, audit } = this;
    for (let frames = 1; audit && !audit.hasPassed(machine.frame); frames++) {
      const { checkIds } = this.detector;
      const blamed = audit
        .advance(Infinity)
        .filter(({ finding, provedAt }) => provedAt >= machine.cycles && checkIds.includes(finding.code));
      const earliest = Math.min(...blamed.map(({ cycles }) => cycles));
      if (earliest < machine.cycles && this.options.debugging) this.timeline.seek(earliest);
      if (frames % AUDIT_BURST === 0) yield;
    }
  }

  private *onceAudited(search: Search<Hit[]>): Search<Hit[]> {
    const { audit, machine } = this;
    while (audit && this.detector.checkIds.length > 0 && audit.cycles < machine.cycles) {
      audit.advance(machine.cycles);
      yield machine.cycles;
    }
    const counting = this.options.breakpoints.countMissedHits();
    while (!counting.next().done) yield machine.cycles;
    return yield* search;
  }

  /** Whether to stop for a hit. One where the run set out from does so only if it is deeper in a macro. */
  private decide({ breakpoint, cycles, point, depth = 0 }: Hit): boolean {
    if (!this.options.debugging) return false;
    const ahead = cycles !== this.stoppedAt || depth > this.shownMacros.length;
    if (!breakpoint?.isLogPoint) return (breakpoint?.stopsAt(cycles) ?? true) && ahead;
    const text = breakpoint.logAt(cycles);
    if (text !== undefined) this.options.print(`${text}\n`, point);
    return false;
  }

  private readonly printMessage = (): void => {
    if (this.machine.cycles <= this.lastMessageAt) return;
    this.lastMessageAt = this.machine.cycles;
    const text = inlineMessage({ ...this.contextAt(), warn: this.warnOfMessage });
    if (text) this.options.print(text, this.locator.callerInC(this.locator.here, this.timeline.stack.active));
  };

  // eslint-disable-next-line require-yield -- The console does not move, so there is no work to slice.
  private *enterMacro(): Journey {
    return this.arrive({ reason: 'step' }, this.shownMacros.length + 1);
  }

  private *backOneStep(step: Step, footing: Footing): Journey {
    const { found, paused } = yield* this.search(stepBack(step, this.timeline, footing));
    this.timeline.seek(paused ?? found ?? 0);
    if (paused !== undefined) return this.arrive({ reason: 'pause' });
    if (found === undefined) return this.arrive({ reason: 'entry', note: AT_START });
    if (step.direction === 'out') this.shownMacros.pop();
    return this.arrive({ reason: 'step' }, step.byLine && step.direction !== 'into' ? undefined : Infinity, true);
  }

  /** Without a hit it ends at the start of history, or else where it began if there is something to say `ifNone`. */
  private *backToHit(search: Search<Hit[]>, ifNone?: string): Journey {
    const began = this.machine.cycles;
    const { found: hits, paused } = yield* this.search(search);
    this.timeline.seek(hits?.[0].cyclesBefore ?? (ifNone ? began : (paused ?? 0)));
    if (hits)
      return this.arrive({ reason: 'hit', hits }, hits[0].cycles > hits[0].cyclesBefore ? Infinity : hits[0].depth);
    if (paused !== undefined) return this.arrive({ reason: 'pause' });
    return this.arrive({ reason: ifNone ? 'pause' : 'entry', note: ifNone ?? AT_START }, undefined, true);
  }

  /** If paused meanwhile, gives the moment that the search had reached. */
  private *search<T>(search: Search<T>): Generator<number, { found?: T; paused?: number }> {
    const began = this.machine.cycles;
    const span = began - this.timeline.checkpoints.origin.cycles;
    this.controls.forgetPresses();
    for (;;) {
      const result = search.next();
      if (result.done) return { found: result.value };
      yield (began - result.value) / span;
      if (this.pausing) return { paused: result.value };
    }
  }

  /**
   * Settles which macros to show the stop inside. One that begins here is shown as its call, so that it can be
   * stepped over, unless a step was inside it already.
   */
  private arrive(stop: Stop, depth?: number, stepped = false): Stop {
    const emission = this.locator.emissionAt(this.locator.here);
    const macros = this.macrosHere;
    const kept = stepped ? macros.filter((macro) => this.shownMacros.includes(macro)).length : 0;
    const entered = emission ? this.info.lines.depthAlreadyEntered(emission) : 0;
    this.shownMacros = macros.slice(0, depth ?? Math.max(kept, entered));
    return stop;
  }

  /** A macro's call and its first line are at one address, but each has a stop of its own. */
  private arriveAtHits(hits: Hit[]): Stop {
    const [outermost] = hits.toSorted((a, b) => (a.depth ?? -1) - (b.depth ?? -1));
    const stop = this.arrive({ reason: 'hit' }, outermost.depth);
    return { ...stop, hits: hits.filter((hit) => hit === outermost || (hit.depth ?? 0) <= this.shownMacros.length) };
  }

  private stop(stop: Stop): Stop {
    const { machine, timeline } = this;
    this.journey = this.searched = undefined;
    this.cyclesSinceLastStop = machine.cycles - (this.stoppedAt ?? timeline.checkpoints.origin.cycles);
    this.stoppedAt = machine.cycles;
    machine.drawToBeam();
    return stop;
  }

  protected record(change: Change): void {
    const { cycles } = this.machine;
    this.options.breakpoints.forgetAfter(cycles);
    this.lastMessageAt = Math.min(this.lastMessageAt, cycles);
    this.lastDebugPortAt = Math.min(this.lastDebugPortAt, cycles);
    this.timeline.record(change);
    this.audit?.forgetAfter(cycles);
  }

  private refuseWhileSearching(): void {
    if (this.searched !== undefined) throw new UserError('The past is being searched. Pause that first.');
  }

  private get macrosHere(): Expansion[] {
    const emission = this.locator.emissionAt(this.locator.here);
    return emission ? expansionsOf(emission) : [];
  }

  /** During a port write: every instruction that can make one is two bytes long. */
  private get lastInstruction(): CodePoint {
    const address = (this.machine.cpu.state.pc - 2) & 0xffff;
    return { address, offset: this.machine.romOffsetAt(address) };
  }

  private get detector(): Detector {
    const { breakpoints } = this.options;
    if (this.indexed?.version !== breakpoints.version) {
      const detector = new Detector(this.machine, this.info, this.locator, breakpoints.all, this.audit);
      this.indexed = { detector, version: breakpoints.version };
    }
    return this.indexed.detector;
  }
}
