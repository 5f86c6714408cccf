import type { MachineConfig } from '../../core/config';
import { Machine } from '../../core/machine';
import { StepLoop, FOLLOW_CALLS } from '../step-loop';
import type { Checkpoint } from './checkpoints';
import { LogPlayer, type LoggedChange } from './event-log';
import type { Timeline } from './timeline';
import { AnalysedRun } from '../analysis/analysed-run';

/** A history as it stood at one moment. It stays valid while the program runs on, or the history is rewritten. */
export interface HistorySnapshot {
  config: MachineConfig;
  checkpoints: readonly Checkpoint[];
  events: readonly LoggedChange[];
}

export function historySnapshot({ machine, checkpoints, log }: Timeline): HistorySnapshot {
  return { config: machine.config, checkpoints: checkpoints.all.slice(), events: log.events.slice() };
}

/** A second console that replays the history, so that the user's own is never disturbed. It makes no output. */
export class Replica {
  readonly machine: Machine;
  readonly log: LogPlayer;
  /** A run ends before the events of its last cycle are played. */
  readonly loop: StepLoop;

  constructor(config: MachineConfig, events: readonly LoggedChange[]) {
    this.machine = new Machine(config);
    this.machine.output = false;
    this.log = new LogPlayer(this.machine, events);
    this.loop = new StepLoop(this.machine, this.log);
  }

  load(checkpoint: Checkpoint): void {
    this.loop.restore(checkpoint);
    this.log.windTo(checkpoint.played, checkpoint.input);
  }
}

/** Plays a history again under analysis, on a console of its own, so that the game itself is never slowed or moved. */
export class AnalysisReplica extends Replica {
  readonly run = new AnalysedRun(this.loop);

  constructor(readonly timeline: Timeline) {
    super(timeline.machine.config, timeline.log.events);
    this.goToCheckpoint('cycles', 0);
    this.log.playDue();
  }

  /** Goes to the last checkpoint at or before a moment. The analyses see nothing of it. */
  goToCheckpoint(key: 'cycles' | 'frame', value: number): void {
    this.load(this.timeline.checkpoints.latest(key, value));
  }

  /** Runs to the end of the frame, or to `limit`. */
  advance(limit: number, analysed = true): void {
    this.loop.run(analysed ? this.run.observers : [FOLLOW_CALLS], limit);
  }
}
