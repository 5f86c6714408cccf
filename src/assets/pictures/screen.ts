import type { Machine } from '../../core/machine';
import { squeezed, squeezes } from '../../core/vdp/lcd';
import { Lcd } from '../../core/vdp/picture';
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

/** As `screenOf`, but a Game Gear squeezes a Master System game into its screen. */
export function lcdOf(machine: Machine, border = false): Picture {
  if (!squeezes(machine.config)) return screenOf(machine, border);
  return { width: Lcd.Width, height: Lcd.Height, pixels: squeezed(machine.picture) };
}
