import { UserError } from '../base/errors';
import type { Machine } from '../core/machine';
import type { DebugInfo } from '../symbols/debug-info';
import type { BreakpointSet } from './breakpoints/breakpoint-set';
import { HitDetector, type Hit } from './breakpoints/detector';
import type { HistoryChecker } from './checks/history-checker';
import { CodeLocator } from './code/locator';
import { stackFrames, type StackFrame } from './code/stack-frames';
import { isRomEdit, type Edit } from './edits';
import type { Context } from './expression/term';
import type { Failure } from './failure';
import { Controls, type InputScript } from './history/controls';
import type { Change } from './history/event-log';
import { Freezer } from './history/freezer';
import { lastHits, type Search } from './history/reverse';
import { ReverseMotions } from './history/reverse-motions';
import { Timeline } from './history/timeline';
import { MacroPosition } from './macro-position';
import { ProgramMessages, type MessageOutput } from './messages/program-messages';
import { SUSPENDED } from './script/commands';
import type { Playback } from './script/playback';
import { atInstruction, type StepObserver } from './step-loop';
import { hangReason, stepGoal, type StepContext, type StopCondition, type Step } from './stepping';

/** The name of the frame that shows a play script's line above the program's own. */
export const SCRIPT_FRAME = 'Play script';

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
  /** Runs until `Engine.playback` has ended. */
  | { kind: 'script'; reason?: 'entry' }
  | { kind: 'step' | 'step back'; step: Step }
  | { kind: 'last write'; range: string };

/** Log points print through `print`, as the program's messages do. */
export interface EngineOptions extends MessageOutput {
  breakpoints: BreakpointSet;
  /** False when running without debugging: nothing stops the program but the user. */
  debugging: boolean;
  script?: InputScript;
}

/** Yields after each frame's worth of work; in a reverse search, the fraction that is done. */
export type MotionTask = Generator<number | undefined, Stop>;

interface ForwardOptions {
  goal?: StopCondition;
  frame?: number;
  depth?: number;
  atScriptEnd?: Stop;
}

/** Frames that the checks catch up on in one slice. */
const CHECKED_FRAMES_PER_SLICE = 12;

/** Run control for one console, forwards and backwards. It works in slices, and knows nothing of real time. */
export class Engine {
  readonly timeline: Timeline;
  readonly controls: Controls;
  readonly locator: CodeLocator;
  /** While set, it is called before each instruction that runs forwards. */
  tracer?: () => void;
  /** A play script. While it plays, it has the buttons in every forward motion. */
  playback?: Playback;
  /** For a routine's test: the address that it returns to, where the hardware checks end. */
  readonly endsAt?: number;
  /** The hardware checks of this console's history, if they are on. Set it before the first motion. */
  historyChecker?: HistoryChecker;
  /** The fraction of the history that a reverse search has covered. The console's state is invalid meanwhile. */
  searched?: number;
  /** Between the last two stops; negative after going back. */
  cyclesSinceLastStop = 0;

  protected readonly messages: ProgramMessages;
  /** While set, it observes forward runs, and gives the stop when it ends one. */
  protected guard?: StepObserver & { takeStop(): Stop | undefined };

  private readonly freezer: Freezer;
  private readonly macros: MacroPosition;
  private readonly reverse: ReverseMotions;
  private task?: MotionTask;
  private stoppedAt?: number;
  private indexed?: { detector: HitDetector; version: number };

  constructor(
    readonly machine: Machine,
    readonly info: DebugInfo,
    protected readonly options: EngineOptions,
    /** Given when the console has a past already. */
    timeline?: Timeline,
  ) {
    this.timeline = timeline ?? new Timeline(machine);
    this.stoppedAt = timeline && machine.cycles;
    this.playback = timeline?.startScript;
    this.controls = new Controls(options.script);
    this.freezer = new Freezer({ machine, info }, (change) => this.record(change));
    this.locator = new CodeLocator(machine, info);
    options.breakpoints.bind({ machine, info, stack: this.timeline.stack }, this.timeline, timeline !== undefined);
    this.macros = new MacroPosition(this.locator);
    this.reverse = new ReverseMotions(this.timeline, this.locator, this.macros, this.controls);
    this.messages = new ProgramMessages(this.timeline.loop, () => info, options);
    this.messages.startAt(this.timeline.playedAhead?.from ?? this.timeline.present.cycles);
    this.messages.onSuspend = () => this.detector.requestStop('the program suspended itself');
  }

  get moving(): boolean {
    return this.task !== undefined;
  }

  /** Where a script has failed, its line is the top frame. */
  get frames(): StackFrame[] {
    const frames = stackFrames(this.info, this.locator, this.timeline.stack.active, this.macros.depth);
    const source = this.scriptFailure?.span;
    return source?.file ? [{ name: SCRIPT_FRAME, point: frames[0].point, source }, ...frames] : frames;
  }

  /** Set while the console is at the moment at which a script failed. */
  get scriptFailure(): Failure | undefined {
    const end = this.playback?.end;
    return end?.cycles === this.machine.cycles ? end.failure : undefined;
  }

  /** The launch's script is on its way to where the user wants to work, so breakpoints do not stop it. */
  private get isStarting(): boolean {
    return !!this.playback?.isPlaying && this.playback === this.timeline.startScript;
  }

  contextAt(point = this.locator.here): Context {
    return { machine: this.machine, info: this.info, near: this.locator.originOf(point), stack: this.timeline.stack };
  }

  /** Takes the place of any motion in progress. `advance` then does the work. */
  begin(motion: Motion): void {
    this.refuseWhileSearching();
    this.task = this.taskFor(motion);
  }

  /** Does up to a frame's worth of the motion in progress. */
  advance(): Stop | undefined {
    const result = this.task?.next();
    if (result?.done) return this.stop(result.value);
    this.searched = result?.value;
    return undefined;
  }

  pause(): Stop {
    this.reverse.pausing = true;
    const stop = this.searched === undefined ? undefined : this.advance();
    this.reverse.pausing = false;
    return stop ?? this.stopHere('pause');
  }

  /** Stops where the console is, as on entry, or after a jump or a reload. */
  stopHere(reason: 'entry' | 'goto' | 'reload' | 'pause'): Stop {
    this.macros.afterJump();
    return this.stop((reason === 'reload' && this.afterScript(this.scriptFailure)) || { reason });
  }

  /** Goes to the start of a recorded frame, without ending a run. */
  seekFrame(frame: number): void {
    this.refuseWhileSearching();
    this.timeline.seekFrame(frame);
    this.controls.forgetPresses();
  }

  /** An edit in the past drops the recorded history after it. */
  edit(edits: Edit[]): void {
    this.refuseWhileSearching();
    for (const edit of edits) this.record(edit);
    if (edits.some(isRomEdit)) {
      this.indexed = undefined;
      this.messages.romChanged();
    }
    this.machine.drawToBeam();
  }

  /** In the past, makes this moment the present. */
  dropFuture(): void {
    this.refuseWhileSearching();
    if (this.timeline.inPast) this.record({ ...this.timeline.log.input, kind: 'input' });
  }

  /** Gives the console to a script. In the past, that drops the recorded history after this moment. */
  playFromHere(playback: Playback): void {
    this.dropFuture();
    if (this.isStarting) this.timeline.handOver(true);
    this.playback?.cancel();
    this.playback = playback;
  }

  private taskFor(motion: Motion): MotionTask {
    const { machine, timeline, locator } = this;
    const context: StepContext = { machine, stack: timeline.stack, locator, macroDepth: this.macros.depth };
    switch (motion.kind) {
      case 'continue':
        return this.forward();
      case 'script':
        return this.forward({ atScriptEnd: { reason: motion.reason ?? 'step' } });
      case 'frame':
        return this.forward({ frame: machine.frame + 1 });
      case 'scanline': {
        const { scanline } = machine;
        return this.forward({ goal: () => machine.scanline !== scanline });
      }
      case 'step': {
        const { direction, byLine } = motion.step;
        if (direction === 'into' && byLine && this.macros.canEnter) return this.enterMacro();
        return this.forward({ goal: stepGoal(motion.step, context), depth: byLine ? undefined : Infinity });
      }
      case 'step back':
        return this.reverse.step(motion.step, context);
      case 'reverse': {
        const counts = ({ breakpoint }: Hit): boolean => this.options.debugging && !breakpoint?.isLogPoint;
        return this.reverse.toHit(this.searchAfterChecks(lastHits(timeline, this.detector, counts)));
      }
      case 'last write':
        return this.reverse.toLastWrite(motion.range, this.contextAt());
    }
  }

  private *forward({ goal, frame, depth, atScriptEnd }: ForwardOptions = {}): MotionTask {
    const { machine, timeline, controls } = this;
    const hits: Hit[] = [];
    const onHit = (hit: Hit): boolean => this.shouldStop(hit) && !this.isStarting && hits.push(hit) > 0;
    for (let framesEnded = 1; ; framesEnded++) {
      const scriptStop = this.playback?.isPlaying && !timeline.inPast && (yield* this.runScript(this.playback));
      const playback = this.playback?.isPlaying ? this.playback : undefined;
      const ended = scriptStop || (!playback && atScriptEnd);
      if (ended) {
        this.macros.afterJump();
        return ended;
      }
      const input = timeline.atFrameStart ? controls.changeFor(timeline, playback?.buttons) : undefined;
      if (input) this.record({ kind: 'input', ...input });
      this.restoreFrozen();
      if (this.detector.checkIds.length > 0 && !this.isStarting) yield* this.checkFrameAhead();
      yield* this.options.breakpoints.beginRun(machine.cycles === this.stoppedAt);
      const { detector } = this;
      detector.onHit = onHit;
      const stopped = detector.run(timeline, this.runLimit, this.observersFor(goal, playback));
      this.options.breakpoints.endRun(machine.cycles);
      if (hits.length > 0) return { reason: 'hit', hits: this.macros.afterHits(hits) };
      const guarded = this.guard?.takeStop();
      if (guarded) {
        this.macros.afterJump();
        return guarded;
      }
      if (stopped && playback?.hasArrived) {
        yield;
        continue;
      }
      this.restoreFrozen();
      const hasArrived = stopped || machine.frame === frame;
      const note = !hasArrived && goal && framesEnded > 1 ? hangReason(machine) : undefined;
      if (hasArrived || note) {
        this.macros.afterStep(depth);
        return note ? { reason: 'step', note } : { reason: 'step' };
      }
      yield;
    }
  }

  /** After a frame, so that the views show the frozen value, and before one, for a value that was frozen since. */
  private restoreFrozen(): void {
    const { timeline } = this;
    if (timeline.atFrameStart && !timeline.inPast) this.freezer.restore(timeline.log.input.frozen);
  }

  /** Runs the script's commands that are due now. */
  private *runScript(playback: Playback): Generator<undefined, Stop | undefined> {
    if (this.isStarting && this.messages.suspendedAt <= this.machine.cycles) playback.abandon(SUSPENDED);
    while (!playback.act(this.timeline.atFrameStart, (edits) => this.edit(edits))) {
      yield;
      if (this.timeline.inPast) return undefined;
    }
    return playback.end && this.afterScript(playback.end.failure);
  }

  /** The cycle at which a forward run must break off, so that the guard sees that moment. */
  protected get runLimit(): number {
    return Infinity;
  }

  /** The stop for the end of a script, if it needs one. */
  protected afterScript(failure?: Failure): Stop | undefined {
    return failure && this.options.debugging ? { reason: 'exception', failure: failure.message } : undefined;
  }

  /** Those of a forward run, after the breakpoints. */
  private observersFor(goal?: StopCondition, playback?: Playback): StepObserver[] {
    const { guard, messages, tracer } = this;
    const trace = (): void => void (atInstruction(this.machine) && tracer?.());
    const script = playback?.observerFrom(this.timeline.present.cycles);
    const observers = [script, guard, messages, goal && { beforeStep: goal }, tracer && { beforeStep: trace }];
    return observers.filter((each) => each !== undefined);
  }

  /** Checks this frame before it runs. If an earlier instruction caused a fault found in it, seeks back to that one. */
  private *checkFrameAhead(): Generator<undefined, void> {
    const { machine, historyChecker } = this;
    for (let frames = 1; historyChecker && !historyChecker.hasPassed(machine.frame); frames++) {
      const { checkIds } = this.detector;
      const faults = historyChecker
        .advance(Infinity)
        .filter(({ finding, detectedAt }) => detectedAt >= machine.cycles && checkIds.includes(finding.code));
      const earliest = Math.min(...faults.map(({ cycles }) => cycles));
      if (earliest < machine.cycles && this.options.debugging) this.timeline.seek(earliest);
      if (frames % CHECKED_FRAMES_PER_SLICE === 0) yield;
    }
  }

  private *searchAfterChecks(search: Search<Hit[]>): Search<Hit[]> {
    const { historyChecker, machine } = this;
    while (historyChecker && this.detector.checkIds.length > 0 && historyChecker.cycles < machine.cycles) {
      historyChecker.advance(machine.cycles);
      yield machine.cycles;
    }
    const counting = this.options.breakpoints.countMissedHits();
    while (!counting.next().done) yield machine.cycles;
    return yield* search;
  }

  /** Whether to stop for a hit. A hit where the run started stops it only if it is deeper in a macro. */
  private shouldStop({ breakpoint, cycles, point, depth = 0 }: Hit): boolean {
    if (!this.options.debugging) return false;
    const ahead = cycles !== this.stoppedAt || depth > this.macros.depth;
    if (!breakpoint?.isLogPoint) return (breakpoint?.hits.countAndTest(cycles) ?? true) && ahead;
    const text = breakpoint.logAt(cycles);
    if (text !== undefined) this.options.print(`${text}\n`, point);
    return false;
  }

  // eslint-disable-next-line require-yield -- The console does not move, so there is no work to slice.
  private *enterMacro(): MotionTask {
    this.macros.afterJump(this.macros.depth + 1);
    return { reason: 'step' };
  }

  private stop(stop: Stop): Stop {
    const { machine, timeline } = this;
    this.task = this.searched = undefined;
    this.cyclesSinceLastStop = machine.cycles - (this.stoppedAt ?? timeline.checkpoints.origin.cycles);
    this.stoppedAt = machine.cycles;
    machine.drawToBeam();
    return stop;
  }

  protected record(change: Change): void {
    const { cycles } = this.machine;
    this.options.breakpoints.forgetAfter(cycles);
    this.messages.forgetAfter(cycles);
    if (this.playback?.isPlaying) this.playback.forgetAfter(cycles);
    this.timeline.record(change);
    this.historyChecker?.forgetAfter(cycles);
  }

  private refuseWhileSearching(): void {
    if (this.searched !== undefined) throw new UserError('A reverse search is running. Pause it first.');
  }

  private get detector(): HitDetector {
    const { breakpoints } = this.options;
    if (this.indexed?.version !== breakpoints.version) {
      const detector = new HitDetector(this.timeline.loop, this.locator, breakpoints.all, this.historyChecker);
      this.indexed = { detector, version: breakpoints.version };
    }
    return this.indexed.detector;
  }
}
