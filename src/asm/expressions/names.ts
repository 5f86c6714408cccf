// Resolves the names in expressions.
import { plural } from '../../base/format';
import type { Unit } from '../assembling/unit';
import { Token } from '../syntax/source';
import { toByteString } from '../syntax/source-text';
import { HERE, isAnonymous, Reference, type Value } from './value';

const ARGUMENT_TYPES = ['ARG_NUMBER', 'ARG_STRING', 'ARG_LABEL', 'ARG_PENDING_CALCULATION', 'ARG_IMMEDIATE'];

/** The release of WLA-DX that this assembler matches. */
const DIALECT_VERSION = '10.8';

/** As C's `ctime` gives it, without the line end. */
function calendarTime(date: Date): string {
  const [weekday, day, month, year, time] = date.toUTCString().split(/,? /);
  return `${weekday} ${month} ${day.replace(/^0/, ' ')} ${time} ${year}`;
}

/** The names that have a value without being defined. */
const BUILT_IN = new Map<string, (unit: Unit, at: number) => Value | undefined>([
  ...ARGUMENT_TYPES.map((type): [string, () => string] => [type, () => type]),
  [
    '__label__',
    (unit, at) => (unit.labels.parents.length > 0 ? referenceTo(unit, unit.labels.parents[0], at) : undefined),
  ],
]);
for (const spell of [(name: string): string => name, (name: string): string => name.toLowerCase()]) {
  BUILT_IN.set(spell('NARGS'), (unit) => unit.calls.invocation?.argumentCount);

  BUILT_IN.set(spell('WLA_FILENAME'), (unit) => toByteString(unit.build.files.writtenName(unit.source.path)));
  BUILT_IN.set(spell('WLA_TIME'), (unit) => calendarTime(unit.build.request.date));
  BUILT_IN.set(spell('WLA_VERSION'), () => DIALECT_VERSION);
}

export function referenceTo(unit: Unit, written: string, at: number, fallback?: Reference): Reference {
  const name = written.charCodeAt(0) === 64 ? unit.labels.qualifyChild(written) : written;
  const { source, call } = fallback ?? unit;
  const reference = new Reference(name, written, unit.scope, source, fallback?.at ?? at, call, fallback);
  unit.build.recorder?.reference(reference);
  return reference;
}

/** A label that was passed to a macro is looked up again where the macro uses it. */
function resolveArgument(unit: Unit, value: Value): Value {
  if (!(value instanceof Reference)) return value;
  const { written, scope } = value;
  const isScoped = written[0] === '_' || written[0] === '@' || isAnonymous(written);
  if (!isScoped && scope.section === unit.scope.section) return value;
  return referenceTo(unit, written, value.at, value.fallback ?? value);
}

export function lengthOf(text: string, suffix: string): number | undefined {
  if (suffix === '.length') return text.length;
  return suffix === '.length_utf8' ? text.replace(/[\x80-\xbf]/g, '').length : undefined;
}

/** `.length` of a string definition, or a definition with a size hint, which means nothing to a Z80. */
function suffixedValue(unit: Unit, name: string, dot: number): Value | undefined {
  const suffix = name.slice(dot).toLowerCase();
  const isHint = suffix === '.b' || suffix === '.w';
  if (!isHint && !suffix.startsWith('.length')) return undefined;
  const value = unit.definitions.lookUp(name.slice(0, dot));
  if (isHint) return value;
  return typeof value === 'string' ? lengthOf(value.split('\0', 1)[0], suffix) : undefined;
}

export function valueOfName(unit: Unit, name: string, at: number): Value {
  unit.build.recorder?.value(unit, name, at);
  const value = unit.parser.parameters?.get(name) ?? unit.definitions.lookUp(name);
  if (value !== undefined) return typeof value === 'object' ? resolveArgument(unit, value) : value;
  if (name.charCodeAt(0) === 63) return queriedValue(unit, name.slice(1), at);
  if (name.length === 5 && name.toLowerCase() === 'caddr') return HERE;
  // `includes` is far quicker, and most names have no dot.
  const dot = name.includes('.') ? name.lastIndexOf('.') : -1;
  const implied = dot > 0 ? suffixedValue(unit, name, dot) : BUILT_IN.get(name)?.(unit, at);
  return implied ?? referenceTo(unit, name, at);
}

/** `?1` is the value of the definition that the argument names; `?name` is a label of a `childlabels` macro. */
function queriedValue(unit: Unit, name: string, at: number): Value {
  if (!/^\d+$/.test(name)) return referenceTo(unit, '@'.repeat(unit.scope.childDepth) + name, at);
  const argument = rawArgument(unit, Number(name), at);
  if (!(argument instanceof Reference)) return argument;
  return unit.definitions.lookUp(argument.written) ?? resolveArgument(unit, argument);
}

export function rawArgument(unit: Unit, number: number, at: number): Value {
  const { invocation } = unit.calls;
  const value = invocation?.values[number - 1];
  if (value !== undefined) return value;
  if (!invocation) unit.fail('outside-macro', `'\\${number}' is used outside a macro.`, 'Move it into one.', at);
  const message = `Macro '${invocation.macro.name}' uses argument ${number}, but has ${plural(invocation.values.length, 'argument')} here.`;
  return unit.fail('missing-argument', message, `Pass it, or test for it with '.ifdefm \\${number}'.`, at);
}

export function argumentValue(unit: Unit, number: number, at: number): Value {
  const value = rawArgument(unit, number, at);
  return typeof value === 'object' ? resolveArgument(unit, value) : value;
}

/** The token after a run of `+` or of `-` that is written without spaces. */
export function anonymousEnd(unit: Unit): number {
  const { source, kind } = unit;
  let end = unit.at + 1;
  while (source.kinds[end] === kind && source.isAttached(end)) end++;
  return end;
}

/** A run of `+` or `-` is a label when no value follows it. */
export function readAnonymous(unit: Unit): Reference | undefined {
  const from = unit.at;
  const end = anonymousEnd(unit);
  const next = unit.source.kinds[end];
  if (next > Token.EndOfFile && next !== Token.Comma && next !== Token.Close) return undefined;
  const sign = unit.kind === Token.Plus ? '+' : '-';
  unit.at = end;
  return referenceTo(unit, sign.repeat(end - from), from);
}
