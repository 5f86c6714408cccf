// Between a paint program's colours and those of colour RAM.
import { rgba } from './picture';

/** Marks a transparent pixel. It is above every colour value of either console. */
export const TRANSPARENT = 0x1000;

/**
 * The Master System's four levels are drawn as 0, 85, 170, 255 by most tools, but as 0, 65, 130, 195 or 0, 57, 123, 189
 * by some emulators. These bounds suit all three, and are BMP2Tile's.
 */
const twoBits = (level: number): number => (level < 56 ? 0 : level < 122 ? 1 : level < 188 ? 2 : 3);

/** The value for colour RAM. Alpha is ignored. */
export function consoleColour(colour: number, gg: boolean): number {
  const [red, green, blue] = [colour & 0xff, (colour >> 8) & 0xff, (colour >> 16) & 0xff];
  if (gg) return (red >> 4) | ((green >> 4) << 4) | ((blue >> 4) << 8);
  return twoBits(red) | (twoBits(green) << 2) | (twoBits(blue) << 4);
}

export const isTransparent = (colour: number): boolean => colour >>> 24 < 128;

export const consoleColourOrTransparent = (colour: number, gg: boolean): number =>
  isTransparent(colour) ? TRANSPARENT : consoleColour(colour, gg);

/** How the console shows a colour. */
export function shownColour(value: number, gg: boolean): number {
  if (gg) return rgba((value & 15) * 17, ((value >> 4) & 15) * 17, ((value >> 8) & 15) * 17);
  return rgba((value & 3) * 85, ((value >> 2) & 3) * 85, ((value >> 4) & 3) * 85);
}

/** As a paint program shows it: `#ff8800`. */
export function colourText(colour: number): string {
  if (isTransparent(colour)) return 'transparent';
  return `#${[0, 8, 16].map((shift) => ((colour >> shift) & 0xff).toString(16).padStart(2, '0')).join('')}`;
}
