// Finds what a frame shows of VRAM and CRAM that were never written.
import { hex } from '../../base/format';
import { Lcd } from '../../core/vdp/picture';
import { nameTableOf, R0, R1, type VdpState } from '../../core/vdp/state';
import { Line } from '../../core/vdp/timing';
import type { Vdp } from '../../core/vdp/vdp';

export type Part = 'map' | 'tile' | 'sprite' | 'colour';

/** Lines that were drawn with the same registers. */
export interface Band {
  from: number;
  to: number;
  regs: Uint8Array;
}

/** A flag for each byte of VRAM, and a bit for each of the 32 colours. */
export interface Written {
  vram: Uint8Array;
  colours: number;
}

const END_OF_SPRITES = 0xd0;
const SPRITES_PER_LINE = 8;
const ALL_PLANES = 15;

/** One look at one frame. What could not change the picture, as under a palette that is all black, does not count. */
export class UnwrittenOnScreen {
  /** The first example of each part. */
  readonly found = new Map<Part, string>();
  private readonly state: VdpState;
  private left = 0;
  private right = 0;

  constructor(
    private readonly vdp: Vdp,
    private readonly written: Written,
    bands: Band[],
  ) {
    const { activeLines } = (this.state = vdp.state);
    const { handheld } = vdp.chip;
    const mode4 = vdp.mode === 'mode4';
    if (mode4 && Array.from({ length: 32 }).every((_, index) => this.looksSame(0, index))) return;
    const margin = handheld ? (activeLines - Lcd.Height) / 2 : 0;
    for (const band of bands) {
      const { regs } = band;
      const [from, to] = [Math.max(band.from, margin), Math.min(band.to, activeLines - margin)];
      if (from >= to || !(regs[1] & R1.Display)) continue;
      this.left = handheld ? Lcd.Left : regs[0] & R0.BlankColumn ? 8 : 0;
      this.right = handheld ? Lcd.Left + Lcd.Width : Line.Width;
      if (mode4) this.mode4({ from, to, regs });
      else if (!vdp.chip.megaDrive) this.tms({ from, to, regs });
    }
  }

  private mode4(band: Band): void {
    const { from, to, regs } = band;
    const border = 16 | (regs[7] & 15);
    if (!this.vdp.chip.handheld && !this.hasColour(border)) this.add('colour', () => `colour ${border} (the border)`);
    const table = nameTableOf({ ...this.state, regs });
    for (let line = from; line < to; line++) this.backgroundLine(regs, table, line);
    this.sprites(band);
  }

  private backgroundLine(regs: Uint8Array, table: number, line: number): void {
    const { vram, scrollY, activeLines } = this.state;
    const written = this.written.vram;
    const scrollX = regs[0] & R0.LockTop && line < 16 ? 0 : regs[8];
    const scrolledY = (line + scrollY) % (activeLines === 192 ? 224 : 256);
    let previous = -1;
    for (let fetched = 0; fetched < 32; fetched++) {
      const x = 8 * fetched + (scrollX & 7);
      if (x + 8 <= this.left || x >= this.right) continue;
      const y = regs[0] & R0.LockRight && fetched >= 24 ? line : scrolledY;
      const column = (fetched - (scrollX >> 3)) & 31;
      const at = table + ((y >> 3) << 6) + 2 * column;
      if (!written[at] || !written[at + 1]) {
        this.add('map', () => `the tilemap at column ${column}, row ${y >> 3} (${hex(written[at] ? at + 1 : at, 4)})`);
        continue;
      }
      const entry = vram[at] | (vram[at + 1] << 8);
      if (entry === previous) continue;
      if (x >= this.left) previous = entry;
      const row = 32 * (entry & 0x1ff) + 4 * ((entry & 0x400 ? ~y : y) & 7);
      this.tileRow(row, x, entry & 0x800 ? 16 : 0, (entry & 0x200) !== 0, false);
    }
  }

  private sprites({ from, to, regs }: Band): void {
    const { vram, activeLines } = this.state;
    const table = (regs[5] & 0x7e) << 7;
    const large = (regs[1] & R1.LargeSprites) !== 0;
    const zoom = this.vdp.chip.megaDrive ? 0 : regs[1] & R1.Zoom;
    const counts = new Uint8Array(256);
    for (let number = 0; number < 64; number++) {
      if (!this.spriteByte(table + number, number, 'Y')) return;
      const y = vram[table + number];
      if (y === END_OF_SPRITES && activeLines === 192) return;
      const at = table + 0x80 + 2 * number;
      for (let row = 0; row < (large ? 16 : 8) << zoom; row++) {
        const line = (y + 1 + row) & 0xff;
        if (line < from || line >= to || counts[line]++ >= SPRITES_PER_LINE) continue;
        const x = vram[at] - (regs[0] & R0.SpritesLeft);
        const hasX = this.written.vram[at] !== 0;
        if ((hasX && (x + 8 <= this.left || x >= this.right)) || !this.spriteByte(at + 1, number, 'tile')) continue;
        const address = 32 * (((regs[6] & 4) << 6) | (vram[at + 1] & (large ? 0xfe : 0xff))) + 4 * (row >> zoom);
        if (hasX) this.tileRow(address, x, 16, false, true);
        else if (vram.subarray(address, address + 4).some(Boolean) || this.planesAt(address) !== ALL_PLANES)
          this.spriteByte(at, number, 'X');
      }
    }
  }

  /** Eight pixels of a tile, drawn from `x`. */
  private tileRow(address: number, x: number, palette: number, isFlipped: boolean, isSprite: boolean): void {
    const planes = this.planesAt(address);
    const lacksColours = ((this.written.colours >>> palette) & 0xffff) !== 0xffff;
    if (planes === ALL_PLANES ? !lacksColours || this.found.has('colour') : this.found.has('tile')) return;
    const { vram } = this.state;
    for (let pixel = Math.max(0, this.left - x); pixel < Math.min(8, this.right - x); pixel++) {
      let colour = 0;
      for (let plane = 0; plane < 4; plane++)
        colour |= ((vram[address + plane] >> (isFlipped ? pixel : 7 - pixel)) & 1) << plane;
      if (planes !== ALL_PLANES) {
        if (this.dependsOnOtherPlanes(palette | (colour & planes), planes, isSprite))
          return this.add('tile', () => `tile ${address >> 5} (${hex(address & ~31, 4)})`);
      } else if ((colour !== 0 || !isSprite) && !this.hasColour(palette | colour)) {
        return this.add('colour', () => `colour ${palette | colour} (in tile ${address >> 5})`);
      }
    }
  }

  /** A palette that repeats its colours lets a program leave planes out. */
  private dependsOnOtherPlanes(colour: number, planes: number, isSprite: boolean): boolean {
    if (isSprite && (colour & 15) === 0) return true;
    for (let bits = 1; bits < 16; bits++) if (!(bits & planes) && !this.looksSame(colour, colour | bits)) return true;
    return false;
  }

  private tms({ from, to, regs }: Band): void {
    const { vram } = this.state;
    const { mode, chip } = this.vdp;
    const written = this.written.vram;
    const columns = mode === 'text' ? 40 : 32;
    const banked = (regs[0] & R0.M2) !== 0;
    const masks = chip.masksAddresses;
    const shown = (colour: number): number => colour || regs[7] & 15;
    for (let line = from; line < to; line++) {
      const row = mode === 'multicolor' ? (line >> 2) & 7 : line & 7;
      const third = 0x2000 | ((line & 0xc0) << 5);
      const patterns = banked ? third & ((regs[4] << 11) | (masks ? 0 : 0x1800)) : (regs[4] & 7) << 11;
      for (let column = 0; column < columns; column++) {
        const at = ((regs[2] & 15) << 10) + (line >> 3) * columns + column;
        if (!written[at]) {
          this.add('map', () => `the tilemap at column ${column}, row ${line >> 3} (${hex(at, 4)})`);
          continue;
        }
        const name = vram[at];
        let colours = mode === 'text' ? regs[7] : 0x12;
        if (mode === 'graphics1' || mode === 'graphics2') {
          const mask = (regs[3] << 6) | (masks ? 0x3f : 0x1fff);
          const colourAt = banked ? (third | (name << 3) | row) & mask : (regs[3] << 6) + (name >> 3);
          if (written[colourAt]) colours = vram[colourAt];
          else this.add('colour', () => `the colours of tile ${name} (${hex(colourAt, 4)})`);
        }
        if (!written[patterns + 8 * name + row] && shown(colours >> 4) !== shown(colours & 15))
          this.add('tile', () => `tile ${name} (${hex(patterns + 8 * name, 4)})`);
      }
    }
    if (mode !== 'text') this.tmsSprites({ from, to, regs });
  }

  private tmsSprites({ from, to, regs }: Band): void {
    const { vram } = this.state;
    const size = regs[1] & R1.LargeSprites ? 16 : 8;
    for (let number = 0; number < 32; number++) {
      const at = ((regs[5] & 0x7f) << 7) + 4 * number;
      if (!this.spriteByte(at, number, 'Y') || vram[at] === END_OF_SPRITES) return;
      const top = (vram[at] + 1) & 0xff;
      if (top < from || top >= to || !this.spriteByte(at + 3, number, 'colour') || (vram[at + 3] & 15) === 0) continue;
      if (!this.spriteByte(at + 1, number, 'X') || !this.spriteByte(at + 2, number, 'tile')) continue;
      const tile = vram[at + 2] & (size === 16 ? 0xfc : 0xff);
      const pattern = ((regs[6] & 7) << 11) + 8 * tile;
      if (this.written.vram.subarray(pattern, pattern + (size * size) / 8).includes(0))
        this.add('tile', () => `sprite tile ${tile} (${hex(pattern, 4)})`);
    }
  }

  /** Whether it was written. */
  private spriteByte(address: number, number: number, field: string): boolean {
    if (this.written.vram[address]) return true;
    this.add('sprite', () => `the ${field} of sprite ${number} (${hex(address, 4)})`);
    return false;
  }

  /** A bit for each plane of a tile's row that was written. */
  private planesAt(address: number): number {
    const { vram } = this.written;
    return vram[address] | (vram[address + 1] << 1) | (vram[address + 2] << 2) | (vram[address + 3] << 3);
  }

  private hasColour(index: number): boolean {
    return (this.written.colours & (1 << index)) !== 0;
  }

  private looksSame(one: number, other: number): boolean {
    return this.hasColour(one) && this.hasColour(other) && this.vdp.colour(one) === this.vdp.colour(other);
  }

  private add(part: Part, describe: () => string): void {
    if (!this.found.has(part)) this.found.set(part, describe());
  }
}
