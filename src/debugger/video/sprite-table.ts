import { R0, R1 } from '../../core/vdp/state';
import { nibble, planarRow, type Layout } from './layout';

const END_OF_LIST = 0xd0;
const EARLY_CLOCK = 0x80;

/** Where a sprite's bytes are in VRAM. */
export interface SpriteBytes {
  y: number;
  x: number;
  pattern: number;
  attributes?: number;
}

/** A sprite that the VDP has found for a line, and the line within it, before zooming. */
export interface ChosenSprite {
  sprite: number;
  row: number;
}

/** A pixel of a sprite. */
export interface SpriteDot {
  sprite: number;
  /** The first byte of its row of pattern, and its place in that row. */
  pattern: number;
  x: number;
  /** 0 is transparent. */
  colour: number;
}

/** The sprites as a chip would find them now. */
export class SpriteTable {
  readonly address: number;
  readonly count: number;
  readonly perLine: number;
  /** Before zooming. */
  readonly width: number;
  readonly height: number;
  readonly zoom: number;

  constructor(private readonly layout: Layout) {
    const { mode4, regs, vdp } = layout;
    this.address = (regs[5] & (mode4 ? 0x7e : 0x7f)) << 7;
    this.count = mode4 ? 64 : 32;
    this.perLine = mode4 ? 8 : 4;
    this.height = regs[1] & R1.LargeSprites ? 16 : 8;
    this.width = mode4 ? 8 : this.height;
    this.zoom = regs[1] & R1.Zoom && !vdp.chip.megaDrive ? 2 : 1;
  }

  /** How many sprites come before the end of the list. */
  get listed(): number {
    const { mode, vram, vdp } = this.layout;
    if (mode === 'text') return 0;
    if (mode === 'mode4' && vdp.activeLines > 192) return this.count;
    let sprite = 0;
    while (sprite < this.count && vram[this.yAddress(sprite)] !== END_OF_LIST) sprite++;
    return sprite;
  }

  bytesOf(sprite: number): SpriteBytes {
    const { mode4, regs, vdp } = this.layout;
    const y = this.yAddress(sprite);
    if (!mode4) return { y, x: y + 1, pattern: y + 2, attributes: y + 3 };
    const x = (vdp.chip.masksAddresses ? (regs[5] & 0x7f) << 7 : this.address | 0x80) + 2 * sprite;
    return { y, x, pattern: x + 1 };
  }

  /** In pixels of the active area. */
  left(sprite: number): number {
    const { vram, regs } = this.layout;
    const { x, attributes } = this.bytesOf(sprite);
    if (attributes === undefined) return vram[x] - (regs[0] & R0.SpritesLeft);
    return vram[x] - (vram[attributes] & EARLY_CLOCK ? 32 : 0);
  }

  /** Negative for one that hangs from the top border. */
  top(sprite: number): number {
    const top = this.layout.vram[this.yAddress(sprite)] + 1;
    return top + this.height * this.zoom > 256 && top >= this.layout.vdp.activeLines ? top - 256 : top;
  }

  /** Where its pattern starts in VRAM. */
  patternOf(sprite: number): number {
    const { mode4, vram, regs, vdp } = this.layout;
    const number = vram[this.bytesOf(sprite).pattern];
    if (!mode4) return ((regs[6] & 7) << 11) + ((number & (this.height > 8 ? 0xfc : 0xff)) << 3);
    const mask = (vdp.chip.masksAddresses ? (regs[6] << 6) | 0x3f : 0xff) & (this.height > 8 ? 0xfe : 0xff);
    return (((regs[6] & 4) << 6) | (number & mask)) << 5;
  }

  /** The tiles of VRAM that it shows. */
  tilesOf(sprite: number): number[] {
    const first = this.patternOf(sprite) / this.layout.bytesPerTile;
    return Array.from({ length: (this.width * this.height) / 64 }, (_, index) => first + index);
  }

  /** `x` and `y` are before zooming. */
  dot(sprite: number, x: number, y: number): SpriteDot {
    const { vram } = this.layout;
    const { attributes } = this.bytesOf(sprite);
    if (attributes === undefined) {
      const pattern = this.patternOf(sprite) + 4 * y;
      return { sprite, pattern, x, colour: nibble(planarRow(vram, pattern), x) };
    }
    const pattern = this.patternOf(sprite) + y + 16 * (x >> 3);
    return { sprite, pattern, x: x & 7, colour: vram[pattern] & (0x80 >> (x & 7)) ? vram[attributes] & 15 : 0 };
  }

  /** All that cross a line, front first. Only the first `perLine` are shown. */
  onLine(line: number): number[] {
    const { listed, height, zoom } = this;
    const sprites: number[] = [];
    for (let sprite = 0; sprite < listed; sprite++) if (this.rowOn(line, sprite) < height * zoom) sprites.push(sprite);
    return sprites;
  }

  /** The front sprite that has a pixel there, of those that were chosen for its line. */
  dotAt(x: number, shown: ChosenSprite[]): SpriteDot | undefined {
    const { mode4, vdp } = this.layout;
    for (const [slot, { sprite, row }] of shown.entries()) {
      // The 315-5124 never widens the last four sprites of a line.
      const narrow = mode4 && vdp.chip.masksAddresses && slot >= shown.length - 4;
      const column = Math.floor((x - this.left(sprite)) / (narrow ? 1 : this.zoom));
      if (column < 0 || column >= this.width) continue;
      const dot = this.dot(sprite, column, row % this.height);
      if (dot.colour !== 0) return dot;
    }
    return undefined;
  }

  private rowOn(line: number, sprite: number): number {
    return (line - 1 - this.layout.vram[this.yAddress(sprite)]) & 0xff;
  }

  private yAddress(sprite: number): number {
    return this.address + (this.layout.mode4 ? sprite : 4 * sprite);
  }
}
