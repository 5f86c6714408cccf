import { BUTTONS } from './buttons';
import type { MachineConfig } from './config';
import { Line } from './vdp/timing';
import type { Vdp } from './vdp/vdp';

/** Port $3F, for port A; port B's bits are two higher. A pin is an input while its direction bit is set. */
const enum Pin {
  TrIsInput = 0x01,
  ThIsInput = 0x02,
  ThLevel = 0x20,
}

/** In this many cycles a paddle shows both halves of its position: its clock runs at about 8 kHz. */
export const PADDLE_PERIOD = 448;

export class ControllerState {
  buttons = 0;
  /** In pixels of the active area. */
  pointerX = 128;
  pointerY = -1;
  ioControl = 0xff;
  /** How far through its period the paddle was at clock 0. */
  paddlePhase = 0;
}

/** The two controller ports, and the buttons on the console itself. */
export class Controllers {
  readonly state = new ControllerState();

  constructor(
    private readonly config: MachineConfig,
    private readonly vdp: Vdp,
  ) {}

  setButtons(buttons: number): void {
    const { model, cartridge } = this.config;
    this.state.buttons = buttons;
    // A Game Gear has no Pause button, but Start acts as Pause in a Master System game.
    const pause = model !== 'gg' ? BUTTONS.pause : cartridge === 'gg' ? 0 : BUTTONS.pause | BUTTONS.start;
    this.vdp.state.pauseHeld = (buttons & pause) !== 0;
  }

  setPointer(x: number, y: number): void {
    this.state.pointerX = Math.floor(x) | 0;
    this.state.pointerY = Math.floor(y) | 0;
    this.updateLightSensor();
  }

  writeControl(clock: number, value: number): void {
    const { raster, state } = this.vdp;
    raster.sweepTo(clock);
    if (thLevels(value) & ~thLevels(this.state.ioControl)) state.hLatch = raster.hCounterAt(clock);
    this.state.ioControl = value;
    this.syncPaddleToTh(clock, value);
    this.updateLightSensor();
  }

  /** Moves the clock's origin forward. */
  rebase(cycles: number): void {
    this.state.paddlePhase = (this.state.paddlePhase + cycles) % PADDLE_PERIOD;
  }

  /** Port $DC: all of port A, and up and down of port B. */
  readFirst(clock: number): number {
    const pads = ~this.state.buttons & 0xff;
    const { controller } = this.config;
    // A Light Phaser has only its trigger, where a pad has button 1.
    const value = controller === 'pad' ? pads : controller === 'phaser' ? pads | 0x2f : this.readPaddle(clock, pads);
    return this.withOutputLevel(value, 0x20, Pin.TrIsInput);
  }

  /** Port $DD: the rest of port B, Reset, and both TH pins. */
  readSecond(clock: number): number {
    const { model } = this.config;
    const hasReset = model === 'sms1' || model === 'sms2';
    let value = ~(this.state.buttons >> 8) & (hasReset ? 0x1f : 0x0f);
    value |= hasReset ? 0xe0 : model === 'md' ? 0xd0 : 0xf0;
    if (this.vdp.state.lightY >= 0) {
      this.vdp.raster.runTo(clock);
      if (this.vdp.raster.seesLight(clock)) value &= ~0x40;
    }
    value = this.withOutputLevel(value, 0x08, Pin.TrIsInput << 2);
    value = this.withOutputLevel(value, 0x40, Pin.ThIsInput);
    return this.withOutputLevel(value, 0x80, Pin.ThIsInput << 2);
  }

  /** A pin that is an output reads back its level, but as 0 on a Japanese console: games detect the region that way. */
  private withOutputLevel(value: number, bit: number, direction: number): number {
    const { ioControl } = this.state;
    if (ioControl & direction) return value;
    return ioControl & (direction << 4) && !this.config.japanese ? value | bit : value & ~bit;
  }

  /** TR says which half of the position is on the direction pins. */
  private readPaddle(clock: number, pads: number): number {
    const { paddlePhase, pointerX } = this.state;
    const position = Math.max(0, Math.min(0xff, pointerX));
    const high = (clock + paddlePhase) % PADDLE_PERIOD >= PADDLE_PERIOD / 2;
    return (pads & 0xd0) | (high ? 0x20 | (position >> 4) : position & 15);
  }

  /** The paddle that was sold runs on its own clock. Games on export consoles expect one that follows TH. */
  private syncPaddleToTh(clock: number, ioControl: number): void {
    if (ioControl & Pin.ThIsInput || this.config.japanese) return;
    const start = ioControl & Pin.ThLevel ? PADDLE_PERIOD / 2 : 0;
    this.state.paddlePhase = (start + PADDLE_PERIOD - (clock % PADDLE_PERIOD)) % PADDLE_PERIOD;
  }

  private updateLightSensor(): void {
    const { pointerX, pointerY, ioControl } = this.state;
    const sensing = this.config.controller === 'phaser' && (ioControl & Pin.ThIsInput) !== 0;
    const onScreen = pointerX >= 0 && pointerX < Line.Width && pointerY >= 0 && pointerY < 240;
    this.vdp.state.lightX = sensing && onScreen ? pointerX : -1;
    this.vdp.state.lightY = sensing && onScreen ? pointerY : -1;
  }
}

/** The levels of both TH pins. One that is an input is pulled high. */
function thLevels(ioControl: number): number {
  return (ioControl | (ioControl << 4)) & (Pin.ThLevel | (Pin.ThLevel << 2));
}
