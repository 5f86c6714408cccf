import { FETCH_LEAD, spritesScannedAt } from './access-slots';
import type { Chip } from './chips';
import type { Renderer } from './renderer';
import type { Sprites } from './sprites';
import { inMode4, R0, R1, Status, type VdpState } from './state';
import { hCounterAt, Line, STANDARDS, xAt, type Standard } from './timing';

/** Sprites that start above the picture still collide on this many lines of the top border. */
const SPRITE_LINES_ABOVE = 15;

/** A Mega Drive raises the collision flag for a whole line here, in the left border. */
const MEGA_DRIVE_COLLISION_X = -25;

const MEGA_DRIVE_BLANKING_CYCLES = 40;

/** What a Light Phaser sees: a few lines around its aim, each a little after the beam has passed, and for a while. */
const enum Light {
  Lines = 4,
  Delay = 29,
  Pixels = 60,
}

/** Moves the beam, and does what the VDP does by the clock: counters, latches, flags and interrupts. */
export class Raster {
  output = true;
  /** No interrupt can arise, and the frame cannot end, before this clock. */
  nextEvent = 0;

  constructor(
    private readonly state: VdpState,
    private readonly chip: Chip,
    private readonly standard: Standard,
    private readonly sprites: Sprites,
    private readonly renderer: Renderer,
  ) {}

  /** A Mega Drive's V counter steps a cycle after its flags do. */
  vCounterAt(clock: number): number {
    const { state } = this;
    const { activeLines } = state;
    const { lines, lastCountedLine } = this.standard;
    const line = this.chip.megaDrive && clock === state.lineStart ? state.line - 1 : state.line;
    return (line <= lastCountedLine[activeLines] ? line : line - lines) & 0xff;
  }

  /** A Mega Drive's line starts three pixels further along its H counter. */
  hCounterAt(clock: number): number {
    return hCounterAt(xAt(clock - this.state.lineStart + (this.chip.megaDrive ? 2 : 0)));
  }

  /** A Mega Drive's status also tells the television standard and where the beam is. */
  megaDriveStatus(clock: number): number {
    const { line, activeLines, lineStart, regs } = this.state;
    const vertical = (line >= activeLines && line < this.standard.lines - 1) || !(regs[1] & R1.Display);
    return (
      (this.standard === STANDARDS.pal ? Status.Pal : 0) |
      (clock - lineStart < MEGA_DRIVE_BLANKING_CYCLES ? Status.HorizontalBlanking : 0) |
      (vertical ? Status.VerticalBlanking : 0)
    );
  }

  seesLight(clock: number): boolean {
    const since = xAt(clock - this.state.lineStart) - this.state.lightX - Light.Delay;
    return this.lineIsLit && since > 0 && since <= Light.Pixels;
  }

  /** Brings the line, the flags that belong to a line's start, and the interrupts up to `clock`. */
  runTo(clock: number): void {
    const { state } = this;
    if (clock - state.lineStart >= Line.Cycles || state.lineCounterExpired) this.runLines(clock);
  }

  /** Also handles collisions and the Light Phaser along the line. */
  sweepTo(clock: number): void {
    this.runTo(clock);
    this.sweep(xAt(clock - this.state.lineStart));
  }

  /** Also draws. Call before changing anything that the picture shows. */
  drawTo(clock: number): void {
    this.sweepTo(clock);
    if (this.output) this.renderer.drawTo(this.state.sweptX);
  }

  /**
   * Call in place of `drawTo` before changing what the VDP reads ahead of the beam. The columns that it
   * has fetched are drawn now. The beam passes them before the CPU can reach a colour or another register.
   */
  drawFetched(clock: number): void {
    const { state } = this;
    this.runTo(clock);
    if (state.line >= state.activeLines || !state.showing) return;
    this.sweep(xAt(clock - state.lineStart));
    state.fetchedX = Math.max(state.fetchedX, this.fetchedEnd);
    if (this.output) this.renderer.drawTo(state.fetchedX);
  }

  /** False in most of vertical blanking. */
  get readsVram(): boolean {
    const { line, activeLines } = this.state;
    return line < activeLines || line >= this.standard.lines - SPRITE_LINES_ABOVE - 1;
  }

  /** Where the columns end that have been fetched so far. */
  get fetchedEnd(): number {
    const { state } = this;
    const isScrolled = inMode4(state, this.chip) && !(state.regs[0] & R0.LockTop && state.line < 16);
    return Math.min(((state.sweptX + FETCH_LEAD) | 7) + 1 + (isScrolled ? state.scrollX & 7 : 0), Line.Width);
  }

  /** Call before changing a sprite's Y, the size of sprites or their table: the next line's are chosen during this one. */
  scanSpritesTo(clock: number): void {
    const { state } = this;
    const { lines } = this.standard;
    this.runTo(clock);
    const next = state.line + 1;
    if (next >= state.activeLines && next < lines - SPRITE_LINES_ABOVE) return;
    const end = spritesScannedAt(xAt(clock - state.lineStart), inMode4(state, this.chip));
    this.sprites.scan(next < state.activeLines ? next : next - lines, end);
  }

  /** A new height applies at once while the beam is above line 192, and otherwise from the next line 0. */
  latchHeight(): void {
    const { state } = this;
    if (state.line >= 192) return;
    const { regs } = state;
    const tall = this.chip.tallModes && (regs[0] & (R0.M4 | R0.M2)) === (R0.M4 | R0.M2);
    const choice = tall ? regs[1] & (R1.M1 | R1.M3) : 0;
    const height = choice === R1.M1 ? 224 : choice === R1.M3 ? 240 : 192;
    if (height === state.activeLines) return;
    state.activeLines = height;
    this.sprites.stale = true;
    this.renderer.heightChanged();
  }

  schedule(): void {
    const { line, lineStart, activeLines, regs, lineCounter, lineCounterExpired, frameEnded } = this.state;
    const { lines } = this.standard;
    let next = line < activeLines ? activeLines : line === activeLines ? line + 1 : Math.max(line + 1, lines - 1);
    if (regs[0] & R0.LineIrq && line < activeLines) next = Math.min(next, line + lineCounter + 1);
    this.nextEvent = lineStart + (frameEnded ? 0 : lineCounterExpired ? 1 : (next - line) * Line.Cycles);
  }

  private get lineIsLit(): boolean {
    const { lightY, line, activeLines } = this.state;
    return lightY >= 0 && line < activeLines && Math.abs(line - lightY) <= Light.Lines;
  }

  private runLines(clock: number): void {
    const { state } = this;
    for (;;) {
      if (state.lineCounterExpired && clock > state.lineStart) {
        state.lineCounterExpired = false;
        state.linePending = true;
      }
      if (clock - state.lineStart < Line.Cycles) break;
      this.sweep(Line.EndX);
      if (this.output) this.renderer.drawTo(Line.EndX);
      this.startLine();
      this.sprites.restartScan();
    }
    this.schedule();
  }

  private sweep(to: number): void {
    const { state } = this;
    const from = state.sweptX;
    if (to <= from) return;
    state.sweptX = to;
    if (state.strips > 1 && !(state.status & Status.Collision) && state.showing) {
      const collided = this.chip.megaDrive
        ? from <= MEGA_DRIVE_COLLISION_X && to > MEGA_DRIVE_COLLISION_X && this.sprites.collide(0, Line.Width)
        : this.sprites.collide(from, to);
      if (collided) state.status |= Status.Collision;
    }
    if (this.lineIsLit) {
      const x = state.lightX + Light.Delay;
      if (from <= x && x < to) state.hLatch = hCounterAt(x);
    }
  }

  private startLine(): void {
    const { state, chip } = this;
    const { regs } = state;
    const { lines } = this.standard;
    const line = (state.line = state.line + 1 === lines ? 0 : state.line + 1);
    state.lineStart += Line.Cycles;
    state.sweptX = state.fetchedX = this.renderer.drawnX = Line.FirstX;
    state.scrollX = state.nextScrollX;
    state.nextScrollX = regs[8];
    state.strips = 0;
    state.showing = (regs[1] & R1.Display) !== 0;
    if (line === 0) {
      state.scrollY = regs[9];
      this.latchHeight();
    }

    const { activeLines } = state;
    if (line > activeLines) {
      state.lineCounter = regs[10];
    } else if (state.lineCounter-- === 0) {
      state.lineCounter = regs[10];
      state.lineCounterExpired = !chip.tms9918;
    }

    const mode4 = inMode4(state, chip);
    if (line < activeLines) {
      // Only the Master System's and Game Gear's chips look for sprites while the display is off.
      if (!state.showing && (chip.tms9918 || chip.megaDrive)) return;
      if (mode4) this.sprites.fetchMode4(line);
      else if (!(regs[1] & R1.M1) && !chip.megaDrive) this.sprites.fetchTms(line);
    } else if (line === activeLines) {
      state.frameEnded = true;
    } else if (line === activeLines + 1) {
      state.status |= Status.Frame;
    } else if (line >= lines - SPRITE_LINES_ABOVE) {
      if (mode4 && !chip.megaDrive) this.sprites.fetchMode4(line - lines);
      if (line === lines - 1) this.samplePause();
    }
  }

  private samplePause(): void {
    const { state } = this;
    if (state.pauseHeld && !state.pauseSampled) state.nmiPending = true;
    state.pauseSampled = state.pauseHeld;
  }
}
