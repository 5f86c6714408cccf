// The entry of a C project that other tools build is the ROM that they made.
import { basename, dirname, extensionOf, foldName, relative, sep, stemOf } from '../../../base/paths';
import type { Disk } from '../../disk';
import { PROJECT_FILE } from '../../project-file';
import type { ProjectContext } from '../../project-context';
import { filesBelow } from '../../rom/nearby';
import { cartridgeFromName } from '../../rom/rom-file';
import { OUTPUT_FOLDER } from '../../rom/source-finder';

export const isCSource = (path: string): boolean => ['.c', '.h'].includes(extensionOf(path));

/** How far above a source file, and how far below a project's folder, its ROM may be. */
const [LEVELS_UP, LEVELS_DOWN] = [4, 2];

interface LinkedRom {
  rom: string;
  /** The files that the linker left. */
  linked: string[];
}

/** The ROMs in or below a folder that have files from SDCC's linker. */
function sdccRomsBelow(disk: Disk, folder: string): LinkedRom[] {
  const files = filesBelow(disk, folder, LEVELS_DOWN);
  const linked = files.filter((file) => ['.cdb', '.noi', '.map'].includes(extensionOf(file)));
  const roms = linked.some((file) => extensionOf(file) !== '.map') ? files.filter(cartridgeFromName) : [];
  // Neighbouring projects may give their ROMs one name.
  const linkedFor = (rom: string): string[] => {
    const all = linked.filter((file) => stemOf(file) === stemOf(rom));
    const beside = all.filter((file) => dirname(file) === dirname(rom));
    return beside.length > 0 ? beside : all;
  };
  const named = roms.map((rom) => ({ rom, linked: linkedFor(rom) })).filter((each) => each.linked.length > 0);
  return named.length > 0 ? named : roms.map((rom) => ({ rom, linked }));
}

export const sdccRomsIn = (disk: Disk, folder: string): string[] => sdccRomsBelow(disk, folder).map(({ rom }) => rom);

/** Mode 4 leaves no .ihx beside the ROM that it builds. */
export const hasRomOfOtherBuild = (disk: Disk, folder: string): boolean =>
  sdccRomsBelow(disk, folder).some(({ linked }) =>
    linked.some((path) => disk.find(dirname(path), `${stemOf(path)}.ihx`)),
  );

/** The folder of the project that a ROM was built from: the nearest above it with C files, output folders aside. */
function projectFolderOf(disk: Disk, rom: string): string {
  let folder = dirname(rom);
  for (let level = 0; level < LEVELS_DOWN; level++, folder = dirname(folder)) {
    const isOutput = OUTPUT_FOLDER.test(basename(folder));
    if (!isOutput && filesBelow(disk, folder, LEVELS_DOWN).some(isCSource)) break;
  }
  return folder;
}

const textOf = (disk: Disk, path: string): string => disk.tryReadText(path) ?? '';

const moduleOf = (file: string): string => stemOf(file).replace(/\W/g, '_');

/** How many of the functions and variables that a debug file lists for a module are named in a source file. */
function similarity(disk: Disk, file: string, linked: string[]): number {
  const cdb = linked.find((path) => extensionOf(path) === '.cdb');
  const records = cdb
    ? textOf(disk, cdb)
        .split(`M:${moduleOf(file)}\n`)[1]
        ?.split(/^M:/m)[0]
    : undefined;
  const names = new Set(Array.from(records?.matchAll(/^[FS]:\w+\$(\w+)\$/gm) ?? [], ([, name]) => name));
  return [...new Set(textOf(disk, file).match(/\w+/g))].filter((word) => names.has(word)).length;
}

/** The linker knows a file only by its name, so the ROM may be from another of that name: one nearer, or more alike. */
function isFromSameNamedFile(disk: Disk, file: string, { rom, linked }: LinkedRom): boolean {
  const project = projectFolderOf(disk, rom);
  const depthOf = (path: string): number => relative(project, path).split(sep).length;
  const sameNamed = filesBelow(disk, project, LEVELS_UP).filter(
    (other) => foldName(basename(other)) === foldName(basename(file)) && !disk.isSame(other, file),
  );
  return sameNamed.some((other) => {
    if (!disk.host.files.isInside(file, project)) return true;
    const lead = similarity(disk, other, linked) - similarity(disk, file, linked);
    // A project inside this one may have begun as a copy of it.
    return lead > 0 || (lead === 0 && depthOf(other) < depthOf(file));
  });
}

/** The ROMs that a C file went into. None for a file of another machine's project, or of a tool beside the game. */
export function romsOfCSource(context: ProjectContext, file: string): string[] {
  const { disk, hints } = context;
  const mentions = [`M:${moduleOf(file)}\n`, `[ ${moduleOf(file)} ]`, `C$${basename(file)}$`];
  const mentionsFile = ({ linked }: LinkedRom): boolean =>
    linked.map((path) => textOf(disk, path)).some((text) => mentions.some((mention) => text.includes(mention)));
  const isFromOtherFile = (each: LinkedRom): boolean => mentionsFile(each) && isFromSameNamedFile(disk, file, each);

  const declaredPath = context.projectFileFor(dirname(file))?.entry;
  const declaredRom = declaredPath && cartridgeFromName(declaredPath) ? declaredPath : undefined;
  const isDeclaredForOtherFile = (rom: string): boolean =>
    sdccRomsBelow(disk, dirname(rom)).some((each) => disk.isSame(each.rom, rom) && isFromOtherFile(each));
  if (declaredRom && !isDeclaredForOtherFile(declaredRom)) return [declaredRom];

  const top =
    hints.searchRoot !== undefined && context.host.files.isInside(file, hints.searchRoot)
      ? hints.searchRoot
      : undefined;
  let folder = dirname(file);
  for (let level = 0; level <= (top ? LEVELS_UP : 1); level++, folder = dirname(folder)) {
    const nearby = sdccRomsBelow(disk, folder).filter((each) => !isFromOtherFile(each));
    let found = nearby.filter(mentionsFile);
    // The linker knows nothing of a header, or of a file that is new.
    if (found.length === 0 && (level === 0 || extensionOf(file) !== '.c')) {
      found = nearby.filter(({ rom }) => context.host.files.isInside(file, projectFolderOf(disk, rom)));
    }
    if (found.length > 0) return found.map(({ rom }) => rom);
    if ((top && context.host.files.isInside(top, folder)) || disk.find(folder, PROJECT_FILE)) break;
  }
  return [];
}
