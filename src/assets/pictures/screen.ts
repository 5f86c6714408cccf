import type { Machine } from '../../core/machine';
import type { Picture } from './picture';

/** A copy of what the console shows, unscaled. */
export function screenOf({ picture }: Machine, border = false): Picture {
  const { x, y, width, height } = picture.area(border);
  const pixels = new Uint32Array(width * height);
  for (let row = 0; row < height; row++) {
    const start = (y + row) * picture.stride + x;
    pixels.set(picture.pixels.subarray(start, start + width), row * width);
  }
  return { width, height, pixels };
}
