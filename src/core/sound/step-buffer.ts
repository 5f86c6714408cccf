import { SAMPLE_RATE } from '../config';

/** A step is spread over this many samples, so the sound is late by half as many. */
const TAPS = 16;
/** The kernel is tabulated at this many positions between two samples, and a step is shared between the nearest two. */
const PHASE_BITS = 6;
const PHASES = 1 << PHASE_BITS;
const SHARE_BITS = 10;
/** Sums carry this many bits of fraction. */
const FRACTION_BITS = 14;
/** The sum leaks 1/512 a sample: a 14 Hz high-pass, which models the console's coupling capacitor. */
const LEAK_BITS = 9;
const CUTOFF_HZ = 19000;
const KAISER_BETA = 7.5;
/** Samples that can wait for the end of a frame. A PAL frame has 888. */
export const STEP_CAPACITY = 2048;

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; k < 20; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/** For each phase, the differences between samples of a low-passed unit step. Each row sums to exactly one. */
function buildKernel(): Int16Array {
  const length = (TAPS - 1) * PHASES;
  const step = new Float64Array(length + 1);
  for (let i = 0; i < length; i++) {
    const fromCentre = i + 0.5 - length / 2;
    const angle = (2 * Math.PI * CUTOFF_HZ * fromCentre) / (SAMPLE_RATE * PHASES);
    const window = besselI0(KAISER_BETA * Math.sqrt(1 - ((2 * fromCentre) / length) ** 2));
    step[i + 1] = step[i] + (Math.sin(angle) / angle) * window;
  }
  const levelAt = (i: number): number =>
    Math.round((step[Math.max(0, Math.min(length, i))] / step[length]) * (1 << FRACTION_BITS));
  const kernel = new Int16Array((PHASES + 1) * TAPS);
  for (let phase = 0; phase <= PHASES; phase++) {
    for (let tap = 0; tap < TAPS; tap++) {
      kernel[phase * TAPS + tap] = levelAt((tap + 1) * PHASES - phase) - levelAt(tap * PHASES - phase);
    }
  }
  return kernel;
}

let sharedKernel: Int16Array | undefined;

export interface StepBufferSnapshot {
  remainder: number;
  sum: number;
  /** The differences not yet summed into samples: only a few at the end of a frame. */
  pending: Int32Array;
}

/** Turns a signal given as steps at Z80 cycles into samples, without the aliasing of point sampling. */
export class StepBuffer {
  private readonly kernel = (sharedKernel ??= buildKernel());
  private readonly differences = new Int32Array(STEP_CAPACITY);
  private readonly positionsPerUnit: number;
  /** How far cycle 0 is past a sample, in units of 1/clockHz of a sample, so that no error builds up. */
  private remainder = 0;
  private sum = 0;
  private used = 0;

  constructor(private readonly clockHz: number) {
    this.positionsPerUnit = (PHASES << SHARE_BITS) / clockHz;
  }

  addStep(cycle: number, height: number): void {
    const position = ((cycle * SAMPLE_RATE + this.remainder) * this.positionsPerUnit) | 0;
    const first = position >> (PHASE_BITS + SHARE_BITS);
    if (first > STEP_CAPACITY - TAPS) return;
    const { differences, kernel } = this;
    const row = ((position >> SHARE_BITS) & (PHASES - 1)) * TAPS;
    const late = Math.imul(height, position & ((1 << SHARE_BITS) - 1)) >> SHARE_BITS;
    const early = height - late;
    for (let at = first, from = row; at < first + TAPS; at += 4, from += 4) {
      differences[at] += Math.imul(kernel[from], early) + Math.imul(kernel[from + TAPS], late);
      differences[at + 1] += Math.imul(kernel[from + 1], early) + Math.imul(kernel[from + TAPS + 1], late);
      differences[at + 2] += Math.imul(kernel[from + 2], early) + Math.imul(kernel[from + TAPS + 2], late);
      differences[at + 3] += Math.imul(kernel[from + 3], early) + Math.imul(kernel[from + TAPS + 3], late);
    }
    if (first + TAPS > this.used) this.used = first + TAPS;
  }

  /** True when every sample to come is zero, until the next step. */
  get idle(): boolean {
    return this.used === 0 && this.sum >> LEAK_BITS === 0;
  }

  /** Moves the origin on by `cycles` and returns how many samples that completes; `drain` or `discard` must follow. */
  advance(cycles: number): number {
    const units = cycles * SAMPLE_RATE + this.remainder;
    this.remainder = (units % this.clockHz) | 0;
    return Math.min(STEP_CAPACITY, (units / this.clockHz) | 0);
  }

  /** Writes the same `count` samples to both sides of interleaved stereo. */
  drainToBoth(count: number, out: Int16Array, start: number): void {
    if (this.idle) {
      out.fill(0, start, start + 2 * count);
      return;
    }
    const { differences } = this;
    let { sum } = this;
    for (let i = 0, at = start; i < count; i++, at += 2) {
      sum = (sum + differences[i] - (sum >> LEAK_BITS)) | 0;
      out[at] = out[at + 1] = clip(sum >> FRACTION_BITS);
    }
    this.sum = sum;
    this.shift(count);
  }

  /** Adds `count` samples to the right side of interleaved stereo. */
  drainOntoRight(count: number, out: Int16Array, start: number): void {
    if (this.idle) return;
    const { differences } = this;
    let { sum } = this;
    for (let i = 0, at = start + 1; i < count; i++, at += 2) {
      sum = (sum + differences[i] - (sum >> LEAK_BITS)) | 0;
      out[at] = clip(out[at] + (sum >> FRACTION_BITS));
    }
    this.sum = sum;
    this.shift(count);
  }

  /** Discards the signal so far. */
  discard(): void {
    if (this.used > 0) this.differences.fill(0, 0, this.used);
    this.used = this.sum = 0;
  }

  snapshot(): StepBufferSnapshot {
    return { remainder: this.remainder, sum: this.sum, pending: this.differences.slice(0, this.used) };
  }

  restore(snapshot: StepBufferSnapshot): void {
    this.discard();
    this.differences.set(snapshot.pending);
    this.used = snapshot.pending.length;
    this.remainder = snapshot.remainder;
    this.sum = snapshot.sum;
  }

  private shift(count: number): void {
    const left = Math.max(0, this.used - count);
    this.differences.copyWithin(0, count, this.used);
    this.differences.fill(0, left, this.used);
    this.used = left;
  }
}

function clip(sample: number): number {
  return sample > 32767 ? 32767 : sample < -32768 ? -32768 : sample;
}
