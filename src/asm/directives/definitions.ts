import { reportDuplicate, warnOfSharedName } from '../assembling/labels';
import type { DefinitionEntry, Unit } from '../assembling/unit';
import { fits, toInteger } from '../expressions/arithmetic';
import { pending, readValue } from '../expressions/parser';
import { known, readInteger, readName } from '../expressions/readers';
import { checkLength } from '../expressions/substitution';
import { FAILED, Reference, type Value } from '../expressions/value';
import { REGISTER_CODES } from '../instructions/forms';
import type { Site } from '../syntax/cursor';
import { Token } from '../syntax/source';
import type { Directives } from './directives';

/** Gives a name a value, whether or not it had one. */
export function assign(unit: Unit, name: string, value: Value, site: Site = unit.site()): DefinitionEntry {
  const entry = unit.definitionEntry(name);
  unit.build.recorder?.definition(entry, name, site);
  if (entry.value === undefined) entry.site = site;
  entry.value = value;
  return entry;
}

/** Defines a name that must be new. */
export function define(unit: Unit, name: string, value: Value, site: Site = unit.site()): DefinitionEntry {
  const existing = unit.definitions.get(name);
  const label = unit.labels.globals.get(name);
  if (label) warnOfSharedName(unit, name, site, label);
  if (name.length <= 2 && REGISTER_CODES.has(name.toLowerCase())) unit.registerNames.add(name);
  if (existing?.value === undefined) return assign(unit, name, value, site);
  reportDuplicate(unit, 'definition', name, site, existing.site);
  return existing;
}

function isAtExport({ word, source, at }: Unit): boolean {
  return word === 'export' && source.kinds[at + 1] <= Token.EndOfFile;
}

function asBytes(unit: Unit, value: Value, from: number): string {
  if (typeof value === 'string') return value;
  const byte = toInteger(known(unit, value, from));
  if (!fits(byte, 1)) {
    const message = `A definition with several values holds bytes, and ${byte} is not one.`;
    unit.warn('out-of-range', message, 'Only its low byte is kept; use a macro for a list of words.', from);
  }
  return String.fromCharCode(byte & 0xff);
}

/** Nothing is 0, and several values make a string of bytes. */
function readDefinedValue(unit: Unit): Value {
  if (!unit.hasMore() || isAtExport(unit)) return 0;
  let from = unit.at;
  const first = readValue(unit);
  if (!unit.hasMore() || isAtExport(unit)) {
    if (typeof first !== 'object') return first;
    return unit.settle(first instanceof Reference ? pending(unit, 'definition', [first]) : first);
  }
  let text = asBytes(unit, first, from);
  while (unit.hasMore() && !isAtExport(unit)) {
    from = unit.at;
    text = checkLength(unit, text + asBytes(unit, readValue(unit), from));
  }
  if (text.length > 64) unit.build.record(text.length >> 10);
  return text;
}

function defineFunction(unit: Unit, name: string): void {
  const parameters: string[] = [];
  if (!unit.accept(Token.Open)) unit.expected("'(' and the names of the parameters");
  while (!(unit.hasMore() && unit.accept(Token.Close))) parameters.push(readName(unit, "a parameter's name"));
  if (unit.atEnd) unit.expected("the function's expression");
  if (unit.functions.has(name)) {
    unit.fail(
      'duplicate-function',
      `Function '${name}' is already defined.`,
      "Rename one, or use '.delfunction' first.",
    );
  }
  const { source, at } = unit;
  unit.build.record(2 + parameters.length);
  unit.functions.set(name, { parameters, source, at });
  // The expression goes on over a line end inside brackets and after an operator.
  for (let depth = 0; unit.kind !== Token.EndOfFile; unit.at++) {
    const previous = source.kinds[unit.at - 1];
    if (unit.kind === Token.Open) depth++;
    else if (unit.kind === Token.Close) depth--;
    else if (unit.kind === Token.End && previous < Token.LogicalOr) {
      const breaksArguments =
        previous === Token.Comma || previous === Token.Open || source.kinds[unit.at + 1] === Token.Close;
      if (depth <= 0 || !breaksArguments) break;
    }
  }
  unit.build.spend(unit.at - at);
}

function defineNamed(unit: Unit, written: string, site: Site, store: typeof define): void {
  const name = unit.definitionPrefix + written;
  let value: Value = FAILED;
  unit.accept(Token.Assign);
  try {
    value = readDefinedValue(unit);
  } finally {
    store(unit, name, value, site);
  }
  if (unit.acceptWord('export')) unit.exports.set(name, site);
}

/** `NAME = value`. The cursor is after the name. */
export function defineFromAssignment(unit: Unit, name: string): void {
  defineNamed(unit, name, unit.site(), define);
}

function readNameWithSite(unit: Unit): [name: string, site: Site] {
  unit.hasMore();
  const from = unit.at;
  return [readName(unit), unit.site(from)];
}

/** The entry that a name means in the current namespace. */
function visibleName(unit: Unit, name: string): string {
  const { namespace } = unit.scope;
  return namespace !== '' && unit.definitions.get(namespace + name)?.value !== undefined ? namespace + name : name;
}

function enumerate(unit: Unit): void {
  const { kind, source, at } = unit;
  const isLone = source.kinds[at + 1] <= Token.EndOfFile;
  const isName = (kind === Token.Name || kind === Token.Template) && isLone && !unit.isDefined(source.textOf(at));
  const argument = kind === Token.Argument ? unit.invocation?.values[source.values[at] - 1] : undefined;
  if (!isName && !(argument instanceof Reference) && typeof argument !== 'string') {
    const enumeration = { next: readInteger(unit), step: 1, isExported: false };
    unit.enumeration = enumeration;
    if (unit.acceptWord('step')) enumeration.step = readInteger(unit);
    enumeration.isExported = unit.acceptWord('export');
    return;
  }
  const [written, site] = readNameWithSite(unit);
  const { enumeration } = unit;
  if (!enumeration) unit.fail('unopened', `'${written}' has no number to start from.`, "Put '.enumid 0' before it.");
  define(unit, unit.definitionPrefix + written, enumeration.next, site);
  if (enumeration.isExported) unit.exports.set(unit.definitionPrefix + written, site);
  enumeration.next += enumeration.step;
}

export const DEFINITION_DIRECTIVES: Directives = {
  'define def equ': (unit) => {
    const [name, site] = readNameWithSite(unit);
    if (unit.kind === Token.Open && unit.source.isAttached(unit.at)) defineFunction(unit, name);
    else defineNamed(unit, name, site, define);
  },
  'redefine redef': (unit) => defineNamed(unit, ...readNameWithSite(unit), assign),
  'undefine undef': (unit) => {
    do {
      const entry = unit.definitions.get(visibleName(unit, readName(unit)));
      if (entry) entry.value = entry.site = entry.type = undefined;
    } while (unit.hasMore());
  },
  export: (unit) => {
    do {
      const [name, site] = readNameWithSite(unit);
      unit.definitionEntry(name);
      unit.exports.set(visibleName(unit, name), site);
    } while (unit.hasMore());
  },
  enumid: enumerate,
  function: (unit) => defineFunction(unit, readName(unit)),
  delfunction: (unit) => {
    const name = readName(unit);
    if (!unit.functions.delete(name))
      unit.fail('unknown-name', `There is no function '${name}'.`, 'Check its spelling.');
  },
};
