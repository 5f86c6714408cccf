const DAMP = 0;
const ATTACK = 1;
const DECAY = 2;
const SUSTAIN = 3;
export const RELEASE = 4;

/** Attenuations count steps of 0.375 dB. */
export const MAX_ATTENUATION = 127;
/** From this envelope level on, an operator is silent. */
const SILENT = 124;
/** A phase is 10 bits of sine index above 9 bits of fraction. */
export const PHASE_MASK = 0x7ffff;
export const PHASE_FRACTION_BITS = 9;
/** The chip's sample counter, which times every envelope and both LFOs. */
export const COUNTER_MASK = 0xffff;

const DAMP_RATE = 12;
const SUSTAIN_PEDAL_RATE = 5;
const PERCUSSIVE_RELEASE_RATE = 7;

/** Twice the frequency multiple. */
const MULTIPLES = [1, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 20, 24, 24, 30, 30];
/** The attenuation at 6 dB an octave in block 7, by the top four bits of the F-number. */
const KEY_SCALE_LEVELS = [0, 48, 64, 74, 80, 86, 90, 94, 96, 100, 102, 104, 106, 108, 110, 112];
/** A rate's low two bits choose on which four to seven of each eight turns the envelope moves. */
const TURNS = [0b10101010, 0b10111010, 0b11101110, 0b11111110];

const NEGATIVE = 0x8000;
const WAVE_LENGTH = 1024;

/** The sine, then the half sine, as attenuation in 256ths of a halving. The chip multiplies by adding these. */
const LOG_WAVES = Uint16Array.from({ length: 2 * WAVE_LENGTH }, (_, i) => {
  const sine = Math.sin(((i + 0.5) * 2 * Math.PI) / WAVE_LENGTH);
  if (sine > 0) return Math.round(-Math.log2(sine) * 256);
  return NEGATIVE | (i < WAVE_LENGTH ? Math.round(-Math.log2(-sine) * 256) : 0xfff);
});
const POWERS = Uint16Array.from({ length: 256 }, (_, i) => 2 * Math.round(2 ** ((255 - i) / 256) * 1024));

/** A 13-bit sample of `wave`. Negative values are ones' complement, as on the chip, which has two zeros. */
export function waveAt(wave: number, index: number, attenuation: number): number {
  const entry = LOG_WAVES[wave + (index & (WAVE_LENGTH - 1))];
  const log = (entry & ~NEGATIVE) + (attenuation << 4);
  return (POWERS[log & 0xff] >> (log >> 8)) ^ -(entry >> 15);
}

/** The channel settings that both of its operators use. */
export interface Note {
  fNumber: number;
  block: number;
  sustainPedal: boolean;
}

/** One of the 18 oscillators with its envelope. Only `phase`, `level` and `stage` are state; `configure` sets the rest. */
export class Operator {
  phase = 0;
  level = MAX_ATTENUATION;
  stage = RELEASE;
  /** Which waveform, for `waveAt`. */
  wave = 0;
  private tremolo = false;
  private vibratoDepth = 0;
  private fNumber = 0;
  private block = 0;
  private multiple = 0;
  private baseAttenuation = 0;
  private sustainLevel = 0;
  /** The effective rate, 0-63, in each stage. */
  private readonly rates = new Uint8Array(RELEASE + 1);
  /** The envelope can change only on samples where these bits of the counter are all zero. */
  private waitMask = COUNTER_MASK;

  /** `side` is 0 for the modulator and 1 for the carrier. `volume` is undefined for an operator that only modulates. */
  configure(settings: Uint8Array, side: number, note: Note, volume: number | undefined): void {
    const flags = settings[side];
    const sustained = (flags & 0x20) !== 0;
    this.tremolo = (flags & 0x80) !== 0;
    this.vibratoDepth = flags & 0x40 ? note.fNumber >> 6 : 0;
    this.multiple = MULTIPLES[flags & 15];
    this.fNumber = note.fNumber;
    this.block = note.block;
    this.wave = settings[3] & (8 << side) ? WAVE_LENGTH : 0;
    this.sustainLevel = settings[6 + side] >> 4;

    const keyScale = settings[2 + side] >> 6;
    const scaled = Math.max(0, KEY_SCALE_LEVELS[note.fNumber >> 5] - 16 * (7 - note.block));
    const chosen = volume === undefined ? 2 * (settings[2] & 0x3f) : 8 * volume;
    this.baseAttenuation = chosen + (keyScale === 0 ? 0 : scaled >> (3 - keyScale));

    const faster = ((note.block << 1) | (note.fNumber >> 8)) >> (flags & 0x10 ? 0 : 2);
    const releaseRate = settings[6 + side] & 15;
    const keyOffRate = note.sustainPedal ? SUSTAIN_PEDAL_RATE : sustained ? releaseRate : PERCUSSIVE_RELEASE_RATE;
    this.rates[DAMP] = effectiveRate(DAMP_RATE, faster);
    this.rates[ATTACK] = effectiveRate(settings[4 + side] >> 4, faster);
    this.rates[DECAY] = effectiveRate(settings[4 + side] & 15, faster);
    this.rates[SUSTAIN] = sustained ? 0 : effectiveRate(releaseRate, faster);
    // A modulator has no release: the timbre holds while the carrier fades.
    this.rates[RELEASE] = volume === undefined ? 0 : effectiveRate(keyOffRate, faster);
    this.schedule();
  }

  /** A new note first damps what is left of the old one. */
  setKey(down: boolean): void {
    if (down === this.keyDown) return;
    this.stage = down ? DAMP : RELEASE;
    this.schedule();
  }

  get keyDown(): boolean {
    return this.stage !== RELEASE;
  }

  get silent(): boolean {
    return this.level >= SILENT;
  }

  /** The envelope will stay as it is until a register is written. */
  get settled(): boolean {
    return this.waitMask === COUNTER_MASK;
  }

  attenuation(tremoloDepth: number): number {
    return Math.min(MAX_ATTENUATION, this.baseAttenuation + this.level + (this.tremolo ? tremoloDepth : 0));
  }

  /** Vibrato is a triangle of eight steps, each 1024 samples long. */
  phaseStep(counter: number): number {
    const step = counter >> 10;
    const depth = step & 1 ? this.vibratoDepth >> 1 : step & 2 ? this.vibratoDepth : 0;
    return (((2 * this.fNumber + (step & 4 ? -depth : depth)) * this.multiple) << this.block) >> 2;
  }

  /** How many samples from `counter` on keep the level that `clockEnvelope` has just set. */
  steadyFor(counter: number): number {
    const mask = this.waitMask;
    if (((counter + 1) & mask) === 0) return 1;
    const span = mask | (mask - 1);
    return span + 1 - (counter & span);
  }

  /** Returns true when a note starts, which is when the chip resets phases. */
  clockEnvelope(counter: number): boolean {
    if ((counter & this.waitMask) !== 0) return false;
    const starts = this.stage === DAMP && this.silent;
    const rate = this.rates[this.stage];
    if (starts) {
      this.stage = ATTACK;
      if (this.rates[ATTACK] >= 60) this.level = 0;
    } else if (this.stageDone) {
      this.stage++;
    } else if (this.stage === ATTACK) {
      this.level = levelAfterAttack(this.level, rate, counter);
    } else {
      this.level += decayStep(rate, counter);
      if (this.silent && this.stage !== DAMP) this.level = MAX_ATTENUATION;
    }
    this.schedule();
    return starts;
  }

  private get stageDone(): boolean {
    if (this.stage === DAMP) return this.silent;
    if (this.stage === ATTACK) return this.level === 0;
    return this.stage === DECAY && this.level >> 3 === this.sustainLevel;
  }

  private schedule(): void {
    const speed = this.rates[this.stage] >> 2;
    const attacking = this.stage === ATTACK;
    if (this.stageDone) this.waitMask = 0;
    else if (speed === 0 || (attacking ? speed === 15 : this.level === MAX_ATTENUATION)) this.waitMask = COUNTER_MASK;
    // A slow attack moves on four samples in a row.
    else this.waitMask = (0x1fff >> speed) & (attacking ? ~3 : ~0);
  }
}

function effectiveRate(rate: number, faster: number): number {
  return rate === 0 ? 0 : Math.min(63, 4 * rate + faster);
}

function slowTurn(rate: number, counter: number): number {
  return (TURNS[rate & 3] >> ((counter >> (13 - (rate >> 2))) & 7)) & 1;
}

/** The fastest rates move on every sample, and go twice as far in some groups of four. */
function fastTurn(rate: number, counter: number): number {
  return (TURNS[rate & 3] >> ((counter >> 1) & 6)) & 1;
}

function levelAfterAttack(level: number, rate: number, counter: number): number {
  const speed = rate >> 2;
  if (speed === 0 || speed === 15) return level;
  if (speed >= 12) return level - (level >> (16 - speed - fastTurn(rate, counter))) - 1;
  return slowTurn(rate, counter) ? level - (level >> 4) - 1 : level;
}

function decayStep(rate: number, counter: number): number {
  const speed = rate >> 2;
  if (speed === 0) return 0;
  if (speed < 13) return slowTurn(rate, counter);
  if (speed === 13) return fastTurn(rate, counter) | (counter & 1);
  return speed === 14 ? 1 + fastTurn(rate, counter) : 2;
}
