import { Operator, PHASE_FRACTION_BITS, PHASE_MASK, waveAt, type Note } from './fm-operator';

/** A run of samples during which both LFOs are constant. */
export interface SampleBlock {
  /** The chip's sample counter at the first sample. */
  counter: number;
  length: number;
  tremolo: number;
  /** Where to add the samples; undefined to advance time without output. */
  mix: Int32Array | undefined;
}

/** The DAC takes the top 9 of an operator's 13 bits. */
export const DAC_SHIFT = 4;
/** Drums are sent to the DAC twice in each sample, so they are twice as loud. */
export const DRUM_GAIN = 2;

/** A modulator, which can feed back into itself, modulating the phase of a carrier. */
export class Channel implements Note {
  readonly modulator = new Operator();
  readonly carrier = new Operator();
  /** The modulator's last two outputs. */
  newer = 0;
  older = 0;
  fNumber = 0;
  block = 0;
  sustainPedal = false;
  instrument = 0;
  feedback = 0;
  gain = 1;

  /** Silent, and sure to stay so until a register is written. */
  get idle(): boolean {
    return this.carrier.silent && this.carrier.settled && this.modulator.settled;
  }

  play({ counter: first, length, tremolo, mix }: SampleBlock): void {
    const { modulator, carrier } = this;
    const modulatorStep = modulator.phaseStep(first);
    const carrierStep = carrier.phaseStep(first);
    for (let at = 0; at < length;) {
      const counter = first + at;
      modulator.clockEnvelope(counter);
      if (carrier.clockEnvelope(counter)) modulator.phase = carrier.phase = 0;
      const count = Math.min(length - at, modulator.steadyFor(counter), carrier.steadyFor(counter));
      if (mix && !carrier.silent) this.synthesise(mix, at, at + count, modulatorStep, carrierStep, tremolo);
      modulator.phase = (modulator.phase + count * modulatorStep) & PHASE_MASK;
      carrier.phase = (carrier.phase + count * carrierStep) & PHASE_MASK;
      at += count;
    }
  }

  private synthesise(
    mix: Int32Array,
    from: number,
    to: number,
    modulatorStep: number,
    carrierStep: number,
    tremolo: number,
  ): void {
    const { modulator, carrier, gain } = this;
    const modulatorWave = modulator.wave;
    const carrierWave = carrier.wave;
    const modulatorAttenuation = modulator.attenuation(tremolo);
    const carrierAttenuation = carrier.attenuation(tremolo);
    const modulatorMask = modulator.silent ? 0 : -1;
    const feedbackMask = this.feedback === 0 ? 0 : -1;
    const feedbackShift = 8 - this.feedback;
    let modulatorPhase = modulator.phase;
    let carrierPhase = carrier.phase;
    let { newer, older } = this;
    for (let at = from; at < to; at++) {
      // The carrier uses the modulator's output from the previous sample.
      const carrierIndex = (carrierPhase >> PHASE_FRACTION_BITS) + 2 * newer;
      mix[at] += (waveAt(carrierWave, carrierIndex, carrierAttenuation) >> DAC_SHIFT) * gain;
      const index = (modulatorPhase >> PHASE_FRACTION_BITS) + (((newer + older) >> feedbackShift) & feedbackMask);
      older = newer;
      newer = (waveAt(modulatorWave, index, modulatorAttenuation) >> 1) & modulatorMask;
      modulatorPhase += modulatorStep;
      carrierPhase += carrierStep;
    }
    this.newer = newer;
    this.older = older;
  }
}
