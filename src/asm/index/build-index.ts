import { readable } from '../syntax/source-text';
import { SymbolCatalogue, type SymbolInfo } from './catalogue';
import { Occurrences, type OutsideExpressions } from './occurrences';
import { Positions, locationOf } from './positions';
import type { Recorder } from './recorder';
import { byPosition, type LinkRow, NONE, type SourceIndex, type SymbolRow, tableOf } from './source-index';
import { inactiveIn, statementsOf } from './statements';

const NOWHERE = { file: NONE, line: 0, column: 0, length: 0 };

function rowFor(symbol: SymbolInfo, catalogue: SymbolCatalogue, positions: Positions): SymbolRow {
  const { kind, name, locations, isPasted, type, size, bank, uses } = symbol;
  const [first] = locations;
  const { file, line, column, length } = first ? positions.extentOf(first, isPasted ? 0 : name.length) : NOWHERE;
  const [parent, structure] = [symbol.parent?.id ?? NONE, catalogue.structureOf(symbol)?.id ?? NONE];
  const count = type?.kind === 'array' ? type.count : 1;
  const isUnassembled = Number(catalogue.unassembled.get(symbol.fullName) === symbol);
  const flags = { isPasted: Number(isPasted), isUnassembled };
  return { file, line, column, length, kind, parent, structure, count, size, bank, uses, ...flags };
}

function linksOf({ files }: Recorder, positions: Positions): LinkRow[] {
  const links = new Map<number, LinkRow>();
  for (const { site, path } of files) {
    const location = locationOf(site);
    const [written] = /^"[^"\n]*"|^\S*/.exec(location.source.text.slice(location.offset, location.offset + 1000))!;
    const quotes = written[0] === '"' ? 1 : 0;
    const extent = positions.extentOf({ ...location, offset: location.offset + quotes }, written.length - 2 * quotes);
    links.set(positions.keyOf(location), { ...extent, target: positions.fileNumber(path) });
  }
  return [...links.values()].sort(byPosition);
}

/** Builds the index from a finished build. */
export function buildIndex(recorder: Recorder, outside: OutsideExpressions[] = []): SourceIndex {
  const positions = new Positions();
  const [unit] = recorder.units;
  const sources = [...(unit?.build.files.sources.values() ?? [])];
  for (const { path } of sources) positions.fileNumber(path);
  for (const { source } of outside) positions.fileNumber(source.path);
  const catalogue = new SymbolCatalogue(recorder, positions);
  const collector = new Occurrences(recorder, catalogue, positions);
  const occurrences = collector.collect(sources, outside);
  const { rows, bytes } = statementsOf(recorder, positions);
  const inactive = sources.flatMap((source) => inactiveIn(source, recorder.assembledIn(source), positions));
  const { symbols } = catalogue;
  const owners = symbols.filter(({ members }) => members);
  return {
    files: positions.files,
    searchFolders: unit?.search.folders() ?? [],
    lineCount: sources.reduce((total, source) => total + source.lineStarts.length - 1, 0),
    symbols: tableOf(
      symbols.map((symbol) => rowFor(symbol, catalogue, positions)),
      ['length', 'kind', 'parent', 'structure', 'count', 'size', 'bank', 'uses', 'isPasted', 'isUnassembled'],
    ),
    names: symbols.map(({ name }) => readable(name)),
    fullNames: symbols.map(({ fullName }) => readable(fullName)),
    values: symbols.map(({ value }) => (typeof value === 'string' ? readable(value) : value)),
    members: new Map(owners.map(({ id, members }) => [id, [...members!.values()].map((member) => member.id)])),
    occurrences: tableOf(occurrences, ['length', 'symbol', 'role', 'value']),
    unresolved: collector.unresolved,
    statements: tableOf(rows, ['output', 'start', 'size', 'address', 'cycles', 'cyclesTaken', 'times']),
    links: tableOf(linksOf(recorder, positions), ['length', 'target']),
    inactive: tableOf(inactive.sort(byPosition), ['lastLine']),
    bytes,
  };
}
