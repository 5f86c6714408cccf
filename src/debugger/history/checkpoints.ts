import { lastAtOrBefore } from '../../base/lists';
import type { MachineSnapshot } from '../../core/machine';
import type { Call } from '../call-stack';
import type { Input } from './event-log';
import { Cell } from '../../core/written';

/** All that is needed to run on from the start of a frame. */
export interface Checkpoint {
  cycles: number;
  frame: number;
  machine: MachineSnapshot;
  calls: Call[];
  input: Input;
  /** How many events of the log had been played. */
  played: number;
  /** At least all that was written since the checkpoint before. */
  written: WrittenSet;
}

/** Frames between checkpoints near the present: a step back replays about twice this many. */
export const CHECKPOINT_FRAMES = 12;
/** The last minute keeps every checkpoint. */
const RECENT = 300;
/** At about 60 KB each, these bound the history's memory however long the game is played. */
const MAX_OLD = 1500;

/** Oldest first. The first is never dropped; the old ones are thinned evenly as they grow in number. */
export class Checkpoints {
  private list: Checkpoint[];
  private oldSpacing = CHECKPOINT_FRAMES;

  constructor(readonly origin: Checkpoint) {
    this.list = [origin];
  }

  get all(): readonly Checkpoint[] {
    return this.list;
  }

  add(checkpoint: Checkpoint): void {
    this.list.push(checkpoint);
    const old = this.list.length - RECENT;
    if (old <= MAX_OLD) return;
    const kept = (): Checkpoint[] =>
      this.list.filter(({ frame }, index) => index === 0 || index >= old || frame % this.oldSpacing === 0);
    while (kept().length - RECENT > MAX_OLD * 0.75) this.oldSpacing *= 2;
    const staying = new Set(kept());
    this.list.forEach((each, index) => staying.has(each) || this.list[index + 1].written.include(each.written));
    this.list = [...staying];
  }

  /** Takes another history's checkpoints after its first, up to `last`. */
  adopt(other: Checkpoints, last: Checkpoint): void {
    this.list = [this.origin, ...other.list.slice(1, other.list.indexOf(last) + 1)];
    this.oldSpacing = other.oldSpacing;
  }

  /** The last whose `key` is at most `value`, or else the first. */
  latest(key: 'cycles' | 'frame', value: number): Checkpoint {
    return this.list[lastAtOrBefore(this.list, value, (checkpoint) => checkpoint[key])] ?? this.origin;
  }

  /** Forgets those that are later than `cycles`, or that played more than `played` events. */
  dropAfter(cycles: number, played: number): void {
    const isLater = (checkpoint: Checkpoint): boolean => checkpoint.cycles > cycles || checkpoint.played > played;
    while (isLater(this.list[this.list.length - 1])) this.list.pop();
  }
}

/** The cells that were written between two checkpoints, so that a search can skip the other intervals. */
export class WrittenSet {
  private readonly bits = new Uint8Array(Cell.Count / 8);

  /** Takes a console's flags, and clears them. */
  constructor(flags: Uint8Array) {
    const words = new Int32Array(flags.buffer, flags.byteOffset, flags.length >> 2);
    for (let word = 0; word < words.length; word++) {
      if (words[word] === 0) continue;
      for (let cell = 4 * word; cell < 4 * word + 4; cell++) this.bits[cell >> 3] |= flags[cell] << (cell & 7);
      words[word] = 0;
    }
  }

  has(cell: number): boolean {
    return (this.bits[cell >> 3] & (1 << (cell & 7))) !== 0;
  }

  include(other: WrittenSet): void {
    for (let index = 0; index < this.bits.length; index++) this.bits[index] |= other.bits[index];
  }
}
