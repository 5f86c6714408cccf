// The compression of a GIF's pixels: LZW with codes of up to 12 bits, cut into blocks of up to 255 bytes.

const MAX_CODES = 1 << 12;
const BLOCK_SIZE = 255;

/** It keeps its buffers from one image to the next. */
export class LzwEncoder {
  /** At `code << depth | index`: the code of that string followed by that index, or 0. */
  private readonly children = new Uint16Array(MAX_CODES << 8);
  /** Where each code is in `children`, so that clearing need not fill the whole table. */
  private readonly slots = new Int32Array(MAX_CODES);
  private readonly bytes: Uint8Array;
  private length = 0;
  private blockStart = 0;
  private bits = 0;
  private bitCount = 0;

  constructor(maxPixels: number) {
    // No pixel takes more than 12 bits.
    this.bytes = new Uint8Array(2 * maxPixels + 16);
  }

  /** `indices` have `depth` bits, from 2 to 8. The result is valid until the next call. */
  encode(indices: Uint8Array, depth: number): Uint8Array {
    const { children, slots, bytes } = this;
    const clearCode = 1 << depth;
    const endCode = clearCode + 1;
    bytes[0] = depth;
    this.blockStart = 1;
    this.length = 2;
    this.bits = this.bitCount = 0;

    let width = depth + 1;
    let nextCode = endCode + 1;
    let code = indices[0];
    this.put(clearCode, width);
    for (let at = 1; at < indices.length; at++) {
      const slot = (code << depth) | indices[at];
      const child = children[slot];
      if (child !== 0) {
        code = child;
        continue;
      }
      this.put(code, width);
      code = indices[at];
      if (nextCode === MAX_CODES) {
        this.put(clearCode, width);
        this.forget(endCode + 1, nextCode);
        width = depth + 1;
        nextCode = endCode + 1;
      } else {
        if (nextCode === 1 << width) width++;
        slots[nextCode] = slot;
        children[slot] = nextCode++;
      }
    }
    this.put(code, width);
    // A decoder makes an entry after the last code too, and may widen its codes for it.
    this.put(endCode, nextCode === 1 << width && nextCode < MAX_CODES ? width + 1 : width);
    this.put(0, -this.bitCount & 7);
    this.forget(endCode + 1, nextCode);

    // An empty block ends the image.
    bytes[this.blockStart] = this.length - this.blockStart - 1;
    if (bytes[this.blockStart] > 0) bytes[this.length++] = 0;
    return bytes.subarray(0, this.length);
  }

  private forget(from: number, to: number): void {
    for (let code = from; code < to; code++) this.children[this.slots[code]] = 0;
  }

  private put(code: number, width: number): void {
    this.bits |= code << this.bitCount;
    for (this.bitCount += width; this.bitCount >= 8; this.bitCount -= 8) {
      this.bytes[this.length++] = this.bits;
      this.bits >>= 8;
      if (this.length - this.blockStart <= BLOCK_SIZE) continue;
      this.bytes[this.blockStart] = BLOCK_SIZE;
      this.blockStart = this.length++;
    }
  }
}
