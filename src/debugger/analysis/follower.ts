import type { Edit } from '../edits';
import { Replica } from '../history/replica';
import type { Timeline } from '../history/timeline';
import { FOLLOW_CALLS } from '../step-loop';
import { AnalysedRun } from './analysed-run';

/** Plays a history again under analysis, on a console of its own, so that the game itself is never slowed or moved. */
export class Follower {
  readonly run: AnalysedRun;
  private readonly replica: Replica;

  constructor(readonly timeline: Timeline) {
    this.replica = new Replica(timeline.machine.config, timeline.log.events);
    this.run = new AnalysedRun(this.replica.loop);
    this.goToCheckpoint('cycles', 0);
    this.replica.log.playDue();
  }

  get cycles(): number {
    return this.replica.machine.cycles;
  }

  /** False once the history has been rewritten from before where this console is. */
  get onCourse(): boolean {
    return this.replica.log.isInSync;
  }

  set onEdit(listener: (edit: Edit) => void) {
    this.replica.log.onEdit = listener;
  }

  /** Goes to the last checkpoint at or before a moment. The analyses see nothing of it. */
  goToCheckpoint(key: 'cycles' | 'frame', value: number): void {
    this.replica.load(this.timeline.checkpoints.latest(key, value));
  }

  /** Runs to the end of the frame, or to `limit`. */
  advance(limit: number, analysed = true): void {
    this.replica.loop.run(analysed ? this.run.observers : [FOLLOW_CALLS], limit);
  }
}
