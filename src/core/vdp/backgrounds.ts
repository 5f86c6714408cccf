import type { Chip } from './chips';
import type { Palette } from './palette';
import { Nibbles, PLANE_TO_ROW, type Patterns } from './patterns';
import { R0, R1, type VdpState } from './state';
import { Line } from './timing';

/** A TMS pattern byte in the two colours of a colour byte. */
function twoColourRow(pattern: number, colours: number): number {
  const set = PLANE_TO_ROW[pattern];
  return Math.imul(set, colours >> 4) | Math.imul(set ^ Nibbles.Ones, colours & 15);
}

/**
 * Paints the background of the current line into the picture, where pixel 0 is at `origin`. At least the pixels from
 * `from` up to `to` are painted, and up to seven past the right edge.
 */
export class Backgrounds {
  /** For each fetched column, counted from 1, its row if it stands in front of sprites. */
  readonly front = new Int32Array(38);
  /** Where the first fetched column starts. */
  fineScroll = 0;
  private readonly pixelPairs: BigInt64Array;
  private readonly words: Uint16Array;

  constructor(
    private readonly state: VdpState,
    private readonly chip: Chip,
    private readonly patterns: Patterns,
    private readonly palette: Palette,
    private readonly pixels: Int32Array,
  ) {
    this.pixelPairs = new BigInt64Array(pixels.buffer);
    this.words = new Uint16Array(state.vram.buffer);
  }

  paintMode4(origin: number, from: number, to: number): void {
    const { state } = this;
    const locks = state.regs[0];
    const scrollX = locks & R0.LockTop && state.line < 16 ? 0 : state.scrollX;
    const fine = (this.fineScroll = scrollX & 7);
    // No column is fetched for the gap that fine scrolling opens on the left.
    for (let x = 0; x < fine; x++) this.pixels[origin + x] = this.palette.pixels[0];
    const first = Math.max(0, (from - fine) >> 3);
    const end = (to - fine + 7) >> 3;
    const locked = locks & R0.LockRight ? Math.max(first, Math.min(end, 24)) : end;
    const y = (state.line + state.scrollY) % (state.activeLines === 192 ? 224 : 256);
    this.paintColumns(origin + fine, first, locked, scrollX >> 3, y);
    if (locked < end) this.paintColumns(origin + fine, locked, end, scrollX >> 3, state.line);
  }

  paintTms(origin: number): void {
    const { vram, regs, line } = this.state;
    const text = (regs[1] & R1.M1) !== 0;
    const multicolor = (regs[1] & R1.M3) !== 0;
    const names = ((regs[2] & 15) << 10) + (line >> 3) * (text ? 40 : 32);
    const row = multicolor ? (line >> 2) & 7 : line & 7;
    // M2 gives each third of the screen its own 256 patterns, as far as the masks in registers 3 and 4 allow.
    const banked = (regs[0] & R0.M2) !== 0;
    const third = (line & 0xc0) << 5;
    const masks = this.chip.masksAddresses;
    const patterns = banked ? (0x2000 | third) & ((regs[4] << 11) | (masks ? 0 : 0x1800)) : (regs[4] & 7) << 11;
    const colourMask = (regs[3] << 6) | (masks ? 0x3f : 0x1fff);

    if (text) {
      // M1 with M3 is no mode: it shows bars, four pixels of ink and two of paper.
      for (let column = 0; column < 40; column++) {
        const pattern = multicolor ? 0xf0 : vram[patterns + 8 * vram[names + column] + row];
        this.paintTmsRow(origin + 8 + 6 * column, twoColourRow(pattern, regs[7]));
      }
      this.paintTmsRow(origin, 0);
      this.paintTmsRow(origin + Line.Width - 8, 0);
      return;
    }
    for (let column = 0; column < 32; column++) {
      const name = vram[names + column];
      const pattern = vram[patterns + 8 * name + row];
      const colourAt = banked ? (0x2000 | third | (name << 3) | row) & colourMask : (regs[3] << 6) + (name >> 3);
      const pixels = multicolor ? twoColourRow(0xf0, pattern) : twoColourRow(pattern, vram[colourAt]);
      this.paintTmsRow(origin + 8 * column, pixels);
    }
  }

  /** The hottest loop of all. The same name table word gives the tile, its flips, its palette and its priority. */
  private paintColumns(origin: number, first: number, end: number, shift: number, y: number): void {
    const { front, words, pixels, pixelPairs } = this;
    const { pairs, pixels: colours } = this.palette;
    const { rows } = this.patterns;
    const { regs } = this.state;
    const names = this.nameRow(y) >> 1;
    const masked = this.chip.masksAddresses && (regs[3] & (regs[4] | 0xf8)) !== 0xff;
    for (let column = first; column < end; column++) {
      const word = words[names | ((column - shift) & 31)];
      const index = ((word & 0x3ff) << 3) | ((y ^ ((word << 21) >> 31)) & 7);
      const row = masked ? this.maskedRow(index) : rows[index];
      front[(column + 1) | 0] = row & ((word << 19) >> 31);
      const palette = (word >> 3) & 0x100;
      const at = (origin + (column << 3)) | 0;
      const pair = at >> 1;
      if (origin & 1) {
        pixels[at] = colours[(palette >> 4) | (row & 15)];
        pixelPairs[pair + 1] = pairs[palette | ((row >> 4) & 0xff)];
        pixelPairs[pair + 2] = pairs[palette | ((row >> 12) & 0xff)];
        pixelPairs[pair + 3] = pairs[palette | ((row >> 20) & 0xff)];
        pixels[(at + 7) | 0] = colours[(palette >> 4) | (row >>> 28)];
      } else {
        pixelPairs[pair] = pairs[palette | (row & 0xff)];
        pixelPairs[pair + 1] = pairs[palette | ((row >> 8) & 0xff)];
        pixelPairs[pair + 2] = pairs[palette | ((row >> 16) & 0xff)];
        pixelPairs[pair + 3] = pairs[palette | (row >>> 24)];
      }
    }
  }

  /** `at` must be even. */
  private paintTmsRow(at: number, row: number): void {
    const { pixelPairs } = this;
    const { pairs } = this.palette;
    for (let pair = 0; pair < 4; pair++) pixelPairs[(at >> 1) + pair] = pairs[(row >> (8 * pair)) & 0xff];
  }

  private nameRow(y: number): number {
    const { regs, activeLines } = this.state;
    const offset = (y >> 3) << 6;
    if (activeLines !== 192) return ((regs[2] & 0x0c) << 10) + 0x700 + offset;
    const address = ((regs[2] & 0x0e) << 10) + offset;
    return this.chip.masksAddresses && !(regs[2] & 1) ? address & ~0x400 : address;
  }

  /** On the 315-5124, register 3 masks the tile number for planes 0 and 1, and register 4 for planes 2 and 3. */
  private maskedRow(index: number): number {
    const { rows } = this.patterns;
    const { regs } = this.state;
    const low = rows[index & ((regs[3] << 4) | 0x100f)];
    const high = rows[index & ((regs[4] << 9) | 0x11ff)];
    return (low & 0x33333333) | (high & ~0x33333333);
  }
}
