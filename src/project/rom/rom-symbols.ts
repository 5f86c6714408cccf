import { attempt, UserError } from '../../base/errors';
import { dirname, extensionOf, fileNameOf } from '../../base/paths';
import { NO_DEBUG_DATA, type DebugData } from '../../symbols/debug-data';
import { debugDataFromLabelList, isUnlinked, parseLabelList, type LabelList } from '../../symbols/label-lists';
import { parseCdb } from '../../symbols/sdcc/cdb';
import { parseNoi, parseSdccMap } from '../../symbols/sdcc/linker-files';
import { reachesMain } from '../../symbols/sdcc/rom-match';
import { debugDataFromSld, parseSld, type Sld } from '../../symbols/sld';
import { parseWlaSym } from '../../symbols/wla-sym';
import type { Reassemble } from '../toolchains/wla-dx/reassemble';
import { readSdccSymbols } from '../toolchains/sdcc/symbols';
import { SourceFinder } from './source-finder';
import { REBUILD, type SymbolReading } from './symbol-reading';
import { findSymbolFiles, placesForSymbols } from './symbol-search';
import { readWlaSymbols } from '../toolchains/wla-dx/symbols';

const FORMATS = 'WLA-DX, SDCC, z88dk or sjasmplus';

function readLabelList(reading: SymbolReading, path: string, list: LabelList): DebugData {
  if (isUnlinked(list)) {
    const message = 'These symbols are of one object before it was linked, so they are not used.';
    reading.loseLines(path, 'bad-symbols', message, 'Build with -m, and use the .map file.');
    return NO_DEBUG_DATA;
  }
  reading.damaged(path, list.damagedLine);
  if (
    !reachesMain(
      list.names.map(({ name, value }) => ({ symbol: name, address: value })),
      reading.rom,
    )
  ) {
    reading.warn(
      path,
      'stale-symbols',
      'These symbols are from another build of the ROM, so names may be misplaced.',
      REBUILD,
    );
  } else {
    reading.checkAgainstRomTime(path);
  }
  return debugDataFromLabelList(list, reading.rom.length);
}

function readSld(reading: SymbolReading, path: string, sld: Sld): DebugData {
  const finder = new SourceFinder(reading, path);
  const names = [...new Set(sld.instructions.flatMap(({ file, body }) => [file, body?.file ?? file]))];
  const { data, unplaced } = debugDataFromSld(sld, reading.rom, (name) => finder.filesFor(name)[0]);
  reading.damaged(path, sld.damagedLine);
  reading.changedSources(path, unplaced);
  reading.missingSources(path, names.filter((name) => finder.filesFor(name).length === 0).map(fileNameOf));
  reading.checkAges(path, [...new Set(data.emissions.map(({ file }) => file))]);
  return data;
}

/** A format is known by its contents, as several tools write a .sym or a .map. Undefined if it is none of them. */
function readAs(reading: SymbolReading, path: string, text: string, reassemble: Reassemble): DebugData | undefined {
  const sld = parseSld(text);
  if (sld) return readSld(reading, path, sld);
  if (extensionOf(path) === '.cdb' || (/^M:/m.test(text) && parseCdb(text)))
    return readSdccSymbols(reading, path, 'cdb');
  if (parseNoi(text)) return readSdccSymbols(reading, path, 'noi');
  if (parseSdccMap(text)) return readSdccSymbols(reading, path, 'map');
  const list = parseLabelList(text);
  if (list) return readLabelList(reading, path, list);
  const wla = parseWlaSym(text);
  return wla && readWlaSymbols(reading, path, wla, reassemble);
}

/** The files whose change means new symbols, there or not. */
export function symbolFilesOf(reading: SymbolReading): { found: string[]; watched: string[] } {
  const { disk, request, romPath } = reading;
  const named = request.symbols && (disk.find(dirname(romPath), request.symbols) ?? request.symbols);
  const found = named ? [named] : findSymbolFiles(reading);
  // SDCC writes a .sym for each module, long before it links.
  const isSdcc = found.some((path) => ['.cdb', '.noi'].includes(extensionOf(path)));
  const places = [...new Set([...found, ...placesForSymbols(romPath)])];
  return { found, watched: named ? found : places.filter((path) => !isSdcc || extensionOf(path) !== '.sym') };
}

/** From the first of the files that is a symbol file. */
export function readRomSymbols(reading: SymbolReading, paths: readonly string[], reassemble: Reassemble): DebugData {
  const finished = (data: DebugData): DebugData => ({ ...data, missingLines: reading.missingLines });
  for (const path of paths) {
    const text = reading.textOf(path);
    const data = text === undefined ? undefined : readAs(reading, path, text, reassemble);
    if (data) return finished(data);
  }
  // A .map beside a ROM may well be a tilemap.
  const path = paths.find((each) => reading.request.symbols || extensionOf(each) !== '.map');
  const bytes = path && attempt(() => reading.disk.read(path));
  if (path && bytes instanceof UserError) {
    reading.loseLines(path, 'bad-symbols', `Cannot read the symbols: ${bytes.reason}.`, 'Check their path.');
  } else if (path) {
    reading.loseLines(
      path,
      'bad-symbols',
      `This is not a symbol file of ${FORMATS}, so the ROM runs without symbols.`,
      REBUILD,
    );
  }
  return finished(NO_DEBUG_DATA);
}
