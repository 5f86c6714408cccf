// Schemas for the arguments that a client sends. An error names the argument, and says what to give instead.
import * as v from 'valibot';
import { UserError } from './errors';
import { explain, isRecord, validate } from './schema';

type Schema<T> = v.GenericSchema<unknown, T>;
export type Values<Fields extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<Fields, undefined>>;

export const give = (expected: string): string => explain('"{key}" cannot be {value}.', `Give ${expected}.`);

/** Lua has one empty table for both, so Neovim can send `[]` for an empty object, and `{}` for an empty list. */
const isEmptyTable = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && Object.keys(value).length === 0;
const isObject = (value: unknown): boolean => isRecord(value) || isEmptyTable(value);

export const text = v.string(give('a string'));
export const flag = v.boolean(give('true or false'));
export const table = v.custom<Record<string, unknown>>(isObject, give('an object'));

export function integer(least = 0, most = Number.MAX_SAFE_INTEGER): v.GenericSchema<number> {
  const range = `${least > -Infinity ? ` from ${least}` : ''}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}`;
  const message = give(`a whole number${range}`);
  return v.pipe(v.number(message), v.integer(message), v.minValue(least, message), v.maxValue(most, message));
}

export const choice = <const T extends string>(choices: readonly T[]): v.GenericSchema<T> =>
  v.picklist(choices, give(`one of ${choices.join(', ')}`));

export function list<T>(item: Schema<T>, ofWhat: string): Schema<T[]> {
  const fromLua = v.transform((value: unknown) => (isEmptyTable(value) ? [] : value));
  return v.pipe(v.unknown(), fromLua, v.array(item, give(`a list of ${ofWhat}`)));
}

export const texts = list(text, 'strings');

/** `null` counts as absent. Every key is filled in, so that a missing one gets the message of its own schema. */
export function object<Fields extends v.ObjectEntries>(fields: Fields): Schema<Values<Fields>> {
  const withEveryKey = (given: Record<string, unknown>): unknown =>
    Object.fromEntries(Object.keys(fields).map((key) => [key, given[key] ?? undefined]));
  return v.pipe(table, v.transform(withEveryKey), v.object(fields) as Schema<Values<Fields>>);
}

/** Throws a `UserError` for the first wrong argument. Arguments that are not in `fields` are ignored. */
export function parseArguments<Fields extends v.ObjectEntries>(fields: Fields, given: unknown): Values<Fields> {
  if (!isObject(given ?? {})) throw new UserError('The arguments must be an object.');
  const { output, errors } = validate(object(fields), given ?? {});
  if (errors.length > 0) throw new UserError(errors[0].message, { remedy: errors[0].remedy });
  return output!;
}
