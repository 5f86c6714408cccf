import { nearest } from '../../base/suggestions';
import { UserError } from '../../base/errors';
import type { Machine } from '../../core/machine';
import type { CVariable } from '../../symbols/c-program';
import type { DataType } from '../../symbols/debug-data';
import type { Place } from '../../symbols/debug-info';
import { bankEdit, numberEdits, registerEdit } from '../edits';
import { memoryOf } from '../memory';
import { REGISTERS } from '../registers';
import { objectTerm, variableObject } from './objects';
import type { Context, Term } from './term';

const BYTE: DataType = { kind: 'number', size: 1 };

export const constantTerm = (constant: number): Term => ({ value: () => constant, constant });

const bankTerm = (machine: Machine, slot: number): Term => ({
  value: () => machine.banks[slot],
  assign: (bank) => [bankEdit(machine, slot, bank)],
});

const CONSOLE_NAMES = new Map<string, (machine: Machine) => Term>([
  ['scanline', (machine) => ({ value: () => machine.scanline })],
  ['frame', (machine) => ({ value: () => machine.frame })],
  ['cycles', (machine) => ({ value: () => machine.cycles })],
  ['vaddress', (machine) => ({ value: () => machine.vdp.state.address, size: 2 })],
  ['bank0', (machine) => bankTerm(machine, 0)],
  ['bank1', (machine) => bankTerm(machine, 1)],
  ['bank2', (machine) => bankTerm(machine, 2)],
]);

const BUILT_IN_NAMES = [...REGISTERS.keys(), ...CONSOLE_NAMES.keys()];

const isAccessName = (name: string): name is 'value' | 'oldvalue' | 'address' =>
  name === 'value' || name === 'oldvalue' || name === 'address';

/** In the order of the source, which stays the same when the layout moves. */
function placesInSourceOrder(name: string, { info }: Context): Place[] {
  const fileOf = ({ span }: Place): string => span?.file ?? '';
  return info
    .placesNamed(name)
    .toSorted((a, b) => fileOf(a).localeCompare(fileOf(b)) || (a.span?.line ?? 0) - (b.span?.line ?? 0));
}

/** A name that refers to this label in an expression, wherever the CPU is. */
export function uniqueNameOf(place: Place, context: Context): string {
  const name = place.namespace ? `${place.namespace}.${place.name}` : place.name;
  const all = placesInSourceOrder(name, context);
  return all.length === 1 && !REGISTERS.has(name.toLowerCase()) ? name : `${name}#${all.indexOf(place) + 1}`;
}

/** Of several local labels with one name, the one nearest to the code in question. */
export function findPlace(name: string, context: Context): Place | undefined {
  const { info, near = 0 } = context;
  const [, shared, number] = /^(.+)#(\d+)$/.exec(name) ?? [];
  if (shared) return placesInSourceOrder(shared, context)[Number(number) - 1];
  const routine = info.routineAt(near);
  const distance = (place: Place): number => {
    const inRoutine = place.space === 'rom' && info.routineAt(place.offset) === routine;
    return Math.abs(place.offset - near) + (inRoutine ? 0 : 2 ** 24);
  };
  const places = info.placesNamed(name);
  return places.length < 2 ? places[0] : places.reduce((a, b) => (distance(b) < distance(a) ? b : a));
}

/** `@loop` as it is written in the source, which the symbols call `Main@loop`. */
export function findChildPlace(name: string, context: Context): Place | undefined {
  const parent = context.info.placeBefore('rom', context.near ?? 0, (place) => !place.name.includes('@'));
  return parent && findPlace(`${parent.name}@${name}`, context);
}

/** How wide a variable is as a number; undefined for an array or a structure. */
export function numberSizeOf({ type, size }: Place): number | undefined {
  if (type) return type.kind === 'number' ? type.size : undefined;
  return size <= 2 ? Math.max(size, 1) : undefined;
}

/** A label with no declared type is a number, or else bytes. */
export function typeOfPlace(place: Place): DataType {
  const size = numberSizeOf(place);
  if (place.type) return place.type;
  return size ? { kind: 'number', size } : { kind: 'array', element: BYTE, count: place.size, size: place.size };
}

const isBuiltIn = (name: string): boolean => BUILT_IN_NAMES.includes(name.toLowerCase());

/** A static that is out of scope is found too, unless its name is also another's, a register's or the console's. */
export function findVariable(name: string, { info: { c }, near = -1 }: Context): CVariable | undefined {
  const statics = isBuiltIn(name) ? [] : c?.staticsNamed(name);
  return c?.variableNamed(name, near) ?? (statics?.length === 1 ? statics[0] : undefined);
}

export function placeTerm(place: Place, machine: Machine): Term {
  const size = place.space === 'rom' ? undefined : numberSizeOf(place);
  return {
    value: () => place.address,
    size: 2,
    place,
    variable: place.space === 'rom' ? undefined : place,
    target: () => memoryOf(place),
    assign: size === undefined ? undefined : (value) => numberEdits(machine, memoryOf(place), size, value),
  };
}

/** C's variables come first, as its source means them; then registers, as in the assembler; labels; the console's names. */
export function findName(name: string, context: Context): Term | undefined {
  const { machine, info, access } = context;
  const lower = name.toLowerCase();
  if (access && isAccessName(lower)) return { value: () => access[lower], size: lower === 'address' ? undefined : 1 };
  const variable = findVariable(name, context);
  if (variable) return objectTerm(variableObject(variable, context), machine);
  const candidates = info.c?.staticsNamed(name).map((each) => info.c!.fullName(each)) ?? [];
  if (candidates.length > 1 && !isBuiltIn(name))
    throw new UserError(`'${name}' is not in scope here. Write ${candidates.slice(0, 3).join(' or ')}.`);
  const register = REGISTERS.get(lower);
  if (register) {
    return {
      value: () => register.read(machine.cpu.state),
      size: Math.ceil(register.bits / 8),
      assign: (value) => [registerEdit(lower, value)],
    };
  }
  const place = findPlace(name, context);
  if (place && candidates.length === 0) return placeTerm(place, machine);
  const constant = info.constants.get(name)?.value;
  if (typeof constant === 'number') return constantTerm(constant);
  if (typeof constant === 'string') {
    const value = (): number => {
      throw new UserError(`'${name}' is text, not a number. Use it on its own.`);
    };
    return { value, text: constant };
  }
  const [sized] = name.startsWith('_sizeof_') ? info.placesNamed(name.slice('_sizeof_'.length)) : [];
  return sized ? constantTerm(sized.size) : CONSOLE_NAMES.get(lower)?.(machine);
}

/** Those that an expression can use here. */
export function namesIn({ info, near = -1 }: Context): string[] {
  return [...(info.c?.localsAt(near).map(({ name }) => name) ?? []), ...BUILT_IN_NAMES, ...info.names];
}

export function unknownName(name: string, context: Context): UserError {
  const isLocal = context.info.c?.data.functions.some(({ locals }) => locals.some((local) => local.name === name));
  if (isLocal) return new UserError(`'${name}' is not in scope here. Select its function in the call stack.`);
  const lower = name.toLowerCase();
  if (isAccessName(lower)) return new UserError(`'${name}' is known only in a data breakpoint.`);
  const meant = nearest(name, namesIn(context));
  const remedy = meant ? `Did you mean '${meant}'?` : 'Use a register, a label or a definition.';
  return new UserError(`'${name}' is not defined. ${remedy}`);
}
