import type { Chip } from './chips';
import { doubled, opaqueIn, PLANE_TO_ROW, type Patterns } from './patterns';
import { inMode4, R0, R1, Status, type VdpState } from './state';
import { Line } from './timing';

const enum Sprite {
  EndOfList = 0xd0,
  PerLine = 8,
  PerTmsLine = 4,
}

/** Finds each line's sprites, leaves them in the state as strips, and tells whether they collide. */
export class Sprites {
  /** Set when a Y position or a register has changed, and the lists below must be made again. */
  stale = true;
  /** For each line, how many Mode 4 sprites are on it, and the numbers of the first eight. */
  private readonly counts = new Uint8Array(256);
  private readonly numbers = new Uint8Array(256 * Sprite.PerLine);

  constructor(
    private readonly state: VdpState,
    private readonly chip: Chip,
    private readonly patterns: Patterns,
  ) {}

  get table(): number {
    return (this.state.regs[5] & 0x7e) << 7;
  }

  /** Whether the search for a line's sprites reads this address. */
  holdsY(address: number): boolean {
    const { state } = this;
    if (inMode4(state, this.chip)) return (address & ~63) === this.table;
    return (address & ~0x7c) === this.tmsTable;
  }

  /** Goes on with the search for the sprites of `line`, up to sprite `end`. */
  scan(line: number, end: number): void {
    const { state, height, zoom } = this;
    const { vram } = state;
    const mode4 = inMode4(state, this.chip);
    const table = mode4 ? this.table : this.tmsTable;
    const room = mode4 ? Sprite.PerLine : Sprite.PerTmsLine;
    for (; state.scanned < end && !state.scanEnded; state.scanned++) {
      const y = vram[table + (mode4 ? state.scanned : 4 * state.scanned)];
      const row = (line - 1 - y) & 0xff;
      const endsList = y === Sprite.EndOfList && state.activeLines === 192;
      if (!endsList && row >= height) continue;
      state.scanEnded = endsList || ++state.found > room;
      if (state.scanEnded) return;
      state.foundNumbers[state.found - 1] = state.scanned;
      state.foundRows[state.found - 1] = row >> zoom;
    }
  }

  restartScan(): void {
    const { state } = this;
    state.scanned = state.found = 0;
    state.scanEnded = false;
  }

  /** `line` is negative in the top border, where sprites collide but do not overflow. */
  fetchMode4(line: number): void {
    const { state } = this;
    const wasBegun = state.scanned > 0 || state.scanEnded;
    if (wasBegun) this.scan(line, 64);
    else if (this.stale) this.sortIntoLines();
    const onLine = wasBegun ? state.found : this.counts[line & 0xff];
    if (onLine === 0) return;
    const { chip, table, zoom, numbers } = this;
    const { vram, regs } = state;
    if (onLine > Sprite.PerLine && line >= 0) state.status |= Status.Overflow;
    const count = Math.min(onLine, Sprite.PerLine);
    const attributes = chip.masksAddresses ? regs[5] << 7 : table | 0x80;
    const rowMask = regs[1] & R1.LargeSprites ? 15 : 7;
    const tileMask = (chip.masksAddresses ? (regs[6] << 6) | 0x3f : 0xff) & ~(rowMask >> 3);
    const firstTile = (regs[6] & 4) << 6;
    const shift = regs[0] & R0.SpritesLeft;
    // The 315-5124 never widens the last four sprites of a line.
    const widened = chip.masksAddresses ? count - 4 : count;
    const { rows } = this.patterns;
    const { stripX, stripColours, stripSolid } = state;
    const first = (line & 0xff) * Sprite.PerLine;
    let strips = 0;
    for (let slot = 0; slot < count; slot++) {
      const number = wasBegun ? state.foundNumbers[slot] : numbers[first + slot];
      const entry = (attributes & 0x3f80) | (number << 1);
      const y = wasBegun ? state.foundRows[slot] & rowMask : ((line - 1 - vram[table + number]) & 0xff) >> zoom;
      const row = rows[((firstTile | (vram[entry + 1] & tileMask)) << 3) + y];
      if (zoom !== 0) {
        this.add(vram[entry] - shift, row, opaqueIn(row), slot < widened);
      } else if (row !== 0) {
        stripX[strips] = vram[entry] - shift;
        stripColours[strips] = row;
        stripSolid[strips] = opaqueIn(row);
        state.strips = ++strips;
      }
    }
  }

  fetchTms(line: number): void {
    const { state, zoom, tmsTable } = this;
    const { vram, regs } = state;
    const large = (regs[1] & R1.LargeSprites) !== 0;
    this.scan(line, 32);
    for (let slot = 0; slot < Math.min(state.found, Sprite.PerTmsLine); slot++) {
      const entry = tmsTable + 4 * state.foundNumbers[slot];
      const colour = vram[entry + 3] & 15;
      const x = vram[entry + 1] - (vram[entry + 3] & 0x80 ? 32 : 0);
      const row = state.foundRows[slot] & (large ? 15 : 7);
      const pattern = ((regs[6] & 7) << 11) + ((vram[entry + 2] & (large ? 0xfc : 0xff)) << 3) + row;
      for (let half = 0; half < (large ? 2 : 1); half++) {
        const solid = PLANE_TO_ROW[vram[pattern + 16 * half]];
        this.add(x + ((8 * half) << zoom), Math.imul(solid, colour), solid, zoom !== 0);
      }
    }
    // The number of a fifth sprite is held until the status is read, and none is noted while the frame flag is up.
    if (state.status & Status.Overflow) return;
    const overflow = state.found > Sprite.PerTmsLine && !(state.status & Status.Frame) ? Status.Overflow : 0;
    state.status = (state.status & ~Status.SpriteNumber) | overflow | Math.min(state.scanned, 31);
  }

  /** Whether two strips have a solid pixel in the same place, from `from` up to `to`, within the active width. */
  collide(from: number, to: number): boolean {
    const { strips, stripX, stripSolid } = this.state;
    for (let first = 1; first < strips; first++) {
      for (let second = 0; second < first; second++) {
        const apart = stripX[second] - stripX[first];
        if (apart <= -8 || apart >= 8) continue;
        const other = apart < 0 ? stripSolid[second] >>> (-4 * apart) : stripSolid[second] << (4 * apart);
        for (let both = stripSolid[first] & other, x = stripX[first]; both !== 0; both >>>= 4, x++) {
          if (both & 1 && x >= from && x < to && x >= 0 && x < Line.Width) return true;
        }
      }
    }
    return false;
  }

  private get tmsTable(): number {
    return (this.state.regs[5] & 0x7f) << 7;
  }

  private get zoom(): number {
    return this.chip.megaDrive ? 0 : this.state.regs[1] & R1.Zoom;
  }

  private get height(): number {
    return (this.state.regs[1] & R1.LargeSprites ? 16 : 8) << this.zoom;
  }

  private add(x: number, colours: number, solid: number, wide: boolean): void {
    if (solid === 0) return;
    if (wide) {
      this.addStrip(x, doubled(colours), doubled(solid));
      this.addStrip(x + 8, doubled(colours >> 16), doubled(solid >> 16));
    } else {
      this.addStrip(x, colours, solid);
    }
  }

  private addStrip(x: number, colours: number, solid: number): void {
    const { state } = this;
    const strip = state.strips++;
    state.stripX[strip] = x;
    state.stripColours[strip] = colours;
    state.stripSolid[strip] = solid;
  }

  private sortIntoLines(): void {
    const { counts, numbers, table, height } = this;
    const { vram, activeLines } = this.state;
    counts.fill(0);
    for (let number = 0; number < 64; number++) {
      const y = vram[table + number];
      if (y === Sprite.EndOfList && activeLines === 192) break;
      for (let row = 1; row <= height; row++) {
        const line = (y + row) & 0xff;
        const slot = counts[line]++;
        if (slot < Sprite.PerLine) numbers[line * Sprite.PerLine + slot] = number;
      }
    }
    this.stale = false;
  }
}
