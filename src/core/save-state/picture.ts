// The picture in a save state: red, green and blue bytes for each pixel, row by row.
import { BLACK } from '../vdp/palette';
import { Layout } from '../vdp/picture';
import type { Value } from './file';

export const PICTURE_FIELD = 'picture.rgb';

export function encodePicture(pixels: Uint32Array): Uint8Array {
  const rgb = new Uint8Array(3 * pixels.length);
  for (let index = 0; index < pixels.length; index++) {
    rgb[3 * index] = pixels[index];
    rgb[3 * index + 1] = pixels[index] >> 8;
    rgb[3 * index + 2] = pixels[index] >> 16;
  }
  return rgb;
}

/** Undefined if the field is not a whole picture. */
export function decodePicture(rgb: Value | undefined): Uint32Array | undefined {
  if (!(rgb instanceof Uint8Array) || rgb.length !== 3 * Layout.End) return undefined;
  const pixels = new Uint32Array(Layout.End);
  for (let index = 0; index < pixels.length; index++)
    pixels[index] = BLACK | rgb[3 * index] | (rgb[3 * index + 1] << 8) | (rgb[3 * index + 2] << 16);
  return pixels;
}
