import type { Diagnostic } from '../../base/diagnostic';
import type { Picture } from './picture';

/** A pixel, counted from 0 at the top left as paint programs do. */
export interface Point {
  x: number;
  y: number;
}

/** Something that stops a conversion, or that deserves a warning. */
export interface Problem extends Required<Omit<Diagnostic, 'span' | 'notes'>> {
  /** The first pixel with the problem. The message names it too. */
  at?: Point;
  /** Every cell of 8 x 8 pixels that has the problem, numbered row by row. */
  cells?: number[];
}

/** In a sheet of frames, this names the frame and the pixel in it. */
export function placeText({ x, y }: Point, sheet?: Pick<Picture, 'width' | 'frames'>): string {
  if (!sheet?.frames) return `x ${x}, y ${y}`;
  const { width, height, first } = sheet.frames;
  const frame = Math.floor(y / height) * (sheet.width / width) + Math.floor(x / width);
  return `x ${x % width}, y ${y % height} of frame ${first + frame}`;
}
