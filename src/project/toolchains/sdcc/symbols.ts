import { basename, dirname, stemOf } from '../../../base/paths';
import { NO_DEBUG_DATA, type DebugData } from '../../../symbols/debug-data';
import { parseCdb } from '../../../symbols/sdcc/cdb';
import { parseIntelHex, parseNoi, parseSdccMap } from '../../../symbols/sdcc/linker-files';
import { hexMatches, instructionsMatch, reachesMain } from '../../../symbols/sdcc/rom-match';
import { cdbWithin, debugDataFromSdcc, layoutOf, type SdccFiles } from '../../../symbols/sdcc/sdcc-data';
import { SourceFinder } from '../../rom/source-finder';
import type { SymbolLoader } from '../../rom/symbol-loader';

export type SdccKind = 'cdb' | 'noi' | 'map';

const BUILD_WITH_DEBUG = 'Build the ROM again, with --debug when compiling and when linking.';
const STALE = 'These symbols are from another build of the ROM, so they are not used.';

/** `path` is one of the linker's files, and the others lie beside it. */
export function readSdccSymbols(loader: SymbolLoader, path: string, kind: SdccKind): DebugData {
  const { rom } = loader;
  const warn = (file: string, code: string, text: string): void =>
    loader.warnOfNoLines(file, code, text, BUILD_WITH_DEBUG);
  const [cdbPath, noiPath, mapPath, hexPath] = ['cdb', 'noi', 'map', 'ihx'].map((extension) =>
    extension === kind ? path : loader.files.find(dirname(path), `${stemOf(path)}.${extension}`),
  );
  const [cdbText, noiText, mapText, hexText] = [cdbPath, noiPath, mapPath, hexPath].map(
    (each) => loader.textOf(each) ?? '',
  );
  const noi = parseNoi(noiText);
  const files: SdccFiles = { cdb: parseCdb(cdbText), noi: noi?.symbols, map: parseSdccMap(mapText) };
  if (cdbPath && !files.cdb) warn(cdbPath, 'bad-symbols', 'This debug file is empty or damaged, so it is not used.');
  if (!hexMatches(parseIntelHex(hexText), rom)) {
    warn(path, 'stale-symbols', STALE);
    return NO_DEBUG_DATA;
  }
  if (cdbPath) loader.warnIfDamaged(cdbPath, files.cdb?.damagedLine);
  if (noiPath) loader.warnIfDamaged(noiPath, noi?.damagedLine);

  // Linking without --debug leaves the last .cdb lying there.
  const layout = layoutOf(files, rom);
  const withinNoi = files.noi && cdbWithin(files.noi);
  const isCdbStale = files.cdb && !instructionsMatch(files.cdb, layout, rom);
  const areNamesStale =
    !reachesMain(files.noi ?? files.map?.flatMap(({ symbols }) => symbols) ?? [], rom) ||
    (withinNoi && !instructionsMatch(withinNoi, layout, rom));
  if (isCdbStale || areNamesStale) warn((isCdbStale ? cdbPath : (noiPath ?? mapPath)) ?? path, 'stale-symbols', STALE);
  if (isCdbStale) files.cdb = undefined;
  if (areNamesStale) files.noi = files.map = undefined;
  else files.cdb ??= withinNoi;
  if (!files.cdb?.lines.length) {
    const reason = `${basename(path)} has no C lines. ${BUILD_WITH_DEBUG}`;
    loader.missingLines.push({ reason });
  }

  const { data, missing, changed, unverified } = debugDataFromSdcc(files, rom, new SourceFinder(loader, path).filesFor);
  loader.warnOfChangedSources(path, changed);
  loader.warnOfMissingSources(path, missing);
  loader.warnOfNewerSources(path, unverified);
  const reason = 'No code with debug information comes from this file. Compile it with --debug, and link it in.';
  if (data.c) loader.missingLines.push({ reason });
  return data;
}
