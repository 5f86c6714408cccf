// Directives that write literal or generated data.
import { plural } from '../../base/format';
import type { Directive, Directives } from '../assembling/directive-table';
import type { Unit } from '../assembling/unit';
import { toInteger } from '../expressions/arithmetic';
import { applyFunction, asNumeric } from '../expressions/operations';
import { MersenneTwister } from '../expressions/random';
import { readInRange, readInteger, readNumber, readNumeric, readString } from '../expressions/readers';
import type { MathFunction, Numeric, Value } from '../expressions/value';
import { LIMITS } from '../limits';
import { Token } from '../syntax/source';
import { filterResult, readMacro, runFilter } from './macros';

/** Calls `use` for each of one or more values, with the token that it starts at. */
export function forEachValue(unit: Unit, use: (value: Value, from: number) => void): void {
  unit.hasMore();
  do {
    const from = unit.at;
    use(unit.parser.read(), from);
  } while (unit.hasMore());
}

/** Like `forEachValue`, but a string counts as its characters. */
export function forEachItem(unit: Unit, use: (value: Exclude<Value, string>, from: number) => void): void {
  forEachValue(unit, (value, from) => {
    if (typeof value !== 'string') return use(value, from);
    unit.build.countSteps(value.length);
    for (let index = 0; index < value.length; index++) use(value.charCodeAt(index), from);
  });
}

/**
 * Most of a large program is lines of plain numbers, so those are copied straight from the tokens. Returns whether they
 * were the whole statement.
 */
function copyPlainNumbers(unit: Unit, size: number): boolean {
  const { source, output, at: from } = unit;
  const { kinds, values } = source;
  let end = from;
  let count = 0;
  while (kinds[end] === Token.Integer && values[end] >>> (8 * size) === 0) {
    const next = kinds[end + 1];
    if (next !== Token.Comma && next !== Token.Integer && next !== Token.End) break;
    end += next === Token.Comma ? 2 : 1;
    count++;
  }
  if (count === 0) return false;
  if (count >= 4) unit.build.countSteps(count >> 2);
  let at = output.reserve(count * size);
  const { bytes } = output;
  for (let token = from; token < end; token++) {
    if (kinds[token] !== Token.Integer) continue;
    bytes[at++] = values[token];
    if (size === 2) bytes[at++] = values[token] >> 8;
  }
  unit.at = end;
  return kinds[end] === Token.End;
}

/** `9 -2` looks like two values, but is one. */
function warnOfJoinedValues(unit: Unit, from: number): void {
  const { source } = unit;
  const { kinds } = source;
  if (kinds[from + 1] !== Token.Minus || kinds[from] !== Token.Integer || kinds[from + 2] !== Token.Integer) return;
  if (source.isAttached(from + 1) || !source.isAttached(from + 2)) return;
  const message = `'${source.textOf(from, unit.at)}' is a subtraction, and so one value.`;
  unit.warn('joined-values', message, "Put a comma before the '-' if two are meant, or a space after it if not.", from);
}

function data(size: number): Directive {
  return (unit) => {
    const { output } = unit;
    const first = unit.at;
    if (size <= 2 && copyPlainNumbers(unit, size)) return;
    if (unit.at === first && !unit.hasMore()) unit.expected('a value');
    while (unit.hasMore()) {
      const from = unit.at;
      const value = unit.parser.read();
      if (unit.at === from + 3) warnOfJoinedValues(unit, from);
      if (size === 1 && typeof value === 'string') output.text(value);
      else output.value(asNumeric(unit, value, from), size, from);
    }
  };
}

function readCount(unit: Unit, size: number): number {
  return readInRange(unit, `The count of '${unit.directive}'`, 0, Math.floor(LIMITS.romBytes / size));
}

function fill(size: number): Directive {
  return (unit) => {
    const { output } = unit;
    const count = readCount(unit, size);
    if (!unit.hasMore()) unit.expected('the value to fill with', `Add one, as in '${unit.directive} ${count}, 0'.`);
    const from = unit.at;
    const value = readNumeric(unit);
    if (typeof value !== 'number') {
      for (let index = 0; index < count; index++) output.value(value, size, from);
    } else if (count > 0) {
      const at = output.reserve(count * size);
      output.put(at, value, size, from);
      for (let done = size; done < count * size; done *= 2) {
        output.bytes.copyWithin(at + done, at, at + Math.min(done, count * size - done));
      }
    }
  };
}

/** With size 0, the macro itself writes whatever it wants. */
function filtered(size: number): Directive {
  return (unit) => {
    const macro = readMacro(unit);
    let index = 0;
    forEachItem(unit, (value, from) => {
      runFilter(unit, macro, [value, index++], 1);
      if (size > 0) unit.output.value(filterResult(unit, macro), size, from);
    });
  };
}

function wave(size: number, shape: (radians: number) => number): Directive {
  const inRange = (degrees: number): number => (degrees < 0 ? ((degrees % 360) + 360) % 360 : degrees % 360);
  return (unit) => {
    let angle = readNumber(unit);
    const count = readCount(unit, size) + 1;
    const [step, amplitude, middle] = [readNumber(unit), readNumber(unit), readNumber(unit)];
    unit.build.countSteps(count * 2);
    for (let index = 0; index < count; index++, angle += step) {
      angle = inRange(angle);
      unit.output.value(amplitude * shape((2 * Math.PI * angle) / 360) + middle, size, unit.statementAt);
    }
  };
}

function random(size: number): Directive {
  return (unit) => {
    const keyword = (word: string): boolean => unit.hasMore() && unit.acceptWord(word);
    keyword('count');
    const count = readCount(unit, size);
    keyword('min');
    const low = readInteger(unit);
    keyword('max');
    const high = readInRange(unit, 'The highest value', low, 0x7fffffff);
    unit.build.countSteps(count * 2);
    for (let index = 0; index < count; index++)
      unit.output.value(unit.parser.random.between(low, high), size, unit.statementAt);
  };
}

/** Pairs of hex digits up to the end of the statement, quoted or not. */
function writeHex(unit: Unit): void {
  while (unit.hasMore() && unit.word !== '.endhex') {
    const { source, at: from } = unit;
    const isText = unit.kind === Token.Text || unit.kind === Token.BracedText || unit.kind === Token.Argument;
    const isString = isText || typeof unit.definitions.lookUp(source.textOf(from)) === 'string';
    const digits = isString ? readString(unit) : source.textOf(unit.at++);
    unit.build.countSteps(4 + digits.length);
    if (!/^(?:[\da-f]{2})+$/i.test(digits)) {
      unit.fail('syntax', `'${digits}' is not pairs of hex digits.`, 'Write two digits for each byte.', from);
    }
    for (let at = 0; at < digits.length; at += 2) unit.output.byte(parseInt(digits.slice(at, at + 2), 16));
  }
}

function hex(unit: Unit): void {
  if (!unit.acceptWord('block')) return unit.hasMore() ? writeHex(unit) : unit.expected('hex digits');
  const statement = (): boolean => {
    if (unit.word[0] === '.') return false;
    writeHex(unit);
    return true;
  };
  unit.open.beginBody('.endhex', 'hex digits', statement);
}

/** The part of a byte that `.bits` has collected. */
interface PartialByte {
  bits: Numeric;
  bitCount: number;
}

function endBits(unit: Unit, state: PartialByte): void {
  if (state.bitCount > 0) unit.output.value(state.bits, 1, unit.statementAt);
  state.bits = state.bitCount = 0;
}

function bits(unit: Unit, state: PartialByte): void {
  if (unit.acceptWord('start')) return endBits(unit, state);
  const width = readInRange(unit, 'The number of bits', 1, 32);
  if (unit.hasMore()) unit.acceptWord('data');
  forEachItem(unit, (value, from) => {
    if (typeof value === 'number' && width < 32 && toInteger(value) >>> width !== 0) {
      unit.error(
        'out-of-range',
        `${value} does not fit in ${plural(width, 'bit')}.`,
        `Keep it from 0 to ${2 ** width - 1}.`,
        from,
      );
    }
    for (let left = width; left > 0;) {
      const taken = Math.min(left, 8 - state.bitCount);
      const [below, position] = [(left -= taken), 8 - (state.bitCount += taken)];
      const insert: MathFunction = (byte, whole) =>
        byte | (((toInteger(whole) >> below) & ((1 << taken) - 1)) << position);
      unit.build.countSteps(2);
      state.bits = applyFunction(unit, insert, [state.bits, value], from);
      if (state.bitCount === 8) endBits(unit, state);
    }
  });
}

export const bitDirectives = (state: PartialByte = { bits: 0, bitCount: 0 }): Directives => ({
  bits: (unit) => bits(unit, state),
  endbits: (unit) => endBits(unit, state),
});

function seed(unit: Unit, value: number): void {
  unit.build.countSteps(100);
  unit.parser.random = new MersenneTwister(value);
}

export const DATA_DIRECTIVES: Directives = {
  'db byt byte': data(1),
  'dw word addr': data(2),
  'dl long faraddr': data(3),
  dd: data(4),
  'dsb ds': fill(1),
  dsw: fill(2),
  dsl: fill(3),
  dsd: fill(4),
  filter: filtered(0),
  dbm: filtered(1),
  dwm: filtered(2),
  dlm: filtered(3),
  ddm: filtered(4),
  dbsin: wave(1, Math.sin),
  dbcos: wave(1, Math.cos),
  dwsin: wave(2, Math.sin),
  dwcos: wave(2, Math.cos),
  dbrnd: random(1),
  dwrnd: random(2),
  seed: (unit) => seed(unit, readInteger(unit)),
  seedrandom: (unit) => seed(unit, unit.build.request.date.getTime() / 1000),
  hex,
};
