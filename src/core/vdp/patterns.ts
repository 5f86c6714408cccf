// A row of eight pixels is one integer: a nibble for each, the leftmost lowest.

export const enum Nibbles {
  /** Bit 0 of each. */
  Ones = 0x11111111,
}

const spread = (byte: number, shiftOf: (bit: number) => number): number =>
  [0, 1, 2, 3, 4, 5, 6, 7].reduce((row, bit) => row | (((byte >> bit) & 1) << shiftOf(bit)), 0);

/** One bit plane as a row. */
export const PLANE_TO_ROW = Int32Array.from({ length: 256 }, (_, byte) => spread(byte, (bit) => 28 - 4 * bit));
const PLANE_TO_FLIPPED_ROW = Int32Array.from({ length: 256 }, (_, byte) => spread(byte, (bit) => 4 * bit));

/** All ones if `bits` is above 0, for choosing without a branch. */
export function maskIf(bits: number): number {
  return (0 - bits) >> 31;
}

/** Bit 0 of each nibble that is not colour 0. */
export function opaqueIn(row: number): number {
  const pairs = row | (row >>> 2);
  return (pairs | (pairs >>> 1)) & Nibbles.Ones;
}

/** The left four pixels of a row, each twice as wide. */
export function doubled(row: number): number {
  const apart = (row & 0xf) | ((row & 0xf0) << 4) | ((row & 0xf00) << 8) | ((row & 0xf000) << 12);
  return apart | (apart << 4);
}

/** All of VRAM as Mode 4 tile rows, kept in step with each write. */
export class Patterns {
  /** Eight rows for each of the 512 tiles, and then the same flipped: the order of a name table word's low ten bits. */
  readonly rows = new Int32Array(2 * 0x1000);

  update(address: number, value: number): void {
    const { rows } = this;
    const row = address >> 2;
    const plane = address & 3;
    const others = ~(Nibbles.Ones << plane);
    rows[row] = (rows[row] & others) | (PLANE_TO_ROW[value] << plane);
    rows[row + 0x1000] = (rows[row + 0x1000] & others) | (PLANE_TO_FLIPPED_ROW[value] << plane);
  }

  rebuild(vram: Uint8Array): void {
    for (let address = 0; address < vram.length; address++) this.update(address, vram[address]);
  }
}
