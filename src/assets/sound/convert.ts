// A VGM or VGZ file to a PSGlib stream.
import { listOf, plural, tuneTimeText } from '../../base/format';
import { BANK_SIZE } from '../../symbols/debug-info';
import { constantPrefix, type Definition } from '../definitions';
import type { Problem } from '../pictures/problem';
import { compressPsg } from './compress';
import { encodeFrames } from './encode';
import { ATTENUATION, FIELDS, frameRateOf, framesOf, NOISE_CONTROL, type Frame, type Frames } from './frames';
import { channelMask, CHANNELS, NOISE, type FrameRate, type SoundOptions } from './options';
import { badSound } from './problem';
import { SILENT, summarisePsg } from './stream';
import { readVgm, VGM_RATE, type Loss, type Vgm } from './vgm';

/** Between the clocks of NTSC and PAL consoles, which are 1% apart. */
const CONSOLE_CLOCK_HZ = 3_563_000;
const CLOCK_TOLERANCE = 0.02;
const NOISE_FOLLOWS_TONE_2 = 3;

export interface ConvertedSound {
  stream: Uint8Array;
  /** The same without references. */
  plain: Uint8Array;
  rate: FrameRate;
  frames: number;
  /** Absent if the file has no loop. */
  loopFrame?: number;
  /** Those that were chosen, or else those that the stream writes to. */
  channels: number[];
  title: string;
  author: string;
  /** Warnings only. */
  problems: Problem[];
}

const LOSSES: Record<Loss, [what: string, remedy: string]> = {
  fm: ['FM sound (YM2413) was dropped', 'Export the tune for the SN76489 alone.'],
  stereo: ['Game Gear stereo was dropped', 'Pan every channel to the centre.'],
  samples: ['Samples were dropped', 'Use the noise channel for drums.'],
  'second psg': ['The second SN76489 was dropped', 'Export the tune for one chip.'],
  'other chips': ['The sound of other chips was dropped', 'Export the tune for the SN76489 alone.'],
};

const warning = (code: string, message: string, remedy: string): Problem => ({
  severity: 'warning',
  code,
  message,
  remedy,
});

/** `channel 2`, `channels 2 and 3` */
export const channelsText = (channels: number[]): string =>
  channels.length === 0
    ? 'no channel'
    : `channel${channels.length > 1 ? 's' : ''} ${listOf(channels.map(String), 'and')}`;

const isHeard = ({ values }: Frame, channel: number): boolean => values[channel * FIELDS + ATTENUATION] !== SILENT;

function fileProblems({ losses, clockHz, writes }: Vgm): Problem[] {
  if (writes.length === 0 && losses.size > 0) {
    throw badSound(
      'All of its sound is FM, samples or for other chips, and a PSGlib stream holds only that of the SN76489.',
      'Export the tune for the SN76489 (Sega Master System).',
    );
  }
  const problems = [...losses].map(([loss, time]) => {
    const [what, remedy] = LOSSES[loss];
    return warning('sound-dropped', `${what}, first at ${tuneTimeText(time / VGM_RATE)}.`, remedy);
  });
  if (clockHz > 0 && Math.abs(clockHz / CONSOLE_CLOCK_HZ - 1) > CLOCK_TOLERANCE) {
    const pitch = clockHz > CONSOLE_CLOCK_HZ ? 'lower' : 'higher';
    const message = `It is for a chip at ${(clockHz / 1e6).toFixed(2)} MHz, so its pitch is ${pitch} on the console.`;
    problems.push(warning('sound-clock', message, "Set the chip's clock to 3.58 MHz (NTSC), and export it again."));
  }
  return problems;
}

function frameProblems({ intro, loop, firstMerged }: Frames, channels: number[], rate: FrameRate): Problem[] {
  const problems: Problem[] = [];
  const frames = [...intro, ...(loop?.frames ?? [])];
  const merged = Math.min(...channels.map((channel) => firstMerged[channel] ?? Infinity));
  if (merged < Infinity) {
    const message = `Changes within one frame, such as samples, were dropped, first at ${tuneTimeText(merged / rate)}.`;
    problems.push(warning('sound-dropped', message, `Set the tracker's tick rate to ${rate} Hz.`));
  }

  const heard = CHANNELS.filter((channel) => frames.some((frame) => isHeard(frame, channel)));
  if (heard.length === 0)
    problems.push(warning('sound-silent', 'It is silent.', 'Unmute its channels, and export it again.'));
  else if (!channels.some((channel) => heard.includes(channel))) {
    const message = `It is silent on ${channelsText(channels)}.`;
    problems.push(warning('sound-silent', message, `Keep ${channelsText(heard)}, where its sound is.`));
  }

  if (channels.includes(NOISE) && !channels.includes(2)) {
    const pitched = frames.find(
      (frame) => isHeard(frame, NOISE) && (frame.values[NOISE_CONTROL] & 3) === NOISE_FOLLOWS_TONE_2,
    );
    if (pitched) {
      const message = `At ${tuneTimeText(pitched.number / rate)} the noise takes its pitch from channel 2, which is left out.`;
      problems.push(warning('sound-channels', message, 'Keep channel 2 too.'));
    }
  }
  return problems;
}

/** A warning if a player could not have all of the stream paged in. */
export function sizeProblems(stream: Uint8Array, isCompressed: boolean): Problem[] {
  if (stream.length <= BANK_SIZE) return [];
  const size = plural(stream.length, 'byte');
  const message = `The stream has ${size}, so it outgrows a 16 KB bank by ${plural(stream.length - BANK_SIZE, 'byte')}.`;
  const remedy = isCompressed ? 'Shorten the tune, or use less vibrato and fewer slides.' : 'Let it be compressed.';
  return [warning('sound-too-large', message, remedy)];
}

/** With `compress: false` this is the plain step alone, which `compressPsg` can follow. Throws a `UserError`. */
export function convertVgm(file: Uint8Array, options: SoundOptions = {}): ConvertedSound {
  const { compress = true } = options;
  const vgm = readVgm(file);
  const rate = options.rate ?? frameRateOf(vgm);
  const channels = CHANNELS.filter((channel) => options.channels?.includes(channel) ?? true);
  const frames = framesOf(vgm, rate);
  const problems = [...fileProblems(vgm), ...frameProblems(frames, channels, rate)];
  if (vgm.loop && !frames.loop) {
    const message = `Its loop, at ${tuneTimeText(vgm.loop.time / VGM_RATE)}, is shorter than a frame, and was dropped.`;
    problems.push(warning('sound-dropped', message, 'Move the loop point, or export it without a loop.'));
  }
  const plain = encodeFrames(frames, channels);
  const stream = compress ? compressPsg(plain) : plain;
  const summary = summarisePsg(plain);
  return {
    stream,
    plain,
    rate,
    frames: summary.frames,
    loopFrame: frames.loop?.start,
    channels: options.channels ? channels : summary.written,
    title: vgm.title,
    author: vgm.author,
    problems: [...problems, ...sizeProblems(stream, compress)],
  };
}

/** `fileName` is the source's, without its folder. */
export function soundDefinitions(sound: ConvertedSound, fileName: string): Definition[] {
  const prefix = constantPrefix(fileName, 'sound');
  return [
    { name: `${prefix}_SIZE`, value: sound.stream.length, comment: 'Bytes' },
    {
      name: `${prefix}_CHANNELS`,
      value: channelMask(sound.channels),
      comment: `The mask for ${channelsText(sound.channels)}`,
    },
    { name: `${prefix}_FRAMES`, value: sound.frames, comment: `Its length at ${sound.rate} Hz` },
  ];
}
