/** In sample frames; a power of two, and well over the longest delay. */
const CAPACITY = 1 << 15;
const MASK = CAPACITY - 1;
/** Interpolation reads this many frames from the read position on. */
const LOOKAHEAD = 3;

// In seconds.
const MIN_DELAY = 0.08;
const MAX_DELAY = 0.25;
const DELAY_STEP = 0.04;
const DELAY_SHRINK_PER_SECOND = 0.0005;
/** A backlog this far over the delay is skipped: catching up would take too long. */
const MAX_EXCESS = 0.15;
const AVERAGING_TIME = 0.5;
const FADE_TIME = 0.003;

/** Half a percent is under a tenth of a semitone. */
const MAX_CORRECTION = 0.005;
/** The correction for each second of error. */
const CORRECTION_GAIN = 0.2;

/**
 * Buffers sound between the emulator's clock and the sound card's. It plays slightly faster or slower to keep a short delay,
 * and lengthens that delay when the connection proves too uneven for it.
 */
export class SoundBuffer {
  underruns = 0;
  played = 0;
  private readonly channels = [new Float32Array(CAPACITY), new Float32Array(CAPACITY)];
  private written = 0;
  private position = 0;
  private delay = MIN_DELAY;
  private averageBacklog = 0;
  private playing = false;
  private ended = false;
  /** The last output, and the jump from it that is still being faded out, so that a gap does not click. */
  private readonly last = [0, 0];
  private readonly jump = [0, 0];
  private hasDiscontinuity = false;
  private readonly fade: number;

  constructor(private readonly sampleRate: number) {
    this.fade = Math.exp(-1 / (FADE_TIME * sampleRate));
  }

  /** The sound waiting to be played, in seconds. */
  get backlog(): number {
    return (this.written - this.position) / this.sampleRate;
  }

  /** Takes interleaved stereo. */
  push(samples: Int16Array): void {
    const [left, right] = this.channels;
    for (let at = 0; at + 1 < samples.length; at += 2, this.written++) {
      left[this.written & MASK] = samples[at] / 0x8000;
      right[this.written & MASK] = samples[at + 1] / 0x8000;
    }
    this.ended = false;
    // Before play begins, skipping costs nothing.
    if (this.backlog > this.delay + (this.playing ? MAX_EXCESS : DELAY_STEP)) {
      this.position = this.written - Math.round(this.delay * this.sampleRate);
      this.averageBacklog = this.delay;
      this.hasDiscontinuity = true;
    }
  }

  end(): void {
    this.ended = true;
    if (!this.playing) this.position = this.written;
  }

  /** Fills a left and a right channel. */
  pull(outputs: readonly Float32Array[]): void {
    const length = outputs[0].length;
    if (!this.playing && this.backlog >= this.delay) {
      this.playing = this.hasDiscontinuity = true;
      this.averageBacklog = this.backlog;
    }
    const step = this.playing ? this.stepFor(length / this.sampleRate) : 0;
    for (let at = 0; at < length; at++) {
      if (this.playing && this.written - this.position < LOOKAHEAD) this.onBufferEmpty();
      for (let side = 0; side < 2; side++) {
        const value = this.playing ? interpolate(this.channels[side], this.position) : 0;
        this.jump[side] = (this.hasDiscontinuity ? this.last[side] - value : this.jump[side]) * this.fade;
        outputs[side][at] = this.last[side] = value + this.jump[side];
      }
      this.hasDiscontinuity = false;
      if (this.playing) {
        this.position += step;
        this.played++;
      }
    }
  }

  private stepFor(seconds: number): number {
    this.delay = Math.max(MIN_DELAY, this.delay - DELAY_SHRINK_PER_SECOND * seconds);
    this.averageBacklog += ((this.backlog - this.averageBacklog) * seconds) / AVERAGING_TIME;
    const correction = (this.averageBacklog - this.delay) * CORRECTION_GAIN;
    return 1 + Math.max(-MAX_CORRECTION, Math.min(MAX_CORRECTION, correction));
  }

  private onBufferEmpty(): void {
    this.playing = false;
    this.hasDiscontinuity = true;
    if (this.ended) return;
    this.underruns++;
    this.delay = Math.min(MAX_DELAY, this.delay + DELAY_STEP);
  }
}

/** Catmull-Rom, which dulls the treble less than a straight line does as the fraction drifts. */
function interpolate(ring: Float32Array, position: number): number {
  const whole = Math.floor(position);
  const t = position - whole;
  const a = ring[(whole - 1) & MASK];
  const b = ring[whole & MASK];
  const c = ring[(whole + 1) & MASK];
  const d = ring[(whole + 2) & MASK];
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}
