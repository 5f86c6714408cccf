import type { Diagnostic } from '../../base/diagnostic';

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

export const placeText = ({ x, y }: Point): string => `x ${x}, y ${y}`;
