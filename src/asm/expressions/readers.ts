// The operands of directives: names, strings, and numbers that must be known at once.
import type { Unit } from '../assembling/unit';
import { Fault } from '../reporting/reporter';
import { Token } from '../syntax/source';
import { toInteger } from './arithmetic';
import { readNumeric, readValue } from './parser';
import { argumentText, expandTemplate, readRawText } from './substitution';
import { type Numeric, Reference } from './value';

/** The value, which cannot wait for the linker. It was read from the token `from` on. */
export function known(unit: Unit, value: Numeric, from: number): number {
  if (typeof value === 'number') return value;
  const result = unit.early.now(value);
  const { obstacle } = unit.early;
  if (!obstacle) return result;
  if (obstacle.kind === 'failed') throw new Fault();
  if (obstacle.kind === 'unknown') {
    // Whether the name is misspelt or only comes too late shows when the whole source has been read.
    unit.build.premature.push({ reference: obstacle.reference, directive: unit.directive });
    throw new Fault();
  }
  if (obstacle.kind === 'unplaced') {
    const message = `'${unit.directive}' needs this value now, but it depends on where the linker puts a section.`;
    const remedy = "Use the distance between two labels of one section, or make the section 'force'.";
    return unit.fail('value-not-known', message, remedy, from);
  }
  if (obstacle.kind === 'mixed')
    unit.fail('string-for-number', 'A string cannot be compared with a label.', 'Compare like with like.', from);
  return unit.fail('arithmetic', 'This calculation has no value.', 'Check the definitions that it uses.', from);
}

export function readNumber(unit: Unit): number {
  unit.hasMore();
  const from = unit.at;
  return known(unit, readNumeric(unit), from);
}

export function readInteger(unit: Unit): number {
  return toInteger(readNumber(unit));
}

/** An integer from `low` to `high`. `what` starts a sentence. */
export function readInRange(unit: Unit, what: string, low: number, high: number): number {
  unit.hasMore();
  const from = unit.at;
  const value = readInteger(unit);
  if (value >= low && value <= high) return value;
  return unit.fail('out-of-range', `${what} cannot be ${value}.`, `Give a value from ${low} to ${high}.`, from);
}

/** In a condition, `!` is logical. */
export function readPendingCondition(unit: Unit): Numeric {
  unit.isInCondition = true;
  const value = readNumeric(unit);
  unit.isInCondition = false;
  if (unit.kind === Token.Assign) {
    const from = unit.at;
    unit.skipStatement();
    unit.warn('single-equals', "'=' does not compare, so the condition ends before it.", "Write '=='.", from);
  }
  return value;
}

export function readCondition(unit: Unit): boolean {
  const from = unit.at;
  return toInteger(known(unit, readPendingCondition(unit), from)) !== 0;
}

export function isAtName(unit: Unit): boolean {
  const { kind } = unit;
  return kind >= Token.Name && kind <= Token.BracedText;
}

/** A name as such, not its value. It may be quoted, or pasted together. */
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

export function readString(unit: Unit): string {
  unit.hasMore();
  const from = unit.at;
  const value = readValue(unit);
  if (typeof value === 'string') return value;
  if (value instanceof Reference) known(unit, value, from);
  unit.at = from;
  return unit.expected('a string', 'Put the text in double quotes.');
}

/** A string, or a name that stands for one or for itself. */
export function readTextOrName(unit: Unit, what: string): string {
  unit.hasMore();
  const from = unit.at;
  if (!isAtName(unit)) unit.expected(what);
  if (unit.kind === Token.Text || unit.kind === Token.BracedText) return readName(unit);
  const isCall = unit.source.kinds[from + 1] === Token.Open && unit.source.isAttached(from + 1);
  const name = readName(unit);
  const value = unit.definitionOf(name);
  if (isCall && /^(substring|left|mid|right|get)$/i.test(name)) {
    unit.at = from;
    return readString(unit);
  }
  return typeof value === 'string' ? value : value instanceof Reference ? value.written : name;
}

/** A file's name. A backslash in it is no escape, and the quotes may be left out. */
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
