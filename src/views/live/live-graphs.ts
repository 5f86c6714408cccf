import { Replica } from '../../debugger/history/replica';
import type { Timeline } from '../../debugger/history/timeline';
import type { Host } from '../../host/host';
import { Pacer } from '../../session/pacer';
import type { DebugInfo } from '../../symbols/debug-info';
import { EMPTY_LIST, GRAPH_FRAMES } from '../live-messages';
import { LiveRows } from './live-rows';

/** Milliseconds for each frame that is played again, which leaves time for the game itself. */
const FILL_PERIOD_MS = 1;

/**
 * The values of expressions at the start of each frame, in one history. Frames that were not seen, as before a graph was
 * switched on, are played again on a second console.
 */
export class LiveGraphs {
  private readonly samples = new Map<string, Map<number, number>>();
  private readonly pacer: Pacer;
  private readonly branches: number;
  private filling?: Generator<void, void>;
  private lastFrame: number;

  constructor(
    host: Host,
    private readonly timeline: Timeline,
    private readonly info: DebugInfo,
    onFilled: () => void,
  ) {
    this.branches = timeline.branches;
    this.lastFrame = timeline.present.frame;
    this.pacer = new Pacer(host, () => {
      if (this.isOf(timeline, info) && !this.filling?.next().done) return FILL_PERIOD_MS;
      this.filling = undefined;
      return void onFilled();
    });
  }

  /** False once the history has been replaced, or has gone on from its past. */
  isOf(timeline: Timeline, info: DebugInfo): boolean {
    return timeline === this.timeline && info === this.info && timeline.branches === this.branches;
  }

  /** Notes the values of the user's console, if it is between frames. */
  record(rows: LiveRows): void {
    if (this.timeline.atFrameStart) this.note(rows, this.timeline.machine.frame);
  }

  /** The frames that are shown. They stay in place while the user moves about in them. */
  get range(): { firstFrame: number; lastFrame: number } {
    const { machine, checkpoints } = this.timeline;
    this.lastFrame = Math.max(machine.frame, Math.min(this.lastFrame, machine.frame + GRAPH_FRAMES - 1));
    const { lastFrame } = this;
    return { firstFrame: Math.max(checkpoints.origin.frame, lastFrame - GRAPH_FRAMES + 1), lastFrame };
  }

  /** From now on, only these are kept. Starts to fill in the frames that they lack. */
  follow(expressions: string[], rows: LiveRows): void {
    const { samples } = this;
    const { firstFrame, lastFrame } = this.range;
    for (const expression of samples.keys()) if (!expressions.includes(expression)) samples.delete(expression);
    for (const expression of expressions) if (!samples.has(expression)) samples.set(expression, new Map());
    this.record(rows);
    let isMissing = false;
    for (const values of samples.values()) {
      for (const frame of values.keys()) if (frame < firstFrame || frame > lastFrame) values.delete(frame);
      isMissing ||= values.size <= lastFrame - firstFrame;
    }
    if (!isMissing || this.filling) return;
    this.filling = this.fill(firstFrame, lastFrame);
    this.pacer.start();
  }

  valuesOf(expression: string): Float64Array {
    const { firstFrame, lastFrame } = this.range;
    const values = this.samples.get(expression);
    return Float64Array.from({ length: lastFrame - firstFrame + 1 }, (_, at) => values?.get(firstFrame + at) ?? NaN);
  }

  dispose(): void {
    this.pacer.stop();
  }

  private note(rows: LiveRows, frame: number): void {
    for (const [expression, values] of this.samples) values.set(frame, rows.read(expression));
  }

  private *fill(firstFrame: number, lastFrame: number): Generator<void, void> {
    const { timeline, info, samples } = this;
    const isMissing = (frame: number): boolean => [...samples.values()].some((values) => !values.has(frame));
    const replica = new Replica(timeline.machine.config, timeline.log.events);
    const { machine } = replica;
    const rows = new LiveRows({ machine, info }, EMPTY_LIST);
    let isLoaded = false;
    for (let frame = firstFrame; frame <= lastFrame; frame++) {
      if (!isMissing(frame)) continue;
      const checkpoint = timeline.checkpoints.latest('frame', frame);
      if (!isLoaded || checkpoint.frame > machine.frame + 1) replica.load(checkpoint);
      isLoaded = true;
      while (machine.frame < frame) {
        replica.loop.run([]);
        yield;
      }
      replica.log.playDue();
      this.note(rows, frame);
    }
  }
}
