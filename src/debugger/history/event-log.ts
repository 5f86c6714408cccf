import type { Machine } from '../../core/machine';
import { applyEdit, type Edit } from '../edits';

export interface Input {
  buttons: number;
  /** Once the mouse has moved a Light Phaser or a paddle. */
  pointer?: { x: number; y: number };
}

export type Change = Edit | ({ kind: 'input' } & Input);

export interface LoggedChange {
  cycles: number;
  frame: number;
  change: Change;
}

interface RomPatch {
  index: number;
  offset: number;
  value: number;
  replaced: number;
}

/** Everything that came to the console from outside, in order. With it, running again gives the same states. */
export class EventLog {
  readonly events: LoggedChange[] = [];
  /** How many of the events the console has had. The rest are its recorded future. */
  played = 0;
  input: Input = { buttons: 0 };
  /** Snapshots leave out the ROM, so its edits are undone from here. */
  private romPatches: RomPatch[] = [];

  constructor(private readonly machine: Machine) {}

  get nextCycles(): number {
    return this.played < this.events.length ? this.events[this.played].cycles : Infinity;
  }

  /** The last edit of each ROM byte, in the recorded future too. */
  get romEdits(): Edit[] {
    const values = new Map(this.romPatches.map(({ offset, value }) => [offset, value]));
    return Array.from(values, ([offset, value]) => ({ kind: 'byte', space: 'rom', offset, value }));
  }

  /** Applies a change now, in place of the recorded future. */
  record(change: Change): void {
    const { machine } = this;
    this.dropFuture();
    if (change.kind === 'byte' && change.space === 'rom') {
      const { offset, value } = change;
      this.romPatches.push({ index: this.played, offset, value, replaced: machine.memory('rom')[offset] });
    }
    this.events.push({ cycles: machine.cycles, frame: machine.frame, change });
    this.playDue();
  }

  dropFuture(): void {
    if (this.events.length === this.played) return;
    this.events.length = this.played;
    this.romPatches = this.romPatches.filter(({ index }) => index < this.played);
  }

  playDue(): void {
    const { machine } = this;
    while (this.nextCycles <= machine.cycles) {
      const { change } = this.events[this.played++];
      if (change.kind !== 'input') applyEdit(machine, change);
      else {
        this.input = change;
        machine.setButtons(change.buttons);
        if (change.pointer) machine.setPointer(change.pointer.x, change.pointer.y);
      }
    }
  }

  /** Goes with restoring a snapshot that was taken after `played` events. */
  windTo(played: number, input: Input): void {
    for (const patch of this.romPatches.toReversed()) this.machine.patch('rom', patch.offset, patch.replaced);
    for (const patch of this.romPatches) if (patch.index < played) this.machine.patch('rom', patch.offset, patch.value);
    this.played = played;
    this.input = input;
  }
}
