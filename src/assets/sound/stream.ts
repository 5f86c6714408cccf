// PSGlib's stream: bytes for the chip, with commands between them. It has no header.
import type { UserError } from '../../base/errors';
import { hex } from '../../base/format';
import { CHANNELS } from './options';
import { badSound } from './problem';

export const END = 0x00;
/** The loop starts after this byte. Without one, it starts at the beginning. */
export const LOOP = 0x01;
/** From here to `WAIT`: play (byte - 4) bytes from elsewhere. A word follows, their offset in the stream. */
export const REFERENCE = 0x08;
/** Ends a frame. The low three bits count further frames to wait. */
export const WAIT = 0x38;
/** The upper six bits of the tone that was last latched. */
export const DATA = 0x40;
/** The chip's own latch byte: a channel in bits 6-5, `VOLUME` or not, and four bits of data. */
export const LATCH = 0x80;
export const VOLUME = 0x10;

export const MAX_WAIT = 8;
export const REFERENCE_SIZE = 3;
export const [MIN_RUN, MAX_RUN] = [4, 51];
/** The attenuation that silences a channel. */
export const SILENT = 15;
/** An hour of frames, each of which writes every register. */
const MAX_PLAIN_SIZE = 60 * 60 * 60 * 12;

const notStream = (what: string): UserError =>
  badSound(`This is not a valid PSGlib stream: ${what}.`, 'Convert it again from its VGM file.');

/** The same stream without references, up to its end mark. Throws a `UserError` if it is not valid. */
export function expandPsg(stream: Uint8Array): Uint8Array {
  const plain: number[] = [];
  for (let at = 0; stream[at] !== END; at++) {
    const byte = stream[at];
    if (at >= stream.length) throw notStream('it has no end mark');
    if (plain.length > MAX_PLAIN_SIZE) throw notStream('it is longer than any tune of an hour');
    if (byte >= WAIT || byte === LOOP) {
      plain.push(byte);
      continue;
    }
    if (byte < REFERENCE) throw notStream(`byte ${hex(at)} is ${hex(byte)}, which is no command`);
    const from = stream[at + 1] | (stream[at + 2] << 8);
    const length = byte - REFERENCE + MIN_RUN;
    const run = stream.subarray(from, from + length);
    if (run.length < length || run.some((each) => each < WAIT)) {
      throw notStream(`byte ${hex(at)} refers to bytes that cannot be played`);
    }
    plain.push(...run);
    at += REFERENCE_SIZE - 1;
  }
  plain.push(END);
  return Uint8Array.from(plain);
}

export interface StreamSummary {
  frames: number;
  /** The frame of the loop mark, if there is one. */
  loopFrame?: number;
  /** The channels that it writes to, and those of them that are ever heard. */
  written: number[];
  audible: number[];
}

/** `plain` has no references. */
export function summarisePsg(plain: Uint8Array): StreamSummary {
  let [frames, written, audible] = [0, 0, 0];
  let loopFrame: number | undefined;
  for (const byte of plain) {
    if (byte >= LATCH) {
      const bit = 1 << ((byte >> 5) & 3);
      written |= bit;
      if (byte & VOLUME && (byte & 15) !== SILENT) audible |= bit;
    } else if (byte === LOOP) loopFrame = frames;
    else if (byte >= WAIT && byte < DATA) frames += byte - WAIT + 1;
  }
  const channelsIn = (bits: number): number[] => CHANNELS.filter((channel) => bits & (1 << channel));
  return { frames, loopFrame, written: channelsIn(written), audible: channelsIn(audible) };
}
