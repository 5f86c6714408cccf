import { Backgrounds } from './backgrounds';
import type { Chip } from './chips';
import type { Palette } from './palette';
import { opaqueIn, type Patterns } from './patterns';
import { Layout, Lcd, Picture } from './picture';
import { R0, type VdpState } from './state';
import { Line, type Standard } from './timing';

/**
 * Draws behind the beam. A line is drawn in one go when it ends, unless something that it shows is about to change:
 * then it is drawn up to the beam first. Nothing here affects what the program can see.
 */
export class Renderer {
  readonly picture: Picture;
  /** The current line is drawn left of this pixel. */
  drawnX: number = Line.FirstX;
  private readonly pixels: Int32Array;
  private readonly backgrounds: Backgrounds;
  /** Whole columns are painted here when only a part of them is wanted. */
  private readonly scratch = new Int32Array(Line.Width + 8);

  constructor(
    private readonly state: VdpState,
    private readonly chip: Chip,
    private readonly standard: Standard,
    private readonly palette: Palette,
    patterns: Patterns,
  ) {
    this.picture = new Picture(state, standard, chip.handheld);
    this.pixels = new Int32Array(this.picture.pixels.buffer);
    this.backgrounds = new Backgrounds(state, chip, patterns, palette.pixels);
  }

  drawTo(x: number): void {
    const from = Math.max(this.drawnX, -Line.LeftBorder);
    const to = Math.min(x, Line.Width + Line.RightBorder);
    this.drawnX = x;
    if (from >= to) return;
    const { line, activeLines } = this.state;
    if (this.chip.handheld) {
      const top = (activeLines - Lcd.Height) >> 1;
      if (line < top || line >= top + Lcd.Height) return;
      this.drawActive(originOf(line), Math.max(from, Lcd.Left), Math.min(to, Lcd.Left + Lcd.Width));
    } else if (line < activeLines) {
      const origin = originOf(line);
      this.drawActive(origin, Math.max(from, 0), Math.min(to, Line.Width));
      this.fill(origin + from, origin + Math.min(to, 0));
      this.fill(origin + Math.max(from, Line.Width), origin + to);
    } else {
      const { lines, visibleLines } = this.standard;
      const border = (visibleLines - activeLines) >> 1;
      if (line >= activeLines + border && line < lines - border) return;
      const origin = originOf(line < activeLines + border ? line : line - lines);
      this.pixels.fill(this.palette.backdrop, origin + from, origin + to);
    }
  }

  /** A new height moves the borders over rows that were drawn for the old one. */
  clearBorders(): void {
    const { line, activeLines } = this.state;
    const rowOf = (line: number): number => originOf(line) - Line.LeftBorder;
    this.pixels.fill(this.palette.backdrop, 0, rowOf(0));
    this.pixels.fill(this.palette.backdrop, rowOf(Math.max(line, activeLines)));
  }

  private fill(from: number, to: number): void {
    const { pixels } = this;
    const { backdrop } = this.palette;
    for (let at = from; at < to; at++) pixels[at] = backdrop;
  }

  private drawActive(origin: number, from: number, to: number): void {
    if (from >= to) return;
    const { pixels, scratch, chip } = this;
    const { regs } = this.state;
    const mode4 = (regs[0] & R0.M4) !== 0 && !chip.tms9918;
    if (!this.state.showing || (chip.megaDrive && !mode4)) {
      pixels.fill(this.palette.backdrop, origin + from, origin + to);
      return;
    }
    if (to - from === (chip.handheld ? Lcd.Width : Line.Width)) {
      this.paintBackground(mode4, pixels, origin, from, to);
    } else {
      this.paintBackground(mode4, scratch, 0, from, to);
      for (let x = from; x < to; x++) pixels[origin + x] = scratch[x];
    }
    if (this.state.strips > 0) this.paintSprites(mode4, origin, from, to);
    if (mode4 && regs[0] & R0.BlankColumn) this.fill(origin + from, origin + Math.min(to, 8));
  }

  private paintBackground(mode4: boolean, target: Int32Array, origin: number, from: number, to: number): void {
    if (mode4) this.backgrounds.paintMode4(target, origin, from, to);
    else this.backgrounds.paintTms(target, origin);
  }

  private paintSprites(mode4: boolean, origin: number, from: number, to: number): void {
    const { pixels } = this;
    const colours = this.palette.pixels;
    const { front, fineScroll } = this.backgrounds;
    const { strips, stripX, stripColours } = this.state;
    for (let strip = strips - 1; strip >= 0; strip--) {
      let x = stripX[strip];
      let row = stripColours[strip];
      if (x >= to || x + 8 <= from) continue;
      if (x + 8 > to) row &= (1 << (4 * (to - x))) - 1;
      if (x < from) {
        row >>>= 4 * (from - x);
        x = from;
      }
      if (mode4) {
        const position = x + 8 - fineScroll;
        const shift = 4 * (position & 7);
        const cover = (front[position >> 3] >>> shift) | ((front[(position >> 3) + 1] << (31 - shift)) << 1);
        row &= ~Math.imul(opaqueIn(cover), 15);
      }
      for (let at = origin + x; row !== 0; row >>>= 4, at++) {
        if (row & 15) pixels[at] = colours[16 | (row & 15)];
      }
    }
  }
}

/** Where pixel 0 of a line is in the picture. Lines of the top border are negative. */
function originOf(line: number): number {
  return (Layout.FirstActiveRow + line) * Layout.Stride + Line.LeftBorder;
}
