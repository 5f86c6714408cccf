import { DAC_SHIFT, DRUM_GAIN, type Channel, type SampleBlock } from './fm-channel';
import { PHASE_FRACTION_BITS, PHASE_MASK, waveAt, type Operator } from './fm-operator';

/** In rhythm mode, each operator of the last two channels is a drum of its own. */
export class Drums {
  /** A 23-bit shift register, tapped at bits 0 and 14, that moves 18 times a sample. */
  noise = 1;
  private readonly hat: Operator;
  private readonly snare: Operator;
  private readonly tom: Operator;
  private readonly cymbal: Operator;
  private readonly all: readonly Operator[];

  constructor(channel7: Channel, channel8: Channel) {
    this.hat = channel7.modulator;
    this.snare = channel7.carrier;
    this.tom = channel8.modulator;
    this.cymbal = channel8.carrier;
    this.all = [this.hat, this.snare, this.tom, this.cymbal];
  }

  get idle(): boolean {
    for (const drum of this.all) if (!drum.silent || !drum.settled) return false;
    return true;
  }

  /** `silenced` has a bit for each drum to leave out: high hat, snare, tom-tom, cymbal. */
  play(samples: SampleBlock, silenced: number): void {
    for (let at = 0; at < samples.length;) {
      const counter = samples.counter + at;
      let count = samples.length - at;
      for (const drum of this.all) {
        // The other drums share the phases of the high hat and the cymbal, which run free.
        if (drum.clockEnvelope(counter) && drum === this.tom) drum.phase = 0;
        count = Math.min(count, drum.steadyFor(counter));
      }
      if (samples.mix) this.synthesise(samples.mix, at, at + count, counter, samples.tremolo, silenced);
      else for (let i = 0; i < count; i++) this.noise = nextNoise(this.noise);
      for (const drum of this.all) drum.phase = (drum.phase + count * drum.phaseStep(counter)) & PHASE_MASK;
      at += count;
    }
  }

  private synthesise(
    mix: Int32Array,
    from: number,
    to: number,
    counter: number,
    tremolo: number,
    silenced: number,
  ): void {
    const { hat, snare, tom, cymbal } = this;
    const hatStep = hat.phaseStep(counter);
    const tomStep = tom.phaseStep(counter);
    const cymbalStep = cymbal.phaseStep(counter);
    let { noise } = this;
    for (let at = from, n = 0; at < to; at++, n++) {
      const h = (hat.phase + n * hatStep) >> PHASE_FRACTION_BITS;
      const c = (cymbal.phase + n * cymbalStep) >> PHASE_FRACTION_BITS;
      // Five phase bits, mixed into a square wave with no pitch of its own.
      const metal = (((h >> 2) ^ (h >> 7)) | ((h >> 3) ^ (c >> 5)) | ((c >> 3) ^ (c >> 5))) & 1;
      const body = (h >> 8) & 1;
      const sum =
        (silenced & 1 ? 0 : output(hat, (metal << 9) | ((metal ^ noise) & 1 ? 0xd0 : 0x34), tremolo)) +
        (silenced & 2 ? 0 : output(snare, (body << 9) | (((body ^ (noise >> 3)) & 1) << 8), tremolo)) +
        (silenced & 4 ? 0 : output(tom, (tom.phase + n * tomStep) >> PHASE_FRACTION_BITS, tremolo)) +
        (silenced & 8 ? 0 : output(cymbal, (metal << 9) | 0x100, tremolo));
      mix[at] += sum * DRUM_GAIN;
      noise = nextNoise(noise);
    }
    this.noise = noise;
  }
}

function output(drum: Operator, index: number, tremolo: number): number {
  return drum.silent ? 0 : waveAt(drum.wave, index, drum.attenuation(tremolo)) >> DAC_SHIFT;
}

/** The taps are far enough from the top for nine shifts to be made at once. */
function nextNoise(noise: number): number {
  const half = (noise >> 9) | (((noise ^ (noise >> 14)) & 0x1ff) << 14);
  return (half >> 9) | (((half ^ (half >> 14)) & 0x1ff) << 14);
}
