// Whether a source file belongs to a Sega 8-bit project. Assemblers for every machine use the same few extensions.
import { orUndefined } from '../../base/errors';
import { basename, dirname } from '../../base/paths';
import { decodeText } from '../../base/text';
import type { Host } from '../../host/host';
import { isHiddenFolder } from '../rom/nearby';
import { looksLikeWla } from './dialect';
import { processorOf, SAMPLE_SIZE } from './processor';

/** What a file says about its project. Among several files, the one that comes first here decides. */
export const enum Evidence {
  Sega,
  OtherMachine,
  /** Only a comment or a string names the machine. */
  MentionsSega,
  MentionsOther,
  /** WLA-DX source that names no machine. It counts as Sega source, because a new program names none yet. */
  Wla,
  OtherProcessor,
  None,
}

const SEGA_FILE = /^mode4\.json$|\.(sms|gg|sg)$/i;
const OTHER_ROM = /\.(gbc?|gba|nes|sfc|smc|pce|tap|tzx|sna|col|cpr|mx[12]|8xp)$/i;
const SAMPLED_FILE = /\.(asm|inc|s|z80|wla|i|mk|bat|cmd|sh)$|^makefile$/i;
const MAX_SAMPLES = 100;
const MAX_SUBFOLDERS = 30;
/** How many folders are looked at for a file outside the workspace: its own, and those above it. */
const LONE_FILE_LEVELS = 3;

const hexOf = (digits: string): string => String.raw`(?:(?:\$|0x|#)0?(?:${digits})\b|\b0?(?:${digits})h\b)`;
const anyOf = (...patterns: string[]): RegExp => new RegExp(patterns.join('|'), 'im');
const portUse = (digits: string): string => String.raw`\b(?:out|in\s+a\s*,)\s*\(\s*${hexOf(digits)}`;

/** A header, the video chip's ports, the usual stack, or devkitSMS's tools. */
const SEGA_CODE = anyOf(
  String.raw`^[ \t]*\.(?:sdsctag|smsheader|smstag|computesmschecksum)\b|TMR SEGA|\b(?:smslib|crt0_sms|ihx2sms|makesms)\b`,
  portUse('b[ef]'),
  String.raw`vdp\w*:?[ \t]+(?:\.?equ[ \t]+|=[ \t]*)?${hexOf('b[ef]')}`,
  String.raw`\bld\s+sp\s*,\s*${hexOf('dff0')}`,
);
/** The Game Boy's processor is close to the Z80, so these are its own instructions, registers and directives. */
const GAME_BOY_CODE = anyOf(
  String.raw`^[ \t]*\.(?:gbheader|nintendologo|romgbc\w*|romdmg|romsgb|cartridgetype|computegb\w+|licenseecode\w+)\b`,
  String.raw`^[ \t]*section\s+"[^"\n]*"\s*,\s*(?:rom[0x]|wram[0x]|hram|[vs]ram)\b`,
  String.raw`^[ \t]*(?:[\w.@+-]+:?[ \t]+)?(?:ldh[ \t]+[a[(]|ld[id][ \t]+(?:a\s*,|[[(]hl))`,
  String.raw`[[(]\s*hl[-+id]\s*[\])]|[[(]\s*\$ff00\s*\+\s*c\b|\br(?:lcdc|bgp)\b`,
);
/** Ports and entry points of the Spectrum, the MSX and the ColecoVision, and other machines' headers and tools. */
const OTHER_CODE = anyOf(
  portUse('fe|9[89]|a[0-2]'),
  String.raw`\bld\s+(?:a\s*,\s*)?\(\s*\$ff4[0-7]\s*\)|\b(?:chput|chgmod|wrtvdp|ldirvm|bcall)\b`,
  String.raw`^[ \t]*\.?(?:device\s+(?:zx|amstrad)|savesna|savetap|snesheader|lorom|hirom|smdheader)`,
  String.raw`\bd(?:b|efb|efm)\s+"AB"|\bd(?:b|efb)\s+\$(?:aa\s*,\s*\$55|55\s*,\s*\$aa)\s*\n\s*\.?d(?:w|efw)\b`,
  String.raw`\b(?:rgbasm|ca65|wla-(?:gb|65\w+|68\w+|huc6280|spc700))\b`,
);
const SEGA_NAME = /\b(master ?system|game ?gear|s[gc]-?[13]000|mark iii|sms|sega)\b/i;
const OTHER_NAME = /\b(game ?boy|zx ?(spectrum|8[01])|msx\d?|amstrad|coleco\w*|s?nes|ti-8[34]|cp\/m)\b/i;
/** The line markers in what C's preprocessor writes to a `.i` file. */
const PREPROCESSED_C = /^#(?: |line )\d+ "/m;

const sampleOf = (text: string): string => text.slice(0, SAMPLE_SIZE).replace(/^(.{300}).+/gm, '$1');
const codeOf = (sample: string): string => sample.replace(/;.*/g, '');

/** Source that cannot be for our console, whatever is around it. */
function isForOtherProcessor(sample: string): boolean {
  if (PREPROCESSED_C.test(sample) || processorOf(sample) === 'other') return true;
  return GAME_BOY_CODE.test(codeOf(sample)) && !SEGA_CODE.test(codeOf(sample));
}

function evidenceIn(text: string): Evidence {
  const sample = sampleOf(text);
  const code = codeOf(sample);
  if (isForOtherProcessor(sample))
    return looksLikeWla(sample) || GAME_BOY_CODE.test(code) ? Evidence.OtherMachine : Evidence.OtherProcessor;
  if (SEGA_CODE.test(code)) return Evidence.Sega;
  if (OTHER_CODE.test(code)) return Evidence.OtherMachine;
  if (SEGA_NAME.test(sample) && processorOf(sample) === 'z80') return Evidence.MentionsSega;
  if (OTHER_NAME.test(sample)) return Evidence.MentionsOther;
  return looksLikeWla(sample) ? Evidence.Wla : Evidence.None;
}

export function evidenceOfFile(host: Host, path: string): Evidence {
  const name = basename(path);
  if (SEGA_FILE.test(name)) return Evidence.Sega;
  if (OTHER_ROM.test(name)) return Evidence.OtherMachine;
  const start = SAMPLED_FILE.test(name) ? orUndefined(() => host.files.readStart(path, SAMPLE_SIZE)) : undefined;
  return start ? evidenceIn(decodeText(start)) : Evidence.None;
}

export const suggestsSega = (evidence: Evidence): boolean =>
  evidence === Evidence.Sega || evidence === Evidence.MentionsSega || evidence === Evidence.Wla;

/** The files around one, in groups, nearest first: each folder up to the workspace's, and then what is just below it. */
function* neighboursOf(host: Host, path: string, root: string | undefined): Iterable<string[]> {
  const folders = host.files.cacheFolders();
  const { homeFolder, tempFolder } = host.environment;
  const isShared = (folder: string): boolean =>
    [homeFolder, tempFolder, dirname(folder)].some((each) => host.files.isSame(each, folder));
  for (let [folder, from, level] = [dirname(path), '', 1]; ; [folder, from] = [dirname(folder), folder], level++) {
    if (root === undefined && isShared(folder)) return;
    yield folders.list(folder, 'file');
    const below = root === undefined ? [] : folders.list(folder, 'folder', false);
    const others = below.filter((each) => each !== from && !isHiddenFolder(each)).slice(0, MAX_SUBFOLDERS);
    yield others.flatMap((each) => folders.list(each, 'file'));
    if (
      folder === dirname(folder) ||
      (root === undefined ? level >= LONE_FILE_LEVELS : host.files.isInside(root, folder))
    )
      return;
  }
}

/** `root` is the file's workspace folder. Undefined if neither the file nor its neighbours decide it. */
export function isSegaSource(host: Host, path: string, text: string, root: string | undefined): boolean | undefined {
  if (isForOtherProcessor(sampleOf(text))) return false;
  let best = evidenceIn(text);
  let samples = 0;
  for (const files of best === Evidence.Sega ? [] : neighboursOf(host, path, root)) {
    for (const file of files) {
      if (best === Evidence.Sega || file === path) continue;
      if (!SAMPLED_FILE.test(basename(file)) || samples++ < MAX_SAMPLES)
        best = Math.min(best, evidenceOfFile(host, file));
    }
    if (best < Evidence.Wla) break;
  }
  return best === Evidence.None ? undefined : suggestsSega(best);
}
