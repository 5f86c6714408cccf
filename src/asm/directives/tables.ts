// Data directives that use an earlier declaration: tables, arrays, character maps and string maps.
import { plural } from '../../base/format';
import type { Directive, Directives } from '../assembling/directive-table';
import type { Unit } from '../assembling/unit';
import { toInteger } from '../expressions/arithmetic';
import { evaluateNow } from '../expressions/operations';
import { readInRange, readInteger, readName, readString, failWithUnknown } from '../expressions/readers';
import { LIMITS } from '../limits';
import { StatementError } from '../reporting/reporter';
import { unescape } from '../syntax/escapes';
import { Token } from '../syntax/source';
import { decodeSource, readable } from '../syntax/source-text';
import { forEachItem, forEachValue } from './data';
import { readFile } from './files';
import { ELEMENT_SIZES, RUN_SIZES } from './layout';

interface StringMap {
  bytesOf: Map<string, string>;
  longest: number;
}

/** The size of each column of the `.table`, and the index of the next to fill. */
interface Table {
  columns: number[];
  column: number;
}

type Arrays = Map<string, Int32Array>;

const MAX_COLUMNS = 4096;

function defineTable(unit: Unit, table: Table): void {
  table.columns = [];
  table.column = 0;
  unit.hasMore();
  do {
    const run = RUN_SIZES.get(unit.word);
    const size = run ?? ELEMENT_SIZES.get(unit.word) ?? unit.expected("a column such as 'byte', 'word' or 'dsb 4'");
    unit.at++;
    const columns = run ? readInRange(unit, 'The number of columns', 1, MAX_COLUMNS) : 1;
    unit.build.countSteps(columns);
    for (let column = 0; column < columns; column++) table.columns.push(size);
  } while (unit.hasMore());
}

function tableData(table: Table, isRow: boolean): Directive {
  return (unit) => {
    const { columns } = table;
    if (columns.length === 0)
      unit.fail('unopened', `'${unit.directive}' has no '.table' before it.`, 'Declare the columns.');
    const first = table.column;
    let given = 0;
    const nextSize = (): number => columns[(first + given++) % columns.length];
    forEachValue(unit, (value, from) => {
      if (typeof value !== 'string') return unit.output.value(value, nextSize(), from);
      // The characters of a string fill as many columns as they need, each with its first as the highest byte.
      for (let at = 0; at < value.length;) {
        const size = nextSize();
        const word = [...value.slice(at, (at += size))].reduce(
          (sum, character) => (sum << 8) | character.charCodeAt(0),
          0,
        );
        unit.build.countSteps(2);
        unit.output.value(word, size, from);
      }
    });
    table.column = isRow ? 0 : (first + given) % columns.length;
    if (!isRow || (first === 0 && given === columns.length)) return;
    const message = `This row has ${plural(first + given, 'value')}, but the table has ${plural(columns.length, 'column')}.`;
    unit.fail('row-length', message, "Give a whole row, or use '.data' for part of one.");
  };
}

/** Skips an optional keyword. */
function skipKeyword(unit: Unit, ...words: string[]): void {
  if (unit.hasMore() && words.includes(unit.word) && unit.source.kinds[unit.at + 1] > Token.EndOfFile) unit.at++;
}

function readNamed<T>(unit: Unit, known: Map<string, T>, what: string): [name: string, found: T] {
  const from = unit.startOperand();
  const name = readName(unit);
  const found = known.get(name);
  if (found) return [name, found];
  if (unit.build.skippedNames.has(name)) throw new StatementError();
  return failWithUnknown(unit, what, name, known, from);
}

function readArray(unit: Unit, arrays: Arrays): [name: string, array: Int32Array] {
  skipKeyword(unit, 'name');
  return readNamed(unit, arrays, 'array');
}

function resize(unit: Unit, arrays: Arrays, name: string, length: number, old?: Int32Array): Int32Array {
  unit.build.countRecords(2 + (length >> 5));
  const array = new Int32Array(length);
  if (old) array.set(old);
  arrays.set(name, array);
  return array;
}

function defineArray(unit: Unit, arrays: Arrays): void {
  let name: string | undefined;
  let size: number | undefined;
  do {
    const isSize = unit.acceptWord('size') || (!unit.acceptWord('name') && name !== undefined);
    if (isSize) size = readInRange(unit, "An array's size", 0, LIMITS.arrayLength);
    else name = readName(unit);
  } while (unit.hasMore());
  resize(unit, arrays, name ?? unit.expected("the array's name"), size ?? 256);
}

function writeArray(unit: Unit, arrays: Arrays): void {
  const [name, found] = readArray(unit, arrays);
  let array = found;
  skipKeyword(unit, 'index');
  let index = readInRange(unit, 'An index', 0, LIMITS.arrayLength - 1);
  skipKeyword(unit, 'value', 'values');
  do {
    if (index >= array.length) array = resize(unit, arrays, name, Math.max(index + 1, array.length * 2), array);
    array[index++] = readInteger(unit);
  } while (unit.hasMore());
}

function elementOf(unit: Unit, array: Int32Array, index: number, from: number): number {
  const remedy = `Use an index from 0 to ${array.length - 1}.`;
  return array[index] ?? unit.fail('out-of-range', `The array has no element ${index}.`, remedy, from);
}

function readFromArray(unit: Unit, arrays: Arrays): void {
  const [, array] = readArray(unit, arrays);
  skipKeyword(unit, 'index');
  const from = unit.at;
  const value = elementOf(unit, array, readInteger(unit), from);
  skipKeyword(unit, 'definition');
  unit.definitions.assign(unit.scope.definitionPrefix + readName(unit), value);
}

function arrayData(arrays: Arrays, size: number): Directive {
  return (unit) => {
    const [, array] = readArray(unit, arrays);
    skipKeyword(unit, 'indices');
    forEachItem(unit, (index, from) => {
      unit.output.value(elementOf(unit, array, toInteger(evaluateNow(unit, index, from)), from), size, from);
    });
  };
}

function asCharacter(unit: Unit, value: number, from: number): number {
  const code = toInteger(value);
  if (code >= 0 && code <= 255) return code;
  return unit.fail('out-of-range', `${code} is not a character's code.`, 'Give a value from 0 to 255.', from);
}

function readCharacter(unit: Unit): number {
  const from = unit.at;
  const value = unit.parser.read();
  if (typeof value !== 'string') return asCharacter(unit, evaluateNow(unit, value, from), from);
  if (value.length === 1) return value.charCodeAt(0);
  return unit.fail('syntax', `"${value}" is not one byte.`, "For longer ones, use '.stringmaptable'.", from);
}

function defineCharacterMap(unit: Unit): void {
  const map = (unit.parser.characterMap = unit.parser.characterMap.map((_, code) => code));
  unit.build.countSteps(50);
  const statement = (): boolean => {
    if (!unit.acceptWord('map')) return false;
    const first = readCharacter(unit);
    const last = unit.acceptWord('to') ? readCharacter(unit) : first;
    if (last < first) unit.fail('out-of-range', 'This range ends before it starts.', 'Put the lower character first.');
    if (!unit.accept(Token.Assign)) unit.expected("'='");
    const target = readInRange(unit, 'The first code', 0, 255);
    unit.build.countSteps((last - first) >> 3);
    for (let code = first; code <= last; code++) map[code] = target + code - first;
    return true;
  };
  unit.open.beginBody('.enda', "'map'", statement);
}

function mappedText(mapsNumbers: boolean): Directive {
  return (unit) =>
    forEachValue(unit, (value, from) => {
      const { output } = unit;
      const { characterMap } = unit.parser;
      if (typeof value === 'string') for (const character of value) output.byte(characterMap[character.charCodeAt(0)]);
      else if (mapsNumbers) output.byte(characterMap[asCharacter(unit, evaluateNow(unit, value, from), from)]);
      else output.value(value, 1, from);
    });
}

function defineStringMap(unit: Unit, stringMaps: Map<string, StringMap>): void {
  const name = readName(unit, "the table's name");
  unit.build.skippedNames.add(name);
  const text = decodeSource(readFile(unit));
  const map: StringMap = { bytesOf: new Map(), longest: 0 };
  unit.build.countSteps(text.length);
  stringMaps.set(name, map);
  for (const [index, line] of text.split('\n').entries()) {
    const equals = line.indexOf('=');
    if (line[0] === ';' || equals < 0) continue;
    const digits = line.slice(0, equals).trim();
    if (!/^[\da-f]+$/i.test(digits)) {
      unit.fail(
        'syntax',
        `Line ${index + 1} of the table starts with '${digits}'.`,
        "Write hex digits before the '='.",
      );
    }
    const pairs = (digits.length % 2 ? `0${digits}` : digits).replace(/../g, (pair) =>
      String.fromCharCode(parseInt(pair, 16)),
    );
    const characters = unescape(line.slice(equals + 1));
    unit.build.countRecords(1);
    map.bytesOf.set(characters, pairs);
    map.longest = Math.max(map.longest, characters.length);
  }
}

function mappedString(unit: Unit, stringMaps: Map<string, StringMap>): void {
  const [name, { bytesOf, longest }] = readNamed(unit, stringMaps, 'string map');
  const from = unit.startOperand();
  const text = readString(unit);
  for (let at = 0; at < text.length;) {
    let length = Math.min(longest, text.length - at);
    unit.build.countSteps(length * (1 + (length >> 4)));
    while (length > 0 && !bytesOf.has(text.slice(at, at + length))) length--;
    if (length === 0) {
      const [character] = readable(text.slice(at));
      unit.fail(
        'unmapped-text',
        `String map '${name}' has nothing for "${character}".`,
        'Add it to the table file.',
        from,
      );
    }
    unit.output.text(bytesOf.get(text.slice(at, (at += length)))!);
  }
}

export function tableDirectives(): Directives {
  const table: Table = { columns: [], column: 0 };
  const arrays: Arrays = new Map();
  const stringMaps = new Map<string, StringMap>();
  return {
    table: (unit) => defineTable(unit, table),
    row: tableData(table, true),
    data: tableData(table, false),
    'arraydefine arraydef': (unit) => defineArray(unit, arrays),
    arrayin: (unit) => writeArray(unit, arrays),
    arrayout: (unit) => readFromArray(unit, arrays),
    arraydb: arrayData(arrays, 1),
    arraydw: arrayData(arrays, 2),
    arraydl: arrayData(arrays, 3),
    arraydd: arrayData(arrays, 4),
    'asciitable asctable': defineCharacterMap,
    asc: mappedText(true),
    ascstr: mappedText(false),
    stringmaptable: (unit) => defineStringMap(unit, stringMaps),
    stringmap: (unit) => mappedString(unit, stringMaps),
  };
}
