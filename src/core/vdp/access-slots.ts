// When, along an active line, the VDP reads VRAM for itself, and when it lets the CPU in.
// docs/accuracy.md gives the sources of these figures, and says which are guesses.
import type { Model } from '../config';
import { Line } from './timing';

/** A column's four reads are 15 to 9 pixels before it is shown. They count as one, in the middle. */
export const FETCH_LEAD = 12;

/** Fetched pixels can be this many cycles ahead of the beam: the lead, the rest of a column, and fine scrolling. */
export const MAX_CYCLES_AHEAD = 19;

/** The pixels at which the CPU has a turn: one in four columns, and three bursts between the fetches of sprites. */
const CPU_SLOTS = [-33, -13, 19, 51, 83, 115, 147, 179, 211, 241, 243, 245, 247, 273, 275, 277, 279, 281, 307];

/** Slots are at most 32 pixels apart, so a request that just misses one waits this many whole cycles for the next. */
const LONGEST_WAIT = 21;

/** The fewest cycles between accesses that always work. devkitSMS keeps to these. */
export const safeVramSpacing = (model: Model): number => (model === 'gg' ? 27 : 26);

/** For an access on each cycle of an active line, the cycle on which the VDP has carried it out. */
export function accessEnds(model: Model): Uint16Array {
  const latency = safeVramSpacing(model) - LONGEST_WAIT;
  const inLine = CPU_SLOTS.map((x) => Math.ceil(((x - Line.FirstX) * 2) / 3));
  const slots = [...inLine, ...inLine.map((cycle) => cycle + Line.Cycles)];
  return Uint16Array.from({ length: Line.Cycles }, (_, cycle) => slots.find((slot) => slot >= cycle + latency)!);
}

/** How many sprites' Y the VDP has compared with the next line, when the beam is at `x`. */
export function spritesScannedAt(x: number, mode4: boolean): number {
  const column = (x + FETCH_LEAD + 1) >> 3;
  if (!mode4) return Math.max(0, Math.min(column + 1, 32));
  // Two to a read: eight reads before the first column, and then one in each column that has no slot for the CPU.
  if (column < 1) return 2 * Math.max(0, Math.min((x - Line.FirstX - 1) >> 1, 8));
  const last = Math.min(column, 31);
  return 2 * (8 + last - (last >> 2));
}
