import { encode } from 'fast-png';
import { colourAt, type Picture } from '../../assets/pictures/picture';
import { lcdOf, screenOf } from '../../assets/pictures/screen';
import type { Machine } from '../../core/machine';

/** As RGB. */
export function pngOf(picture: Picture): Uint8Array {
  const { width, height } = picture;
  const data = new Uint8Array(width * height * 3);
  for (let at = 0, to = 0; to < data.length; at++) {
    const colour = colourAt(picture, at);
    data[to++] = colour;
    data[to++] = colour >> 8;
    data[to++] = colour >> 16;
  }
  return encode({ width, height, data, channels: 3, depth: 8 });
}

export const screenshotPng = (machine: Machine, border = false, lcd = false): Uint8Array =>
  pngOf((lcd ? lcdOf : screenOf)(machine, border));
