// Turns the linker's records into the plain data of a result.
import { getOrCreate } from '../../base/lists';
import type { LabelEntry } from '../assembling/block';
import type { Run } from '../assembling/statement-log';
import type { Value } from '../expressions/value';
import type { Linked } from '../linking/link';
import { isAnonymousEntry, isPlaced } from '../linking/symbols';
import { spanOf, unlessOverLimit } from '../reporting/reporter';
import type { Definition, Emission, Expansion, Label, LabelSymbol, LineMap, SymbolTable } from '../result';
import type { Call } from '../syntax/cursor';
import { readable } from '../syntax/source-text';

/** In characters. A line that is further away is found by a search. */
const NEARBY = 1000;

/** The innermost macro call in a chain. Each is created once, outermost first. */
function expansionOf(innermost: Call | undefined): Expansion | undefined {
  const pending: Call[] = [];
  let call = innermost;
  for (; call && !call.expansion; call = call.call) pending.push(call);
  let parent = call?.expansion;
  for (const next of pending.reverse()) {
    const { macro, source, at } = next;
    if (macro !== undefined)
      parent = { macro: readable(macro), file: source.path, line: source.lineOf(at), ...(parent && { parent }) };
    next.expansion = parent;
  }
  return parent;
}

/** The runs of statements whose bytes are in the ROM. */
function placedRuns({ units }: Linked): Run[] {
  return units.flatMap((unit) => unit.output.log.runs.filter(isPlaced));
}

export function emissionsOf(linked: Linked): Emission[] {
  const emissions: Emission[] = [];
  for (const { block, source, call, first, end } of placedRuns(linked)) {
    const { starts, tokens, binaries } = block.unit.output.log;
    const expansion = expansionOf(call);
    for (let index = first; index < end; index++) {
      const offset = starts[index] - block.start;
      const kind = tokens[index] & 1 ? 'code' : 'data';
      const romOffset = block.romOffsetAt(offset);
      const address = block.addressAt(offset);
      const size = starts[index + 1] - starts[index];
      const file = source.path;
      const line = source.lineOf(tokens[index] >> 1);
      emissions.push(
        expansion
          ? { kind, romOffset, address, size, file, line, expansion }
          : { kind, romOffset, address, size, file, line },
      );
      if (kind === 'data' && binaries.has(index)) emissions.at(-1)!.binary = binaries.get(index);
    }
  }
  return emissions;
}

export function lineMapOf(linked: Linked): LineMap {
  const runs = placedRuns(linked);
  const files = [...new Set(runs.map(({ source }) => source.path))];
  const fileIndex = new Map(files.map((path, index) => [path, index]));
  const records = new Int32Array(4 * runs.reduce((sum, { first, end }) => sum + end - first, 0));
  let at = 0;
  for (const run of runs) at = addRecords(records, at, run, fileIndex.get(run.source.path)!);
  return { files, records };
}

function addRecords(records: Int32Array, at: number, { block, source, first, end }: Run, file: number): number {
  const { starts, tokens } = block.unit.output.log;
  const { offsets, lineStarts, origin } = source;
  const { start } = block;
  const isSplit = block.root.pieces !== undefined;
  const romOffset = block.romOffsetAt(0);
  const address = block.addressAt(0);
  let line = 0;
  let previous = offsets.length;
  for (let index = first; index < end; index++, at += 4) {
    const offset = starts[index] - start;
    const token = tokens[index] >> 1;
    // A run goes down its file, unless it has a loop.
    if (token < previous || origin || offsets[token] - lineStarts[line] > NEARBY) line = source.lineOf(token);
    else for (const position = offsets[token]; lineStarts[line] <= position;) line++;
    previous = token;
    records[at] = isSplit ? block.romOffsetAt(offset) : romOffset + offset;
    records[at + 1] = isSplit ? block.addressAt(offset) : address + offset;
    records[at + 2] = file;
    records[at + 3] = line;
  }
  return at;
}

function symbolOf({ name, block, offset, base, size }: LabelEntry): LabelSymbol {
  const { namespace } = block;
  return {
    name: readable(namespace !== '' && name.startsWith(namespace) ? name.slice(namespace.length) : name),
    address: block.addressAt(offset),
    bank: block.bankAt(offset) + base,
    size: Math.max(size, 0),
  };
}

function labelOf(entry: LabelEntry): Label {
  const { block, offset, type } = entry;
  const namespace = entry.name.startsWith(block.namespace) ? block.namespace : '';
  const label: Label = symbolOf(entry);
  label.span = spanOf(entry);
  if (namespace !== '') label.namespace = readable(namespace.slice(0, -1));
  if (!block.isRam) label.romOffset = block.romOffsetAt(offset);
  if (type) label.type = type;
  if (entry.isMember) label.member = true;
  if (entry.call?.macro !== undefined) label.inMacro = true;
  return label;
}

function namedLabels({ units, symbols }: Linked): LabelEntry[] {
  symbols.measure();
  const labels: LabelEntry[] = [];
  for (const unit of units) {
    for (const entry of unit.labels.entries) if (!isAnonymousEntry(entry) && isPlaced(entry)) labels.push(entry);
  }
  return labels;
}

export const labelsOf = (linked: Linked): Label[] => namedLabels(linked).map(labelOf);

export function symbolTableOf(linked: Linked): SymbolTable {
  const exports = definitionsOf(linked, true).filter(({ exported, value }) => exported && typeof value === 'number');
  return { labels: namedLabels(linked).map(symbolOf), exports };
}

/** From `.sym` and, with empty names, `.breakpoint`. */
export function marksOf({ units }: Linked): Label[] {
  return units.flatMap((unit) => unit.labels.marks.filter(isPlaced).map(labelOf));
}

/**
 * Each definition with its last value. One that several objects define alike is listed once. A symbol table needs only
 * those that some object exports, and not their places in the source.
 */
export function definitionsOf({ file, units, resolver, symbols }: Linked, isForTable = false): Definition[] {
  const definitions: Definition[] = [];
  const indexes = units.length > 1 ? new Map<string, number>() : undefined;
  const valueOf = (value: Value): Definition['value'] => {
    if (typeof value === 'object') return unlessOverLimit(() => resolver.valueAt(value)) ?? NaN;
    return typeof value === 'string' ? readable(value) : value;
  };
  for (const unit of units) {
    unit.definitions.entries.forEach(({ value: given, site, type, isMember, isExported }, name) => {
      if (given === undefined) return;
      if (!isExported) {
        if (isForTable && !(indexes && symbols.shared.has(name))) return;
        // A label carries its own size.
        if (name.startsWith('_sizeof_') && symbols.table.globals.has(name.slice(8))) return;
      }
      const value = valueOf(given);
      if (Number.isNaN(value)) return;
      const definition: Definition = { name: readable(name), value };
      if (type) definition.type = type;
      if (isMember) definition.member = true;
      if (isExported) definition.exported = true;
      if (site && !isForTable) definition.span = spanOf(site);
      const index = indexes ? getOrCreate(indexes, `${name}=${value}`, () => definitions.length) : definitions.length;
      if (isExported || index === definitions.length) definitions[index] = definition;
    });
  }
  for (const [name, value] of file.definitions) definitions.push({ name: readable(name), value, exported: true });
  return definitions;
}
