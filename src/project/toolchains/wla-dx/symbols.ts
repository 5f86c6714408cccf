import { crc32 } from '../../../base/crc32';
import { dirname, fileNameOf } from '../../../base/paths';
import type { DebugData, SourceFile } from '../../../symbols/debug-data';
import type { WlaSym } from '../../../symbols/wla-sym';
import { debugDataFromWlaSym, hasValidLines } from '../../../symbols/wla-sym-data';
import { SourceFinder } from '../../rom/source-finder';
import { type SymbolLoader, ADD_SOURCE_ROOT, OTHER_BUILD } from '../../rom/symbol-loader';

/**
 * Even a correct line map leaves out types, the insides of macros and code outside sections. So the source is assembled
 * here, and if that gives the very same ROM, what our assembler knows of it is used instead.
 */
export async function readWlaSymbols(loader: SymbolLoader, path: string, symbols: WlaSym): Promise<DebugData> {
  const { rom, request } = loader;
  const finder = new SourceFinder(loader, path);
  const [missing, changed] = [new Set<string>(), new Set<string>()];
  const findSource = (name: string, checksum: number): SourceFile | undefined => {
    const candidates = finder.filesFor(name);
    const found = candidates.find((file) => {
      const bytes = loader.tryRead(file.path);
      return bytes && crc32(bytes) === checksum;
    });
    if (!found && candidates.length > 0) changed.add(candidates[0].path);
    else if (!found) missing.add(fileNameOf(name));
    return found;
  };

  const stale = symbols.romChecksum !== undefined && symbols.romChecksum !== crc32(rom);
  if (stale) loader.warnOfNoLines(path, 'stale-symbols', OTHER_BUILD);
  loader.warnIfDamaged(path, symbols.damagedLine);

  const [first] = symbols.sources.values();
  const starts = first ? finder.pathsFor(first.name) : [...(request.sourceRoots ?? []), dirname(path)];
  const assembly = await loader.files.reassemble(starts);
  if (assembly) {
    const { emissions, labels, definitions, breakpoints } = assembly;
    return { emissions, labels: [...labels, ...assembly.symbols], definitions, breakpoints };
  }

  const data = debugDataFromWlaSym(symbols, rom, stale ? () => undefined : findSource);
  const scrambled = !stale && !symbols.damagedLine && symbols.lines.length > 0 && !hasValidLines(symbols, rom);
  if (scrambled) {
    const cause = starts.length > 0 ? 'assembling the source here does not give this ROM' : 'the source was not found';
    const remedy =
      starts.length > 0
        ? 'Build the ROM again, or give the "defines" and "includeDirs" that it is built with in launch.json.'
        : ADD_SOURCE_ROOT;
    const message = `WLA-DX 10.2 and later scramble the line map, and ${cause}, so only the names in this file are used.`;
    loader.warnOfNoLines(path, 'scrambled-symbols', message, remedy);
  }
  if (symbols.romChecksum === undefined) loader.warnIfOlderThanRom(path);
  loader.warnOfChangedSources(path, [...changed]);
  loader.warnOfMissingSources(path, [...missing]);
  return { ...data, hasGaps: !symbols.ours };
}
