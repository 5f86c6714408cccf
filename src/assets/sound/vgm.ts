// Reads a VGM file: a log of writes to sound chips, with waits between them.
import type { UserError } from '../../base/errors';
import { hex, tuneTimeText } from '../../base/format';
import { hasTextAt, latin1 } from '../../base/text';
import { gunzip, isGzip, tooLarge } from './gzip';
import { badSound } from './problem';

/** A VGM's times count samples at this rate. */
export const VGM_RATE = 44100;
export const MAX_SECONDS = 60 * 60;
const MAX_SIZE = 32 << 20;

const HEADER = { end: 0x04, version: 0x08, psgClock: 0x0c, tags: 0x14, loop: 0x1c, rate: 0x24, data: 0x34 };
const [SHORT_HEADER_SIZE, LONG_HEADER_SIZE] = [0x40, 0x100];
/** The top two bits of a clock are flags. */
const CLOCK_BITS = 0x3fffffff;

const [STEREO, PSG, FM, WAIT, WAIT_NTSC, WAIT_PAL, END, DATA_BLOCK] = [0x4f, 0x50, 0x51, 0x61, 0x62, 0x63, 0x66, 0x67];
const SECOND_PSG = 0x30;
/** The stereo setting at power-on. Trackers write it even for a Master System. */
const ALL_ON_BOTH_SIDES = 0xff;
/** Furnace writes its pattern hints as data blocks of this type. */
const HINT_BLOCK = 0xfe;

/** What a PSGlib stream cannot hold. */
export type Loss = 'fm' | 'stereo' | 'samples' | 'second psg' | 'other chips';

/** Every command's length, operands included. The format also fixes it for commands that have no meaning yet. */
const COMMANDS: [first: number, last: number, length: number, loss?: Loss][] = [
  [0x00, 0x00, 1],
  [0x30, 0x3f, 2, 'other chips'],
  [SECOND_PSG, SECOND_PSG, 2, 'second psg'],
  [0x40, 0x4e, 3, 'other chips'],
  [STEREO, PSG, 2],
  [0x52, 0x5f, 3, 'other chips'],
  [FM, FM, 3, 'fm'],
  [WAIT, WAIT, 3],
  [WAIT_NTSC, WAIT_PAL, 1],
  [0x64, 0x64, 4],
  [DATA_BLOCK, DATA_BLOCK, 7],
  [0x68, 0x68, 12, 'samples'],
  [0x70, 0x7f, 1],
  [0x80, 0x8f, 1, 'samples'],
  // Sample streams. VGM Music Maker sets one up in every file, so only starting one is a loss.
  [0x90, 0x91, 5],
  [0x92, 0x92, 6],
  [0x93, 0x93, 11, 'samples'],
  [0x94, 0x94, 2],
  [0x95, 0x95, 5, 'samples'],
  [0xa0, 0xbf, 3, 'other chips'],
  [0xc0, 0xdf, 4, 'other chips'],
  [0xe0, 0xff, 5, 'other chips'],
];

/** Times are in samples. */
export interface Vgm {
  /** The bytes written to the PSG, and the time of each. */
  writes: Uint8Array;
  times: Uint32Array;
  duration: number;
  /** `write` is the index of the loop's first write. */
  loop?: { write: number; time: number };
  /** As the header gives them, which may be 0. */
  rate: number;
  clockHz: number;
  /** When each first occurs. */
  losses: Map<Loss, number>;
  title: string;
  author: string;
}

const OTHER_FORMATS: [signature: RegExp, name: string][] = [
  [/^(-Furnace module-|\.DelekDefleMask\.|\x78[\x9c\xda])/, "a tracker's own file"],
  [/^(RIFF|OggS|ID3|fLaC)/, 'a recording'],
  [/^MThd/, 'a MIDI file'],
];

function notVgm(file: Uint8Array): UserError {
  if (file.length === 0) return badSound('The file is empty.', 'Export the tune again.');
  const start = latin1(file.subarray(0, 32));
  if (start.startsWith('version https://git-lfs')) {
    return badSound('This is a Git LFS pointer, not the tune itself.', 'Run git lfs pull.');
  }
  const format = OTHER_FORMATS.find(([signature]) => signature.test(start))?.[1];
  return badSound(
    format ? `This is ${format}, not a VGM or VGZ file.` : 'This is not a VGM or VGZ file.',
    'Export the tune as VGM from a tracker, for the SN76489 (Sega Master System).',
  );
}

const damaged = (what: string): UserError => badSound(what, 'Export or copy it again.');

export const tooLong = (): UserError => badSound('It lasts more than an hour, which is the limit.', 'Shorten it.');

/** By its content, since a .vgm file may be gzipped too. */
export const isVgm = (file: Uint8Array): boolean => isGzip(file) || hasTextAt(file, 0, 'Vgm ');

/** Throws a `UserError` if the file is damaged, too large or of another format. */
export function readVgm(file: Uint8Array): Vgm {
  if (file.length > MAX_SIZE) throw tooLarge(MAX_SIZE);
  const bytes = isGzip(file) ? gunzip(file, MAX_SIZE) : file;
  if (!hasTextAt(bytes, 0, 'Vgm ')) throw notVgm(bytes);
  if (bytes.length <= SHORT_HEADER_SIZE) throw damaged('The file is cut short: it ends in its header.');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const field = (at: number): number => view.getUint32(at, true);
  // An offset counts from its own field, and 0 means none.
  const offset = (at: number): number | undefined => (field(at) === 0 ? undefined : at + field(at));

  // Some tools write a long header, and no offset.
  const hasLongHeader = bytes[SHORT_HEADER_SIZE] === 0 && bytes.length > LONG_HEADER_SIZE;
  const start = offset(HEADER.data) ?? (hasLongHeader ? LONG_HEADER_SIZE : SHORT_HEADER_SIZE);
  if (start >= bytes.length) throw damaged('The file is cut short: it ends before its first command.');
  const tags = offset(HEADER.tags) ?? 0;
  const hasTags = hasTextAt(bytes, tags, 'Gd3 ');
  // One tool writes zeros in place of the end command, and the file's size in place of an offset.
  const isWhole = offset(HEADER.end) === bytes.length || (field(HEADER.end) === bytes.length && bytes.at(-1) === 0);
  const layout = {
    start,
    loop: offset(HEADER.loop),
    end: hasTags && tags > start ? tags : isWhole ? bytes.length : undefined,
    version: field(HEADER.version),
  };
  return {
    ...readCommands(bytes, view, layout),
    ...(hasTags ? readTags(bytes.subarray(tags)) : { title: '', author: '' }),
    rate: field(HEADER.rate),
    clockHz: field(HEADER.psgClock) & CLOCK_BITS,
  };
}

/** After 12 bytes, texts in UTF-16: the title, game, system and author, each in English and then in Japanese. */
function readTags(tags: Uint8Array): Pick<Vgm, 'title' | 'author'> {
  const texts = new TextDecoder('utf-16le').decode(tags.subarray(12, 4096)).split('\0');
  const text = (index: number): string => (texts[index] || texts[index + 1] || '').trim();
  return { title: text(0), author: text(6) };
}

interface Layout {
  start: number;
  loop?: number;
  /** Where the commands may stop without an end command. */
  end?: number;
  version: number;
}

function commandTables(version: number): { lengths: Uint8Array; lossOf: (Loss | undefined)[] } {
  const lengths = new Uint8Array(256);
  const lossOf = new Array<Loss | undefined>(256);
  for (const [first, last, length, loss] of COMMANDS) {
    lengths.fill(length, first, last + 1);
    lossOf.fill(loss, first, last + 1);
  }
  // These had one operand before version 1.60.
  if (version > 0 && version < 0x160) lengths.fill(2, 0x40, STEREO);
  return { lengths, lossOf };
}

type Commands = Pick<Vgm, 'writes' | 'times' | 'duration' | 'loop' | 'losses'>;

function readCommands(bytes: Uint8Array, view: DataView, layout: Layout): Commands {
  const { lengths, lossOf } = commandTables(layout.version);
  const writes = new Uint8Array(bytes.length >> 1);
  const times = new Uint32Array(writes.length);
  const losses = new Map<Loss, number>();
  let [at, count, time] = [layout.start, 0, 0];
  let loop: Vgm['loop'];

  for (;;) {
    if (at === layout.loop) loop = { write: count, time };
    const command = bytes[at];
    if (command === END || at === layout.end) break;
    let length = at < bytes.length ? lengths[command] : 1;
    if (length === 0) {
      throw damaged(
        `At ${tuneTimeText(time / VGM_RATE)}, byte ${hex(at)} is ${hex(command)}, which is no VGM command.`,
      );
    }
    if (command === DATA_BLOCK && at + length <= bytes.length) length += view.getUint32(at + 3, true) & 0x7fffffff;
    if (at + length > bytes.length) throw damaged(`The file is cut short at ${tuneTimeText(time / VGM_RATE)}.`);

    let loss = lossOf[command];
    if (command === STEREO && bytes[at + 1] !== ALL_ON_BOTH_SIDES) loss = 'stereo';
    if (command === DATA_BLOCK && length > lengths[DATA_BLOCK] && bytes[at + 2] !== HINT_BLOCK) loss = 'samples';
    if (loss !== undefined && !losses.has(loss)) losses.set(loss, time);

    if (command === PSG) {
      writes[count] = bytes[at + 1];
      times[count++] = time;
    } else if (command === WAIT) time += view.getUint16(at + 1, true);
    else if (command === WAIT_NTSC) time += VGM_RATE / 60;
    else if (command === WAIT_PAL) time += VGM_RATE / 50;
    else if (command >> 4 === 7) time += (command & 15) + 1;
    else if (command >> 4 === 8) time += command & 15;
    if (time > MAX_SECONDS * VGM_RATE) throw tooLong();
    at += length;
  }
  if (layout.loop !== undefined && !loop) {
    throw damaged(`Its loop point, byte ${hex(layout.loop)}, is not at a command of the tune.`);
  }
  return { writes: writes.subarray(0, count), times: times.subarray(0, count), duration: time, loop, losses };
}
