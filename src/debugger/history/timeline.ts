import type { Machine } from '../../core/machine';
import { Line } from '../../core/vdp/timing';
import type { Call, CallStack } from '../call-stack';
import { WrittenSet, CHECKPOINT_FRAMES, Checkpoints, type Checkpoint } from './checkpoints';
import type { Playback } from '../script/playback';
import { FOLLOW_CALLS, StepLoop, type StepObserver } from '../step-loop';
import { EventLog, type Change, type Input } from './event-log';

/** The moment at which the script that a game started with left the console to the user. */
export interface Handover {
  cycles: number;
  /** The first frame of the user's own input. */
  frame: number;
  /** The user went back, and took over before the script had ended. */
  isEarly?: boolean;
  /** The user's play from before a reload in which the script failed, kept for the next reload. */
  unplayed?: UserPlay;
}

/** Its frames count from the handover. */
export interface UserPlay {
  inputs: Map<number, Input>;
  frames: number;
}

/** A console with its past. A moment is a cycle count; any moment is reached from a checkpoint and the log. */
export class Timeline {
  readonly loop: StepLoop;
  readonly stack: CallStack;
  readonly log: EventLog;
  readonly checkpoints: Checkpoints;
  /** The furthest that the program has run. */
  present: { cycles: number; frame: number };
  /** How many times play has gone on from the past. */
  branches = 0;
  /** What the cartridge held when play began; absent if it began from a save state. */
  readonly powerOn?: { batteryRam?: Uint8Array };
  /** What the screen showed when this history began. */
  readonly firstPicture: Uint32Array;
  /** By ROM offset: no frame before this one has read the byte. */
  readonly firstReads: Int32Array;
  /** Set by a reload that replayed later input: the cycle that it returned to, and the cartridge's RAM at its end. */
  playedAhead?: { from: number; batteryRam: Uint8Array | undefined };
  /** The script that play began with, if any. After a patch, it is that of the earlier history. */
  startScript?: Playback;
  /** Set once that script has ended. */
  handover?: Handover;
  private readonly earlierInput: Map<number, Input>;
  private frameBegan: number;
  /** A patch can begin a history in the middle of a frame. */
  private readonly beginsMidFrame: boolean;

  /** `from` is for a console that carries on from another timeline's, with these calls in progress. */
  constructor(
    readonly machine: Machine,
    from?: { earlier: Timeline; calls: Call[] },
  ) {
    this.log = new EventLog(machine, []);
    this.loop = new StepLoop(machine, this.log);
    this.stack = this.loop.stack;
    this.stack.restore(from?.calls ?? []);
    if (from) this.log.input = from.earlier.log.input;
    this.startScript = from?.earlier.startScript;
    this.handover = from?.earlier.handover;
    this.earlierInput = from?.earlier.inputByFrame(from.earlier.log.played) ?? new Map();
    this.powerOn = machine.cycles === 0 ? { batteryRam: machine.batteryRam?.slice() } : from?.earlier.powerOn;
    this.checkpoints = new Checkpoints(this.checkpoint());
    this.present = { cycles: machine.cycles, frame: machine.frame };
    this.beginsMidFrame = from?.earlier.atFrameStart === false;
    this.frameBegan = this.beginsMidFrame ? -1 : machine.cycles;
    this.firstPicture = machine.picture.pixels.slice();
    this.firstReads = machine.trackFirstReads();
  }

  /** For a timeline that has run, and would go on, just as `other` did up to a checkpoint: goes there without running. */
  adoptPast(other: Timeline, checkpoint: Checkpoint): void {
    const { cycles, frame, played } = checkpoint;
    for (const event of other.log.events.slice(this.log.events.length, played)) this.log.events.push(event);
    this.checkpoints.adopt(other.checkpoints, checkpoint);
    for (let offset = 0; offset < this.firstReads.length; offset++)
      if (other.firstReads[offset] < frame) this.firstReads[offset] = other.firstReads[offset];
    this.present = { cycles, frame };
    this.restore(checkpoint);
  }

  get inPast(): boolean {
    return this.machine.cycles < this.present.cycles;
  }

  get atFrameStart(): boolean {
    return this.machine.cycles === this.frameBegan;
  }

  /** The changes of input since play began, as far as the first `events` of the log. */
  inputByFrame(events = Infinity): Map<number, Input> {
    const inputs = new Map(this.earlierInput);
    for (const { frame, change } of this.log.events.slice(0, events))
      if (change.kind === 'input') inputs.set(frame, change);
    return inputs;
  }

  /** Runs to the end of the frame or to `limit`, playing what was recorded. True if an observer stopped it. */
  run(observers: readonly StepObserver[] = [], limit = Infinity): boolean {
    const { machine, log } = this;
    const frame = machine.frame;
    const stopped = this.loop.run([...observers, FOLLOW_CALLS], limit);
    log.playDue();
    if (machine.frame !== frame) this.frameBegan = machine.cycles;
    if (machine.cycles > this.present.cycles) {
      this.present = { cycles: machine.cycles, frame: machine.frame };
      if (this.atFrameStart && machine.frame % CHECKPOINT_FRAMES === 0) this.checkpoints.add(this.checkpoint());
    }
    return stopped;
  }

  handOver(isEarly = false): void {
    const { cycles, frame } = this.machine;
    this.handover = { cycles, frame: this.atFrameStart ? frame : frame + 1, isEarly };
  }

  /** Makes this moment the present. */
  dropFuture(): void {
    const { cycles, frame } = this.machine;
    if (this.inPast) this.branches++;
    if (this.handover && cycles < this.handover.cycles) this.handOver(true);
    this.log.dropFuture();
    this.checkpoints.dropAfter(cycles, this.log.played);
    this.present = { cycles, frame };
  }

  record(change: Change): void {
    this.dropFuture();
    this.log.record(change);
  }

  restore(checkpoint: Checkpoint): void {
    this.loop.restore(checkpoint);
    this.log.windTo(checkpoint.played, checkpoint.input);
    this.log.playDue();
    this.frameBegan = this.beginsMidFrame && checkpoint === this.checkpoints.origin ? -1 : checkpoint.cycles;
  }

  /** Goes to a recorded moment. It starts two frames early, so that the picture too is as it was. */
  seek(cycles: number): void {
    const twoFrames = 2 * this.machine.linesPerFrame * Line.Cycles;
    this.replay(this.checkpoints.latest('cycles', cycles - twoFrames), cycles, Infinity);
  }

  /** Goes to the start of a frame. For one that has not begun, it goes to the present. */
  seekFrame(frame: number): void {
    const reached = Math.min(frame, this.present.frame);
    this.replay(this.checkpoints.latest('frame', reached - 2), this.present.cycles, frame);
  }

  private replay(from: Checkpoint, cycles: number, frame: number): void {
    const { machine } = this;
    this.restore(from);
    if (from === this.checkpoints.origin) machine.picture.pixels.set(this.firstPicture);
    while (machine.cycles < cycles && machine.frame < frame) this.run([], cycles);
    machine.takeSamples();
  }

  private checkpoint(): Checkpoint {
    const { machine, log } = this;
    const { cycles, frame } = machine;
    const calls = this.stack.snapshot();
    const written = new WrittenSet(machine.written);
    return { cycles, frame, machine: machine.snapshot(), calls, input: log.input, played: log.played, written };
  }
}
