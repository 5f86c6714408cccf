// What a page says of its game, and the name under which a browser keeps its saves.
import { decodeText, hasTextAt } from '../../base/text';
import { readHeader, wordAt } from '../../core/cartridge/header';
import type { Program } from '../program';
import type { ProjectFile } from '../project-file';
import type { PageData } from './page-data';

export type About = Pick<PageData, 'title' | 'author' | 'instructions' | 'saveId'>;

/** The tag comes just before the Sega header, which a game may do without. */
const TAG_SIZE = 16;
const USUAL_HEADER = 0x7ff0;
const POINTERS = { author: 10, title: 12, instructions: 14 };
const NO_TEXT = 0xffff;
const MAX_TEXT = 0x4000;
/** Such as ` v2`, `-1.0.3` or ` (version 0.9 beta)`. A plain number, as in `Quest 2`, is a sequel's. */
const VERSION_AT_END =
  /[\s_-]+[([]?((v|ver|version)\.? ?\d+(\.\d+)*|\d+(\.\d+)+)[a-z]?([\s_-]*(alpha|beta|rc) ?\d*)?[)\]]?$/i;

/** The texts of a ROM's SDSC tag. One that is absent, or is not text, is empty. */
function readSdscTag(rom: Uint8Array): Record<keyof typeof POINTERS, string> {
  const tag = [readHeader(rom)?.offset ?? USUAL_HEADER, USUAL_HEADER]
    .map((header) => header - TAG_SIZE)
    .find((at) => at + TAG_SIZE <= rom.length && hasTextAt(rom, at, 'SDSC'));
  const textOf = (field: keyof typeof POINTERS): string => {
    const start = tag === undefined ? NO_TEXT : wordAt(rom, tag + POINTERS[field]);
    // Early tags have no author, and 0 in its place.
    if (start === NO_TEXT || start === 0) return '';
    const bytes = rom.subarray(start, start + MAX_TEXT);
    const text = bytes.subarray(0, Math.max(0, bytes.indexOf(0)));
    return text.some((byte) => byte === 0xff || (byte < 32 && ![9, 10, 13].includes(byte)))
      ? ''
      : decodeText(text).trim();
  };
  return { title: textOf('title'), author: textOf('author'), instructions: textOf('instructions') };
}

/** mode4.json wins over the SDSC tag. `isNamed` is false if neither names the game, so that its files do. */
export function aboutGame(program: Program, settings: ProjectFile['about'] = {}): About & { isNamed: boolean } {
  const tag = readSdscTag(program.rom);
  const name = settings.title?.trim() || tag.title;
  const title = name || program.name;
  const author = settings.author?.trim() ?? tag.author;
  const instructions = settings.instructions?.join('\n') ?? tag.instructions;
  const saveId = settings.saveId || `${author}/${title.replace(VERSION_AT_END, '')}`.toLowerCase();
  return { title, author, instructions, saveId, isNamed: !!(name || settings.saveId) };
}
