import { Entry } from '../../assets/pictures/tilemap-entry';
import { PLANE_TO_ROW } from '../../core/vdp/patterns';
import { Lcd } from '../../core/vdp/picture';
import { nameTableOf, R0, R1 } from '../../core/vdp/state';
import type { Vdp, VideoMode } from '../../core/vdp/vdp';

/** One row of pixels of a cell of the name table. */
export interface CellRow {
  address: number;
  entry: number;
  /** The first byte of the row's pattern. On a 315-5124, planes 2 and 3 can come from another tile, at `highPlanes`. */
  pattern: number;
  highPlanes: number;
  /** In the TMS modes, the byte that colours it; -1 for register 7. */
  colourAt: number;
  /** A nibble each, the leftmost lowest, before any flip in X. */
  pixels: number;
}

export const nibble = (pixels: number, x: number): number => (pixels >>> (4 * x)) & 15;

export function planarRow(vram: Uint8Array, low: number, high = low): number {
  const plane = (address: number, index: number): number => PLANE_TO_ROW[vram[address + index]] << index;
  return plane(low, 0) | plane(low, 1) | plane(high, 2) | plane(high, 3);
}

export function twoColourRow(pattern: number, colours: number): number {
  return Math.imul(PLANE_TO_ROW[pattern], colours >> 4) | Math.imul(PLANE_TO_ROW[pattern ^ 0xff], colours & 15);
}

/** What a video chip's registers say about its VRAM. It reads that VRAM live, so it is good until the chip moves. */
export class Layout {
  readonly mode: VideoMode;
  readonly mode4: boolean;
  readonly vram: Uint8Array;
  readonly regs: Uint8Array;
  readonly bytesPerTile: number;
  readonly bytesPerEntry: number;
  readonly nameTable: number;
  readonly columns: number;
  readonly rows: number;
  readonly cellWidth: number;
  /** The part of the active area that a screenshot shows. */
  readonly screen: { left: number; top: number; width: number; height: number };

  constructor(readonly vdp: Vdp) {
    const { vram, regs, activeLines } = vdp.state;
    this.mode = vdp.mode;
    this.mode4 = this.mode === 'mode4';
    this.vram = vram;
    this.regs = regs;
    this.bytesPerTile = this.mode4 ? 32 : 8;
    this.bytesPerEntry = this.mode4 ? 2 : 1;
    this.nameTable = this.mode4 ? nameTableOf(vdp.state) : (regs[2] & 15) << 10;
    this.columns = this.mode === 'text' ? 40 : 32;
    this.rows = !this.mode4 ? 24 : activeLines === 192 ? 28 : 32;
    this.cellWidth = this.mode === 'text' ? 6 : 8;
    this.screen = vdp.chip.handheld
      ? { left: Lcd.Left, top: (activeLines - Lcd.Height) / 2, width: Lcd.Width, height: Lcd.Height }
      : { left: 0, top: 0, width: 256, height: activeLines };
  }

  get tileCount(): number {
    return this.vram.length / this.bytesPerTile;
  }

  get backdrop(): number {
    return (this.mode4 ? 16 : 0) | (this.regs[7] & 15);
  }

  /** For images. In the TMS modes the backdrop shows through colour 0. */
  get colours(): Uint32Array {
    const shown = (index: number): number => (this.mode4 || index & 15 ? index : this.backdrop);
    return new Uint32Array(32).map((_, index) => this.vdp.colour(shown(index)));
  }

  /** Where in CRAM a colour is kept: nowhere if the colours are fixed. */
  cramBytes(colour: number): number[] {
    const { handheld, tmsColoursInCram } = this.vdp.chip;
    if (!this.mode4 && !tmsColoursInCram) return [];
    const index = this.mode4 ? colour : colour | 16;
    return handheld ? [2 * index, 2 * index + 1] : [index];
  }

  cellAddress(column: number, row: number): number {
    const address = this.nameTable + (row * this.columns + column) * this.bytesPerEntry;
    return this.mode4 && this.vdp.chip.masksAddresses && !(this.regs[2] & 1) ? address & ~0x400 : address;
  }

  /** `y` counts pixels from the top of the table. */
  cellRow(column: number, y: number): CellRow {
    const { vram, regs } = this;
    const address = this.cellAddress(column, y >> 3);
    if (!this.mode4) return this.tmsRow(address, vram[address], y);
    const entry = vram[address] | (vram[address + 1] << 8);
    const whole = ((entry & Entry.Tile) << 5) | (((entry & Entry.FlipY ? ~y : y) & 7) << 2);
    const masks = this.vdp.chip.masksAddresses;
    const pattern = masks ? whole & ((regs[3] << 6) | 0x3f) : whole;
    const highPlanes = masks ? whole & ((regs[4] << 11) | 0x7ff) : whole;
    return { address, entry, pattern, highPlanes, colourAt: -1, pixels: planarRow(vram, pattern, highPlanes) };
  }

  tileOf({ pattern }: CellRow): number {
    return Math.floor(pattern / this.bytesPerTile);
  }

  /** In the TMS modes, the 256 patterns that a third of the screen has. */
  patternTable(third: number): number {
    const { regs } = this;
    if (!(regs[0] & R0.M2)) return (regs[4] & 7) << 11;
    return (0x2000 | (third << 11)) & ((regs[4] << 11) | (this.vdp.chip.masksAddresses ? 0 : 0x1800));
  }

  /** In Graphics I and II. */
  colourAddress(third: number, name: number, row: number): number {
    const { regs } = this;
    if (!(regs[0] & R0.M2)) return (regs[3] << 6) + (name >> 3);
    const mask = (regs[3] << 6) | (this.vdp.chip.masksAddresses ? 0x3f : 0x1fff);
    return (0x2000 | (third << 11) | (name << 3) | row) & mask;
  }

  /** Row 0-7 of a pattern of a TMS mode, in the colours that it has in that third of the screen. */
  tmsPattern(third: number, name: number, row: number): Pick<CellRow, 'pattern' | 'colourAt' | 'pixels'> {
    const { vram, regs } = this;
    const pattern = this.patternTable(third) + 8 * name + row;
    const blocks = (regs[1] & R1.M3) !== 0;
    const colourAt = this.mode === 'text' ? -1 : blocks ? pattern : this.colourAddress(third, name, row);
    const pixels = twoColourRow(blocks ? 0xf0 : vram[pattern], colourAt < 0 ? regs[7] : vram[colourAt]);
    return { pattern, colourAt, pixels };
  }

  private tmsRow(address: number, entry: number, y: number): CellRow {
    const row = (this.regs[1] & R1.M3 ? y >> 2 : y) & 7;
    const { pattern, colourAt, pixels } = this.tmsPattern((y >> 6) & 3, entry, row);
    return { address, entry, pattern, highPlanes: pattern, colourAt, pixels };
  }
}
