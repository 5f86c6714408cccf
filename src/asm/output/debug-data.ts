// Turns the linker's records into the plain data of a result.
import type { LabelEntry } from '../assembling/block';
import type { Numeric } from '../expressions/value';
import type { Linked } from '../linking/link';
import { isAnonymousEntry, isPlaced } from '../linking/symbols';
import { Refusal, spanOf } from '../reporting/reporter';
import type { Definition, Emission, Expansion, Label } from '../result';
import type { Call } from '../syntax/cursor';
import { readable } from '../syntax/source-text';

/** The innermost macro call in a chain. Each is made once, from the outside in. */
function expansionOf(innermost: Call | undefined): Expansion | undefined {
  const unmade: Call[] = [];
  let call = innermost;
  for (; call && !call.expansion; call = call.call) unmade.push(call);
  let parent = call?.expansion;
  for (const next of unmade.reverse()) {
    const { macro, source, at } = next;
    if (macro !== undefined)
      parent = { macro: readable(macro), file: source.path, line: source.lineOf(at), ...(parent && { parent }) };
    next.expansion = parent;
  }
  return parent;
}

export function emissionsOf({ units }: Linked): Emission[] {
  const emissions: Emission[] = [];
  for (const unit of units) {
    for (const emitted of unit.output.emitted) {
      if (!isPlaced(emitted)) continue;
      const { block, offset, size, source, call } = emitted;
      const emission: Emission = {
        kind: emitted.isCode ? 'code' : 'data',
        romOffset: block.romOffsetAt(offset),
        address: block.addressAt(offset),
        size,
        file: source.path,
        line: source.lineOf(emitted.at),
      };
      const expansion =
        call && (call.expansion ?? (call.macro === undefined && !call.call ? undefined : expansionOf(call)));
      if (expansion) emission.expansion = expansion;
      emissions.push(emission);
    }
  }
  return emissions;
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
  return label;
}

export function labelsOf({ units, symbols }: Linked): Label[] {
  symbols.measure();
  return units.flatMap((unit) =>
    unit.entries.filter((entry) => isPlaced(entry) && !isAnonymousEntry(entry)).map(labelOf),
  );
}

/** From `.sym` and, with empty names, `.breakpoint`. */
export function marksOf({ units }: Linked): Label[] {
  return units.flatMap((unit) => unit.marks.filter(isPlaced).map(labelOf));
}

/** Each with its last value. One that several objects make alike is given once. */
export function definitionsOf({ file, units, resolver, symbols }: Linked): Definition[] {
  const definitions = new Map<string, Definition>();
  const valueOf = (value: Numeric): number => {
    try {
      return resolver.valueAt(value);
    } catch (fault) {
      if (fault instanceof Refusal) return NaN;
      throw fault;
    }
  };
  for (const unit of units) {
    for (const [name, { value: given, site, type, isMember, isExported }] of unit.definitions) {
      // The size of a label is told by the label.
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
