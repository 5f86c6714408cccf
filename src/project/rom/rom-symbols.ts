import { attempt, UserError } from '../../base/errors';
import { extensionOf, fileNameOf } from '../../base/paths';
import { NO_DEBUG_DATA, type DebugData } from '../../symbols/debug-data';
import { debugDataFromLabelList, isUnlinked, parseLabelList, type LabelList } from '../../symbols/label-lists';
import { parseCdb } from '../../symbols/sdcc/cdb';
import { parseNoi, parseSdccMap } from '../../symbols/sdcc/linker-files';
import { reachesMain } from '../../symbols/sdcc/rom-match';
import { debugDataFromSld, parseSld, type Sld } from '../../symbols/sld';
import { parseWlaSym } from '../../symbols/wla-sym';
import { readSdccSymbols } from '../toolchains/sdcc/symbols';
import { SourceFinder } from './source-finder';
import { type SymbolLoader, OTHER_BUILD } from './symbol-loader';
import { readWlaSymbols } from '../toolchains/wla-dx/symbols';

const NOT_SYMBOLS = 'This is not a symbol file of WLA-DX, SDCC, z88dk or sjasmplus, so the ROM runs without symbols.';

function readLabelList(loader: SymbolLoader, path: string, list: LabelList): DebugData {
  if (isUnlinked(list)) {
    const message = 'These symbols are of one object before it was linked, so they are not used.';
    loader.warnOfNoLines(path, 'bad-symbols', message, 'Build with -m, and use the .map file.');
    return NO_DEBUG_DATA;
  }
  loader.warnIfDamaged(path, list.damagedLine);
  const symbols = list.names.map(({ name, value }) => ({ symbol: name, address: value }));
  if (reachesMain(symbols, loader.rom)) loader.warnIfOlderThanRom(path);
  else loader.warnOfStale(path, OTHER_BUILD);
  return debugDataFromLabelList(list, loader.rom.length);
}

function readSld(loader: SymbolLoader, path: string, sld: Sld): DebugData {
  const finder = new SourceFinder(loader, path);
  const names = [...new Set(sld.instructions.flatMap(({ file, body }) => [file, body?.file ?? file]))];
  const { data, unplaced } = debugDataFromSld(sld, loader.rom, (name) => finder.filesFor(name)[0]);
  loader.warnIfDamaged(path, sld.damagedLine);
  loader.warnOfChangedSources(path, unplaced);
  loader.warnOfMissingSources(path, names.filter((name) => finder.filesFor(name).length === 0).map(fileNameOf));
  loader.warnOfNewerSources(path, [...new Set(data.emissions.map(({ file }) => file))]);
  return data;
}

/** A format is known by its contents, as several tools write a .sym or a .map. Undefined if it is none of them. */
async function readAs(loader: SymbolLoader, path: string, text: string): Promise<DebugData | undefined> {
  const sld = parseSld(text);
  if (sld) return readSld(loader, path, sld);
  if (extensionOf(path) === '.cdb' || (/^M:/m.test(text) && parseCdb(text)))
    return readSdccSymbols(loader, path, 'cdb');
  if (parseNoi(text)) return readSdccSymbols(loader, path, 'noi');
  if (parseSdccMap(text)) return readSdccSymbols(loader, path, 'map');
  const list = parseLabelList(text);
  if (list) return readLabelList(loader, path, list);
  const wla = parseWlaSym(text);
  return wla && (await readWlaSymbols(loader, path, wla));
}

/** From the first of the files that is a symbol file. */
export async function readRomSymbols(loader: SymbolLoader, paths: readonly string[]): Promise<DebugData> {
  const finished = (data: DebugData): DebugData => ({ ...data, missingLines: loader.missingLines });
  for (const path of paths) {
    const text = loader.textOf(path);
    const data = text === undefined ? undefined : await readAs(loader, path, text);
    if (data) return finished(data);
  }
  // A .map beside a ROM may well be a tilemap.
  const path = paths.find((each) => loader.request.symbols || extensionOf(each) !== '.map');
  const bytes = path && attempt(() => loader.files.read(path));
  if (path && bytes instanceof UserError) {
    loader.warnOfNoLines(path, 'bad-symbols', `Cannot read the symbols: ${bytes.reason}.`, 'Check their path.');
  } else if (path) {
    loader.warnOfNoLines(path, 'bad-symbols', NOT_SYMBOLS);
  }
  return finished(NO_DEBUG_DATA);
}
