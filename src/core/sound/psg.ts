import type { StepBuffer } from './step-buffer';

export type PsgKind = 'sega' | 'ti';

const NOISE = 3;
/** The counters tick once in 16 Z80 cycles. */
const TICK = 16;
const LATCH = 0x80;
const NOISE_WHITE = 0x04;
const NOISE_RATE = 0x03;
const RATE_FROM_TONE_2 = 3;
/** A period up to this is above 22 kHz. Only its average is heard, which is how programs play samples. */
const MAX_ULTRASONIC_PERIOD = 5;
const FULL_VOLUME = 4200;
/** Each step of attenuation is 2 dB, and the last is silence. */
const VOLUMES = Int32Array.from({ length: 16 }, (_, n) => (n === 15 ? 0 : Math.round(FULL_VOLUME * 10 ** (-n / 10))));

const CHIPS = {
  sega: { noiseBits: 16, noiseTap: 3, periodZero: 1 },
  ti: { noiseBits: 15, noiseTap: 1, periodZero: 0x400 },
} as const;

export class PsgState {
  readonly periods = new Uint16Array(3);
  readonly attenuations = new Uint8Array(4).fill(15);
  noiseControl = 0;
  /** The register that a data byte goes to: channel times two, plus one for its attenuation. */
  latched = 0;
  /** Game Gear port 6: channels 0-3 on the right in the low bits, and on the left in the high ones. */
  stereo = 0xff;
  /** The cycle on which each channel's counter next runs out. */
  readonly due = new Int32Array(4);
  /** The flip-flop that each counter toggles. */
  readonly flipFlops = new Uint8Array(4);
  shiftRegister = 0;
}

/** The SN76489, and Sega's copy of it inside the VDP. */
export class Psg {
  readonly state = new PsgState();
  /** While false, the chip runs but adds nothing to the buffers. */
  output = true;
  /** A bit for each channel that is left out of the mix. */
  silenced = 0;
  private muted = false;
  private readonly noiseTop: number;
  private readonly noiseTap: number;
  private readonly periodZero: number;

  /** `excess` carries what the right side has more than the left, so it is silent unless a Game Gear pans. */
  constructor(
    kind: PsgKind,
    private readonly left: StepBuffer,
    private readonly excess: StepBuffer,
  ) {
    this.noiseTop = CHIPS[kind].noiseBits - 1;
    this.noiseTap = CHIPS[kind].noiseTap;
    this.periodZero = CHIPS[kind].periodZero;
    this.state.shiftRegister = 1 << this.noiseTop;
  }

  write(cycle: number, value: number): void {
    const { state } = this;
    if (value & LATCH) state.latched = (value >> 4) & 7;
    const channel = state.latched >> 1;
    this.runChannel(channel, cycle);
    const before = this.level(channel);
    if (state.latched & 1) {
      state.attenuations[channel] = value & 15;
    } else if (channel === NOISE) {
      this.writeNoiseControl(cycle, value);
    } else {
      if (channel === 2) this.runChannel(NOISE, cycle);
      const period = state.periods[channel];
      state.periods[channel] = value & LATCH ? (period & 0x3f0) | (value & 15) : ((value & 0x3f) << 4) | (period & 15);
    }
    this.emit(channel, cycle, this.level(channel) - before);
  }

  /** Changes which sides each channel reaches, and whether the chip is heard at all. */
  route(cycle: number, stereo: number, muted: boolean): void {
    if (stereo === this.state.stereo && muted === this.muted) return;
    this.run(cycle);
    for (let channel = 0; channel <= NOISE; channel++) this.emit(channel, cycle, -this.level(channel));
    this.state.stereo = stereo;
    this.muted = muted;
    for (let channel = 0; channel <= NOISE; channel++) this.emit(channel, cycle, this.level(channel));
  }

  /** Call when the state has been replaced. */
  restored(muted: boolean): void {
    this.muted = muted;
  }

  endFrame(cycles: number): void {
    this.run(cycles);
    for (let channel = 0; channel <= NOISE; channel++) this.state.due[channel] -= cycles;
  }

  /** Ticks between two toggles of a channel's flip-flop. */
  ticksOf(channel: number): number {
    const { periods, noiseControl } = this.state;
    if (channel !== NOISE) return periods[channel] || this.periodZero;
    const rate = noiseControl & NOISE_RATE;
    return rate === RATE_FROM_TONE_2 ? periods[2] || this.periodZero : 16 << rate;
  }

  /** A tone's pitch, or how often the noise register shifts. */
  hertzOf(channel: number, clockHz: number): number {
    return clockHz / (2 * TICK * this.ticksOf(channel));
  }

  private writeNoiseControl(cycle: number, value: number): void {
    const { state } = this;
    state.noiseControl = value & 7;
    state.shiftRegister = 1 << this.noiseTop;
    if ((value & NOISE_RATE) !== RATE_FROM_TONE_2) return;
    this.runChannel(2, cycle);
    state.due[NOISE] = state.due[2];
  }

  private run(cycle: number): void {
    for (let channel = 0; channel <= NOISE; channel++) this.runChannel(channel, cycle);
  }

  private runChannel(channel: number, cycle: number): void {
    if (this.state.due[channel] >= cycle) return;
    if (channel === NOISE) this.runNoise(cycle);
    else this.runTone(channel, cycle);
  }

  private runTone(channel: number, cycle: number): void {
    const { due, flipFlops, attenuations } = this.state;
    const ticks = this.ticksOf(channel);
    const interval = ticks * TICK;
    const volume = VOLUMES[attenuations[channel]];
    const toggles = ((cycle - due[channel] + interval - 1) / interval) | 0;
    if (volume !== 0 && ticks > MAX_ULTRASONIC_PERIOD && this.output) {
      let height = flipFlops[channel] ? -volume : volume;
      for (let at = due[channel]; at < cycle; at += interval, height = -height) this.emit(channel, at, height);
    }
    due[channel] += toggles * interval;
    flipFlops[channel] ^= toggles & 1;
  }

  /** The register shifts when its flip-flop rises, and its lowest bit is the output. */
  private runNoise(cycle: number): void {
    const { state, noiseTop, noiseTap } = this;
    const interval = this.ticksOf(NOISE) * TICK;
    const volume = this.output ? VOLUMES[state.attenuations[NOISE]] : 0;
    const white = state.noiseControl & NOISE_WHITE ? 1 : 0;
    let bits = state.shiftRegister;
    for (let at = state.due[NOISE] + state.flipFlops[NOISE] * interval; at < cycle; at += 2 * interval) {
      const before = bits & 1;
      bits = (bits >> 1) | ((before ^ ((bits >> noiseTap) & white)) << noiseTop);
      if (volume !== 0 && (bits & 1) !== before) this.emit(NOISE, at, before ? -volume : volume);
    }
    state.shiftRegister = bits;
    const toggles = ((cycle - state.due[NOISE] + interval - 1) / interval) | 0;
    state.due[NOISE] += toggles * interval;
    state.flipFlops[NOISE] ^= toggles & 1;
  }

  private level(channel: number): number {
    const { attenuations, flipFlops, shiftRegister } = this.state;
    const volume = VOLUMES[attenuations[channel]];
    if (channel === NOISE) return volume * (shiftRegister & 1);
    return this.ticksOf(channel) <= MAX_ULTRASONIC_PERIOD ? volume >> 1 : volume * flipFlops[channel];
  }

  private emit(channel: number, cycle: number, height: number): void {
    if (height === 0 || this.muted || !this.output || (this.silenced >> channel) & 1) return;
    const onLeft = (this.state.stereo >> (channel + 4)) & 1;
    const onRight = (this.state.stereo >> channel) & 1;
    if (onLeft) this.left.addStep(cycle, height);
    if (onLeft !== onRight) this.excess.addStep(cycle, onRight ? height : -height);
  }
}
