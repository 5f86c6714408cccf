// What Mode 4 writes, and how to tell what an existing file is.
import { hasTextAt, latin1 } from '../../base/text';

export type OutputKind =
  | 'rom'
  | 'symbols'
  | 'sdcc symbols'
  | 'compile commands'
  | 'art'
  | 'dump'
  | 'save'
  | 'state'
  | 'screenshot'
  | 'clip'
  | 'web page'
  | 'expected picture'
  | 'tile sheet'
  | 'sound'
  | 'sound log'
  | 'coverage'
  | 'junit'
  | 'profile'
  | 'trace'
  | 'recording'
  | 'gameplay test';

interface OutputKindInfo {
  /** For messages. */
  title: string;
  usualName: RegExp;
  /** Its bytes have no signature, so they do not show who wrote them. */
  raw?: true;
}

export const OUTPUTS: Record<OutputKind, OutputKindInfo> = {
  rom: { title: 'the ROM', usualName: /\.(sms|gg|sg|sc|bin|rom)$/i, raw: true },
  symbols: { title: 'the symbols', usualName: /\.sym$/i },
  'sdcc symbols': { title: 'the symbols', usualName: /\.(cdb|noi|map)$/i },
  'compile commands': { title: 'the compile commands', usualName: /^compile_commands\.json$/ },
  art: { title: 'converted art', usualName: /\.(bin|pal|psgc?|zx[07]|(psg?|stm)compr|[12]bpp)$/i, raw: true },
  dump: { title: 'a memory dump', usualName: /\.(bin|dump|dmp|[vcs]?ram)$/i, raw: true },
  save: { title: 'the cartridge save', usualName: /\.(sav|srm|ssm)$/i },
  state: { title: 'the save state', usualName: /\.state$/i },
  screenshot: { title: 'the screenshot', usualName: /\.png$/i },
  clip: { title: 'the clip', usualName: /\.gif$/i },
  'web page': { title: 'the web page', usualName: /\.(html?|zip)$/i },
  'expected picture': { title: "a test's picture", usualName: /\.png$/i },
  'tile sheet': { title: 'the exported tiles', usualName: /\.png$/i, raw: true },
  sound: { title: 'the sound', usualName: /\.wav$/i },
  'sound log': { title: 'the sound', usualName: /\.vgm$/i, raw: true },
  coverage: { title: 'the coverage', usualName: /\.(info|lcov)$/i },
  junit: { title: 'the JUnit report', usualName: /\.xml$/i },
  profile: { title: 'the profile', usualName: /\.cpuprofile$/i },
  trace: { title: 'the trace', usualName: /\.(log|trace)$/i },
  recording: { title: 'the recording', usualName: /\.input$/i },
  'gameplay test': { title: 'the gameplay test', usualName: /\.(gameplay\.json|play)$/i },
};

export interface FileType {
  /** For messages: `a picture`. */
  title: string;
  /** The outputs that are files of this type. */
  kinds: OutputKind[];
}

type TypeTable = [pattern: RegExp, title: string, ...kinds: OutputKind[]][];

function lookUp(table: TypeTable, text: string): FileType | undefined {
  const [, title, ...kinds] = table.find(([pattern]) => pattern.test(text)) ?? [];
  return title === undefined ? undefined : { title, kinds };
}

/** How many bytes from the start of a file decide its type. They reach the ROM header, also after a copier's. */
export const START_SIZE = 0x8200;

/* eslint-disable no-control-regex -- Signatures are binary. */
const SIGNATURES: TypeTable = [
  // As our encoder writes it: 8-bit RGB, no other chunk before the pixels, and a fast zlib level.
  [/^\x89PNG.{20}\x08\x02\0\0\0.{8}IDAT\x78\x5e/s, 'a screenshot', 'screenshot', 'expected picture'],
  [/^GIF89a.{26}!\xfe\x06Mode 4\0/s, 'a clip', 'clip'],
  // The page, or a zip of it with an extra field of ours.
  [/^(<!DOCTYPE html>\s+<!-- Made with Mode 4|PK\x03\x04.{26}index\.htmlM4)/s, 'an exported page', 'web page'],
  [/^(\x89PNG\r\n|GIF8[79]a|BM.{4}\0{4}.{4}[\x0c\x28\x34\x38\x6c\x7c]\0{3}|\xff\xd8\xff[\xe0\xe1])/s, 'a picture'],
  [/^M4STATE\x1a/, 'a save state', 'state'],
  // 16-bit stereo at 44,100 Hz, and no other chunk.
  [/^RIFF.{4}WAVEfmt \x10\0\0\0\x01\0\x02\0\x44\xac.{10}data/s, 'a sound recording', 'sound'],
  [/^(RIFF.{4}WAVE|Vgm )/s, 'a sound file'],
  [/^(PK\x03\x04|\x1f\x8b\x08)/, 'an archive'],
  [/^(TN:.*\r?\n)?SF:/, 'a coverage report', 'coverage'],
  [/^(<\?xml[^>]*>\s*)?<testsuites?[\s>]/, 'a JUnit report', 'junit'],
  [/^<\?xml/, 'an XML document'],
  [/^\{\s*"nodes":\s*\[\s*\{\s*"id":/, 'a profile', 'profile'],
  [/^# Mode 4 trace,/, 'a trace', 'trace'],
  [/^# Play with: mode4 run /, 'an input recording', 'recording'],
  [/^; (Written by Mode 4, in the symbol format|this file was created with wlalink)/i, 'a symbol file', 'symbols'],
  [/^(M:\w+\r?\n|L:\S+:[\dA-F]+\r?\n|DEF \S+ 0x|\f?ASxxxx Linker)/, "a symbol file of SDCC's", 'sdcc symbols'],
  [/^\[\s*\{"arguments":\["clang","-D__MODE4__"/, 'a list of compile commands', 'compile commands'],
  [/^(;|\/\/) Converted from .* by Mode 4\./, 'converted art', 'art'],
];

/** From a file's first bytes, if its format marks them. */
export const typeFromContent = (start: Uint8Array): FileType | undefined =>
  lookUp(SIGNATURES, latin1(start.subarray(0, 512)).replace(/^\xef\xbb\xbf/, ''));

/** Text in any one-byte encoding, UTF-8 or UTF-16, with at least one line end. */
export function isText(start: Uint8Array): boolean {
  const bytes = latin1(start.subarray(0, 4096));
  const text = /^(\xff\xfe|\xfe\xff)/.test(bytes) ? bytes.replace(/\0/g, '') : bytes;
  return /[\r\n]/.test(text) && /[a-z]{2}/i.test(text) && !/[\0-\x08\x0e-\x19\x1c-\x1f]/.test(text);
}
/* eslint-enable no-control-regex */

export const hasRomHeader = (start: Uint8Array): boolean =>
  [0x1ff0, 0x3ff0, 0x7ff0, 0x81f0].some((at) => hasTextAt(start, at, 'TMR SEGA'));

const NAMES: TypeTable = [
  [/\.(asm|s|z80|wla|a80|src|inc|i|c|h)$/i, 'a source file'],
  [/\.gameplay\.json$/i, 'a gameplay test'],
  [/\.play$/i, 'a play script'],
  [/\.(json|link|lk|sh|bat|cmd|mk|md)$|^(makefile|linkfile|\.git\w+)$/i, 'a project file'],
  [/\.(sms|gg|sg|sc|rom)$/i, 'a ROM', 'rom'],
  [/\.(sav|srm|ssm)$/i, 'a cartridge save', 'save'],
  [/\.state$/i, 'a save state', 'state'],
  [/\.input$/i, 'an input recording', 'recording'],
  [/\.sym$/i, 'a symbol file', 'symbols'],
  [/\.png$/i, 'a picture', 'screenshot', 'expected picture', 'tile sheet'],
  [/\.(bmp|gif|jpe?g|pcx|ase|aseprite|xcf|psd|kra|tmx|tsx)$/i, 'a picture'],
  [/\.(wav|vgm)$/i, 'a sound file', 'sound', 'sound log'],
  [/\.psgc?$/i, 'a music file', 'art'],
  [/\.(vgz|fur|dmf|mod|xm|mid)$/i, 'a music file'],
  [/\.html?$/i, 'a web page'],
  [/\.bak$/i, 'a backup'],
];

/** `name` is without its folder. */
export const typeFromName = (name: string): FileType | undefined => lookUp(NAMES, name);

/** Extensions of well-known formats of pictures, sound and archives. */
const FORMAT_NAME = /\.(png|gif|jpe?g|bmp|webp|tiff?|pcx|svg|wav|vg[mz]|mp[34]|ogg|flac|m4a|avi|webm|zip|gz|7z|pdf)$/i;

/** Why an output cannot have this name: the extension promises a format that the output is not in. A clause. */
export function misleadingName(kind: OutputKind, name: string): string | undefined {
  const { title, usualName } = OUTPUTS[kind];
  const extension = FORMAT_NAME.exec(name)?.[0];
  if (!extension || usualName.test(name)) return undefined;
  const right = ['.png', '.gif', '.wav', '.vgm'].find((each) => usualName.test(each));
  return `${title} cannot be written in the format of ${extension}${right ? `, only as ${right}` : ''}`;
}

/** No output takes such a name, even a free one: it would be read as a part of the project. */
export const isReservedName = (name: string): boolean => /\.(asm|z80|wla)$|^mode4\.json$/i.test(name);
