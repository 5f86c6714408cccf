import { formatNumber, hex } from '../../base/format';
import type { CProgram, CVariable } from '../../symbols/c-program';
import type { DataType, NumberType } from '../../symbols/debug-data';
import { MAPPER_REGISTERS } from '../../symbols/debug-info';
import { pointee, typeName } from '../expression/c-operators';
import { findVariable } from '../expression/names';
import {
  bytesAt,
  integerIn,
  numberIn,
  objectTerm,
  partOf,
  registersText,
  Unavailable,
  variableObject,
  type TypedObject,
} from '../expression/objects';
import { targetOf, type Context, type Term } from '../expression/term';
import { readMemory, nameOfByte, type MemoryPlace } from '../memory';
import { pageOf, type Item } from './item';
import { rangeText, variableItem } from './variables';

const PREVIEW_ITEMS = 8;
const PREVIEW_DEPTH = 2;
const MAX_TEXT_LENGTH = 60;

/** The shortest digits that give the same float. */
function floatText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  let digits = 1;
  while (digits < 9 && Math.fround(Number(value.toPrecision(digits))) !== Math.fround(value)) digits++;
  const text = String(Number(value.toPrecision(digits)));
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** The string at a place, if one is plainly there. */
function textAt({ machine }: Context, { space, offset }: MemoryPlace, limit: number): string | undefined {
  const bytes = readMemory(machine, space, offset, Math.min(limit, MAX_TEXT_LENGTH));
  const end = bytes.indexOf(0);
  const text = String.fromCharCode(...(end < 0 ? bytes : bytes.subarray(0, end)));
  const isCut = end < 0 && bytes.length === MAX_TEXT_LENGTH;
  // A table of numbers often has a letter or two before a zero.
  const isPlain = isCut || end > 2 || (end > 0 && bytes.subarray(end).every((byte) => byte === 0));
  return isPlain && /^[ -~\n\t]+$/.test(text) ? JSON.stringify(text) + (isCut ? '…' : '') : undefined;
}

const isChar = (type: DataType): boolean => type.kind === 'number' && type.size === 1 && /char/.test(type.name ?? '');

function partsOf(object: TypedObject, start: number, count: number): { name: string; part: TypedObject }[] {
  const { type } = object;
  if (type.kind === 'number') return [];
  if (type.kind === 'struct') {
    return type.fields
      .slice(start, start + count)
      .map(({ name, type: own, offset }) => ({ name, part: partOf(object, own, () => offset) }));
  }
  return pageOf(type.count, start, count).map((index) => ({
    name: `[${index}]`,
    part: partOf(object, type.element, () => index * type.element.size),
  }));
}

function preview(context: Context, object: TypedObject, depth = 0): string {
  const { type } = object;
  const location = object.locate();
  if (type.kind === 'number') {
    const bytes = bytesAt(context.machine, location, type.size);
    if (type.float) return floatText(numberIn(bytes, type));
    return type.pointsTo ? hex(numberIn(bytes, type), 4) : String(integerIn(bytes, type));
  }
  const text =
    type.kind === 'array' && isChar(type.element) && 'place' in location && textAt(context, location.place, type.size);
  if (text && depth > 0) return text;
  const parts = depth < PREVIEW_DEPTH ? partsOf(object, 0, PREVIEW_ITEMS + 1) : [];
  const shown = parts
    .slice(0, PREVIEW_ITEMS)
    .map(({ name, part }) => (type.kind === 'struct' ? `${name}: ` : '') + preview(context, part, depth + 1));
  if (parts.length > PREVIEW_ITEMS || depth >= PREVIEW_DEPTH) shown.push('…');
  return type.kind === 'struct' ? `{${shown.join(', ')}}` : `[${shown.join(', ')}]${text ? ` ${text}` : ''}`;
}

/** The string or the name that a pointer leads to. */
function pointeeText(context: Context, pointer: Term, type: DataType): string | undefined {
  if (pointer.value() === 0) return 'NULL';
  const target = targetOf(pointer);
  const name = nameOfByte(context.info, target.space === 'cpu' ? context.machine.locate(target.offset) : target);
  return (isChar(type) ? textAt(context, target, Infinity) : undefined) ?? name;
}

function numberText(context: Context, term: Term, type: NumberType): string {
  if (type.float) return floatText(term.value());
  if (type.size > 4 && term.object) {
    const whole = integerIn(bytesAt(context.machine, term.object.locate(), type.size), type);
    return `$${BigInt.asUintN(64, whole).toString(16).toUpperCase().padStart(16, '0')} (${whole})`;
  }
  const pointsAt = type.pointsTo && pointeeText(context, term, type.pointsTo);
  return formatNumber(term.value(), Math.min(type.size, 4)) + (pointsAt ? ` ${pointsAt}` : '');
}

/** So that a member or a subscript can follow it. */
const asOperand = (expression: string): string =>
  /^[\w:]+(\.\w+|->\w+|\[\w+\])*$/.test(expression) ? expression : `(${expression})`;

function childrenOf(context: Context, object: TypedObject, prefix: string, isFixed: boolean): Item['children'] {
  const isArray = object.type.kind === 'array';
  return (start, count) =>
    partsOf(object, isArray ? start : 0, isArray ? count : Infinity).map(({ name, part }) =>
      typedItem(context, name, prefix + name, objectTerm(part, context.machine), isFixed),
    );
}

/** `isFixed` says that the expression means the same bytes at any time and in any build, as a global's does. */
export function typedItem(context: Context, name: string, expression: string, term: Term, isFixed = false): Item {
  const { object, assign } = term;
  const type = term.type!;
  const item: Item = { name, value: '', type: typeName(type), expression };
  try {
    const location = object?.locate();
    const isNumber = type.kind === 'number' && type.size > 0;
    item.value = isNumber
      ? numberText(context, term, type)
      : type.kind === 'number'
        ? formatNumber(term.value(), 2)
        : preview(context, object!);
    if (location && 'registers' in location) item.value += ` in ${registersText(location.registers)}, may be stale`;
    else if (location) {
      item.memory = location.place;
      item.type += ` at ${rangeText(location.place, 1)}`;
      item.range = isFixed ? expression : rangeText(location.place, type.size);
    }
  } catch (error) {
    if (error instanceof Unavailable) return { ...item, value: `<${error.reason}>` };
    throw error;
  }
  item.assign = assign;
  const operand = asOperand(expression);
  if (type.kind === 'array')
    return { ...item, length: type.count, children: childrenOf(context, object!, operand, isFixed) };
  if (type.kind === 'struct') return { ...item, children: childrenOf(context, object!, `${operand}.`, isFixed) };
  if (!type.pointsTo || term.value() === 0) return item;
  item.memory = targetOf(term);
  const target = pointee(term, type.pointsTo);
  if (target.type.size === 0) return item;
  if (target.type.kind === 'struct') return { ...item, children: childrenOf(context, target, `${operand}->`, false) };
  return {
    ...item,
    children: () => [typedItem(context, `*${name}`, `*${operand}`, objectTerm(target, context.machine))],
  };
}

function itemOf(context: Context, variable: CVariable, name: string): Item {
  const isStatic = variable.storage.kind === 'static';
  const { c } = context.info;
  const isHidden = findVariable(variable.name, context) !== variable;
  const full = isStatic ? c!.fullName(variable) : variable.name;
  const expression = isHidden && !full.includes('::') ? `${variable.owner ?? ''}::${full}` : full;
  return typedItem(context, name, expression, objectTerm(variableObject(variable, context), context.machine), isStatic);
}

export function localItems(context: Context): Item[] {
  return (context.info.c?.localsAt(context.near ?? -1) ?? []).map((local) => itemOf(context, local, local.name));
}

/** The variables of files come first, then those of functions, the constants, and the hardware that headers declare. */
function rankOf(variable: CVariable, c: CProgram): number {
  const { storage, type } = variable;
  if (storage.kind !== 'static' || storage.address >= MAPPER_REGISTERS || type.size === 0) return 3;
  return storage.space === 'rom' ? 2 : Number(c.isOfFunction(variable));
}

/** What libraries have in RAM comes last. */
export function staticItems(context: Context): Item[] {
  const c = context.info.c!;
  const own = c.data.statics
    .filter(({ name }) => !name.startsWith('__'))
    .sort((a, b) => rankOf(a, c) - rankOf(b, c))
    .map((each) => itemOf(context, each, c.fullName(each)));
  return [...own, ...context.info.variables.filter(({ type }) => !type).map((place) => variableItem(context, place))];
}
