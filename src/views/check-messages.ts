// A message's fields are declared once, as guards: its type and its check on arrival both follow from them.

export type Guard<T> = (value: unknown) => value is T;
export type Guarded<G> = G extends Guard<infer T> ? T : never;

type Fields = Record<string, Guard<unknown>>;
type OptionalKeys<F> = { [K in keyof F]: undefined extends Guarded<F[K]> ? K : never }[keyof F];
type Shape<F> = { [K in Exclude<keyof F, OptionalKeys<F>>]: Guarded<F[K]> } & {
  [K in OptionalKeys<F>]?: Guarded<F[K]>;
};
type Union<Kinds> = { [K in keyof Kinds]: { kind: K } & Shape<Kinds[K]> }[keyof Kinds];

export const flag = (value: unknown): value is boolean => typeof value === 'boolean';
export const text = (value: unknown): value is string => typeof value === 'string';
export const finite = (value: unknown): value is number => Number.isFinite(value);
export const integer = (value: unknown): value is number => Number.isSafeInteger(value);
export const bytes = (value: unknown): value is Uint8Array => value instanceof Uint8Array;
export const samples = (value: unknown): value is Int16Array => value instanceof Int16Array;
/** RGBA in memory order. */
export const colours = (value: unknown): value is Uint32Array => value instanceof Uint32Array;

export function between(least: number, most: number): Guard<number> {
  return (value): value is number => integer(value) && value >= least && value <= most;
}

export const natural = between(0, Number.MAX_SAFE_INTEGER);

export function oneOf<const T>(choices: readonly T[]): Guard<T> {
  return (value): value is T => choices.includes(value as T);
}

export function optional<T>(guard: Guard<T>): Guard<T | undefined> {
  return (value): value is T | undefined => value === undefined || guard(value);
}

export function either<A, B>(first: Guard<A>, second: Guard<B>): Guard<A | B> {
  return (value): value is A | B => first(value) || second(value);
}

export function listOf<T>(guard: Guard<T>): Guard<T[]> {
  return (value): value is T[] => Array.isArray(value) && value.every(guard);
}

function hasFields(value: unknown, fields: Fields): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(fields).every(([name, guard]) => guard((value as Record<string, unknown>)[name]));
}

export function shape<F extends Fields>(fields: F): Guard<Shape<F>> {
  return (value): value is Shape<F> => hasFields(value, fields);
}

/** A union of messages, told apart by `kind`. */
export function union<Kinds extends Record<string, Fields>>(kinds: Kinds): Guard<Union<Kinds>> {
  const hasKind = shape({ kind: oneOf(Object.keys(kinds)) });
  return (value): value is Union<Kinds> => hasKind(value) && hasFields(value, kinds[value.kind]);
}

/** Ends a switch over a union, so that a forgotten case fails to compile. */
export function assertNever(message: never): never {
  throw new Error(`Unhandled message: ${JSON.stringify(message)}`);
}
