// Writes frames as a plain PSGlib stream, leaving out each write that would change nothing.
import { ATTENUATION, FIELD_COUNT, FIELDS, HIGH, LOW, type Frame, type Frames } from './frames';
import { NOISE } from './options';
import { DATA, END, LATCH, LOOP, MAX_WAIT, VOLUME, WAIT } from './stream';

const UNKNOWN = -1;
/** The `HIGH` field of each tone, as in `Frame.written`. */
const HIGH_FIELDS = 0b010_010_010;

class StreamWriter {
  readonly bytes: number[] = [];
  /** What the chip is sure to hold. At first nothing, since another tune may have played. */
  known = new Array<number>(FIELD_COUNT).fill(UNKNOWN);
  private frame = 0;

  constructor(private readonly channels: number[]) {}

  waitUntil(frame: number): void {
    while (this.frame < frame) {
      const count = Math.min(MAX_WAIT, frame - this.frame);
      this.bytes.push(WAIT + count - 1);
      this.frame += count;
    }
  }

  write({ number, written, values }: Frame): void {
    const { known } = this;
    const changes = (field: number): boolean => (written & (1 << field)) !== 0 && values[field] !== known[field];
    const put = (field: number, command: number): void => {
      this.waitUntil(number);
      this.bytes.push(command | (known[field] = values[field]));
    };
    for (const channel of this.channels) {
      const first = channel * FIELDS;
      const latch = LATCH | (channel << 5);
      // Any write to the noise control restarts the noise, so a repeat is kept.
      const restartsNoise = channel === NOISE && (written & (1 << first)) !== 0;
      if (restartsNoise || changes(first + LOW) || changes(first + HIGH)) put(first + LOW, latch);
      if (changes(first + HIGH)) put(first + HIGH, DATA);
      if (changes(first + ATTENUATION)) put(first + ATTENUATION, latch | VOLUME);
    }
  }
}

/** Writes after the last wait play in the same frame as the loop's first writes, which may replace them. */
function beforeLoop(frames: Frame[], end: number, replaced: number): Frame[] {
  return frames.map((frame) => {
    if (frame.number !== end) return frame;
    const kept = frame.written & ~replaced;
    return { ...frame, written: kept | ((kept & HIGH_FIELDS) >> HIGH) };
  });
}

/** `channels` are in rising order. */
export function encodeFrames({ intro, loop, length }: Frames, channels: number[]): Uint8Array {
  const writer = new StreamWriter(channels);
  if (!loop) {
    for (const frame of intro) writer.write(frame);
  } else {
    const replaced = loop.frames[0]?.number === loop.start ? loop.frames[0].written : 0;
    const frames = beforeLoop(loop.frames, length, replaced);
    for (const frame of beforeLoop(intro, loop.start, replaced)) writer.write(frame);
    writer.waitUntil(loop.start);
    if (writer.bytes.length > 0) writer.bytes.push(LOOP);
    // The loop is entered from the intro and from its own end, so only what those agree on is known.
    writer.known = writer.known.map((value, field) => {
      const last = frames.findLast(({ written }) => written & (1 << field));
      return !last || last.values[field] === value ? value : UNKNOWN;
    });
    for (const frame of frames) writer.write(frame);
  }
  // A stream without a wait would hang a player that repeats it.
  writer.waitUntil(Math.max(length, 1));
  writer.bytes.push(END);
  return Uint8Array.from(writer.bytes);
}
