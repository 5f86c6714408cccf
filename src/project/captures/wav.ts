import { encodeUtf8 } from '../../base/text';
import { SAMPLE_RATE } from '../../core/config';

const HEADER_SIZE = 44;
/** Two channels of 16 bits. */
const BYTES_PER_SAMPLE = 4;

/** The sound is held in memory until the file is written whole, so its length has a limit. */
export const MAX_WAV_SECONDS = 2 * 60 * 60;

const sizeFor = (seconds: number): number => HEADER_SIZE + Math.ceil((seconds + 1) * SAMPLE_RATE) * BYTES_PER_SAMPLE;

/** Gathers interleaved stereo samples into a 16-bit PCM file. */
export class WavRecorder {
  /** The sound has passed the limit, and the rest is left out. */
  isFull = false;
  private bytes: Uint8Array;
  private size = HEADER_SIZE;

  /** `seconds` is the length to expect. */
  constructor(seconds: number) {
    this.bytes = new Uint8Array(sizeFor(seconds));
  }

  add(samples: Int16Array): void {
    const size = this.size + samples.byteLength;
    this.isFull ||= size > sizeFor(MAX_WAV_SECONDS);
    if (this.isFull) return;
    if (size > this.bytes.length) {
      const old = this.bytes;
      (this.bytes = new Uint8Array(Math.min(2 * size, sizeFor(MAX_WAV_SECONDS)))).set(old);
    }
    this.bytes.set(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength), this.size);
    this.size += samples.byteLength;
  }

  file(): Uint8Array {
    const { bytes, size } = this;
    const view = new DataView(bytes.buffer);
    bytes.set(encodeUtf8('RIFF'), 0);
    view.setUint32(4, size - 8, true);
    bytes.set(encodeUtf8('WAVEfmt '), 8);
    view.setUint32(16, 16, true); // The size of the format chunk.
    view.setUint16(20, 1, true); // PCM.
    view.setUint16(22, 2, true); // Channels.
    view.setUint32(24, SAMPLE_RATE, true);
    view.setUint32(28, SAMPLE_RATE * BYTES_PER_SAMPLE, true);
    view.setUint16(32, BYTES_PER_SAMPLE, true);
    view.setUint16(34, 16, true); // Bits in a sample.
    bytes.set(encodeUtf8('data'), 36);
    view.setUint32(40, size - HEADER_SIZE, true);
    return bytes.subarray(0, size);
  }
}
