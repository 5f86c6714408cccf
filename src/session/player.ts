import { registerEdit } from '../debugger/edits';
import type { Motion, Stop } from '../debugger/engine';
import type { Host } from '../host/host';
import type { Emulator } from './emulator';
import type { SessionEvents } from './events';
import type { LaunchOptions } from './launch-options';
import { Pacer } from './pacer';

export interface PlayerStatus extends Pick<LaunchOptions, 'speed' | 'border' | 'debugging'> {
  name: string;
  running: boolean;
  /** Whether a Game Gear shows a Master System game as its screen does. */
  lcd?: boolean;
}

/** A step runs at unlimited speed for this many frames. If it has not ended by then, it runs as normal play. */
const UNPACED_FRAMES = 60;
const REWIND_FRAMES = 2;
/** At a stop, a tap of the rewind key goes back one frame. It repeats after this long. */
const REWIND_REPEAT_MS = 250;

/** Run control in real time: continue, pause, step, rewind and go to a frame. */
export class Player {
  /** While true, real-time play is suspended. Steps still run. */
  held = false;
  private speed: number;
  private border: boolean;
  private lcd = false;
  private unpacedFramesLeft = 0;
  private rewinding = false;
  /** Goes up when a motion starts or is halted. */
  private motions = 0;
  private readonly pacer: Pacer;
  /** Runs while the rewind key is held at a stop. */
  private readonly stoppedRewind: Pacer;
  private isRewindingStopped = false;

  constructor(
    host: Host,
    private readonly events: SessionEvents,
    private readonly emulator: Emulator,
    private readonly isCongested?: () => boolean,
  ) {
    this.speed = emulator.launch.options.speed;
    this.border = emulator.launch.options.border;
    this.pacer = new Pacer(host, () => this.runSlice());
    this.stoppedRewind = new Pacer(host, () => this.rewindOneFrame());
  }

  get status(): PlayerStatus {
    const { program, engine, launch } = this.emulator;
    const { speed, border, lcd } = this;
    return { name: program.name, running: engine.moving, speed, border, lcd, debugging: launch.options.debugging };
  }

  /** During a `frame` event, the time on the host's clock at which that frame was due. */
  get frameTime(): number {
    return this.pacer.dueAt;
  }

  /** Starts any motion, forwards or backwards, in place of the one in progress. A `stopped` event ends it. */
  move(motion: Motion): void {
    this.begin(motion);
    this.events.emit({ kind: 'continued' });
  }

  /**
   * Does a motion at full speed, in slices of the caller's own, with no `frame` events. Yields after each frame. The
   * result is undefined if something else has stopped or replaced the motion meanwhile.
   */
  *drive(motion: Motion): Generator<number, Stop | undefined> {
    const { emulator, events } = this;
    const { engine } = emulator;
    this.pacer.stop();
    this.startMotion(motion);
    const { motions } = this;
    events.emit({ kind: 'continued' });
    while (this.motions === motions && emulator.engine === engine && engine.moving) {
      const stop = emulator.advance();
      engine.machine.takeSamples();
      if (stop) {
        this.reportStop(stop);
        return stop;
      }
      yield 0;
    }
    return undefined;
  }

  pause(): void {
    const { engine } = this.emulator;
    if (engine.moving) this.reportStop(engine.pause());
  }

  cancelSearch(): void {
    if (this.emulator.isSearching) this.pause();
  }

  stopHere(reason: 'entry' | 'goto' | 'reload'): void {
    this.reportStop(this.emulator.engine.stopHere(reason));
  }

  /** Sets the program counter, and stops there. */
  jumpTo(address: number): void {
    this.emulator.edit([registerEdit('pc', address)]);
    this.stopHere('goto');
  }

  /** Stops at the start of a frame of the history. */
  goToFrame(frame: number): void {
    const { emulator } = this;
    if (emulator.isSearching) emulator.engine.pause();
    emulator.flushSave();
    emulator.engine.seekFrame(frame);
    this.stopHere('goto');
  }

  goToCycle(cycles: number): void {
    const { timeline, engine } = this.emulator;
    if (cycles > timeline.present.cycles) return this.events.warn('That moment is no longer in the history.');
    this.cancelSearch();
    this.emulator.flushSave();
    timeline.seek(cycles);
    engine.controls.forgetPresses();
    this.stopHere('goto');
  }

  /** Follows a drag along the timeline. It reports a stop only once the drag is `done`. */
  scrub(frame: number, done: boolean): void {
    // The end of the timeline is the present, which is usually later than the start of its frame.
    const target = frame < this.emulator.history.last ? frame : Infinity;
    if (done) return this.goToFrame(target);
    this.pause();
    this.emulator.flushSave();
    this.emulator.engine.seekFrame(target);
    this.events.emit({ kind: 'scrubbed' });
  }

  /** While true, the program goes backwards. A stopped one stops again where that ends. */
  setRewinding(rewinding: boolean): void {
    if (rewinding === this.rewinding) return;
    this.rewinding = rewinding;
    if (!rewinding) return this.isRewindingStopped ? this.stopHere('goto') : undefined;
    this.emulator.flushSave();
    if (this.emulator.engine.moving) return;
    this.isRewindingStopped = true;
    this.rewindOneFrame();
    this.stoppedRewind.start(REWIND_REPEAT_MS);
  }

  setSpeed(speed: number): void {
    this.speed = speed;
    this.events.emit({ kind: 'status' });
  }

  setBorder(border: boolean): void {
    this.border = border;
    this.events.emit({ kind: 'status' });
  }

  setLcd(lcd: boolean): void {
    this.lcd = lcd;
    this.events.emit({ kind: 'status' });
  }

  /** As `move`, but with no `continued` event: for a program that clients already know to be running. */
  begin(motion: Motion): void {
    this.startMotion(motion);
    const isPlay = motion.kind === 'continue' || motion.kind === 'script';
    this.unpacedFramesLeft = isPlay ? 0 : UNPACED_FRAMES;
    this.pacer.start();
    if (isPlay) this.events.emit({ kind: 'status' });
  }

  /** Stops running, without a `stopped` event. */
  halt(): void {
    this.motions++;
    this.pacer.stop();
    this.endStoppedRewind();
    this.events.emit({ kind: 'progress', task: 'search' });
  }

  private startMotion(motion: Motion): void {
    const { emulator } = this;
    if (['reverse', 'step back', 'last write'].includes(motion.kind)) emulator.flushSave();
    emulator.engine.begin(motion);
    emulator.memorySearch.moved();
    this.motions++;
    this.endStoppedRewind();
  }

  private rewindOneFrame(): number {
    const { engine, machine, timeline } = this.emulator;
    engine.seekFrame(timeline.atFrameStart ? machine.frame - 1 : machine.frame);
    this.events.emit({ kind: 'scrubbed' });
    return 1000 / machine.framesPerSecond;
  }

  private endStoppedRewind(): void {
    this.isRewindingStopped = false;
    this.stoppedRewind.stop();
  }

  private runSlice(): number | undefined {
    const { emulator, events } = this;
    const { engine, machine } = emulator;
    const frameMs = 1000 / machine.framesPerSecond;
    const isPaced = this.unpacedFramesLeft === 0;
    if (this.isCongested?.() || (this.held && isPaced)) return frameMs;
    if (this.rewinding && isPaced && !emulator.isSearching) {
      engine.seekFrame(machine.frame - REWIND_FRAMES);
      events.emit({ kind: 'frame', samples: machine.takeSamples() });
      return frameMs;
    }
    const stop = emulator.advance();
    if (stop) return this.afterStop(stop);
    if (emulator.isSearching) {
      events.emit({ kind: 'progress', task: 'search', share: engine.searched });
      return 0;
    }
    const samples = machine.takeSamples();
    if (!isPaced) {
      if (--this.unpacedFramesLeft === 0) events.emit({ kind: 'status' });
      return 0;
    }
    // A script plays at full speed, and in silence.
    const isScripted = !!engine.playback?.isPlaying;
    events.emit({ kind: 'frame', samples: isScripted ? samples.subarray(0, 0) : samples });
    if (emulator.save?.isDue) emulator.flushSave();
    return this.speed === 0 || isScripted ? 0 : frameMs / this.speed;
  }

  private afterStop(stop: Stop): number | undefined {
    const { emulator } = this;
    const action = emulator.launch.tests?.afterStop(emulator.engine) ?? 'show';
    if (action === 'show') this.reportStop(stop);
    if (action !== 'next') return undefined;
    emulator.startNextTest();
    this.unpacedFramesLeft = 0;
    emulator.engine.begin({ kind: 'continue' });
    return 0;
  }

  private reportStop(stop: Stop): void {
    this.halt();
    this.emulator.onStop();
    this.events.emit({ kind: 'status' });
    this.events.emit({ kind: 'stopped', stop });
    this.emulator.flushSave();
  }
}
