import { readable } from '../syntax/source-text';
import { Catalogue, type Sym } from './catalogue';
import { Occurrences, type OutsideExpressions } from './occurrences';
import { lineCountOf, Places, spotOf } from './places';
import type { Recorder } from './recorder';
import { byPosition, type LinkRow, NONE, type SourceIndex, type SymbolRow, tableOf } from './source-index';
import { inactiveIn, statementsOf } from './statements';

const NOWHERE = { file: NONE, line: 0, column: 0, length: 0 };

function rowFor(symbol: Sym, catalogue: Catalogue, places: Places): SymbolRow {
  const { kind, name, spots, isPasted, type, size, bank, uses } = symbol;
  const { file, line, column, length } = spots[0] ? places.extentOf(spots[0], isPasted ? 0 : name.length) : NOWHERE;
  const [parent, structure] = [symbol.parent?.id ?? NONE, catalogue.structureOf(symbol)?.id ?? NONE];
  const count = type?.kind === 'array' ? type.count : 1;
  const flags = {
    isPasted: Number(isPasted),
    isPassedOver: Number(catalogue.passedOver.get(symbol.fullName) === symbol),
  };
  return { file, line, column, length, kind, parent, structure, count, size, bank, uses, ...flags };
}

function linksOf({ files }: Recorder, places: Places): LinkRow[] {
  const links = new Map<number, LinkRow>();
  for (const { site, path } of files) {
    const spot = spotOf(site);
    const [written] = /^"[^"\n]*"|^\S*/.exec(spot.source.text.slice(spot.offset, spot.offset + 1000))!;
    const quotes = written[0] === '"' ? 1 : 0;
    const extent = places.extentOf({ ...spot, offset: spot.offset + quotes }, written.length - 2 * quotes);
    links.set(places.keyOf(spot), { ...extent, target: places.fileNumber(path) });
  }
  return [...links.values()].sort(byPosition);
}

/** Works out the index from a finished build. */
export function buildIndex(recorder: Recorder, outside: OutsideExpressions[] = []): SourceIndex {
  const places = new Places();
  const [unit] = recorder.units;
  const sources = [...(unit?.build.files.sources.values() ?? [])];
  for (const { path } of sources) places.fileNumber(path);
  for (const { source } of outside) places.fileNumber(source.path);
  const catalogue = new Catalogue(recorder, places);
  const gatherer = new Occurrences(recorder, catalogue, places);
  const occurrences = gatherer.gather(sources, outside);
  const { rows, bytes } = statementsOf(recorder, places);
  const inactive = sources.flatMap((source) => inactiveIn(source, recorder.assembledIn(source), places));
  const { symbols } = catalogue;
  const owners = symbols.filter(({ members }) => members);
  return {
    files: places.files,
    searchFolders: unit?.searchFolders() ?? [],
    lineCount: sources.reduce((total, source) => total + lineCountOf(source), 0),
    symbols: tableOf(
      symbols.map((symbol) => rowFor(symbol, catalogue, places)),
      ['length', 'kind', 'parent', 'structure', 'count', 'size', 'bank', 'uses', 'isPasted', 'isPassedOver'],
    ),
    names: symbols.map(({ name }) => readable(name)),
    fullNames: symbols.map(({ fullName }) => readable(fullName)),
    values: symbols.map(({ value }) => (typeof value === 'string' ? readable(value) : value)),
    members: new Map(owners.map(({ id, members }) => [id, [...members!.values()].map((member) => member.id)])),
    occurrences: tableOf(occurrences, ['length', 'symbol', 'role', 'value']),
    unresolved: gatherer.unresolved,
    statements: tableOf(rows, ['output', 'start', 'size', 'address', 'cycles', 'cyclesTaken', 'times']),
    links: tableOf(linksOf(recorder, places), ['length', 'target']),
    inactive: tableOf(inactive.sort(byPosition), ['lastLine']),
    bytes,
  };
}
