import { encode } from 'fast-png';
import type { Machine } from '../core/machine';

/** The picture, unscaled, as an RGB PNG. */
export function screenshotPng(machine: Machine, border = false): Uint8Array {
  const { pixels, stride } = machine.picture;
  const { x, y, width, height } = machine.picture.area(border);
  const rgba = new Uint8Array(pixels.buffer, pixels.byteOffset, pixels.byteLength);
  const data = new Uint8Array(width * height * 3);
  for (let row = 0, to = 0; row < height; row++) {
    for (let column = 0, from = ((y + row) * stride + x) * 4; column < width; column++, from += 4) {
      data[to++] = rgba[from];
      data[to++] = rgba[from + 1];
      data[to++] = rgba[from + 2];
    }
  }
  return encode({ width, height, data, channels: 3, depth: 8 });
}
