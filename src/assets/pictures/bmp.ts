import { UserError } from '../../base/errors';
import { badPicture, blackPalette, checkSize, damaged, packedSample, type Picture, rgba } from './picture';

const FILE_HEADER_SIZE = 14;
/** The sizes of the header that follows: OS/2's first, Windows 3's, and OS/2's second, which has no masks. */
const [CORE_HEADER, INFO_HEADER, OS2_HEADER] = [12, 40, 64];
const HEADER_SIZES = [CORE_HEADER, 16, INFO_HEADER, 52, 56, OS2_HEADER, 108, 124];
const [PLAIN, RLE8, RLE4, BIT_FIELDS, ALPHA_BIT_FIELDS] = [0, 1, 2, 3, 6];
const DEPTHS: Record<number, number[] | undefined> = {
  [PLAIN]: [1, 2, 4, 8, 16, 24, 32],
  [RLE8]: [8],
  [RLE4]: [4],
  [BIT_FIELDS]: [16, 24, 32],
  [ALPHA_BIT_FIELDS]: [16, 32],
};
const MASKS_AT = FILE_HEADER_SIZE + INFO_HEADER;

interface Header {
  size: number;
  width: number;
  height: number;
  topDown: boolean;
  depth: number;
  compression: number;
  paletteSize: number;
  pixelsAt: number;
}

const truncated = (): UserError => damaged('BMP', 'its pixels are incomplete');

export function decodeBmp(file: Uint8Array): Picture {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const header = readHeader(view);
  if (!header) throw damaged('BMP', 'its header is cut short or of an unknown kind');
  const { width, height, depth, compression, pixelsAt } = header;
  checkSize(width, height);
  if (!DEPTHS[compression]?.includes(depth) || (header.size === OS2_HEADER && compression > RLE4)) {
    const message = `This BMP file has a format that cannot be read (${depth} bits a pixel, compression ${compression}).`;
    throw badPicture(message, 'Save it as a PNG, or as a BMP without compression.');
  }
  if (compression === RLE8 || compression === RLE4) {
    return { width, height, pixels: unpackRuns(file, header), palette: readPalette(file, header) };
  }

  // Rows are padded to four bytes, though some programs do not pad the last one.
  const stride = Math.ceil((width * depth) / 32) * 4;
  if (pixelsAt + stride * (height - 1) + Math.ceil((width * depth) / 8) > file.length) throw truncated();
  const fill = <T extends Uint8Array | Uint32Array>(pixels: T, read: (row: number, x: number) => number): T => {
    for (let row = 0; row < height; row++) {
      const first = startOfRow(header, row);
      for (let x = 0; x < width; x++) pixels[first + x] = read(pixelsAt + row * stride, x);
    }
    return pixels;
  };
  if (depth <= 8) {
    const pixels = fill(new Uint8Array(width * height), (row, x) => packedSample(file, row, x, depth));
    return { width, height, pixels, palette: readPalette(file, header) };
  }

  const [red, green, blue, alpha] = masksOf(view, header).map(channelReader);
  const pixels = fill(new Uint32Array(width * height), (row, x) => {
    let value = 0;
    for (let byte = 0; byte < depth / 8; byte++) value |= file[row + (x * depth) / 8 + byte] << (byte * 8);
    return rgba(red(value), green(value), blue(value), alpha(value));
  });
  // A fully transparent picture comes from a program that left alpha unused.
  if (pixels.every((pixel) => pixel >>> 24 === 0)) pixels.forEach((pixel, at) => (pixels[at] = pixel | 0xff000000));
  return { width, height, pixels };
}

function readHeader(view: DataView): Header | undefined {
  const size = view.byteLength >= FILE_HEADER_SIZE + 4 ? view.getUint32(FILE_HEADER_SIZE, true) : 0;
  if (!HEADER_SIZES.includes(size) || FILE_HEADER_SIZE + size > view.byteLength) return undefined;
  const field = (at: number): number => (at + 4 <= size ? view.getInt32(FILE_HEADER_SIZE + at, true) : 0);
  const short = (at: number): number => view.getUint16(FILE_HEADER_SIZE + at, true);
  const [width, height, depth] =
    size === CORE_HEADER ? [short(4), short(6), short(10)] : [field(4), field(8), short(14)];
  return {
    size,
    width,
    height: Math.abs(height),
    topDown: height < 0,
    depth,
    compression: field(16),
    paletteSize: field(32) >>> 0 || 1 << depth,
    pixelsAt: view.getUint32(10, true),
  };
}

const startOfRow = ({ width, height, topDown }: Header, row: number): number =>
  (topDown ? row : height - 1 - row) * width;

function readPalette(file: Uint8Array, { size, paletteSize, pixelsAt }: Header): Uint32Array {
  const palette = blackPalette();
  const entrySize = size === CORE_HEADER ? 3 : 4;
  for (let index = 0; index < Math.min(paletteSize, 256); index++) {
    const at = FILE_HEADER_SIZE + size + index * entrySize;
    if (at + entrySize <= pixelsAt) palette[index] = rgba(file[at + 2], file[at + 1], file[at]);
  }
  return palette;
}

/** Which bits of a pixel are red, green, blue and alpha. */
function masksOf(view: DataView, { size, depth, compression }: Header): number[] {
  if (compression === PLAIN) {
    return depth === 16 ? [0x7c00, 0x3e0, 0x1f, 0] : [0xff0000, 0xff00, 0xff, depth === 32 ? 0xff000000 : 0];
  }
  const stored = size >= 56 || compression === ALPHA_BIT_FIELDS ? 4 : 3;
  if (MASKS_AT + stored * 4 > view.byteLength) throw truncated();
  return [0, 1, 2, 3].map((channel) => (channel < stored ? view.getUint32(MASKS_AT + channel * 4, true) : 0));
}

function channelReader(mask: number): (pixel: number) => number {
  if (mask === 0) return () => 0;
  const shift = 31 - Math.clz32(mask & -mask);
  const scale = 255 / (mask >>> shift);
  return (pixel) => Math.round(((pixel & mask) >>> shift) * scale);
}

/** Pixels that the runs skip are colour 0. */
function unpackRuns(file: Uint8Array, header: Header): Uint8Array {
  const { width, height, depth } = header;
  const pixels = new Uint8Array(width * height);
  let [x, row] = [0, 0];
  const put = (count: number, read: (index: number) => number): void => {
    const first = startOfRow(header, row) + x;
    for (let index = 0; index < count && x + index < width; index++) pixels[first + index] = read(index);
    x += count;
  };
  for (let at = header.pixelsAt; row < height;) {
    if (at + 2 > file.length) {
      if (row === height - 1 && x >= width) break;
      throw truncated();
    }
    const [count, code] = [file[at], file[at + 1]];
    at += 2;
    if (count > 0) {
      put(count, (index) => packedSample(file, at - 1, index % (8 / depth), depth));
    } else if (code === 0) {
      [x, row] = [0, row + 1];
    } else if (code === 1) {
      break;
    } else {
      const size = code === 2 ? 2 : Math.ceil((code * depth) / 16) * 2;
      if (at + size > file.length) throw truncated();
      if (code === 2) [x, row] = [x + file[at], row + file[at + 1]];
      else put(code, (index) => packedSample(file, at, index, depth));
      at += size;
    }
  }
  return pixels;
}
