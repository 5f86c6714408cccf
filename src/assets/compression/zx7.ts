// ZX7, Einar Saukas's format. After a first literal byte, a 0 bit announces a literal and a 1 bit a copy of earlier
// output: its length minus one in Elias gamma code, then its distance.
import { BitWriter, earlierPairs } from './lz';

const MAX_SHORT_DISTANCE = 128;
const MAX_DISTANCE = MAX_SHORT_DISTANCE + 2048;
/** The format allows 65536, but the decompressor that comes with BMP2Tile counts in one byte. */
const MAX_LENGTH = 255;
const LITERAL_BITS = 9;

const gammaZeros = (value: number): number => 31 - Math.clz32(value);

const copyBits = (length: number, distance: number): number =>
  2 + 2 * gammaZeros(length - 1) + (distance > MAX_SHORT_DISTANCE ? 12 : 8);

/** The optimal parse, found backwards from the end. A length of 1 is a literal. */
function parse(data: Uint8Array): { lengths: Uint8Array; distances: Uint16Array } {
  const size = data.length;
  const samePairBefore = earlierPairs(data);
  const bits = new Uint32Array(size + 1);
  const [lengths, distances] = [new Uint8Array(size).fill(1), new Uint16Array(size)];
  for (let at = size - 1; at > 0; at--) {
    bits[at] = LITERAL_BITS + bits[at + 1];
    const limit = Math.min(MAX_LENGTH, size - at);
    // A farther copy never costs less, so it matters only for the lengths that no nearer one reaches.
    let reached = 1;
    for (
      let from = samePairBefore[at];
      from >= 0 && at - from <= MAX_DISTANCE && reached < limit;
      from = samePairBefore[from]
    ) {
      if (data[from + reached] !== data[at + reached]) continue;
      let length = 2;
      while (length < limit && data[from + length] === data[at + length]) length++;
      while (reached < length) {
        const cost = copyBits(++reached, at - from) + bits[at + reached];
        if (cost > bits[at]) continue;
        bits[at] = cost;
        lengths[at] = reached;
        distances[at] = at - from;
      }
    }
  }
  return { lengths, distances };
}

/** As short as the format allows with copies of up to 255 bytes. `data` is not empty. */
export function compressZx7(data: Uint8Array): Uint8Array {
  const output = new BitWriter();
  output.bytes.push(data[0]);
  const { lengths, distances } = parse(data);
  for (let at = 1; at < data.length; at += lengths[at]) {
    const [length, distance] = [lengths[at], distances[at]];
    output.bits(length > 1 ? 1 : 0, 1);
    if (length === 1) {
      output.bytes.push(data[at]);
      continue;
    }
    output.bits(length - 1, 2 * gammaZeros(length - 1) + 1);
    const beyond = distance - 1 - MAX_SHORT_DISTANCE;
    output.bytes.push(beyond < 0 ? distance - 1 : 0x80 | (beyond & 0x7f));
    if (beyond >= 0) output.bits(beyond >> 7, 4);
  }
  // The end is a copy whose length starts with 16 zeros.
  output.bits(1, 1);
  output.bits(1, 17);
  return Uint8Array.from(output.bytes);
}
