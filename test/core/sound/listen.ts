import { SAMPLE_RATE } from '../../../src/core/config';
import { Sound, type SoundConfig } from '../../../src/core/sound/sound';

export const CLOCK = 3579545;
export const FRAME = 228 * 262;

export function makeSound(config: Partial<SoundConfig> = {}) {
  return new Sound({ clockHz: CLOCK, psg: 'sega', fm: false, ...config });
}

/** Runs for about `seconds` and returns both sides. */
export function listen(sound: Sound, seconds: number, eachFrame?: (frame: number) => void) {
  const left: number[] = [];
  const right: number[] = [];
  for (let frame = 0; frame < (seconds * CLOCK) / FRAME; frame++) {
    eachFrame?.(frame);
    sound.endFrame(FRAME);
    sound.takeSamples().forEach((sample, i) => (i & 1 ? right : left).push(sample));
  }
  return { left, right };
}

export const between = (samples: number[], from: number, to: number) =>
  samples.slice(Math.round(from * SAMPLE_RATE), Math.round(to * SAMPLE_RATE));

export const rms = (samples: number[]) => Math.sqrt(samples.reduce((sum, x) => sum + x * x, 0) / samples.length);

export const decibels = (ratio: number) => 20 * Math.log10(ratio);

/** The amplitude of one frequency, through a Hann window. */
export function amplitudeAt(samples: number[], hz: number) {
  let real = 0;
  let imaginary = 0;
  samples.forEach((sample, i) => {
    const weighted = sample * (1 - Math.cos((2 * Math.PI * i) / samples.length));
    real += weighted * Math.cos((2 * Math.PI * hz * i) / SAMPLE_RATE);
    imaginary += weighted * Math.sin((2 * Math.PI * hz * i) / SAMPLE_RATE);
  });
  return (2 * Math.hypot(real, imaginary)) / samples.length;
}

/** From the first and last rising zero crossings. */
export function pitch(samples: number[]) {
  const crossings = [];
  for (let i = 1; i < samples.length; i++) {
    if (samples[i - 1] < 0 && samples[i] >= 0) crossings.push(i - samples[i] / (samples[i] - samples[i - 1]));
  }
  return ((crossings.length - 1) * SAMPLE_RATE) / (crossings.at(-1)! - crossings[0]);
}

export function near(actual: number, expected: number, tolerance: number) {
  if (!(Math.abs(actual - expected) <= tolerance)) throw new Error(`${actual} is not ${expected} ± ${tolerance}`);
}
