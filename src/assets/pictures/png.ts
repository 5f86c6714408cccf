// fast-png garbles interlaced pictures of under 8 bits, and inflates without limit, so only its inflater is used.
import { crc32 } from '../../base/crc32';
import { addTo } from '../../base/lists';
import { latin1 } from '../../base/text';
import { inflate } from './inflate';
import { blackPalette, checkSize, damaged, packedSample, type Picture, rgba } from './picture';

const SIGNATURE_SIZE = 8;
const [GREY, RGB, INDEXED, GREY_ALPHA, RGB_ALPHA] = [0, 2, 3, 4, 6];
const COLOUR_TYPES: Record<number, { channels: number; depths: number[] } | undefined> = {
  [GREY]: { channels: 1, depths: [1, 2, 4, 8, 16] },
  [RGB]: { channels: 3, depths: [8, 16] },
  [INDEXED]: { channels: 1, depths: [1, 2, 4, 8] },
  [GREY_ALPHA]: { channels: 2, depths: [8, 16] },
  [RGB_ALPHA]: { channels: 4, depths: [8, 16] },
};
const WANTED_CHUNKS = ['IHDR', 'PLTE', 'tRNS', 'IDAT'];

/** First column, first row, and the steps to the next of each. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];
const ONE_PASS = [[0, 0, 1, 1]];

type Chunks = Map<string, Uint8Array[]>;

interface Format {
  type: number;
  depth: number;
  channels: number;
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export interface PngFile {
  picture: Picture;
  format: Format;
  chunks: Chunks;
  passes: Record<'left' | 'top' | 'across' | 'down' | 'columns' | 'rows' | 'stride', number>[];
  /** The rows of all passes, with their filters undone. Each starts with the number of the filter that it had. */
  rows: Uint8Array;
}

export const decodePng = (file: Uint8Array): Picture => readPng(file).picture;

export function readPng(file: Uint8Array): PngFile {
  const chunks = readChunks(file);
  const header = chunks.get('IHDR')?.[0];
  if (header?.length !== 13) throw damaged('PNG', 'it has no header');
  const [width, height] = [0, 4].map((at) => viewOf(header).getUint32(at));
  const [depth, type, compression, filtering, interlacing] = header.subarray(8);
  checkSize(width, height);
  const kind = COLOUR_TYPES[type];
  if (!kind?.depths.includes(depth) || compression !== 0 || filtering !== 0 || interlacing > 1) {
    throw damaged('PNG', 'its header is not valid');
  }
  if (type === INDEXED && !chunks.has('PLTE')) throw damaged('PNG', 'it has no palette');

  const bitsPerPixel = depth * kind.channels;
  const passes = (interlacing ? ADAM7 : ONE_PASS).map(([left, top, across, down]) => {
    const columns = Math.ceil((width - left) / across);
    const rows = columns > 0 ? Math.ceil((height - top) / down) : 0;
    return { left, top, across, down, columns, rows, stride: 1 + Math.ceil((columns * bitsPerPixel) / 8) };
  });
  const size = passes.reduce((sum, { rows, stride }) => sum + rows * stride, 0);
  const data = inflate(chunks.get('IDAT') ?? [], size);
  if (!data) throw damaged('PNG', 'its pixels are incomplete');

  const format = { type, depth, channels: kind.channels };
  const palette = paletteOf(format, chunks);
  const picture: Picture = palette
    ? { width, height, palette, pixels: new Uint8Array(width * height) }
    : { width, height, pixels: new Uint32Array(width * height) };
  const read = palette
    ? (row: number, column: number) => packedSample(data, row, column, depth)
    : colourReader(data, format, chunks.get('tRNS')?.[0]);
  let start = 0;
  for (const { left, top, across, down, columns, rows, stride } of passes) {
    for (let row = 0; row < rows; row++, start += stride) {
      if (!unfilter(data, start, stride, Math.ceil(bitsPerPixel / 8), row > 0)) {
        throw damaged('PNG', 'a row of pixels has an unknown filter');
      }
      const first = (top + row * down) * width + left;
      for (let column = 0; column < columns; column++)
        picture.pixels[first + column * across] = read(start + 1, column);
    }
  }
  return { picture, format, chunks, passes, rows: data };
}

/** The chunks that affect the pixels. Gamma and colour profiles are ignored: the values are the console's levels. */
function readChunks(file: Uint8Array): Chunks {
  const view = viewOf(file);
  const chunks: Chunks = new Map();
  for (let at = SIGNATURE_SIZE; at + 12 <= file.length;) {
    const name = latin1(file.subarray(at + 4, at + 8));
    const end = at + 8 + view.getUint32(at);
    if (name === 'IEND') break;
    if (WANTED_CHUNKS.includes(name)) {
      if (end + 4 > file.length) throw damaged('PNG', 'it is cut short');
      if (crc32(file.subarray(at + 4, end)) !== view.getUint32(end))
        throw damaged('PNG', `its ${name} chunk fails its checksum`);
      addTo(chunks, name, file.subarray(at + 8, end));
    }
    at = end + 4;
  }
  return chunks;
}

/** Each byte is stored as its difference from a prediction, made from the pixels to the left and above. */
function unfilter(data: Uint8Array, start: number, stride: number, pixelSize: number, hasAbove: boolean): boolean {
  const filter = data[start];
  if (filter === 0 || filter > 4) return filter === 0;
  for (let at = start + 1; at < start + stride; at++) {
    const hasLeft = at - pixelSize > start;
    const left = hasLeft ? data[at - pixelSize] : 0;
    const above = hasAbove ? data[at - stride] : 0;
    if (filter === 1) data[at] += left;
    else if (filter === 2) data[at] += above;
    else if (filter === 3) data[at] += (left + above) >> 1;
    else data[at] += paeth(left, above, hasLeft && hasAbove ? data[at - stride - pixelSize] : 0);
  }
  return true;
}

function paeth(left: number, above: number, corner: number): number {
  const fromLeft = Math.abs(above - corner);
  const fromAbove = Math.abs(left - corner);
  const fromCorner = Math.abs(left + above - 2 * corner);
  if (fromLeft <= fromAbove && fromLeft <= fromCorner) return left;
  return fromAbove <= fromCorner ? above : corner;
}

/** Greys of up to 4 bits count as indexed, so that a black and white font always has black as colour 0. */
function paletteOf({ type, depth }: Format, chunks: Chunks): Uint32Array | undefined {
  const alphas = chunks.get('tRNS')?.[0];
  const palette = blackPalette();
  if (type === INDEXED) {
    const entries = chunks.get('PLTE')![0];
    for (let index = 0, at = 0; index < 256 && at + 3 <= entries.length; index++, at += 3) {
      palette[index] = rgba(entries[at], entries[at + 1], entries[at + 2], alphas?.[index]);
    }
    return palette;
  }
  if (type !== GREY || depth > 4 || alphas) return undefined;
  const white = (1 << depth) - 1;
  for (let index = 0; index <= white; index++) {
    const level = (index * 255) / white;
    palette[index] = rgba(level, level, level);
  }
  return palette;
}

/** `key` is the one colour that stands for transparent, in a picture that has no alpha. */
function colourReader(data: Uint8Array, format: Format, key?: Uint8Array): (row: number, column: number) => number {
  const { depth, channels } = format;
  const sample = (row: number, index: number): number =>
    depth === 16 ? (data[row + index * 2] << 8) | data[row + index * 2 + 1] : packedSample(data, row, index, depth);
  const scale = 255 / (2 ** depth - 1);
  const level = (value: number): number => Math.round(value * scale);
  const hasAlpha = channels % 2 === 0;
  const step = channels < 3 ? 0 : 1;
  const [keyRed, keyGreen, keyBlue] = [0, 1, 2].map((channel) =>
    key?.length === channels * 2 ? viewOf(key).getUint16(channel * step * 2) : -1,
  );
  return (row, column) => {
    const first = column * channels;
    const red = sample(row, first);
    const green = sample(row, first + step);
    const blue = sample(row, first + step * 2);
    const isKey = red === keyRed && green === keyGreen && blue === keyBlue;
    const alpha = hasAlpha ? level(sample(row, first + channels - 1)) : isKey ? 0 : 255;
    return rgba(level(red), level(green), level(blue), alpha);
  };
}
