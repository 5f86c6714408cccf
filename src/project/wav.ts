import { SAMPLE_RATE } from '../core/config';

const HEADER_SIZE = 44;
/** Two channels of 16 bits. */
const BYTES_PER_SAMPLE = 4;

/** The sound is held in memory until the file is written whole, so its length has a limit. */
export const MAX_WAV_SECONDS = 2 * 60 * 60;

/** Gathers interleaved stereo samples into a 16-bit PCM file. */
export class WavRecorder {
  private readonly bytes: Buffer;
  private size = HEADER_SIZE;

  constructor(seconds: number) {
    this.bytes = Buffer.allocUnsafe(HEADER_SIZE + Math.ceil((seconds + 1) * SAMPLE_RATE) * BYTES_PER_SAMPLE);
  }

  add(samples: Int16Array): void {
    this.bytes.set(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength), this.size);
    this.size += samples.byteLength;
  }

  file(): Uint8Array {
    const { bytes, size } = this;
    bytes.write('RIFF', 0);
    bytes.writeUInt32LE(size - 8, 4);
    bytes.write('WAVEfmt ', 8);
    bytes.writeUInt32LE(16, 16); // The size of the format chunk.
    bytes.writeUInt16LE(1, 20); // PCM.
    bytes.writeUInt16LE(2, 22); // Channels.
    bytes.writeUInt32LE(SAMPLE_RATE, 24);
    bytes.writeUInt32LE(SAMPLE_RATE * BYTES_PER_SAMPLE, 28);
    bytes.writeUInt16LE(BYTES_PER_SAMPLE, 32);
    bytes.writeUInt16LE(16, 34); // Bits in a sample.
    bytes.write('data', 36);
    bytes.writeUInt32LE(size - HEADER_SIZE, 40);
    return bytes.subarray(0, size);
  }
}
