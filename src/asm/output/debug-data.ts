// Turns the linker's records into the plain data of a result.
import type { LabelEntry } from '../assembling/block';
import type { Run } from '../assembling/statement-log';
import type { Numeric } from '../expressions/value';
import type { Linked } from '../linking/link';
import { isAnonymousEntry, isPlaced } from '../linking/symbols';
import { spanOf, unlessOverLimit } from '../reporting/reporter';
import type { Definition, Emission, Expansion, Label, LineMap } from '../result';
import type { Call } from '../syntax/cursor';
import { readable } from '../syntax/source-text';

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
  const isSplit = block.root.pieces !== undefined;
  const romOffset = block.romOffsetAt(0);
  const address = block.addressAt(0);
  for (let index = first; index < end; index++) {
    const offset = starts[index] - block.start;
    records[at++] = isSplit ? block.romOffsetAt(offset) : romOffset + offset;
    records[at++] = isSplit ? block.addressAt(offset) : address + offset;
    records[at++] = file;
    records[at++] = source.lineOf(tokens[index] >> 1);
  }
  return at;
}

function labelOf(entry: LabelEntry): Label {
  const { block, offset, type } = entry;
  const namespace = entry.name.startsWith(block.namespace) ? block.namespace : '';
  const label: Label = {
    name: readable(entry.name.slice(namespace.length)),
    address: block.addressAt(offset),
    bank: block.bankAt(offset) + entry.base,
    size: Math.max(entry.size, 0),
    span: spanOf(entry),
  };
  if (namespace !== '') label.namespace = readable(namespace.slice(0, -1));
  if (!block.isRam) label.romOffset = block.romOffsetAt(offset);
  if (type) label.type = type;
  if (entry.isMember) label.member = true;
  if (entry.call?.macro !== undefined) label.inMacro = true;
  return label;
}

export function labelsOf({ units, symbols }: Linked): Label[] {
  symbols.measure();
  const labels: Label[] = [];
  for (const unit of units) {
    for (const entry of unit.labels.entries)
      if (!isAnonymousEntry(entry) && isPlaced(entry)) labels.push(labelOf(entry));
  }
  return labels;
}

/** From `.sym` and, with empty names, `.breakpoint`. */
export function marksOf({ units }: Linked): Label[] {
  return units.flatMap((unit) => unit.labels.marks.filter(isPlaced).map(labelOf));
}

/** Each definition with its last value. One that several objects define alike is listed once. */
export function definitionsOf({ file, units, resolver, symbols }: Linked): Definition[] {
  const definitions = new Map<string, Definition>();
  const valueOf = (value: Numeric): number => unlessOverLimit(() => resolver.valueAt(value)) ?? NaN;
  for (const unit of units) {
    for (const [name, { value: given, site, type, isMember, isExported }] of unit.definitions.entries) {
      // A label carries its own size.
      const isLabelSize = !isExported && name.startsWith('_sizeof_') && symbols.table.globals.has(name.slice(8));
      const value =
        given === undefined || isLabelSize ? NaN : typeof given === 'string' ? readable(given) : valueOf(given);
      if (Number.isNaN(value)) continue;
      const definition: Definition = { name: readable(name), value };
      if (type) definition.type = type;
      if (isMember) definition.member = true;
      if (isExported) definition.exported = true;
      if (site) definition.span = spanOf(site);
      const key = units.length > 1 ? `${name}=${value}` : name;
      if (isExported || !definitions.has(key)) definitions.set(key, definition);
    }
  }
  const fromLinkFile = [...file.definitions].map(([name, value]) => ({ name: readable(name), value, exported: true }));
  return [...definitions.values(), ...fromLinkFile];
}
