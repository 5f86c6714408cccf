import type { MachineConfig } from '../../core/config';
import { Machine } from '../../core/machine';
import { applyEdit, type Edit } from '../edits';
import type { Checkpoint } from '../history/checkpoints';
import type { LoggedChange } from '../history/event-log';
import type { Timeline } from '../history/timeline';

/** A history as it stood at one moment. It stays true while the program runs on, or takes another future. */
export interface Past {
  config: MachineConfig;
  checkpoints: readonly Checkpoint[];
  events: readonly LoggedChange[];
}

export function pastOf({ machine, checkpoints, log }: Timeline): Past {
  return { config: machine.config, checkpoints: checkpoints.all.slice(), events: log.events.slice() };
}

/** A second console that plays the history again, so that the user's own is never disturbed. It makes no output. */
export class Replica {
  readonly machine: Machine;
  /** Hears each of the debugger's edits once it is made. */
  onEdit?: (edit: Edit) => void;
  private played = 0;
  private lastPlayed?: LoggedChange;
  private readonly patchedRom = new Set<number>();

  constructor(
    config: MachineConfig,
    private readonly events: readonly LoggedChange[],
  ) {
    this.machine = new Machine(config);
    this.machine.output = false;
  }

  /** False once the history has been rewritten from before where this console is. */
  get onCourse(): boolean {
    const { events, played } = this;
    return events[played - 1] === this.lastPlayed && (events[played]?.cycles ?? Infinity) >= this.machine.cycles;
  }

  load({ machine: snapshot, played }: Checkpoint): void {
    const { machine, events } = this;
    machine.restore(snapshot);
    // Snapshots leave out the ROM.
    for (const offset of this.patchedRom) machine.patch('rom', offset, machine.config.rom[offset]);
    for (let index = 0; index < played; index++) {
      const { change } = events[index];
      if (change.kind === 'byte' && change.space === 'rom') this.apply(change);
    }
    this.played = played;
    this.lastPlayed = events[played - 1];
  }

  /** Plays what was recorded up to this cycle, and returns the cycle of what comes next. */
  playDue(): number {
    const { machine, events } = this;
    while (this.played < events.length && events[this.played].cycles <= machine.cycles) {
      const { change } = (this.lastPlayed = events[this.played++]);
      if (change.kind === 'input') {
        machine.setButtons(change.buttons);
        if (change.pointer) machine.setPointer(change.pointer.x, change.pointer.y);
      } else {
        this.apply(change);
        this.onEdit?.(change);
      }
    }
    return events[this.played]?.cycles ?? Infinity;
  }

  /** At full speed. */
  runFrame(): void {
    const { machine, events } = this;
    const { frame } = machine;
    while (machine.frame === frame) {
      this.playDue();
      if (events[this.played]?.frame === frame) machine.step();
      else machine.runFrame();
    }
  }

  /** Calls `step`, which must step the console, until `limit` or the end of the frame. */
  stepTo(limit: number, step: () => void): void {
    const { machine } = this;
    const { frame } = machine;
    while (machine.cycles < limit && machine.frame === frame) {
      const until = Math.min(limit, this.playDue());
      while (machine.cycles < until && machine.frame === frame) step();
    }
  }

  private apply(edit: Edit): void {
    if (edit.kind === 'byte' && edit.space === 'rom') this.patchedRom.add(edit.offset);
    applyEdit(this.machine, edit);
  }
}
