import type { Timeline } from '../history/timeline';
import { Replica } from '../video/replica';
import { AnalysedRun } from './analysed-run';

/** Plays a history again under analysis, on a console of its own, so that the game itself is never slowed or moved. */
export class Follower {
  readonly run: AnalysedRun;
  private readonly replica: Replica;

  constructor(readonly timeline: Timeline) {
    this.replica = new Replica(timeline.machine.config, timeline.log.events);
    this.run = new AnalysedRun(this.replica.machine);
    this.goToCheckpoint('cycles', 0);
    this.replica.playDue();
  }

  get cycles(): number {
    return this.replica.machine.cycles;
  }

  /** False once the history has been rewritten from before where this console is. */
  get onCourse(): boolean {
    return this.replica.onCourse;
  }

  set onEdit(listener: Replica['onEdit']) {
    this.replica.onEdit = listener;
  }

  /** Goes to the last checkpoint at or before a moment. The analyses see nothing of it. */
  goToCheckpoint(key: 'cycles' | 'frame', value: number): void {
    const checkpoint = this.timeline.checkpoints.latest(key, value);
    this.replica.load(checkpoint);
    this.run.stack.restore(checkpoint.calls);
  }

  /** Runs to the end of the frame, or to `limit`. */
  advance(limit: number, analysed = true): void {
    this.replica.stepTo(limit, analysed ? this.run.step : this.run.advance);
  }
}
