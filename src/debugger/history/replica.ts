import type { MachineConfig } from '../../core/config';
import { Machine } from '../../core/machine';
import { StepLoop } from '../step-loop';
import type { Checkpoint } from './checkpoints';
import { LogPlayer, type LoggedChange } from './event-log';
import type { Timeline } from './timeline';

/** A history as it stood at one moment. It stays valid while the program runs on, or the history is rewritten. */
export interface HistorySnapshot {
  config: MachineConfig;
  checkpoints: readonly Checkpoint[];
  events: readonly LoggedChange[];
}

export function pastOf({ machine, checkpoints, log }: Timeline): HistorySnapshot {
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
