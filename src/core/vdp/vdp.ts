import type { MachineConfig } from '../config';
import { restoreFields } from '../fields';
import { Cell } from '../written';
import { accessEnds } from './access-slots';
import { chipOf, type Chip } from './chips';
import { Palette } from './palette';
import { Patterns } from './patterns';
import type { Picture } from './picture';
import { Raster } from './raster';
import { Renderer } from './renderer';
import { Sprites } from './sprites';
import { Code, inMode4, R0, R1, Status, VdpState } from './state';
import { Line, STANDARDS } from './timing';

export type VideoMode = 'mode4' | 'graphics1' | 'graphics2' | 'text' | 'multicolor';

/** The video chip's interface to the CPU. Each access passes its clock, and the chip first catches up to it. */
export class Vdp {
  readonly state: VdpState;
  readonly raster: Raster;
  readonly picture: Picture;
  readonly chip: Chip;
  private readonly patterns = new Patterns();
  private readonly palette: Palette;
  private readonly sprites: Sprites;
  private readonly renderer: Renderer;
  /** Only with console timing. */
  private readonly accessEnds: Uint16Array | undefined;

  constructor(
    config: Pick<MachineConfig, 'model' | 'region' | 'cartridge' | 'vramTiming'>,
    private readonly written: Uint8Array = new Uint8Array(Cell.Count),
  ) {
    const standard = STANDARDS[config.region];
    const chip = (this.chip = chipOf(config));
    const state = (this.state = new VdpState(chip));
    this.palette = new Palette(state, chip);
    this.sprites = new Sprites(state, chip, this.patterns);
    this.renderer = new Renderer(state, chip, standard, this.palette, this.patterns);
    this.raster = new Raster(state, chip, standard, this.sprites, this.renderer);
    this.picture = this.renderer.picture;
    this.accessEnds = config.vramTiming === 'console' ? accessEnds(config.model) : undefined;
    this.palette.rebuild();
    this.raster.schedule();
  }

  get mode(): VideoMode {
    const { regs } = this.state;
    if (this.chip.megaDrive || inMode4(this.state, this.chip)) return 'mode4';
    if (regs[1] & R1.M1) return 'text';
    if (regs[1] & R1.M3) return 'multicolor';
    return regs[0] & R0.M2 ? 'graphics2' : 'graphics1';
  }

  get activeLines(): number {
    return this.state.activeLines;
  }

  /** /INT is a level, not a pulse: a program that enables a pending interrupt is interrupted at once. */
  get irq(): boolean {
    const { status, regs, linePending } = this.state;
    return (
      ((status & Status.Frame) !== 0 && (regs[1] & R1.FrameIrq) !== 0) || (linePending && (regs[0] & R0.LineIrq) !== 0)
    );
  }

  /** Entry 0-31 as a pixel. In the TMS modes both halves are those modes' sixteen colours. */
  colour(index: number): number {
    return this.palette.colour(index) >>> 0;
  }

  /** Leaves layers out of the picture from now on. This does not affect emulation. */
  hide(layers: { background: boolean; sprites: boolean }): void {
    this.renderer.hidesBackground = layers.background;
    this.renderer.hidesSprites = layers.sprites;
  }

  readStatus(clock: number): number {
    const { state } = this;
    this.raster.sweepTo(clock);
    const { status } = state;
    state.status &= Status.SpriteNumber;
    state.linePending = state.secondByte = false;
    if (this.chip.megaDrive) return status | this.raster.megaDriveStatus(clock);
    return inMode4(state, this.chip) ? status | Status.SpriteNumber : status;
  }

  /** Where a byte for the data port would go. One that comes too soon takes the place of the one that still waits. */
  writeAddressAt(clock: number): number {
    const { address, busyUntil, busyWithData } = this.state;
    return clock < busyUntil && busyWithData ? (address - 1) & 0x3fff : address;
  }

  readData(clock: number): number {
    const { state } = this;
    state.secondByte = false;
    if (clock < state.busyUntil) return state.staleBuffer;
    const value = state.readBuffer;
    this.readAhead(clock, true);
    return value;
  }

  /** Returns whether that wrote a register. */
  writeControl(clock: number, value: number): boolean {
    const { state, chip } = this;
    state.secondByte = !state.secondByte;
    state.busyUntil = 0;
    if (state.secondByte) {
      state.firstByte = value;
      if (!chip.megaDrive) state.address = (state.address & 0x3f00) | value;
      return false;
    }
    state.address = ((value & 0x3f) << 8) | state.firstByte;
    state.code = chip.tms9918 ? Math.min(value >> 6, Code.WriteRegister) : value >> 6;
    if (state.code === Code.ReadVram) this.readAhead(clock, false);
    if (state.code !== Code.WriteRegister) return false;
    this.writeRegister(clock, value & (chip.tms9918 ? 7 : chip.megaDrive ? 31 : 15), state.firstByte);
    return true;
  }

  writeData(clock: number, value: number): void {
    const { state, chip } = this;
    const address = this.writeAddressAt(clock);
    const isOnTime = address === state.address;
    state.secondByte = false;
    state.address = (address + 1) & 0x3fff;
    if (!chip.megaDrive) state.readBuffer = value;
    if (state.code < (chip.megaDrive ? Code.WriteRegister : Code.WriteCram)) {
      this.writeVram(clock, address, value);
      if (!this.accessEnds) return;
      state.staleBuffer = state.readBuffer;
      if (isOnTime) this.waitForSlot(this.accessEnds, clock, true);
    } else if (!chip.handheld) {
      this.writeCram(clock, address & 31, value);
      this.leaveDot(clock, address & 31);
    } else if (address & 1) {
      this.writeCram(clock, address & 62, state.cramLatch);
      this.writeCram(clock, address & 63, value);
      this.leaveDot(clock, (address & 63) >> 1);
    } else {
      state.cramLatch = value;
    }
  }

  writeVram(clock: number, address: number, value: number): void {
    const { state, raster, sprites } = this;
    this.written[Cell.Vram + address] = 1;
    if (state.vram[address] === value) return;
    raster.runTo(clock);
    if (raster.readsVram) {
      raster.drawFetched(clock);
      if (sprites.holdsY(address)) raster.scanSpritesTo(clock);
    }
    state.vram[address] = value;
    this.patterns.update(address, value);
    this.renderer.tilemap.vramChanged(address);
    if ((address & ~63) === sprites.table) sprites.stale = true;
  }

  writeCram(clock: number, offset: number, value: number): void {
    const { handheld } = this.chip;
    const stored = value & this.cramMask(offset);
    this.written[Cell.Cram + offset] = 1;
    if (this.state.cram[offset] === stored) return;
    this.raster.drawTo(clock);
    this.state.cram[offset] = stored;
    this.palette.update(handheld ? offset >> 1 : offset);
    this.renderer.tilemap.invalidate();
  }

  writeRegister(clock: number, index: number, value: number): void {
    const { state, raster } = this;
    this.written[Cell.VdpRegister + index] = 1;
    if (index >= state.regs.length || state.regs[index] === value) return;
    if (index >= 8) {
      raster.runTo(clock);
      state.regs[index] = value;
      // X scroll is latched on the last cycle of the line before, except on a Mega Drive.
      const inTime = clock - state.lineStart < Line.Cycles - 1 || this.chip.megaDrive;
      if (index === 8 && inTime) state.nextScrollX = value;
      return;
    }
    raster.drawTo(clock);
    const changed = state.regs[index] ^ value;
    const movesSprites = index === 5 || (index === 1 && (changed & (R1.Zoom | R1.LargeSprites)) !== 0);
    if (movesSprites) raster.scanSpritesTo(clock);
    if (index >= 2 && index <= 4) raster.drawFetched(clock);
    state.regs[index] = value;
    if (index === 1 && changed & R1.Display) state.showing = (value & R1.Display) !== 0 && state.sweptX <= 0;
    if (index === 7) this.palette.update(0);
    const modeChanged = index === 0 && (changed & R0.M4) !== 0;
    if (modeChanged) {
      this.palette.rebuild();
      this.sprites.restartScan();
    }
    if (modeChanged || (index >= 2 && index <= 4)) this.renderer.tilemap.invalidate();
    if (movesSprites) this.sprites.stale = true;
    if (index > 1) return;
    raster.latchHeight();
    raster.schedule();
  }

  /** Closes the frame that has ended, and moves the clock's origin there. Returns its length in cycles. */
  closeFrame(): number {
    const { state } = this;
    const cycles = state.lineStart;
    state.lineStart = state.busyUntil = 0;
    state.frameEnded = false;
    this.raster.schedule();
    return cycles;
  }

  /** For power-on. It does not count as writing. */
  fillMemory(nextByte: () => number): void {
    const { state } = this;
    state.vram.set(state.vram.map(nextByte));
    if (!this.chip.tms9918) state.cram.set(state.cram.map((_, offset) => nextByte() & this.cramMask(offset)));
    this.restore(state);
  }

  restore(saved: VdpState): void {
    const { state } = this;
    restoreFields(state, saved);
    if (!this.accessEnds) state.busyUntil = 0;
    this.patterns.rebuild(state.vram);
    this.palette.rebuild();
    this.sprites.stale = true;
    this.renderer.restored();
    this.raster.schedule();
  }

  private cramMask(offset: number): number {
    return !this.chip.handheld ? 0x3f : offset & 1 ? 0x0f : 0xff;
  }

  private readAhead(clock: number, isData: boolean): void {
    const { state } = this;
    if (this.accessEnds) {
      state.staleBuffer = state.readBuffer;
      this.waitForSlot(this.accessEnds, clock, isData);
    }
    state.readBuffer = state.vram[state.address];
    state.address = (state.address + 1) & 0x3fff;
  }

  /** The access itself is carried out at once. Only another that comes before its slot can tell the difference. */
  private waitForSlot(ends: Uint16Array, clock: number, isData: boolean): void {
    const { state } = this;
    this.raster.runTo(clock);
    const { line, activeLines, lineStart, regs } = state;
    state.busyUntil = 0;
    if (line >= activeLines || !(regs[1] & R1.Display)) return;
    // The text and multicolour modes fetch so little that the CPU cannot outrun them.
    if (regs[1] & (R1.M1 | R1.M3) && !inMode4(state, this.chip)) return;
    const end = ends[clock - lineStart];
    state.busyUntil = lineStart + (line + 1 < activeLines ? end : Math.min(end, Line.Cycles));
    state.busyWithData = isData;
  }

  /** CRAM has one port, so while the CPU writes a colour the beam shows that one. */
  private leaveDot(clock: number, index: number): void {
    if (!this.accessEnds || !inMode4(this.state, this.chip)) return;
    this.raster.drawTo(clock);
    if (this.raster.output) this.renderer.dot(this.palette.pixels[index]);
  }
}
