// Reads the operands of directives: names, strings, and numbers that must be known at once.
import { suggest } from '../../base/suggestions';
import type { Unit } from '../assembling/unit';
import { StatementError } from '../reporting/reporter';
import { Token } from '../syntax/source';
import { toInteger } from './arithmetic';
import { asNumeric, evaluateNow } from './operations';
import { argumentText, expandTemplate, readRawText } from './substitution';
import { type Numeric, Reference } from './value';

export function readNumeric(unit: Unit): Numeric {
  const from = unit.at;
  return asNumeric(unit, unit.parser.read(), from);
}

export function readNumber(unit: Unit): number {
  const from = unit.startOperand();
  return evaluateNow(unit, readNumeric(unit), from);
}

export function readInteger(unit: Unit): number {
  return toInteger(readNumber(unit));
}

/** An integer from `low` to `high`. `what` starts a sentence. */
export function readInRange(unit: Unit, what: string, low: number, high: number): number {
  const from = unit.startOperand();
  const value = readInteger(unit);
  if (value >= low && value <= high) return value;
  return unit.fail('out-of-range', `${what} cannot be ${value}.`, `Give a value from ${low} to ${high}.`, from);
}

/** In a condition, `!` is logical. */
export function readPendingCondition(unit: Unit): Numeric {
  unit.parser.isInCondition = true;
  const value = readNumeric(unit);
  unit.parser.isInCondition = false;
  if (unit.kind === Token.Assign) {
    const from = unit.at;
    unit.skipStatement();
    unit.warn('single-equals', "'=' does not compare, so the condition ends before it.", "Write '=='.", from);
  }
  return value;
}

export function readCondition(unit: Unit): boolean {
  const from = unit.at;
  return toInteger(evaluateNow(unit, readPendingCondition(unit), from)) !== 0;
}

export function isAtName(unit: Unit): boolean {
  const { kind } = unit;
  return kind >= Token.Name && kind <= Token.BracedText;
}

/** Reads a name itself, not its value. It may be quoted, or contain substitutions. */
export function readName(unit: Unit, what = 'a name'): string {
  unit.hasMore();
  const { source, at } = unit;
  const value = source.values[at];
  switch (unit.kind) {
    case Token.Name:
      unit.at++;
      unit.build.recorder?.operand(unit, source.names[value], at);
      return source.names[value];
    case Token.Template:
      unit.at++;
      return expandTemplate(unit, source.names[value], at);
    case Token.Argument:
      unit.at++;
      return argumentText(unit, value, at);
    case Token.Text:
    case Token.BracedText: {
      const text = readRawText(unit);
      return text.includes('{') ? expandTemplate(unit, text, at) : text;
    }
    default:
      return unit.expected(what);
  }
}

/** Abandons a statement that names a `what` which is not among the `known` names. */
export function failWithUnknown(
  unit: Unit,
  what: string,
  name: string,
  known: Map<string, unknown>,
  from: number,
): never {
  if (unit.build.hasMissingSource) throw new StatementError();
  const definer = what === 'structure' ? " with '.struct'" : '';
  const remedy = (): string => suggest(name, known.keys(), `Define it${definer} before this line.`);
  return unit.fail('unknown-name', `There is no ${what} '${name}'.`, remedy, from);
}

export function readString(unit: Unit): string {
  const from = unit.startOperand();
  const value = unit.parser.read();
  if (typeof value === 'string') return value;
  if (value instanceof Reference) evaluateNow(unit, value, from);
  unit.at = from;
  return unit.expected('a string', 'Put the text in double quotes.');
}

/** Reads a string, a name that is defined as one, or else a bare name as text. */
export function readTextOrName(unit: Unit, what: string): string {
  const from = unit.startOperand();
  if (!isAtName(unit)) unit.expected(what);
  if (unit.kind === Token.Text || unit.kind === Token.BracedText) return readName(unit);
  const isCall = unit.source.kinds[from + 1] === Token.Open && unit.source.isAttached(from + 1);
  const name = readName(unit);
  const value = unit.definitions.lookUp(name);
  if (isCall && /^(substring|left|mid|right|get)$/i.test(name)) {
    unit.at = from;
    return readString(unit);
  }
  return typeof value === 'string' ? value : value instanceof Reference ? value.written : name;
}

/** A file's name. A backslash in it is not an escape, and the quotes may be left out. */
export function readPath(unit: Unit): string {
  unit.hasMore();
  const { source, at } = unit;
  if (unit.kind === Token.Text || unit.kind === Token.BracedText) return readRawText(unit);
  let end = at + 1;
  const continuesPath = (kind: Token): boolean => kind > Token.EndOfFile && (kind < Token.Comma || kind > Token.Close);
  while (continuesPath(source.kinds[at]) && continuesPath(source.kinds[end]) && source.isAttached(end)) end++;
  if (end === at + 1) return readTextOrName(unit, 'a file name');
  unit.at = end;
  return source.textOf(at, end);
}
