// Writes pictures in every form that the decoders take.
import fc from 'fast-check';
import { deflateSync } from 'node:zlib';
import { convert, type ConversionContext } from '../../src/assets/pictures/convert';
import { DEFAULT_OPTIONS, type ArtOptions } from '../../src/assets/pictures/options';
import { decodePicture } from '../../src/assets/pictures/decode';
import { crc32 } from '../../src/base/crc32';

/** The Master System's colour of this value in colour RAM, as red, green and blue. */
export const smsRgb = (value: number) => [0, 2, 4].map((shift) => ((value >> shift) & 3) * 85);

/** Its 64 colours, in an order that is not that of their values. */
export const COLOURS = Array.from({ length: 64 }, (_, at) => (at * 37 + 5) % 64);

export interface Drawing {
  width: number;
  height: number;
  /** A pixel's samples, or its one index. */
  at(x: number, y: number): number | number[];
  palette?: number[][];
}

export const range = (length: number) => Array.from({ length }, (_, at) => at);

export const noise = (x: number, y: number) =>
  Math.imul(Math.imul(x + 1, 0x9e3779b1) ^ (y * 77 + 3), 0x85ebca6b) >>> 16;

function pack(samples: number[], depth: number) {
  if (depth === 16) return samples.flatMap((sample) => [sample >> 8, sample & 255]);
  const bytes = new Array<number>(Math.ceil((samples.length * depth) / 8)).fill(0);
  samples.forEach((sample, at) => (bytes[(at * depth) >> 3] |= sample << (8 - depth - ((at * depth) % 8))));
  return bytes;
}

const big = (value: number) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);
const little = (value: number, size = 4) => big(value).reverse().slice(0, size);

export function chunk(name: string, data: number[] | Uint8Array) {
  const body = Buffer.concat([Buffer.from(name), Buffer.from(data)]);
  return Buffer.concat([Buffer.from(big(data.length)), body, Buffer.from(big(crc32(body)))]);
}

export const pngStart = (width: number, height: number, depth = 8, type = 0, interlaced = false) =>
  Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', [...big(width), ...big(height), depth, type, 0, 0, Number(interlaced)]),
  ]);

/** The pass in which each pixel of an 8 x 8 block comes. */
const ADAM7 = ['16462646', '77777777', '56565656', '77777777', '36463646', '77777777', '56565656', '77777777'];

/** Rows take the five filters in turn. `type` is PNG's colour type; `trns` the bytes of that chunk. */
export function pngOf(
  { width, height, at, palette }: Drawing,
  { type = palette ? 3 : 2, depth = 8, interlaced = false, trns = undefined as number[] | undefined } = {},
) {
  const step = Math.ceil(([at(0, 0)].flat().length * depth) / 8);
  const rows: number[][] = [];
  for (const pass of interlaced ? '1234567' : '0') {
    let above: number[] = [];
    for (const y of range(height)) {
      const columns = range(width).filter((x) => !interlaced || ADAM7[y % 8][x % 8] === pass);
      if (columns.length === 0) continue;
      const row = pack(
        columns.flatMap((x) => at(x, y)),
        depth,
      );
      const filter = rows.length % 5;
      const guess = (index: number) => {
        const [a, b, c] = [row[index - step] ?? 0, above[index] ?? 0, above[index - step] ?? 0];
        if (filter < 4) return [0, a, b, (a + b) >> 1][filter];
        return [a, b, c].sort((one, other) => Math.abs(a + b - c - one) - Math.abs(a + b - c - other))[0];
      };
      rows.push([filter, ...row.map((byte, index) => (byte - guess(index)) & 255)]);
      above = row;
    }
  }
  const packed = deflateSync(Buffer.from(rows.flat()));
  return Buffer.concat([
    pngStart(width, height, depth, type, interlaced),
    chunk('iCCP', [1, 2, 3]),
    ...(palette ? [chunk('PLTE', palette.flat())] : []),
    ...(trns ? [chunk('tRNS', trns)] : []),
    chunk('IDAT', packed.subarray(0, 5)),
    chunk('IDAT', packed.subarray(5)),
    chunk('IEND', []),
  ]);
}

/** Above 8 bits, `at` gives the whole pixel as one number. `runs` are the pixels of an RLE file. */
export function bmpOf(
  { width, height, at, palette = [] }: Drawing,
  { depth = 8, header = 40, topDown = false, masks = [] as number[], runs = undefined as number[] | undefined } = {},
) {
  const rows = range(height).map((row) => {
    const pixels = range(width).map((x) => at(x, topDown ? row : height - 1 - row) as number);
    const bytes = depth <= 8 ? pack(pixels, depth) : pixels.flatMap((pixel) => little(pixel, depth / 8));
    return [...bytes, ...range(-bytes.length & 3)];
  });
  const compression = runs ? 8 / depth : masks.length > 0 ? 3 : 0;
  const info = [...little(header)];
  if (header === 12) info.push(...[width, height, 1, depth].flatMap((value) => little(value, 2)));
  else {
    const fields = [width, topDown ? -height : height, 1 | (depth << 16), compression, 0, 0, 0, palette.length, 0];
    info.push(...[...fields, ...masks].flatMap((value) => little(value)));
  }
  while (info.length < header) info.push(0);
  info.push(...palette.flatMap(([red, green, blue]) => [blue, green, red, 0].slice(0, header === 12 ? 3 : 4)));
  return Buffer.from([
    0x42,
    0x4d,
    ...little(0),
    ...little(0),
    ...little(14 + info.length),
    ...info,
    ...(runs ?? rows.flat()),
  ]);
}

/** An indexed drawing in the first of `COLOURS`. */
export const indexed = (
  width: number,
  height: number,
  at: (x: number, y: number) => number,
  entries = 16,
): Drawing => ({
  width,
  height,
  at,
  palette: range(entries).map((index) => smsRgb(COLOURS[index % 64])),
});

export function decoded(file: Uint8Array) {
  return decodePicture(file);
}

export function converted(
  source: Drawing | Uint8Array,
  options: Partial<ArtOptions> = {},
  context?: ConversionContext,
) {
  const picture = decoded(source instanceof Uint8Array ? source : pngOf(source));
  const { art, problems } = convert(picture, { ...DEFAULT_OPTIONS, ...options }, context);
  return { art: art!, problems, said: problems.map((each) => `${each.severity}: ${each.message}`).join('\n') };
}

/** Runs, repeats and noise, in a whole number of units. */
export const repetitiveBytes = (unit = 1) =>
  fc.array(fc.tuple(fc.nat(5), fc.integer({ min: 1, max: 300 })), { minLength: 1, maxLength: 8 }).map((pieces) => {
    const masks = [0, 1, 5, 0x0f, 0x33, 0xff];
    const bytes = pieces.flatMap(([seed, length]) =>
      range(length).map((at) => ((noise(at, seed) * (at + 7)) >> 3) & masks[seed]),
    );
    return Uint8Array.from({ length: Math.ceil(bytes.length / unit) * unit }, (_, at) => bytes[at] ?? 0);
  });

/** Cells that repeat, rise by one, or jump, with a few high bytes. */
export const tilemapCells = fc
  .array(
    fc.tuple(
      fc.constantFrom(0, 3, 0xf0, 0xff, 0x1f0, 0x805, 0x1c00),
      fc.constantFrom(0, 1, 3),
      fc.constantFrom(1, 1, 2, 3, 20, 70),
    ),
    { minLength: 1, maxLength: 10 },
  )
  .map((runs) =>
    Uint16Array.from(runs.flatMap(([first, step, length]) => range(length).map((at) => first + at * step))),
  );
