import type { Directives } from '../assembling/directive-table';
import type { Unit } from '../assembling/unit';
import { fits, toInteger } from '../expressions/arithmetic';
import { evaluateNow, deferOperation, simplifyStored } from '../expressions/operations';
import { readInteger, readName } from '../expressions/readers';
import { checkLength } from '../expressions/substitution';
import { FAILED, Reference, type Value } from '../expressions/value';
import type { Site } from '../syntax/cursor';
import { Token } from '../syntax/source';

function isAtExport({ word, source, at }: Unit): boolean {
  return word === 'export' && source.kinds[at + 1] <= Token.EndOfFile;
}

function asBytes(unit: Unit, value: Value, from: number): string {
  if (typeof value === 'string') return value;
  const byte = toInteger(evaluateNow(unit, value, from));
  if (!fits(byte, 1)) {
    const message = `A definition with several values holds bytes, and ${byte} is not one.`;
    unit.warn('out-of-range', message, 'Only its low byte is kept; use a macro for a list of words.', from);
  }
  return String.fromCharCode(byte & 0xff);
}

/** No value means 0. Several values make a string of bytes. */
function readDefinedValue(unit: Unit): Value {
  if (!unit.hasMore() || isAtExport(unit)) return 0;
  let from = unit.at;
  const first = unit.parser.read();
  if (!unit.hasMore() || isAtExport(unit)) {
    if (typeof first !== 'object') return first;
    return simplifyStored(unit, first instanceof Reference ? deferOperation(unit, 'definition', [first]) : first);
  }
  let text = asBytes(unit, first, from);
  while (unit.hasMore() && !isAtExport(unit)) {
    from = unit.at;
    text = checkLength(unit, text + asBytes(unit, unit.parser.read(), from));
  }
  if (text.length > 64) unit.build.countRecords(text.length >> 10);
  return text;
}

function defineFunction(unit: Unit, name: string): void {
  const parameters: string[] = [];
  if (!unit.accept(Token.Open)) unit.expected("'(' and the names of the parameters");
  while (!(unit.hasMore() && unit.accept(Token.Close))) parameters.push(readName(unit, "a parameter's name"));
  if (unit.atEnd) unit.expected("the function's expression");
  if (unit.parser.functions.has(name)) {
    unit.fail(
      'duplicate-function',
      `Function '${name}' is already defined.`,
      "Rename one, or use '.delfunction' first.",
    );
  }
  const { source, at } = unit;
  unit.build.countRecords(2 + parameters.length);
  unit.parser.functions.set(name, { parameters, source, at });
  // The expression continues on the next line inside brackets and after an operator.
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
  unit.build.countSteps(unit.at - at);
}

function defineNamed(unit: Unit, written: string, site: Site, store: 'define' | 'assign'): void {
  const name = unit.scope.definitionPrefix + written;
  let value: Value = FAILED;
  unit.accept(Token.Assign);
  try {
    value = readDefinedValue(unit);
  } finally {
    unit.definitions[store](name, value, site);
  }
  if (unit.acceptWord('export')) unit.definitions.exports.set(name, site);
}

/** `NAME = value`. The cursor is after the name. */
export function defineFromAssignment(unit: Unit, name: string): void {
  defineNamed(unit, name, unit.site(), 'define');
}

function readNameWithSite(unit: Unit): [name: string, site: Site] {
  const from = unit.startOperand();
  return [readName(unit), unit.site(from)];
}

/** The counter of `.enumid`. */
interface Counter {
  next: number | undefined;
  step: number;
  isExported: boolean;
}

function enumerate(unit: Unit, counter: Counter): void {
  const { kind, source, at } = unit;
  const isLone = source.kinds[at + 1] <= Token.EndOfFile;
  const isName =
    (kind === Token.Name || kind === Token.Template) && isLone && !unit.definitions.isDefined(source.textOf(at));
  const argument = kind === Token.Argument ? unit.calls.argument(source.values[at]) : undefined;
  if (!isName && !(argument instanceof Reference) && typeof argument !== 'string') {
    Object.assign(counter, { next: readInteger(unit), step: 1, isExported: false });
    if (unit.acceptWord('step')) counter.step = readInteger(unit);
    counter.isExported = unit.acceptWord('export');
    return;
  }
  const [written, site] = readNameWithSite(unit);
  if (counter.next === undefined)
    unit.fail('unopened', `'${written}' has no number to start from.`, "Put '.enumid 0' before it.");
  unit.definitions.define(unit.scope.definitionPrefix + written, counter.next, site);
  if (counter.isExported) unit.definitions.exports.set(unit.scope.definitionPrefix + written, site);
  counter.next += counter.step;
}

export const definitionDirectives = (
  counter: Counter = { next: undefined, step: 1, isExported: false },
): Directives => ({
  'define def equ': (unit) => {
    const [name, site] = readNameWithSite(unit);
    if (unit.kind === Token.Open && unit.source.isAttached(unit.at)) defineFunction(unit, name);
    else defineNamed(unit, name, site, 'define');
  },
  'redefine redef': (unit) => defineNamed(unit, ...readNameWithSite(unit), 'assign'),
  'undefine undef': (unit) => {
    do {
      const entry = unit.definitions.entries.get(unit.definitions.fullName(readName(unit)));
      if (entry) entry.value = entry.site = entry.type = undefined;
    } while (unit.hasMore());
  },
  export: (unit) => {
    do {
      const [name, site] = readNameWithSite(unit);
      unit.definitions.entryFor(name);
      unit.definitions.exports.set(unit.definitions.fullName(name), site);
    } while (unit.hasMore());
  },
  enumid: (unit) => enumerate(unit, counter),
  function: (unit) => defineFunction(unit, readName(unit)),
  delfunction: (unit) => {
    const name = readName(unit);
    if (!unit.parser.functions.delete(name))
      unit.fail('unknown-name', `There is no function '${name}'.`, 'Check its spelling.');
  },
});
