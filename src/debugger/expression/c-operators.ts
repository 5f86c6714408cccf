// The operators of C that need types. They serve the typed labels of assembly too.
import { nearest, didYouMean } from '../../base/suggestions';
import { UserError } from '../../base/errors';
import type { DataType, NumberType } from '../../symbols/debug-data';
import { pointerTo, typeFromWords } from '../../symbols/sdcc/types';
import { memoryOf, type MemoryPlace } from '../memory';
import { typeOfPlace } from './names';
import { inMemory, objectTerm, partOf, wrapTo, type TypedObject } from './objects';
import { targetOf, type Context, type Term } from './term';
import { checkSubscript } from './warnings';

export function typeName(type: DataType): string {
  if (type.kind === 'struct') return type.name;
  if (type.kind === 'array') return typeName(type.element).replace(/(\[.*)?$/, `[${type.count}]$1`);
  if (type.pointsTo) return `${typeName(type.pointsTo)} *`.replace('* *', '**');
  const name = type.name ?? ['', 'byte', 'word', 'long', 'dword'][type.size] ?? `${type.size} bytes`;
  return type.bits ? `${name} : ${type.bits.width}` : name;
}

function objectOf({ object, place }: Term): TypedObject | undefined {
  return (
    object ??
    (place && { type: typeOfPlace(place), locate: () => ({ place: memoryOf(place), address: place.address }) })
  );
}

/** What a pointer points at, or an array is made of. */
export function elementTypeOf({ type }: Term): DataType | undefined {
  return type?.kind === 'array' ? type.element : type?.kind === 'number' ? type.pointsTo : undefined;
}

export function pointee(pointer: Term, type: DataType): TypedObject {
  return { type, locate: () => ({ place: targetOf(pointer), address: pointer.value() & 0xffff }) };
}

export function dereference(pointer: Term, { machine }: Context): Term {
  const type = elementTypeOf(pointer);
  if (type) return objectTerm(pointee(pointer, type), machine);
  throw new UserError('Only a pointer or an array can come after *. To read a byte at any address, use @.');
}

export function elementOf(base: Term, index: Term, context: Context): Term {
  const element = elementTypeOf(base);
  const whole = base.type?.kind === 'number' && element ? pointee(base, element) : objectOf(base);
  const type = element ?? (whole?.type.kind === 'array' ? whole.type.element : undefined);
  if (!whole || !type) throw new UserError('Only an array or a pointer can come before [.');
  // A label with no declared type has only a guessed size.
  checkSubscript(base.type ?? base.place?.type, index, context);
  const part = partOf(whole, type, () => Math.trunc(index.value()) * type.size);
  return objectTerm(part, context.machine);
}

/** A dot does for an arrow too. */
export function memberOf(base: Term, name: string, { machine }: Context): Term {
  const element = elementTypeOf(base);
  const whole = element ? pointee(base, element) : objectOf(base);
  if (whole?.type.kind !== 'struct') throw new UserError(`Only a structure has members such as '${name}'.`);
  const { fields } = whole.type;
  const field = fields.find((each) => each.name === name);
  const part = field && partOf(whole, field.type, () => field.offset);
  if (part) return objectTerm(part, machine);
  const names = fields.map((each) => each.name);
  const meant = nearest(name, names);
  throw new UserError(`There is no '${name}' in ${whole.type.name}.${meant ? ` ${didYouMean([meant])}` : ''}`);
}

export function addressOf(term: Term): Term {
  const { object } = term;
  if (term.place) return { value: term.value, size: 2, target: term.target };
  if (!object) throw new UserError('Only a variable, or a part of one, can come after &.');
  const target = (): MemoryPlace => inMemory(object).place;
  return { value: () => inMemory(object).address, size: 2, type: pointerTo(object.type), target };
}

export const typeNamed = (words: string, { info }: Context): DataType | undefined =>
  typeFromWords(words, (name) => info.c?.data.types.get(name));

const converted = (value: number, type: NumberType): number =>
  type.float ? Math.fround(value) : Number(wrapTo(type, BigInt(Number.isFinite(value) ? Math.trunc(value) : 0)));

export function cast(operand: Term, type: DataType): Term {
  if (type.kind !== 'number' || type.size === 0) throw new UserError('Cast to a number or a pointer.');
  return {
    value: () => converted(operand.value(), type),
    size: type.size,
    type,
    target: type.pointsTo && operand.target,
  };
}

export function sizeOf(term: Term): number {
  const size = term.place?.size ?? term.type?.size ?? term.size;
  if (size === undefined) throw new UserError('That has no size. Put a variable or a type after sizeof.');
  return size;
}

/** A pointer plus or minus a count of elements, or the count between two pointers. Undefined for other operands. */
export function pointerArithmetic(operator: string, left: Term, right: Term): Term | undefined {
  const [base, distance] = operator === '+' && !elementTypeOf(left) ? [right, left] : [left, right];
  const element = elementTypeOf(base);
  if (!element || (operator !== '+' && operator !== '-')) return undefined;
  const stride = Math.max(element.size, 1) * (operator === '-' ? -1 : 1);
  if (elementTypeOf(distance)) return { value: () => Math.trunc((right.value() - left.value()) / stride) + 0 };
  const target = (): MemoryPlace => {
    const { space, offset } = targetOf(base);
    return { space, offset: offset + stride * distance.value() };
  };
  return {
    value: () => (base.value() + stride * distance.value()) & 0xffff,
    size: 2,
    type: pointerTo(element),
    target,
  };
}
