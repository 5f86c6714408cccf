import type { Chip } from './chips';
import type { Palette } from './palette';
import { Nibbles, PLANE_TO_ROW } from './patterns';
import { Layout } from './picture';
import { R0, R1, type VdpState } from './state';
import { Line } from './timing';

/** A TMS pattern byte in the two colours of a colour byte. */
function twoColourRow(pattern: number, colours: number): number {
  const set = PLANE_TO_ROW[pattern];
  return Math.imul(set, colours >> 4) | Math.imul(set ^ Nibbles.Ones, colours & 15);
}

/** The backgrounds of the TMS9918's modes: Graphics I and II, Text, Multicolor, and their undocumented mixtures. */
export class TmsBackground {
  private readonly pixelPairs: BigInt64Array;

  constructor(
    private readonly state: VdpState,
    private readonly chip: Chip,
    private readonly palette: Palette,
    private readonly pixels: Int32Array,
  ) {
    this.pixelPairs = new BigInt64Array(pixels.buffer);
  }

  /** Draws the current line from `from` up to `to`, where pixel 0 is at `origin`. */
  draw(origin: number, from: number, to: number): void {
    this.paintLine();
    this.pixels.copyWithin(origin + from, Layout.TmsLine + from, Layout.TmsLine + to);
  }

  private paintLine(): void {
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
        this.paintRow(8 + 6 * column, twoColourRow(pattern, regs[7]));
      }
      this.paintRow(0, 0);
      this.paintRow(Line.Width - 8, 0);
      return;
    }
    for (let column = 0; column < 32; column++) {
      const name = vram[names + column];
      const pattern = vram[patterns + 8 * name + row];
      const colourAt = banked ? (0x2000 | third | (name << 3) | row) & colourMask : (regs[3] << 6) + (name >> 3);
      const pixels = multicolor ? twoColourRow(0xf0, pattern) : twoColourRow(pattern, vram[colourAt]);
      this.paintRow(8 * column, pixels);
    }
  }

  /** `x` must be even. */
  private paintRow(x: number, row: number): void {
    const { pixelPairs } = this;
    const { pairs } = this.palette;
    const first = (Layout.TmsLine + x) >> 1;
    for (let pair = 0; pair < 4; pair++) pixelPairs[first + pair] = pairs[(row >> (8 * pair)) & 0xff];
  }
}
