// A C project is built by its own tools, so what stands for it is the ROM that they made.
import { basename, dirname } from 'node:path';
import type { Disk } from '../files/disk';
import { isInside } from '../files/identity';
import { extensionOf, stemOf } from '../files/paths';
import { decodeText } from '../files/text';
import type { Surroundings } from '../search/surroundings';
import { filesBelow } from './nearby';
import { cartridgeFromName } from './rom-file';

export const isCSource = (path: string): boolean => ['.c', '.h'].includes(extensionOf(path));

/** How far above a source file, and how far below a project's folder, its ROM may be. */
const [LEVELS_UP, LEVELS_DOWN] = [4, 2];

/** The ROMs in or below a folder at which SDCC's linker has been at work, each with the files that it left. */
function sdccRomsBelow(disk: Disk, folder: string): { rom: string; linked: string[] }[] {
  const files = filesBelow(disk, folder, LEVELS_DOWN);
  const linked = files.filter((file) => ['.cdb', '.noi', '.map'].includes(extensionOf(file)));
  const roms = linked.some((file) => extensionOf(file) !== '.map') ? files.filter(cartridgeFromName) : [];
  const named = roms
    .map((rom) => ({ rom, linked: linked.filter((file) => stemOf(file) === stemOf(rom)) }))
    .filter((each) => each.linked.length > 0);
  return named.length > 0 ? named : roms.map((rom) => ({ rom, linked }));
}

export const sdccRomsIn = (disk: Disk, folder: string): string[] => sdccRomsBelow(disk, folder).map(({ rom }) => rom);

/** The ROMs that a C file went into. None for a file of another machine's project, or of a tool beside the game. */
export function romsOfCSource(around: Surroundings, file: string): string[] {
  const { disk, hints } = around;
  const stated = around.projectFileFor(dirname(file))?.entry;
  if (stated && cartridgeFromName(stated)) return [stated];
  const module = stemOf(file).replace(/\W/g, '_');
  const mentionsFile = (path: string): boolean => {
    const bytes = disk.read(path);
    const text = typeof bytes === 'string' ? '' : decodeText(bytes);
    return [`M:${module}\n`, `[ ${module} ]`, `C$${basename(file)}$`].some((mention) => text.includes(mention));
  };
  const top = hints.searchRoot !== undefined && isInside(file, hints.searchRoot) ? hints.searchRoot : undefined;
  let folder = dirname(file);
  for (let level = 0; level <= (top ? LEVELS_UP : 1); level++, folder = dirname(folder)) {
    const nearby = sdccRomsBelow(disk, folder);
    const certain = nearby.filter(({ linked }) => linked.some(mentionsFile));
    // The linker knows nothing of a header, or of a file that is new.
    const found = certain.length > 0 || (level > 0 && extensionOf(file) === '.c') ? certain : nearby;
    if (found.length > 0) return found.map(({ rom }) => rom);
    if (top && isInside(top, folder)) break;
  }
  return [];
}
