import { crc32 } from '../../../base/crc32';
import { basename, dirname } from '../../../base/paths';
import type { DebugData } from '../../../symbols/debug-data';
import type { SourceFile } from '../../../symbols/source-file';
import type { WlaSym } from '../../../symbols/wla-sym';
import { debugDataFromWlaSym, hasValidLines } from '../../../symbols/wla-sym-data';
import type { Reassemble } from './reassemble';
import { SourceFinder } from '../../rom/source-finder';
import { REBUILD, type SymbolReading } from '../../rom/symbol-reading';

/**
 * Even a sound line map leaves out types, the insides of macros and code outside sections. So the source is assembled
 * here, and if that gives the very same ROM, what our assembler knows of it is used instead.
 */
export function readWlaSymbols(
  reading: SymbolReading,
  path: string,
  symbols: WlaSym,
  reassemble: Reassemble,
): DebugData {
  const { disk, rom, request } = reading;
  const finder = new SourceFinder(reading, path);
  const [moved, changed] = [new Set<string>(), new Set<string>()];
  const findSource = (name: string, checksum: number): SourceFile | undefined => {
    const candidates = finder.filesFor(name);
    const found = candidates.find((file) => {
      const bytes = disk.tryRead(file.path);
      return bytes && crc32(bytes) === checksum;
    });
    if (!found && candidates.length > 0) changed.add(candidates[0].path);
    else if (!found) moved.add(basename(name.replaceAll('\\', '/')));
    return found;
  };

  const stale = symbols.romChecksum !== undefined && symbols.romChecksum !== crc32(rom);
  if (stale) {
    reading.loseLines(
      path,
      'stale-symbols',
      'These symbols are from another build of the ROM, so names may be misplaced.',
      REBUILD,
    );
  }
  reading.damaged(path, symbols.damagedLine);

  const [first] = symbols.sources.values();
  const starts = first ? finder.pathsFor(first.name) : [...(request.sourceRoots ?? []), dirname(path)];
  const recovered = reassemble(starts);
  if (recovered) return recovered;

  const data = debugDataFromWlaSym(symbols, rom, stale ? () => undefined : findSource);
  const scrambled = !stale && !symbols.damagedLine && symbols.lines.length > 0 && !hasValidLines(symbols, rom);
  if (scrambled) {
    const cause = starts.length > 0 ? 'assembling the source here does not give this ROM' : 'the source was not found';
    const remedy =
      starts.length > 0
        ? 'Build the ROM again, or give the "defines" and "includeDirs" that it is built with in launch.json.'
        : 'Add its folder to "sourceRoots" in launch.json.';
    const message = `WLA-DX 10.2 and later scramble the line map, and ${cause}, so only the names in this file are used.`;
    reading.loseLines(path, 'scrambled-symbols', message, remedy);
  }
  if (symbols.romChecksum === undefined) reading.checkAgainstRomTime(path);
  reading.changedSources(path, [...changed]);
  reading.missingSources(path, [...moved]);
  return { ...data, hasGaps: !symbols.ours };
}
