// Values that have a type: C's variables, their elements and members, and what pointers point at.
import { UserError } from '../../base/errors';
import type { Machine } from '../../core/machine';
import type { CVariable } from '../../symbols/c-program';
import type { DataType, NumberType } from '../../symbols/debug-data';
import { fitted, memoryEdits, registerEdit, type Edit } from '../edits';
import { readMemory, type MemoryPlace } from '../memory';
import { readRegister, REGISTERS } from '../registers';
import type { Context, Term } from './term';

/** `address` is where the CPU sees the place while its bank is paged in. */
export type Location = { place: MemoryPlace; address: number } | { registers: string[] };

export interface TypedObject {
  type: DataType;
  /** Throws `Unavailable` if it has no place now. */
  locate(): Location;
}

/** Its `reason` says briefly why a variable has no value to show. */
export class Unavailable extends UserError {
  constructor(name: string, reason: string, remedy = 'Make it volatile or static to see it.') {
    super(`'${name}' is ${reason}.`, { remedy, reason });
  }
}

/** `DE` for the bytes `e` and `d`. */
export const registersText = (names: string[]): string =>
  names.toReversed().join('').toUpperCase().replace('IYHIYL', 'IY');

/** Where the return address of the function in question is. */
function returnSlot(name: string, { machine, info, near = 0, stack, waiting }: Context): number {
  const slot = waiting ? waiting.slot : stack?.calls.at(-1)?.slot;
  if (slot !== undefined) return slot;
  const framePointer = waiting ? undefined : info.c?.functionAt(near)?.framePointer;
  if (framePointer !== undefined) return readRegister(machine, 'ix') + framePointer;
  throw new Unavailable(name, 'in a call from before the state was loaded', 'Restart to see it.');
}

/** The compiler gives a place even to a local that it has no use for. A frame that is being left is still intact. */
function isUnallocated(end: number, { machine, info, near = 0, waiting }: Context): boolean {
  const isLeaving = info.lines.at(near)?.line === info.c?.functionAt(near)?.source?.lastLine;
  return !waiting && !isLeaving && end <= machine.cpu.state.sp && info.lines.at(near)?.romOffset === near;
}

export function variableObject({ name, type, storage }: CVariable, context: Context): TypedObject {
  const locate = (): Location => {
    if (storage.kind === 'static')
      return { place: { space: storage.space, offset: storage.offset }, address: storage.address };
    if (storage.kind === 'stack') {
      const address = (returnSlot(name, context) + storage.offset) & 0xffff;
      if (isUnallocated(address + type.size, context)) throw new Unavailable(name, 'not on the stack here');
      return { place: { space: 'cpu', offset: address }, address };
    }
    const { names } = storage;
    if (names.length < type.size || !names.every((each) => REGISTERS.get(each)?.bits === 8)) {
      throw new Unavailable(name, 'optimised out');
    }
    if (context.waiting) throw new Unavailable(name, `in ${registersText(names)}, which the call has reused`);
    return { registers: names };
  };
  return { type, locate };
}

/** An element or a member. */
export function partOf(whole: TypedObject, type: DataType, offsetOf: () => number): TypedObject {
  const locate = (): Location => {
    const [location, by] = [whole.locate(), offsetOf()];
    if ('registers' in location) return { registers: location.registers.slice(by, by + type.size) };
    const { space, offset } = location.place;
    const address = (location.address + by) & 0xffff;
    return { place: { space, offset: space === 'cpu' ? address : offset + by }, address };
  };
  return { type, locate };
}

/** Past the end of a space, bytes are 0. */
export function bytesAt(machine: Machine, location: Location, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  if ('place' in location) bytes.set(readMemory(machine, location.place.space, location.place.offset, size));
  else bytes.set(location.registers.slice(0, size).map((name) => readRegister(machine, name)));
  return bytes;
}

const wholeOf = (bytes: Uint8Array): bigint => bytes.reduceRight((sum, byte) => sum * 256n + BigInt(byte), 0n);

const widthOf = (type: NumberType): number => type.bits?.width ?? type.size * 8;

export const wrapTo = (type: NumberType, whole: bigint): bigint =>
  type.signed ? BigInt.asIntN(widthOf(type), whole) : BigInt.asUintN(widthOf(type), whole);

/** Exact also for a long long. */
export function integerIn(bytes: Uint8Array, type: NumberType): bigint {
  return wrapTo(type, wholeOf(bytes) >> BigInt(type.bits?.shift ?? 0));
}

export const numberIn = (bytes: Uint8Array, type: NumberType): number =>
  type.float ? new DataView(bytes.buffer).getFloat32(0, true) : Number(integerIn(bytes, type));

function bytesFor(value: number, type: NumberType, old: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(type.size);
  if (type.float) {
    new DataView(bytes.buffer).setFloat32(0, value, true);
    return bytes;
  }
  const width = widthOf(type);
  const isNarrowNegative = type.signed && value < 0 && value >= -(2 ** (width - 1)) && Number.isInteger(value);
  if (!isNarrowNegative) fitted(value, width, `${width} bits`);
  const shift = BigInt(type.bits?.shift ?? 0);
  const mask = BigInt.asUintN(width, -1n) << shift;
  const whole = (wholeOf(old) & ~mask) | ((BigInt(value) << shift) & mask);
  return bytes.map((_, index) => Number((whole >> BigInt(8 * index)) & 0xffn));
}

function assignEdits(machine: Machine, { locate }: TypedObject, type: NumberType, value: number): Edit[] {
  const location = locate();
  const bytes = bytesFor(value, type, bytesAt(machine, location, type.size));
  if ('place' in location) return memoryEdits(machine, location.place, bytes);
  return location.registers.slice(0, type.size).map((name, index) => registerEdit(name, bytes[index]));
}

export function inMemory({ locate }: TypedObject): Extract<Location, { address: number }> {
  const location = locate();
  if ('place' in location) return location;
  throw new UserError(
    `It is in ${registersText(location.registers)}, so it has no address. Make it volatile or static.`,
  );
}

/** A number is its value. An array or a structure is its address, as a label is. */
export function objectTerm(object: TypedObject, machine: Machine): Term {
  const { type } = object;
  const source = (): MemoryPlace => inMemory(object).place;
  if (type.kind !== 'number' || type.size === 0) {
    const size = Math.max(type.size, 1);
    return { value: () => inMemory(object).address, size, type, object, source, target: source };
  }
  return {
    value: () => numberIn(bytesAt(machine, object.locate(), type.size), type),
    ...{ size: type.size, type, object, source },
    assign: (value) => assignEdits(machine, object, type, value),
  };
}
