// Messages, files and requests are all validated by valibot schemas. This turns valibot's issues into our messages.
import * as v from 'valibot';
import { deepEqual } from './equal';

export const integer = v.pipe(v.number(), v.safeInteger());

/** A whole number. */
export const between = (least: number, most: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most));

export const natural = between(0, Number.MAX_SAFE_INTEGER);

/** Unlike `v.object`, this refuses an array. */
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A schema's error message. In the cause, `{key}` and `{value}` stand for the key and its value as JSON. */
export const explain = (cause: string, remedy: string): string => `${cause}\n${remedy}`;

/** The keys and list indexes that lead to a value. */
export type KeyPath = (string | number)[];

export interface SchemaError {
  path: KeyPath;
  /** The key is wrong, rather than its value. */
  inKey: boolean;
  type: string;
  message: string;
  remedy: string;
}

function toSchemaError({ path: steps, message: template, type, input }: v.BaseIssue<unknown>): SchemaError {
  const path = (steps ?? []).map(({ key }) => key as string | number);
  const last = steps?.at(-1);
  const value = last ? last.value : input;
  const key = path.findLast((each) => typeof each === 'string') ?? '';
  const split = template.lastIndexOf('\n');
  const cause = value === undefined && last?.origin === 'value' ? '"{key}" is missing.' : template.slice(0, split);
  const message = cause.replace(/\{(key|value)\}/g, (_, name) =>
    (name === 'key' ? key : JSON.stringify(value)).slice(0, 40),
  );
  return { path, inKey: last?.origin === 'key', type, message, remedy: template.slice(split + 1) };
}

/** A removed list item leaves a hole, so that the others keep their indexes. */
function remove(container: unknown, [key, ...rest]: KeyPath): void {
  if (container instanceof Map) container.delete(key);
  else if (typeof container !== 'object' || container === null) return;
  else if (rest.length > 0) remove(Reflect.get(container, key), rest);
  else Reflect.deleteProperty(container, key);
}

/** Gives one error for each wrong value, and the output without those values. */
export function validate<T>(
  schema: v.GenericSchema<unknown, T>,
  input: unknown,
): { output?: T; errors: SchemaError[] } {
  const { output, issues = [] } = v.safeParse(schema, input);
  const errors = issues.map(toSchemaError).filter(({ path }, at, all) => !deepEqual(path, all[at - 1]?.path));
  for (const { path } of errors) remove(output, path);
  return { output: errors.some(({ path }) => path.length === 0) ? undefined : (output as T), errors };
}
