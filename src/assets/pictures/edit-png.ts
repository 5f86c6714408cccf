// Writes changed pixels and palette entries into a PNG file. Its colour type, depth, interlacing and other chunks stay.
import { zlibSync } from 'fflate';
import { crc32 } from '../../base/crc32';
import { UserError } from '../../base/errors';
import { encodeUtf8, latin1 } from '../../base/text';
import { colourText, isTransparent } from './colours';
import type { Picture } from './picture';
import { decodePng, readPng, type PngFile } from './png';

const cannotHold = (what: string): UserError =>
  new UserError(`The form of the PNG file cannot hold ${what}.`, {
    remedy: 'Save it as RGB with alpha, or with a larger palette.',
  });

function chunkOf(name: string, data: Uint8Array): Uint8Array {
  const chunk = new Uint8Array(data.length + 12);
  const view = new DataView(chunk.buffer);
  view.setUint32(0, data.length);
  chunk.set(encodeUtf8(name), 4);
  chunk.set(data, 8);
  view.setUint32(data.length + 8, crc32(chunk.subarray(4, -4)));
  return chunk;
}

/** The first chunk of each name in `replaced` gets that data, and any others of the name go. */
function withChunks(file: Uint8Array, replaced: Map<string, Uint8Array>): Uint8Array {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const parts = [file.subarray(0, 8)];
  const done = new Set<string>();
  let at = 8;
  for (let end = at; at + 12 <= file.length && !done.has('IEND'); at = end) {
    const name = latin1(file.subarray(at + 4, at + 8));
    end = at + 12 + view.getUint32(at);
    if (!replaced.has(name)) parts.push(file.subarray(at, end));
    else if (!done.has(name)) parts.push(chunkOf(name, replaced.get(name)!));
    done.add(name);
  }
  parts.push(file.subarray(at));
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((start, part) => (joined.set(part, start), start + part.length), 0);
  return joined;
}

function samplesOf({ picture, format: { channels, depth }, chunks }: PngFile, value: number): number[] {
  if (picture.palette) return [value];
  const key = chunks.get('tRNS')?.[0];
  if (key && isTransparent(value))
    return Array.from({ length: channels }, (_, at) => (key[2 * at] << 8) | key[2 * at + 1]);
  const shifts = [[0], [0, 24], [0, 8, 16], [0, 8, 16, 24]][channels - 1];
  return shifts.map((shift) => Math.round((((value >>> shift) & 0xff) * (2 ** depth - 1)) / 0xff));
}

function writeSample(rows: Uint8Array, start: number, index: number, depth: number, sample: number): void {
  const at = start + ((index * depth) >> 3);
  if (depth === 16) return rows.set([sample >> 8, sample], at);
  const [shift, mask] = [8 - depth - ((index * depth) & 7), (1 << depth) - 1];
  rows[at] = (rows[at] & ~(mask << shift)) | ((sample & mask) << shift);
}

/** `edited` is the file's own picture, with changes. Throws a `UserError` if the file's form cannot hold them. */
export function withPicture(file: Uint8Array, edited: Picture): Uint8Array {
  const png = readPng(file);
  const { picture, format, passes, rows: data, chunks } = png;
  const replaced = new Map<string, Uint8Array>();
  const entries = chunks.get('PLTE')?.[0];
  if (entries && edited.palette?.some((colour, index) => colour !== picture.palette![index]))
    replaced.set(
      'PLTE',
      Uint8Array.from(entries, (_, at) => edited.palette[Math.floor(at / 3)] >> (8 * (at % 3))),
    );

  let [start, hasNewPixels] = [0, false];
  for (const { left, top, across, down, columns, rows, stride } of passes) {
    for (let row = 0; row < rows; row++, start += stride) {
      // The rows are no longer filtered, which suits pixel art anyway.
      data[start] = 0;
      for (let column = 0; column < columns; column++) {
        const at = (top + row * down) * picture.width + left + column * across;
        const value = edited.pixels[at];
        if (value === picture.pixels[at]) continue;
        if (picture.palette && entries && 3 * value >= entries.length) throw cannotHold(`colour ${value}`);
        samplesOf(png, value).forEach((sample, channel) =>
          writeSample(data, start + 1, column * format.channels + channel, format.depth, sample),
        );
        hasNewPixels = true;
      }
    }
  }
  if (hasNewPixels) replaced.set('IDAT', zlibSync(data, { level: 9 }));

  const result = withChunks(file, replaced);
  const written = decodePng(result);
  const isLost = (colour: number, got: number): boolean =>
    colour !== got && !(isTransparent(colour) && isTransparent(got));
  const lostEntry = edited.palette?.find((colour, index) => isLost(colour, written.palette![index]));
  const lostPixel = edited.pixels.find((value, at) =>
    edited.palette ? value !== written.pixels[at] : isLost(value, written.pixels[at]),
  );
  if (lostEntry !== undefined) throw cannotHold(colourText(lostEntry));
  if (lostPixel !== undefined) throw cannotHold(edited.palette ? `colour ${lostPixel}` : colourText(lostPixel));
  return result;
}
