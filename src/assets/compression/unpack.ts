// Unpacks ZX7 and Phantasy Star Gaiden. Each function gives undefined for data that is not in its format.
import { TILE_SIZE } from '../pictures/options';

/** All of video RAM. */
const MAX_UNPACKED_SIZE = 0x4000;

export function unpackZx7(data: Uint8Array): Uint8Array | undefined {
  const output = [data[0]];
  let [at, bits, bitsLeft] = [1, 0, 0];
  const read = (count: number, value = 0): number => {
    for (; count > 0; count--) {
      if (bitsLeft === 0) [bits, bitsLeft] = [data[at++], 8];
      value = (value << 1) | ((bits >> --bitsLeft) & 1);
    }
    return value;
  };
  while (at <= data.length && output.length <= MAX_UNPACKED_SIZE) {
    if (read(1) === 0) {
      output.push(data[at++]);
      continue;
    }
    let zeros = 0;
    while (zeros < 16 && read(1) === 0) zeros++;
    if (zeros === 16) return at <= data.length ? Uint8Array.from(output) : undefined;
    const length = read(zeros, 1) + 1;
    const first = data[at++];
    const distance = (first < 0x80 ? first : first + (read(4) << 7)) + 1;
    if (!(distance <= output.length)) return undefined;
    for (let done = 0; done < length; done++) output.push(output[output.length - distance]);
  }
  return undefined;
}

export function unpackGaiden(data: Uint8Array): Uint8Array | undefined {
  const size = (data[0] | (data[1] << 8)) * TILE_SIZE;
  if (size > MAX_UNPACKED_SIZE) return undefined;
  const tiles = new Uint8Array(size);
  let at = 2;
  for (let tile = 0; tile < size; tile += TILE_SIZE) {
    const methods = data[at++];
    for (let plane = 0; plane < 4; plane++) {
      const method = (methods >> (6 - 2 * plane)) & 3;
      // The rows in `mask` are a common byte, or those of an earlier plane, perhaps inverted. The others follow.
      let [mask, common, earlier] = [method === 3 ? 0 : 0xff, method === 1 ? 0xff : 0, -1];
      if (method === 2) {
        const code = data[at++];
        const isCopy = (code & 3) < 3 && [0x00, 0x10, 0x20, 0x40].includes(code & ~3);
        if (isCopy) [mask, common, earlier] = [code & 0x60 ? data[at++] : 0xff, code & 0x50 ? 0xff : 0, code & 3];
        else [mask, common] = [code, data[at++]];
      }
      for (let row = tile, bit = 0x80; bit > 0; row += 4, bit >>= 1) {
        tiles[row + plane] = mask & bit ? common ^ (earlier < 0 ? 0 : tiles[row + earlier]) : data[at++];
      }
    }
  }
  return at <= data.length ? tiles : undefined;
}
