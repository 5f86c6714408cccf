import { basename, dirname, extensionOf, foldName, join, stemOf } from '../../base/paths';
import { parseIntelHex } from '../../symbols/sdcc/linker-files';
import { hexMatches } from '../../symbols/sdcc/rom-match';
import type { Disk } from '../disk';
import { filesBelow } from './nearby';
import { OUTPUT_FOLDER } from './source-finder';

/** The richest first. SDCC's assembler and z88dk's also leave a .sym, of one object before it is linked. */
const EXTENSIONS = ['.cdb', '.sld', '.noi', '.map', '.sym'];

/** Where a build may yet put symbols for a ROM. */
const placesForSymbols = (romPath: string): string[] =>
  EXTENSIONS.map((extension) => join(dirname(romPath), stemOf(romPath) + extension));

/**
 * The files that may be a ROM's symbols, the likeliest first: those with its name beside it, or in a build folder
 * nearby; or else those that SDCC linked along with the same bytes under another name.
 */
function findSymbolFiles(disk: Disk, romPath: string, rom: Uint8Array): string[] {
  const folder = dirname(romPath);
  const named = (files: string[], stems: string[]): string[] =>
    EXTENSIONS.flatMap((extension) =>
      stems.flatMap((stem) =>
        files.filter((file) => extensionOf(file) === extension && foldName(stemOf(file)) === foldName(stem)),
      ),
    );
  // Where game.sms and game.gg share a folder, game.sym belongs to the one that has no file of its own.
  const stems = [basename(romPath), stemOf(romPath)];
  const beside = named(disk.list(folder, 'file'), stems);
  if (beside.some((file) => !['.map', '.sym'].includes(extensionOf(file)))) return beside;

  const isOutput = (path: string): boolean => OUTPUT_FOLDER.test(basename(path));
  const projects = isOutput(folder) ? [folder, dirname(folder)] : [folder];
  const outputs = projects.flatMap((project) => disk.list(project, 'folder').filter(isOutput));
  const nearby = [
    ...new Set([
      ...projects.flatMap((each) => disk.list(each, 'file')),
      ...outputs.flatMap((each) => filesBelow(disk, each, 1)),
    ]),
  ];
  const isThisRom = (file: string): boolean => {
    const records = extensionOf(file) === '.ihx' ? parseIntelHex(disk.tryReadText(file) ?? '') : [];
    return records.some(({ address }) => address === 0) && hexMatches(records, rom);
  };
  const hex = nearby.find(isThisRom);
  const linked = hex ? named(disk.list(dirname(hex), 'file'), [stemOf(hex)]) : [];
  return [...new Set([...linked, ...beside, ...named(nearby, stems)])];
}

/** `watched` has the files whose change means new symbols, whether or not they exist. */
export function symbolFilesOf(
  disk: Disk,
  romPath: string,
  rom: Uint8Array,
  requested?: string,
): { found: string[]; watched: string[] } {
  const named = requested && (disk.find(dirname(romPath), requested) ?? requested);
  const found = named ? [named] : findSymbolFiles(disk, romPath, rom);
  // SDCC writes a .sym for each module, long before it links.
  const isSdcc = found.some((path) => ['.cdb', '.noi'].includes(extensionOf(path)));
  const places = [...new Set([...found, ...placesForSymbols(romPath)])];
  return { found, watched: named ? found : places.filter((path) => !isSdcc || extensionOf(path) !== '.sym') };
}
