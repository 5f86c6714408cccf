import type { Chip } from './chips';
import type { Palette } from './palette';
import { maskIf, type Patterns } from './patterns';
import { Layout } from './picture';
import { nameTableOf, R0, type VdpState } from './state';
import { Line } from './timing';

const enum Entry {
  Tile = 0x1ff,
  TileAndFlip = 0x3ff,
  VerticalFlip = 0x400,
  SecondPalette = 0x800,
  Priority = 0x1000,
}

/** Register 0 can exempt the columns fetched from this one on from Y scroll. */
const FIRST_LOCKED_COLUMN = 24;

/**
 * The Mode 4 background. Little of it changes from frame to frame, so the whole name table is kept as an image of
 * 256x256 pixels, behind the picture. A row of a cell is painted when it is first needed, and a line is then a copy.
 */
export class Tilemap {
  /** For each line of the image, a bit for each column that is up to date. */
  private readonly painted = new Int32Array(256);
  /** For each line and column, the tile's row if it is in front of sprites. */
  private readonly front = new Int32Array(256 * 32);
  /** Tiles that the image may show, and those among them that have changed since. */
  private readonly tilesShown = new Uint8Array(512);
  private readonly tilesChanged = new Uint8Array(512);
  private anyTileChanged = false;
  private allChanged = true;
  private base = 0;
  /** The 315-5124's address masks are in effect, so a write may show in other places than its own. */
  private masked = false;
  /** How the line last copied was scrolled: its X, and the image's lines left and right of the lock. */
  private scrollX = 0;
  private leftY = 0;
  private rightY = 0;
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

  /** Call when a colour, a table's address or the height has changed. */
  invalidate(): void {
    this.allChanged = true;
  }

  vramChanged(address: number): void {
    if (this.masked) this.allChanged = true;
    if (this.tilesShown[address >> 5]) {
      this.tilesChanged[address >> 5] = 1;
      this.anyTileChanged = true;
    }
    const offset = address - this.base;
    if (offset >= 0 && offset < 0x800) this.invalidateCell(offset >> 1);
  }

  /** Draws the current line from `from` up to `to`, where pixel 0 is at `origin`. */
  draw(origin: number, from: number, to: number): void {
    if (this.allChanged) this.reset();
    else if (this.anyTileChanged) this.invalidateChangedTiles();
    const { regs, line, scrollX, scrollY, activeLines } = this.state;
    const height = activeLines === 192 ? 224 : 256;
    this.scrollX = regs[0] & R0.LockTop && line < 16 ? 0 : scrollX;
    let y = line + scrollY;
    while (y >= height) y -= height;
    this.leftY = y;
    this.rightY = regs[0] & R0.LockRight ? line : this.leftY;

    // No column is fetched for the gap that fine scrolling opens on the left.
    const fine = this.scrollX & 7;
    for (; from < fine && from < to; from++) this.pixels[origin + from] = this.palette.pixels[0];
    if (this.rightY === y) return this.copy(y, origin, from, to);
    const lock = fine + 8 * FIRST_LOCKED_COLUMN;
    this.copy(this.leftY, origin, from, Math.min(to, lock));
    this.copy(this.rightY, origin, Math.max(from, lock), to);
  }

  /** The eight pixels from `x` of the line last drawn, where they are in front of sprites. */
  frontAt(x: number): number {
    const position = x - (this.scrollX & 7);
    const shift = 4 * (position & 7);
    if (this.leftY === this.rightY && position >= 0) {
      const { front } = this;
      const line = this.leftY << 5;
      const column = (x - this.scrollX) >> 3;
      return (front[line | (column & 31)] >>> shift) | ((front[line | ((column + 1) & 31)] << (31 - shift)) << 1);
    }
    return (this.frontOf(position >> 3) >>> shift) | ((this.frontOf((position >> 3) + 1) << (31 - shift)) << 1);
  }

  private frontOf(fetched: number): number {
    const y = fetched < FIRST_LOCKED_COLUMN ? this.leftY : this.rightY;
    return fetched < 0 ? 0 : this.front[(y << 5) | ((fetched - (this.scrollX >> 3)) & 31)];
  }

  private copy(y: number, origin: number, from: number, to: number): void {
    if (from >= to) return;
    const left = (from - this.scrollX) & 0xff;
    const right = left + to - from;
    if (this.painted[y] !== -1) this.paint(y, left >> 3, (right + 7) >> 3);
    const image = Layout.TilemapImage + (y << 8);
    this.pixels.copyWithin(origin + from, image + left, image + Math.min(right, Line.Width));
    if (right > Line.Width)
      this.pixels.copyWithin(origin + from + Line.Width - left, image, image + right - Line.Width);
  }

  private paint(y: number, first: number, end: number): void {
    const { pixelPairs, words, masked } = this;
    const { pairs } = this.palette;
    const { rows } = this.patterns;
    const wanted = end - first >= 32 ? -1 : -1 >>> (32 - (end - first));
    let missing = ((wanted << first) | (wanted >>> -first)) & ~this.painted[y];
    this.painted[y] |= missing;
    const names = this.nameRow(y) >> 1;
    while (missing !== 0) {
      const column = 31 - Math.clz32(missing);
      missing ^= 1 << column;
      const entry = words[names | column];
      const index = ((entry & Entry.TileAndFlip) << 3) | ((y ^ maskIf(entry & Entry.VerticalFlip)) & 7);
      const row = masked ? this.maskedRow(index) : rows[index];
      this.tilesShown[entry & Entry.Tile] = 1;
      this.front[(y << 5) | column] = row & maskIf(entry & Entry.Priority);
      const palette = (entry & Entry.SecondPalette) >> 3;
      const pair = (Layout.TilemapImage >> 1) + ((y << 7) | (column << 2));
      pixelPairs[pair] = pairs[palette | (row & 0xff)];
      pixelPairs[pair + 1] = pairs[palette | ((row >> 8) & 0xff)];
      pixelPairs[pair + 2] = pairs[palette | ((row >> 16) & 0xff)];
      pixelPairs[pair + 3] = pairs[palette | (row >>> 24)];
    }
  }

  /** On the 315-5124, bit 0 of register 2 masks bit 10 of the address. */
  private nameRow(y: number): number {
    const address = this.base + ((y >> 3) << 6);
    return this.masked && !(this.state.regs[2] & 1) ? address & ~0x400 : address;
  }

  /** On the 315-5124, register 3 masks the tile number for planes 0 and 1, and register 4 for planes 2 and 3. */
  private maskedRow(index: number): number {
    const { rows } = this.patterns;
    const { regs } = this.state;
    const low = rows[index & ((regs[3] << 4) | 0x100f)];
    const high = rows[index & ((regs[4] << 9) | 0x11ff)];
    return (low & 0x33333333) | (high & ~0x33333333);
  }

  private reset(): void {
    const { regs } = this.state;
    this.base = nameTableOf(this.state);
    this.masked = this.chip.masksAddresses && ((regs[2] | 0xfe) & regs[3] & (regs[4] | 0xf8)) !== 0xff;
    this.painted.fill(0);
    this.allChanged = false;
  }

  private invalidateChangedTiles(): void {
    const { words, tilesChanged, tilesShown } = this;
    const first = this.base >> 1;
    for (let cell = 0; cell < 32 * 32; cell++) {
      if (tilesChanged[words[first + cell] & Entry.Tile]) this.invalidateCell(cell);
    }
    for (let tile = tilesChanged.indexOf(1); tile >= 0; tile = tilesChanged.indexOf(1, tile)) {
      tilesChanged[tile] = tilesShown[tile] = 0;
    }
    this.anyTileChanged = false;
  }

  private invalidateCell(cell: number): void {
    const top = (cell >> 5) << 3;
    for (let y = top; y < top + 8; y++) this.painted[y] &= ~(1 << (cell & 31));
  }
}
