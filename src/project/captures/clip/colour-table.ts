const MAX_COLOURS = 256;
const HASH_BITS = 13;
const HASH_MASK = (1 << HASH_BITS) - 1;

/** No pixel of the console has this value, as each is opaque. */
const TRANSPARENT = 0;

function distance(one: number, other: number): number {
  const channel = (shift: number): number => (((one >> shift) & 0xff) - ((other >> shift) & 0xff)) ** 2;
  return channel(0) + channel(8) + channel(16);
}

/** The colours of one image of a GIF, numbered as they are met. The first is `TRANSPARENT`. */
export class ColourTable {
  /** RGBA in memory order. */
  readonly colours = [TRANSPARENT];
  /** Whether a colour did not fit, and was given the number of the nearest. */
  hasOverflowed = false;
  /** A hash table, with room for all 4,096 colours of a Game Gear. */
  private readonly keys = new Int32Array(HASH_MASK + 1);
  private readonly indices = new Uint8Array(HASH_MASK + 1);
  private keyCount = 0;

  clear(): void {
    this.colours.length = 1;
    this.hasOverflowed = false;
    this.keys.fill(TRANSPARENT);
    this.keyCount = 0;
  }

  indexOf(colour: number): number {
    const { keys } = this;
    let slot = Math.imul(colour, 0x9e3779b1) >>> (32 - HASH_BITS);
    while (keys[slot] !== colour) {
      if (keys[slot] === TRANSPARENT) return this.add(colour, slot);
      slot = (slot + 1) & HASH_MASK;
    }
    return this.indices[slot];
  }

  private add(colour: number, slot: number): number {
    const index = this.colours.length < MAX_COLOURS ? this.colours.push(colour) - 1 : this.nearest(colour);
    // One slot stays empty, so that a search ends.
    if (this.keyCount === HASH_MASK) return index;
    this.keyCount++;
    this.keys[slot] = colour;
    return (this.indices[slot] = index);
  }

  private nearest(colour: number): number {
    this.hasOverflowed = true;
    let [best, least] = [1, Infinity];
    for (let index = 1; index < MAX_COLOURS; index++) {
      const apart = distance(colour, this.colours[index]);
      if (apart < least) [best, least] = [index, apart];
    }
    return best;
  }
}
