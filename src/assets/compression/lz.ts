// What ZX7 and ZX0 have in common.

/** A stream of whole bytes, and bits packed in bytes that are placed where the decompressor first needs them. */
export class BitWriter {
  readonly bytes: number[] = [];
  private bitsAt = 0;
  private bitsLeft = 0;

  /** Writes the low `count` bits, highest first. */
  bits(value: number, count: number): void {
    for (let bit = count - 1; bit >= 0; bit--) {
      if (this.bitsLeft === 0) [this.bitsAt, this.bitsLeft] = [this.bytes.push(0) - 1, 8];
      this.bytes[this.bitsAt] |= ((value >> bit) & 1) << --this.bitsLeft;
    }
  }
}

export class BitReader {
  private at = 0;
  private current = 0;
  private bitsLeft = 0;

  constructor(private readonly data: Uint8Array) {}

  get isPastEnd(): boolean {
    return this.at > this.data.length;
  }

  byte(): number {
    return this.data[this.at++] ?? 0;
  }

  /** Appends `count` bits to `value`. */
  bits(count: number, value = 0): number {
    for (; count > 0; count--) {
      if (this.bitsLeft === 0) [this.current, this.bitsLeft] = [this.byte(), 8];
      value = (value << 1) | ((this.current >> --this.bitsLeft) & 1);
    }
    return value;
  }
}

/** For each position, the nearest earlier one that starts with the same two bytes, or -1. */
export function earlierPairs(data: Uint8Array): Int32Array {
  const earlier = new Int32Array(data.length).fill(-1);
  const latest = new Int32Array(0x10000).fill(-1);
  for (let at = 0; at + 1 < data.length; at++) {
    const pair = (data[at] << 8) | data[at + 1];
    earlier[at] = latest[pair];
    latest[pair] = at;
  }
  return earlier;
}
