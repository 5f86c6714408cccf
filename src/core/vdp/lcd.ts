import type { MachineConfig } from '../config';
import { Lcd, type Area, type Picture } from './picture';

const enum Channel {
  Red = 0xff,
  Green = 0xff00,
  Blue = 0xff0000,
  Opaque = 0xff << 24,
}

/** Whether the console is a Game Gear that runs a game of another console. */
export const squeezes = ({ model, cartridge }: MachineConfig): boolean => model === 'gg' && cartridge !== 'gg';

/** A squeezed picture's size, against that of the area that it shows. */
export const SQUEEZE = 2 / 3;

export function squeezedArea(picture: Picture): Area {
  const inner = picture.area(false);
  const [width, height] = [Lcd.Width / SQUEEZE, Lcd.Height / SQUEEZE];
  return { x: inner.x + (inner.width - width) / 2, y: inner.y + (inner.height - height) / 2, width, height };
}

/** Two parts of `main` and one of `shared`. */
function blend(main: number, shared: number): number {
  const mixed = (mask: number): number => ((2 * (main & mask) + (shared & mask)) / 3) & mask;
  return Channel.Opaque | mixed(Channel.Red) | mixed(Channel.Green) | mixed(Channel.Blue);
}

/**
 * The 160x144 pixels of a Game Gear's screen, from the middle 240x216 of a Master System's picture. Both across and
 * down, three pixels become two, which share the middle one. Across, one takes its blue and the other its red.
 */
export function squeezed(picture: Picture): Uint32Array {
  const { pixels, stride } = picture;
  const { x, y } = squeezedArea(picture);
  const origin = y * stride + x;
  const across = (row: number, column: number): number => {
    const middle = origin + row * stride + 3 * (column >> 1) + 1;
    const [own, taken] = column & 1 ? [pixels[middle + 1], Channel.Red] : [pixels[middle - 1], Channel.Blue];
    return (own & ~taken) | (pixels[middle] & taken);
  };
  return new Uint32Array(Lcd.Width * Lcd.Height).map((_, at) => {
    const [row, column] = [Math.floor(at / Lcd.Width), at % Lcd.Width];
    const middle = 3 * (row >> 1) + 1;
    return blend(across(row & 1 ? middle + 1 : middle - 1, column), across(middle, column));
  });
}
