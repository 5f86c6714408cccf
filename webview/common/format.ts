import { hexDigits } from '../../src/base/format';

export const px = (length: number): string => `${length}px`;

/** A pixel, which is RGBA in memory order, as `#RRGGBB`. */
export function cssColour(pixel: number): string {
  return `#${[0, 8, 16].map((shift) => hexDigits((pixel >>> shift) & 0xff, 2)).join('')}`;
}
