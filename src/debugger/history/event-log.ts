import type { Machine } from '../../core/machine';
import { applyEdit, isRomEdit, type Edit } from '../edits';

/** A live value that is put back between frames. */
export interface Frozen {
  expression: string;
  value: number;
}

export interface Input {
  buttons: number;
  /** They are held as buttons are, so a reload replays them, by name. Never empty. */
  frozen?: readonly Frozen[];
  /** Once the mouse has moved a Light Phaser or a paddle. */
  pointer?: { x: number; y: number };
}

/** `isScripted` marks the edits of a play script, and `isFrozen` those that hold a frozen value. */
export type Change = (Edit & { isScripted?: true; isFrozen?: true }) | ({ kind: 'input' } & Input);

export interface LoggedChange {
  cycles: number;
  frame: number;
  change: Change;
}

/** Plays a log of input and edits on a console: the user's own, or a replica. */
export class LogPlayer {
  /** How many of the events the console has had. The rest are its recorded future. */
  played = 0;
  input: Input = { buttons: 0 };
  /** Called after each of the debugger's edits. */
  onEdit?: (edit: Edit) => void;
  private lastPlayed?: LoggedChange;
  /** By offset. Snapshots leave out the ROM, so its edits are undone from here. */
  private readonly originalRom = new Map<number, number>();

  constructor(
    protected readonly machine: Machine,
    readonly events: readonly LoggedChange[],
  ) {}

  get next(): LoggedChange | undefined {
    return this.events.at(this.played);
  }

  /** False once the log has been rewritten from before where this console is. */
  get isInSync(): boolean {
    return this.events[this.played - 1] === this.lastPlayed && (this.next?.cycles ?? Infinity) >= this.machine.cycles;
  }

  /** Plays the events up to this cycle. */
  playDue(): void {
    const { machine, events } = this;
    while (this.played < events.length && events[this.played].cycles <= machine.cycles) {
      const { change } = (this.lastPlayed = events[this.played++]);
      if (change.kind === 'input') {
        this.input = change;
        machine.setButtons(change.buttons);
        if (change.pointer) machine.setPointer(change.pointer.x, change.pointer.y);
      } else {
        this.apply(change);
        this.onEdit?.(change);
      }
    }
  }

  /** Goes with restoring a snapshot that was taken after `played` events. */
  windTo(played: number, input: Input): void {
    const { machine, events } = this;
    for (const [offset, value] of this.originalRom) machine.patch('rom', offset, value);
    for (let index = 0; index < played; index++) {
      const { change } = events[index];
      if (isRomEdit(change)) this.apply(change);
    }
    this.played = played;
    this.lastPlayed = events[played - 1];
    this.input = input;
  }

  private apply(edit: Edit): void {
    if (isRomEdit(edit) && !this.originalRom.has(edit.offset))
      this.originalRom.set(edit.offset, this.machine.memory('rom')[edit.offset]);
    applyEdit(this.machine, edit);
  }
}

/** Everything that came to the console from outside, in order. With it, running again gives the same states. */
export class EventLog extends LogPlayer {
  declare readonly events: LoggedChange[];

  /** The last edit of each ROM byte, in the recorded future too. */
  get romEdits(): Edit[] {
    const edits = this.events.map(({ change }) => change).filter(isRomEdit);
    return [...new Map(edits.map((edit) => [edit.offset, edit])).values()];
  }

  /** Applies a change now, in place of the recorded future. */
  record(change: Change): void {
    const { cycles, frame } = this.machine;
    this.dropFuture();
    this.events.push({ cycles, frame, change });
    this.playDue();
  }

  dropFuture(): void {
    this.events.length = this.played;
  }
}
