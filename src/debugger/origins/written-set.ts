import { Cell } from '../../core/written';

/** The cells that were written in a stretch of the history, so that a search can pass over the other stretches. */
export class WrittenSet {
  private readonly bits = new Uint8Array(Cell.Count / 8);

  /** Takes a console's flags, and clears them. */
  constructor(flags: Uint8Array) {
    const words = new Int32Array(flags.buffer);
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
