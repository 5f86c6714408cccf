import type { Chip } from './chips';
import type { Palette } from './palette';
import { opaqueIn, type Patterns } from './patterns';
import { Layout, Lcd, Picture } from './picture';
import { inMode4, R0, type VdpState } from './state';
import { Tilemap } from './tilemap';
import { TmsBackground } from './tms-background';
import { Line, type Standard } from './timing';

/**
 * Draws behind the beam. A line is drawn in one go when it ends, unless something that it shows is about to change:
 * then it is drawn up to the beam first. Nothing here affects what the program can see.
 */
export class Renderer {
  readonly picture: Picture;
  readonly tilemap: Tilemap;
  /** The current line is drawn left of this pixel. */
  drawnX: number = Line.FirstX;
  hidesBackground = false;
  hidesSprites = false;
  private readonly pixels: Int32Array;
  private readonly tms: TmsBackground;
  /** For each row, the colour that all of its border already has, or 0. Most borders never need painting again. */
  private readonly borders = new Int32Array(Layout.Rows);

  constructor(
    private readonly state: VdpState,
    private readonly chip: Chip,
    private readonly standard: Standard,
    private readonly palette: Palette,
    patterns: Patterns,
  ) {
    this.picture = new Picture(state, standard, chip.handheld);
    this.pixels = new Int32Array(this.picture.pixels.buffer);
    this.tilemap = new Tilemap(state, chip, patterns, palette, this.pixels);
    this.tms = new TmsBackground(state, chip, palette, this.pixels);
  }

  drawTo(x: number): void {
    if (x <= this.drawnX) return;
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
      if (this.borderIsPainted(line, from, to)) return;
      this.fill(origin + from, origin + Math.min(to, 0));
      this.fill(origin + Math.max(from, Line.Width), origin + to);
    } else {
      const { lines, visibleLines } = this.standard;
      const border = (visibleLines - activeLines) >> 1;
      if (line >= activeLines + border && line < lines - border) return;
      const row = line < activeLines + border ? line : line - lines;
      if (!this.borderIsPainted(row, from, to)) this.fill(originOf(row) + from, originOf(row) + to);
    }
  }

  /** Gives the pixel that the beam has just drawn another colour, if it is in the active display. */
  dot(colour: number): void {
    const { line, activeLines, showing, sweptX } = this.state;
    const x = sweptX - 1;
    if (!showing || line >= activeLines || x < 0 || x >= Line.Width) return;
    // What a Game Gear does not show is never drawn again.
    const { x: left, y: top, width, height } = this.picture.area(false);
    const [column, row] = [Line.LeftBorder + x - left, Layout.FirstActiveRow + line - top];
    if (column >= 0 && column < width && row >= 0 && row < height) this.pixels[originOf(line) + x] = colour;
  }

  /** A new height moves the borders over rows that were drawn for the old one. */
  heightChanged(): void {
    const rowOf = (line: number): number => originOf(line) - Line.LeftBorder;
    this.pixels.fill(this.palette.backdrop, 0, rowOf(0));
    this.pixels.fill(this.palette.backdrop, rowOf(this.state.activeLines), Layout.End);
    this.tilemap.invalidate();
    this.borders.fill(0);
  }

  /** Call when the state has been replaced. */
  restored(): void {
    this.drawnX = Math.max(this.state.sweptX, this.state.fetchedX);
    this.tilemap.invalidate();
    this.borders.fill(0);
  }

  /** If not, the caller must paint it from `from` to `to`. */
  private borderIsPainted(line: number, from: number, to: number): boolean {
    const row = Layout.FirstActiveRow + line;
    const { backdrop } = this.palette;
    if (this.borders[row] === backdrop) return true;
    this.borders[row] = to - from === Layout.Stride ? backdrop : 0;
    return false;
  }

  private fill(from: number, to: number): void {
    const { pixels } = this;
    const { backdrop } = this.palette;
    for (let at = from; at < to; at++) pixels[at] = backdrop;
  }

  private drawActive(origin: number, from: number, to: number): void {
    if (from >= to) return;
    const { pixels, chip } = this;
    const { regs } = this.state;
    const mode4 = inMode4(this.state, chip);
    if (!this.state.showing || (chip.megaDrive && !mode4)) {
      pixels.fill(this.palette.backdrop, origin + from, origin + to);
      return;
    }
    if (this.hidesBackground) this.fill(origin + from, origin + to);
    else if (mode4) this.tilemap.draw(origin, from, to);
    else this.tms.draw(origin, from, to);
    if (this.state.strips > 0 && !this.hidesSprites)
      this.paintSprites(mode4 && !this.hidesBackground, origin, from, to);
    if (mode4 && regs[0] & R0.BlankColumn) this.fill(origin + from, origin + Math.min(to, 8));
  }

  private paintSprites(withPriority: boolean, origin: number, from: number, to: number): void {
    const { pixels, tilemap } = this;
    const colours = this.palette.pixels;
    const { strips, stripX, stripColours } = this.state;
    for (let strip = strips - 1; strip >= 0; strip--) {
      const x = stripX[strip];
      let row = stripColours[strip];
      if (x >= to || x + 8 <= from) continue;
      if (x + 8 > to) row &= ~(-1 << (4 * (to - x)));
      if (x < from) row &= -1 << (4 * (from - x));
      if (withPriority) row &= ~Math.imul(opaqueIn(tilemap.frontAt(x)), 15);
      if (row === 0) continue;
      // A transparent pixel is painted too, but elsewhere: a branch would be mispredicted too often.
      const at = origin + x - Layout.Discard;
      const opaque = opaqueIn(row);
      pixels[Layout.Discard + (at & ((opaque << 31) >> 31))] = colours[16 | (row & 15)];
      pixels[Layout.Discard + ((at + 1) & ((opaque << 27) >> 31))] = colours[16 | ((row >> 4) & 15)];
      pixels[Layout.Discard + ((at + 2) & ((opaque << 23) >> 31))] = colours[16 | ((row >> 8) & 15)];
      pixels[Layout.Discard + ((at + 3) & ((opaque << 19) >> 31))] = colours[16 | ((row >> 12) & 15)];
      pixels[Layout.Discard + ((at + 4) & ((opaque << 15) >> 31))] = colours[16 | ((row >> 16) & 15)];
      pixels[Layout.Discard + ((at + 5) & ((opaque << 11) >> 31))] = colours[16 | ((row >> 20) & 15)];
      pixels[Layout.Discard + ((at + 6) & ((opaque << 7) >> 31))] = colours[16 | ((row >> 24) & 15)];
      pixels[Layout.Discard + ((at + 7) & ((opaque << 3) >> 31))] = colours[16 | ((row >> 28) & 15)];
    }
  }
}

/** Where pixel 0 of a line is in the picture. Lines of the top border are negative. */
function originOf(line: number): number {
  return (Layout.FirstActiveRow + line) * Layout.Stride + Line.LeftBorder;
}
