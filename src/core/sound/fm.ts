import { Channel, DRUM_GAIN, type SampleBlock } from './fm-channel';
import { Drums } from './fm-drums';
import { BASS_DRUM_INSTRUMENT, INSTRUMENT_NAMES, instrumentSettings } from './fm-instruments';
import { COUNTER_MASK } from './fm-operator';
import type { StepBuffer } from './step-buffer';

const CYCLES_PER_SAMPLE = 72;
const CHANNELS = 9;
const FIRST_DRUM_CHANNEL = 6;
const ALL_CHANNELS = (1 << CHANNELS) - 1;

const REG_RHYTHM = 0x0e;
const REG_F_NUMBER = 0x10;
const REG_KEY = 0x20;
const REG_VOICE = 0x30;
const RHYTHM_MODE = 0x20;
const KEY_DOWN = 0x10;
const SUSTAIN_PEDAL = 0x20;
/** The bits of the rhythm register that key the modulator and the carrier of channels 6-8. */
const DRUM_KEYS = [
  [0x10, 0x10],
  [0x01, 0x08],
  [0x04, 0x02],
];

/** Tremolo is a triangle of 210 steps, each 64 samples long: 3.7 Hz. */
export const TREMOLO_STEPS = 210;
const TREMOLO_STEP_LENGTH = 64;
/** Scales the 9-bit DAC to the PSG's level. */
const GAIN = 16;

export interface FmSnapshot {
  address: number;
  registers: Uint8Array;
  due: number;
  counter: number;
  tremoloStep: number;
  noise: number;
  dacLevel: number;
  /** For each channel, the modulator and then the carrier. */
  phases: Int32Array;
  levels: Uint8Array;
  stages: Uint8Array;
  /** For each channel, the modulator's last two outputs. */
  feedback: Int32Array;
}

export interface FmDescription {
  rhythm: boolean;
  channels: {
    instrument: string;
    attenuation: number;
    fNumber: number;
    block: number;
    /** The note's pitch, before the instrument's own multiples. */
    hz: number;
    keyOn: boolean;
    sustain: boolean;
  }[];
  /** In rhythm mode: high hat, snare, tom-tom and cymbal. The bass drum is channel 6. */
  drums: { attenuation: number; keyOn: boolean }[];
}

/** The YM2413: nine two-operator channels, or six and five drums. */
export class Fm {
  /** While false, envelopes and phases move but nothing is synthesised. */
  output = true;
  /** A bit for each voice that is left out of the mix: nine channels, then high hat, snare, tom-tom and cymbal. */
  silenced = 0;
  private audible = false;
  private address = 0;
  private readonly registers = new Uint8Array(0x40);
  /** The cycle of the next sample. */
  private due = 0;
  private counter = 0;
  private tremoloStep = 0;
  /** The level that was last written to the buffer, which takes differences. */
  private dacLevel = 0;
  private readonly channels = Array.from({ length: CHANNELS }, () => new Channel());
  private readonly operators = this.channels.flatMap(({ modulator, carrier }) => [modulator, carrier]);
  private readonly drums = new Drums(this.channels[7], this.channels[8]);
  /** No channel has anything to do until a register is written. */
  private idle = true;
  private readonly mix = new Int32Array(TREMOLO_STEP_LENGTH);
  private readonly samples: SampleBlock = { counter: 0, length: 0, tremolo: 0, mix: undefined };

  constructor(private readonly buffer: StepBuffer) {
    this.decode(ALL_CHANNELS);
  }

  writeAddress(value: number): void {
    this.address = value;
  }

  writeData(cycle: number, value: number): void {
    if (this.address >= this.registers.length) return;
    // Channel numbers 9-15 reach channels 0-6.
    const channel = (this.address & 15) % CHANNELS;
    const perChannel = this.address >= REG_F_NUMBER;
    const register = perChannel ? (this.address & 0x30) | channel : this.address;
    this.run(cycle);
    this.registers[register] = value;
    this.decode(perChannel ? 1 << channel : ALL_CHANNELS);
  }

  /** Whether the mixer lets the chip through. The chip keeps running either way. */
  setAudible(cycle: number, audible: boolean): void {
    this.run(cycle);
    this.audible = audible;
  }

  endFrame(cycles: number): void {
    this.run(cycles);
    this.due -= cycles;
  }

  snapshot(): FmSnapshot {
    const { address, due, counter, tremoloStep, dacLevel, operators, channels } = this;
    const snapshot = {
      ...{ address, registers: this.registers.slice(), due, counter, tremoloStep, noise: this.drums.noise, dacLevel },
      phases: new Int32Array(operators.length),
      levels: new Uint8Array(operators.length),
      stages: new Uint8Array(operators.length),
      feedback: new Int32Array(2 * CHANNELS),
    };
    operators.forEach((operator, i) => {
      snapshot.phases[i] = operator.phase;
      snapshot.levels[i] = operator.level;
      snapshot.stages[i] = operator.stage;
      snapshot.feedback[i] = i & 1 ? channels[i >> 1].older : channels[i >> 1].newer;
    });
    return snapshot;
  }

  restore(snapshot: FmSnapshot, audible: boolean): void {
    this.audible = audible;
    this.address = snapshot.address;
    this.registers.set(snapshot.registers);
    this.due = snapshot.due;
    this.counter = snapshot.counter;
    this.tremoloStep = snapshot.tremoloStep;
    this.drums.noise = snapshot.noise;
    this.dacLevel = snapshot.dacLevel;
    this.operators.forEach((operator, i) => {
      operator.phase = snapshot.phases[i];
      operator.level = snapshot.levels[i];
      operator.stage = snapshot.stages[i];
    });
    this.channels.forEach((channel, i) => {
      channel.newer = snapshot.feedback[2 * i];
      channel.older = snapshot.feedback[2 * i + 1];
    });
    this.decode(ALL_CHANNELS);
  }

  describe(clockHz: number): FmDescription {
    return {
      rhythm: this.rhythm,
      channels: this.channels.map(({ instrument, fNumber, block, sustainPedal, modulator, carrier }, i) => ({
        instrument: INSTRUMENT_NAMES[instrument],
        attenuation: this.registers[REG_VOICE + i] & 15,
        fNumber,
        block,
        hz: ((fNumber << block) * clockHz) / CYCLES_PER_SAMPLE / 2 ** 19,
        keyOn: modulator.keyDown || carrier.keyDown,
        sustain: sustainPedal,
      })),
      drums: this.operators.slice(this.rhythm ? -4 : Infinity).map(({ keyDown }, i) => ({
        attenuation: (this.registers[REG_VOICE + 7 + (i >> 1)] >> (i & 1 ? 0 : 4)) & 15,
        keyOn: keyDown,
      })),
    };
  }

  private get rhythm(): boolean {
    return (this.registers[REG_RHYTHM] & RHYTHM_MODE) !== 0;
  }

  private decode(channelBits: number): void {
    for (let index = 0; index < CHANNELS; index++) if (channelBits & (1 << index)) this.decodeChannel(index);
    this.idle = false;
  }

  private decodeChannel(index: number): void {
    const { registers } = this;
    const channel = this.channels[index];
    const key = registers[REG_KEY + index];
    const voice = registers[REG_VOICE + index];
    const drum = this.rhythm ? index - FIRST_DRUM_CHANNEL : -1;
    channel.fNumber = ((key & 1) << 8) | registers[REG_F_NUMBER + index];
    channel.block = (key >> 1) & 7;
    channel.sustainPedal = (key & SUSTAIN_PEDAL) !== 0;
    channel.instrument = drum >= 0 ? BASS_DRUM_INSTRUMENT + drum : voice >> 4;
    channel.gain = drum >= 0 ? DRUM_GAIN : 1;
    const settings = instrumentSettings(channel.instrument, registers);
    channel.feedback = settings[3] & 7;
    // The high hat and the tom-tom take their volumes from where the instrument number was.
    channel.modulator.configure(settings, 0, channel, drum > 0 ? voice >> 4 : undefined);
    channel.carrier.configure(settings, 1, channel, voice & 15);
    const down = (key & KEY_DOWN) !== 0;
    channel.modulator.setKey(down || (drum >= 0 && (registers[REG_RHYTHM] & DRUM_KEYS[drum][0]) !== 0));
    channel.carrier.setKey(down || (drum >= 0 && (registers[REG_RHYTHM] & DRUM_KEYS[drum][1]) !== 0));
  }

  private run(cycle: number): void {
    let left = ((cycle - this.due + CYCLES_PER_SAMPLE - 1) / CYCLES_PER_SAMPLE) | 0;
    while (left > 0) {
      const intoStep = this.counter % TREMOLO_STEP_LENGTH;
      const length = this.idle ? left : Math.min(left, TREMOLO_STEP_LENGTH - intoStep);
      if (!this.idle) this.play(length);
      this.tremoloStep = (this.tremoloStep + (((intoStep + length) / TREMOLO_STEP_LENGTH) | 0)) % TREMOLO_STEPS;
      this.counter = (this.counter + length) & COUNTER_MASK;
      this.due += length * CYCLES_PER_SAMPLE;
      left -= length;
    }
  }

  private play(length: number): void {
    const { samples, mix, rhythm } = this;
    samples.counter = this.counter;
    samples.length = length;
    samples.tremolo = Math.min(this.tremoloStep, TREMOLO_STEPS - this.tremoloStep) >> 3;
    const heard = this.output && this.audible ? mix : undefined;
    let idle = true;
    for (let index = rhythm ? FIRST_DRUM_CHANNEL : CHANNELS - 1; index >= 0; index--) {
      if (this.channels[index].idle) continue;
      samples.mix = (this.silenced >> index) & 1 ? undefined : heard;
      this.channels[index].play(samples);
      idle = false;
    }
    if (rhythm && !this.drums.idle) {
      samples.mix = heard;
      this.drums.play(samples, this.silenced >> CHANNELS);
      idle = false;
    }
    this.idle = idle;
    if (!this.output) {
      this.dacLevel = 0;
      return;
    }
    for (let at = 0; at < length; at++) {
      const level = mix[at];
      if (level !== this.dacLevel)
        this.buffer.addStep(this.due + at * CYCLES_PER_SAMPLE, (level - this.dacLevel) * GAIN);
      this.dacLevel = level;
      mix[at] = 0;
    }
  }
}
