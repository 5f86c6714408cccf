import type { Region } from '../config';

/** A line starts where the V counter changes, in the left blanking. Pixels count from the active area's left edge. */
export const enum Line {
  Cycles = 228,
  FirstX = -34,
  EndX = 308,
  LeftBorder = 13,
  Width = 256,
  RightBorder = 15,
}

export interface Standard {
  clockHz: number;
  lines: number;
  /** The lines that a television shows: the active area, and equal borders above and below. */
  visibleLines: number;
  /** By active lines: the last line before the V counter jumps back, so that it ends the frame on $FF. */
  lastCountedLine: Record<number, number>;
}

export const STANDARDS: Record<Region, Standard> = {
  ntsc: { clockHz: 3_579_545, lines: 262, visibleLines: 240, lastCountedLine: { 192: 0xda, 224: 0xea, 240: 0x105 } },
  pal: { clockHz: 3_546_893, lines: 313, visibleLines: 288, lastCountedLine: { 192: 0xf2, 224: 0x102, 240: 0x10a } },
};

/** The beam draws three pixels in two cycles. */
export function xAt(cycle: number): number {
  return ((3 * cycle) >> 1) + Line.FirstX;
}

/** The H counter steps every second pixel, through $00-$93 and then $E9-$FF. */
export function hCounterAt(x: number): number {
  const count = (x + 11) >> 1;
  return (count > 0x93 ? count - 171 : count) & 0xff;
}
