// The decompressors. Each gives undefined for data that is not in its format.
import { TILE_SIZE } from '../pictures/options';
import { BitReader } from './lz';
import { PLANE_LITERALS } from './phantasy-star';
import { STM_HIGH_BYTE, STM_LITERALS, STM_ONCE, STM_RISE } from './stm';
import { ZX0_END } from './zx0';

/** What a Z80 can address. */
export const MAX_UNPACKED_SIZE = 0x10000;

/** Says whether the copy is possible. */
function copyEarlier(output: number[], distance: number, length: number): boolean {
  if (distance > output.length || output.length + length > MAX_UNPACKED_SIZE) return false;
  for (let done = 0; done < length; done++) output.push(output[output.length - distance]);
  return true;
}

export function unpackZx7(data: Uint8Array): Uint8Array | undefined {
  const input = new BitReader(data);
  const output = [input.byte()];
  while (!input.isPastEnd && output.length <= MAX_UNPACKED_SIZE) {
    if (input.bits(1) === 0) {
      output.push(input.byte());
      continue;
    }
    let zeros = 0;
    while (zeros < 16 && input.bits(1) === 0) zeros++;
    if (zeros === 16) return input.isPastEnd ? undefined : Uint8Array.from(output);
    const length = input.bits(zeros, 1) + 1;
    const first = input.byte();
    if (!copyEarlier(output, (first < 0x80 ? first : first + (input.bits(4) << 7)) + 1, length)) break;
  }
  return undefined;
}

export function unpackZx0(data: Uint8Array): Uint8Array | undefined {
  const input = new BitReader(data);
  const output: number[] = [];
  const readNumber = (invert = 0, isLast = input.bits(1)): number => {
    let value = 1;
    for (; !isLast && value <= MAX_UNPACKED_SIZE; isLast = input.bits(1)) value = input.bits(1, value) ^ invert;
    return value;
  };
  let [distance, afterLiterals] = [1, false];
  while (!input.isPastEnd && output.length <= MAX_UNPACKED_SIZE) {
    const isNewDistance = output.length > 0 && input.bits(1) === 1;
    if (isNewDistance) {
      const high = readNumber(1);
      if (high === ZX0_END) return input.isPastEnd ? undefined : Uint8Array.from(output);
      const low = input.byte();
      distance = high * 128 - (low >> 1);
      if (!copyEarlier(output, distance, readNumber(0, low & 1) + 1)) break;
    } else if (!afterLiterals) {
      for (let left = readNumber(); left > 0; left--) output.push(input.byte());
    } else if (!copyEarlier(output, distance, readNumber())) break;
    afterLiterals = !isNewDistance && !afterLiterals;
  }
  return undefined;
}

/** Tiles have four planes and a tilemap has two, so the data itself shows which it holds. */
export function unpackPhantasyStar(data: Uint8Array): { bytes: Uint8Array; planes: number } | undefined {
  const planes: number[][] = [];
  let plane: number[] = [];
  for (let at = 0; at < data.length && planes.length < 4 && plane.length <= MAX_UNPACKED_SIZE;) {
    const command = data[at++];
    if (command === 0) {
      planes.push(plane);
      plane = [];
    } else if (command & PLANE_LITERALS) plane.push(...data.subarray(at, (at += command - PLANE_LITERALS)));
    else plane.push(...new Array<number>(command).fill(data[at++]));
  }
  const count = planes.length;
  if ((count !== 2 && count !== 4) || planes.some(({ length }) => length !== planes[0].length)) return undefined;
  const bytes = new Uint8Array(count * planes[0].length).map((_, at) => planes[at % count][Math.floor(at / count)]);
  return { bytes, planes: count };
}

/** The cells, low byte first, without the width. */
export function unpackStm(data: Uint8Array): Uint8Array | undefined {
  const output: number[] = [];
  let [high, lasting] = [0, -1];
  for (let at = 1; at < data.length && output.length <= MAX_UNPACKED_SIZE;) {
    const command = data[at++];
    const [kind, count] = [command & 3, command >> 2];
    if (command === 0) return Uint8Array.from(output);
    if (kind === STM_HIGH_BYTE) {
      if (command & STM_ONCE) lasting = high;
      high = command >> 3;
      continue;
    }
    if (kind === STM_LITERALS) for (let done = 0; done < count; done++) output.push(data[at++], high);
    else {
      const first = (high << 8) | data[at++];
      for (let done = 0; done < count + 2; done++) {
        const cell = first + (kind === STM_RISE ? done : 0);
        high = cell >> 8;
        output.push(cell, high);
      }
    }
    if (lasting >= 0) [high, lasting] = [lasting, -1];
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
