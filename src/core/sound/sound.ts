import { copyFields, restoreFields } from '../fields';
import { Fm, type FmDescription, type FmSnapshot } from './fm';
import { Psg, type PsgKind, type PsgState } from './psg';
import { STEP_CAPACITY, StepBuffer, type StepBufferSnapshot } from './step-buffer';

export interface SoundConfig {
  clockHz: number;
  psg: PsgKind;
  fm: boolean;
  /** A Japanese Master System has the YM2413 built in, with a mixer that can also silence the PSG. */
  japanese?: boolean;
}

export interface SoundSnapshot {
  audioControl: number;
  psg: PsgState;
  fm?: FmSnapshot;
  left: StepBufferSnapshot;
  excess: StepBufferSnapshot;
}

export interface SoundDescription {
  /** Three tones, then the noise. */
  psg: { period: number; attenuation: number; hz: number }[];
  noiseControl: number;
  stereo: number;
  /** `audible` is whether port $F2 lets the chip be heard. */
  fm?: FmDescription & { audible: boolean };
}

/** Voices are numbered from the PSG's four, through the nine FM channels, to the four drums of the last two. */
export const FIRST_FM_VOICE = 4;
export const FIRST_DRUM_VOICE = 13;

/** Unread samples are dropped once there are this many stereo pairs (about 0.4 s). */
const WAITING_PAIRS = 8 * STEP_CAPACITY;

/** The console's sound chips and their mixer. Cycles count from the origin, which `endFrame` moves. */
export class Sound {
  private readonly left: StepBuffer;
  private readonly excess: StepBuffer;
  private readonly psg: Psg;
  private readonly fm: Fm | undefined;
  private readonly samples = new Int16Array(2 * WAITING_PAIRS);
  private waiting = 0;
  private audioControl = 0;
  /** While voices are muted, this copy gets the same writes and makes the sound, so the real state is unchanged. */
  private monitor: Sound | undefined = undefined;

  constructor(private readonly config: SoundConfig) {
    this.left = new StepBuffer(config.clockHz);
    this.excess = new StepBuffer(config.clockHz);
    this.psg = new Psg(config.psg, this.left, this.excess);
    this.fm = config.fm ? new Fm(this.left) : undefined;
  }

  /** While false the chips keep time, but no samples are made. */
  get output(): boolean {
    return this.psg.output;
  }

  set output(output: boolean) {
    this.psg.output = output;
    if (this.fm) this.fm.output = output;
    if (this.monitor) this.monitor.output = output;
  }

  /** Mutes voices, given as a bit each. Snapshots are not affected. */
  mute(voices: number): void {
    this.monitor = voices === 0 ? undefined : this.without(voices);
  }

  /** A copy that leaves voices out of its mix. */
  without(voices: number): Sound {
    const copy = new Sound(this.config);
    copy.restore(this.snapshot());
    copy.output = this.output;
    copy.psg.silenced = voices;
    if (copy.fm) copy.fm.silenced = voices >> FIRST_FM_VOICE;
    return copy;
  }

  writePsg(cycle: number, value: number): void {
    this.psg.write(cycle, value);
    this.monitor?.writePsg(cycle, value);
  }

  writeStereo(cycle: number, value: number): void {
    this.psg.route(cycle, value, this.psgMuted);
    this.monitor?.writeStereo(cycle, value);
  }

  writeFmAddress(cycle: number, value: number): void {
    this.fm?.writeAddress(value);
    this.monitor?.writeFmAddress(cycle, value);
  }

  writeFmData(cycle: number, value: number): void {
    this.fm?.writeData(cycle, value);
    this.monitor?.writeFmData(cycle, value);
  }

  /** Port $F2. Bit 0 lets the FM be heard; a Japanese console also silences the PSG when bits 0 and 1 differ. */
  writeAudioControl(cycle: number, value: number): void {
    if (!this.fm) return;
    this.audioControl = value & (this.config.japanese ? 3 : 1);
    this.psg.route(cycle, this.psg.state.stereo, this.psgMuted);
    this.fm.setAudible(cycle, this.fmAudible);
    this.monitor?.writeAudioControl(cycle, value);
  }

  /** Programs detect the YM2413 by reading back what they wrote. The add-on unit drives only bits 0-2. */
  readAudioControl(): number {
    if (!this.fm) return 0xff;
    return this.config.japanese ? this.audioControl : 0xf8 | this.audioControl;
  }

  endFrame(cycles: number): void {
    this.monitor?.endFrame(cycles);
    this.psg.endFrame(cycles);
    this.fm?.endFrame(cycles);
    const count = this.left.advance(cycles);
    this.excess.advance(cycles);
    if (!this.output) {
      this.left.discard();
      this.excess.discard();
      return;
    }
    if (this.waiting + 2 * count > this.samples.length) this.waiting = 0;
    this.left.drainToBoth(count, this.samples, this.waiting);
    this.excess.drainOntoRight(count, this.samples, this.waiting);
    this.waiting += 2 * count;
  }

  /** Interleaved stereo since the last call: a view, valid until the next frame ends. */
  takeSamples(): Int16Array {
    const taken = this.samples.subarray(0, this.waiting);
    this.waiting = 0;
    return this.monitor?.takeSamples() ?? taken;
  }

  snapshot(): SoundSnapshot {
    return {
      audioControl: this.audioControl,
      psg: copyFields(this.psg.state),
      ...(this.fm && { fm: this.fm.snapshot() }),
      left: this.left.snapshot(),
      excess: this.excess.snapshot(),
    };
  }

  restore(snapshot: SoundSnapshot): void {
    this.audioControl = snapshot.audioControl;
    restoreFields(this.psg.state, snapshot.psg);
    this.psg.restored(this.psgMuted);
    if (snapshot.fm) this.fm?.restore(snapshot.fm, this.fmAudible);
    this.left.restore(snapshot.left);
    this.excess.restore(snapshot.excess);
    this.monitor?.restore(snapshot);
  }

  describe(): SoundDescription {
    const { periods, attenuations, noiseControl, stereo } = this.psg.state;
    return {
      psg: Array.from(attenuations, (attenuation, channel) => ({
        period: periods[channel] ?? this.psg.ticksOf(channel),
        attenuation,
        hz: this.psg.hertzOf(channel, this.config.clockHz),
      })),
      noiseControl,
      stereo,
      ...(this.fm && { fm: { ...this.fm.describe(this.config.clockHz), audible: this.fmAudible } }),
    };
  }

  private get fmAudible(): boolean {
    return (this.audioControl & 1) !== 0;
  }

  private get psgMuted(): boolean {
    return this.config.japanese === true && (this.audioControl === 1 || this.audioControl === 2);
  }
}
