import { plural } from '../../base/format';
import type { Unit } from '../assembling/unit';
import { type Source, Token } from '../syntax/source';
import { MATH_FUNCTIONS } from './arithmetic';
import { referenceTo } from './names';
import { applyFunction, asNumeric, deferOperation } from './operations';
import { readInRange, readInteger, readName, readNumeric, readPath, readString } from './readers';
import { type Numeric, type Operator, Reference, type Value } from './value';

export interface UserFunction {
  parameters: string[];
  source: Source;
  /** The first token of its expression. */
  at: number;
}

/** Reads its own arguments, up to the closing bracket. */
type BuiltIn = (unit: Unit, from: number) => Value;

const WORDS = /"(?:\\.|[^"])*"|[$%]?[\w.]+|[<>=!]=|&&|\|\||\S/g;

function nextArgument(unit: Unit): void {
  unit.skipLineEnds();
  unit.accept(Token.Comma);
  unit.skipLineEnds();
}

function readArguments(unit: Unit, name: string, expected: number, from: number): Value[] {
  const values: Value[] = [];
  while (unit.kind !== Token.Close) {
    values.push(unit.parser.read());
    // The line may break between arguments, but the next statement must not be taken for one.
    if (unit.atEnd && values.length >= expected) break;
    nextArgument(unit);
  }
  if (values.length === expected) return values;
  const message = `'${name}' takes ${plural(expected, 'argument')}, not ${values.length}.`;
  return unit.fail('argument-count', message, 'Check the commas and brackets.', from);
}

/** Like a definition, an argument is evaluated separately, so that its labels have no bank. */
function asArgument(unit: Unit, value: Value): Value {
  return typeof value === 'object' ? deferOperation(unit, 'definition', [value]) : value;
}

/** With no argument it describes the current position, and with one a label. */
function positionFunction(operator: Operator, current: (unit: Unit) => number): BuiltIn {
  return (unit) => (unit.kind === Token.Close ? current(unit) : deferOperation(unit, operator, [readNumeric(unit)]));
}

function position({ scope, output }: Unit): { bank: number; slot: number } {
  return scope.section ?? output;
}

function currentAddress(unit: Unit, from: number): number {
  const message = 'The address is not known inside a section that the linker places.';
  return unit.output.fixedAddress() ?? unit.fail('value-not-known', message, 'Use CADDR or a label.', from);
}

function readSlotArgument(unit: Unit): Numeric {
  const from = unit.startOperand();
  const value = unit.parser.read();
  if (typeof value === 'object') return value;
  const slot = unit.isLibrary && typeof value === 'number' ? value : unit.map.findSlot(value);
  return slot ?? unit.fail('unknown-slot', `There is no slot ${value}.`, unit.map.slotRemedy(value), from);
}

function slice(unit: Unit, text: string, start: number, length: number, from: number): string {
  if (start >= 0 && length >= 0 && start + length <= text.length) return text.slice(start, start + length);
  const message = `"${text}" has no ${plural(length, 'character')} from position ${start}.`;
  return unit.fail('out-of-range', message, 'Positions count from 0; check the length.', from);
}

/** Text for the token functions: a string, or whatever a macro was given. */
function readWords(unit: Unit): string[] {
  unit.hasMore();
  const value = unit.parser.read();
  const text = value instanceof Reference ? value.written : typeof value === 'object' ? '0' : String(value);
  return text.match(WORDS) ?? [];
}

function wordType(word: string): string {
  if (/^(\d|[$%].)/.test(word)) return 'number';
  return word[0] === '"' ? 'string' : /^[\w.]/.test(word) ? 'name' : word;
}

function matchBy(key: (word: string) => string): BuiltIn {
  return (unit) => Number(readWords(unit).map(key).join('\n') === readWords(unit).map(key).join('\n'));
}

function get(unit: Unit, from: number): Value {
  const key = readString(unit).toLowerCase();
  const { section } = unit.scope;
  if (key === 'label.latest' && unit.labels.parents.length > 0)
    return referenceTo(unit, unit.labels.parents.at(-1)!, from);
  if (section) {
    if (key === 'section.name') return section.name;
    if (key === 'section.type') return section.type.toUpperCase();
    if (key === 'section.priority') return section.priority;
    if (key === 'section.offset') return section.alignmentOffset;
    if (key === 'section.alignment' || key === 'section.aligment') return section.alignment;
  }
  const remedy =
    'After a label it knows "label.latest"; in a section, "section." and name, type, priority, offset or alignment.';
  return unit.fail('unknown-key', `get() has no "${key}" here.`, remedy, from);
}

const BUILT_INS = new Map<string, BuiltIn>(
  Object.entries({
    asc: (unit) => unit.parser.characterMap[readInRange(unit, 'A character', 0, 255)],
    bank: positionFunction('bank', (unit) => position(unit).bank),
    bankbyte: (unit) => {
      if (unit.kind === Token.Close) return position(unit).bank + unit.output.base;
      const value = readNumeric(unit);
      return typeof value === 'number' ? (value >> 16) & 0xff : deferOperation(unit, 'bankbyte', [value]);
    },
    base: positionFunction('base', (unit) => unit.output.base),
    slot: positionFunction('slot', (unit) => position(unit).slot),
    slotaddress: (unit) => deferOperation(unit, 'slotaddress', [readNumeric(unit), readSlotArgument(unit)]),
    slotbase: (unit) => {
      const slot = readSlotArgument(unit);
      const address = typeof slot === 'number' ? unit.map.slots[slot]?.address : undefined;
      return address ?? deferOperation(unit, 'slotbase', [slot]);
    },
    org: (unit, from) => currentAddress(unit, from) - unit.map.slotAddress(position(unit).slot),
    orga: currentAddress,
    defined: (unit) => Number(unit.definitions.isDefined(readName(unit))),
    definedmacro: (unit) => Number(unit.macroOf(readName(unit)) !== undefined),
    definedfunction: (unit) => Number(unit.parser.functions.has(readName(unit))),
    exists: (unit) => Number(unit.search.find(readPath(unit)) !== undefined),
    random: (unit) => {
      const low = readInteger(unit);
      return unit.parser.random.between(low, readInRange(unit, 'The highest value', low, 0x7fffffff));
    },
    substring: (unit, from) => slice(unit, readString(unit), readInteger(unit), readInteger(unit), from),
    left: (unit, from) => {
      const length = readInteger(unit);
      return slice(unit, readString(unit), 0, length, from);
    },
    mid: (unit, from) => {
      const [start, length] = [readInteger(unit), readInteger(unit)];
      return slice(unit, readString(unit), start, length, from);
    },
    right: (unit, from) => {
      const [length, text] = [readInteger(unit), readString(unit)];
      return slice(unit, text, text.length - length, length, from);
    },
    blank: (unit) => Number(readWords(unit).length === 0),
    tcount: (unit) => readWords(unit).length,
    match: matchBy(wordType),
    xmatch: matchBy((word) => word),
    get,
    is: (unit, from) => {
      const key = readString(unit);
      if (key.toLowerCase() === 'insidesection') return Number(unit.scope.section !== undefined);
      return unit.fail('unknown-key', `is() has no "${key}".`, 'It knows only "insidesection".', from);
    },
  } satisfies Record<string, BuiltIn>),
);

export function functionNames(unit: Unit): string[] {
  return [...unit.parser.functions.keys(), ...BUILT_INS.keys(), ...MATH_FUNCTIONS.keys()];
}

/** Evaluates the call whose bracket is at the cursor. Undefined if `name` is not a function. */
export function readCall(unit: Unit, name: string, from: number): Value | undefined {
  const userFunction = unit.parser.functions.get(name);
  const lower = userFunction ? '' : name.toLowerCase();
  const math = MATH_FUNCTIONS.get(lower);
  const builtIn = BUILT_INS.get(lower);
  if (!userFunction && !math && !builtIn) return undefined;
  if (userFunction) unit.build.recorder?.functionCall(unit, name, from);
  unit.parser.enterLevel();
  unit.build.countSteps(4);
  unit.at++;
  unit.skipLineEnds();
  let result: Value;
  if (userFunction) {
    const values = readArguments(unit, name, userFunction.parameters.length, from);
    unit.build.countSteps(4);
    const stored = values.map((value) => asArgument(unit, value));
    result = unit.parser.readBody(userFunction, stored);
  } else if (!math) result = builtIn!(unit, from);
  else {
    const operands = readArguments(unit, name, math.length, from).map((value) =>
      asNumeric(unit, value instanceof Reference ? value : asArgument(unit, value), from),
    );
    result = applyFunction(unit, math, operands, from);
  }
  if (unit.kind === Token.End && unit.source.kinds[unit.at + 1] === Token.Close) unit.at++;
  if (!unit.accept(Token.Close)) unit.expected("')'", `Close the call of '${name}'.`);
  unit.parser.leaveLevel();
  return result;
}
