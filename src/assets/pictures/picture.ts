import { UserError } from '../../base/errors';
import { plural } from '../../base/format';

/** Colours are RGBA in memory order, as on a canvas. Pixels run row by row from the top left. */
export type Picture = {
  width: number;
  height: number;
  /** If it is a sheet of frames in reading order, messages name the frame. `first` is what its author calls frame 0. */
  frames?: { width: number; height: number; first: number };
  /** The frames of an Aseprite file that it leaves out. */
  unusedFrames?: number;
} & (
  | { pixels: Uint8Array; /** Of 256 entries, whatever the file had. */ palette: Uint32Array }
  | { pixels: Uint32Array; palette?: undefined }
);

const MAX_SIDE = 1 << 16;
export const MAX_PIXELS = 1 << 24;

export const rgba = (red: number, green: number, blue: number, alpha = 255): number =>
  (red | (green << 8) | (blue << 16) | (alpha << 24)) >>> 0;

/** An index past the end of a file's palette shows as black, as in most viewers. */
export const blackPalette = (): Uint32Array => new Uint32Array(256).fill(rgba(0, 0, 0));

export const colourAt = (picture: Picture, at: number): number =>
  picture.palette ? picture.palette[picture.pixels[at]] : picture.pixels[at];

/** Sample number `index` of a row of samples of up to 8 bits, the leftmost in the high bits. */
export function packedSample(bytes: Uint8Array, rowStart: number, index: number, depth: number): number {
  const bit = index * depth;
  return (bytes[rowStart + (bit >> 3)] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
}

export const badPicture = (message: string, remedy: string): UserError =>
  new UserError(message, { code: 'bad-picture', remedy });

export const damaged = (format: 'PNG' | 'BMP' | 'Aseprite', cause: string): UserError =>
  badPicture(`This ${format} file is damaged: ${cause}.`, 'Save it again from your paint program.');

export const tooLarge = (cause: string, limit: number): UserError =>
  new UserError(`${cause}, which is too large: the limit is ${plural(limit, 'pixel')} in all.`, {
    code: 'picture-size',
    remedy: 'Split it into smaller files.',
  });

/** Call before allocating the pixels. */
export function checkSize(width: number, height: number): void {
  const fits = width <= MAX_SIDE && height <= MAX_SIDE && width * height <= MAX_PIXELS;
  if (width > 0 && height > 0 && fits) return;
  const limit = `the limit is ${MAX_SIDE} a side and ${MAX_PIXELS} (4096 x 4096) in all`;
  const message = `The picture is ${width} x ${height} pixels, which is ${fits ? 'empty' : `too large: ${limit}`}.`;
  const remedy = fits ? 'Save it again from your paint program.' : 'Cut it into smaller pictures.';
  throw new UserError(message, { code: 'picture-size', remedy });
}
