import { basename, dirname } from 'node:path';
import type { Diagnostic } from '../../asm/diagnostic';
import { crc32 } from '../../core/crc32';
import { NO_DEBUG_DATA, type DebugData } from '../../symbols/debug-data';
import { parseWlaSym } from '../../symbols/wla-sym';
import { debugDataFromWlaSym, hasSoundLines, type SourceFile } from '../../symbols/wla-sym-data';
import { fileWarning, listOf } from '../faults';
import type { Disk } from '../files/disk';
import { stemOf } from '../files/paths';
import { decodeText } from '../files/text';
import type { ProgramRequest } from '../program';

const REBUILD = 'Build the ROM again, with its symbols.';

/** The symbols that a request names, or those beside the ROM. Whatever is wrong with them is only a warning. */
export function readRomSymbols(
  disk: Disk,
  romPath: string,
  rom: Uint8Array,
  request: Pick<ProgramRequest, 'symbols' | 'sourceRoots' | 'cwd'>,
  diagnostics: Diagnostic[],
): DebugData {
  const folder = dirname(romPath);
  const path = request.symbols
    ? (disk.find(folder, request.symbols) ?? request.symbols)
    : (disk.find(folder, `${stemOf(romPath)}.sym`) ?? disk.find(folder, `${basename(romPath)}.sym`));
  if (path === undefined) return NO_DEBUG_DATA;
  const warn = (code: string, message: string, remedy: string, line = 1): DebugData => {
    const warning = fileWarning(path, code, { message, remedy });
    diagnostics.push({ ...warning, span: { ...warning.span, line } });
    return NO_DEBUG_DATA;
  };

  const bytes = disk.read(path);
  if (typeof bytes === 'string') return warn('bad-symbols', `Cannot read the symbols: ${bytes}.`, 'Check their path.');
  const symbols = parseWlaSym(decodeText(bytes));
  if (!symbols)
    return warn('bad-symbols', 'This is not a WLA-DX symbol file, so the ROM runs without symbols.', REBUILD);
  if (symbols.damagedLine) {
    warn('bad-symbols', 'The symbol file is damaged here, so only its names are used.', REBUILD, symbols.damagedLine);
  }
  const stale = symbols.romChecksum !== undefined && symbols.romChecksum !== crc32(rom);
  if (stale)
    warn('stale-symbols', 'These symbols are from another build of the ROM, so names may be misplaced.', REBUILD);

  if (!stale && !symbols.damagedLine && symbols.lines.length > 0 && !hasSoundLines(symbols, rom)) {
    const message = 'WLA-DX 10.2 and later scramble the line map, so only the names in this file are used.';
    warn('scrambled-symbols', message, 'To stop on source lines, run the source file instead of the ROM.');
  }

  const roots = [
    ...(request.sourceRoots ?? []),
    dirname(path),
    ...(request.cwd ? [request.cwd] : []),
    dirname(dirname(path)),
  ];
  const [moved, changed] = [new Set<string>(), new Set<string>()];
  const findSource = (name: string, checksum: number): SourceFile | undefined => {
    const parts = name.split(/[\\/]/);
    // A path from another machine may still end in the right way.
    const endings = parts.map((_, dropped) => parts.slice(dropped).join('/'));
    let seen = false;
    for (const candidate of endings.flatMap((ending) => roots.flatMap((root) => disk.find(root, ending) ?? []))) {
      const source = disk.read(candidate);
      if (typeof source === 'string') continue;
      if (crc32(source) === checksum) return { path: candidate, lines: decodeText(source).split('\n') };
      seen = true;
    }
    (seen ? changed : moved).add(parts[parts.length - 1]);
    return undefined;
  };
  const data = debugDataFromWlaSym(symbols, rom, stale ? () => undefined : findSource);

  const some = (names: Set<string>): string =>
    listOf([...names].slice(0, 3).concat(names.size > 3 ? ['others'] : []), 'and');
  if (changed.size > 0)
    warn('stale-symbols', `Lines in ${some(changed)} are not shown: the source is newer than the ROM.`, REBUILD);
  // A ROM that is handed round without its source is no fault, unless the user says where the source is.
  if (moved.size > 0 && (request.sourceRoots?.length || data.emissions.length > 0)) {
    warn('missing-source', `Cannot find ${some(moved)}, which the symbols name.`, 'Add the folder to "sourceRoots".');
  }
  return data;
}
