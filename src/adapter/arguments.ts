import { UserError } from '../base/errors';

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Lua has one empty table for both, so Neovim can send `[]` for an empty object, and `{}` for an empty list. */
const isEmptyTable = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && Object.keys(value).length === 0;

const isObject = (value: unknown): value is object => isRecord(value) || isEmptyTable(value);

/** A request's arguments, which are trusted only once they have been read through here. `null` counts as absent. */
export class Arguments {
  readonly raw: Record<string, unknown>;

  constructor(value: unknown) {
    if (value !== undefined && value !== null && !isObject(value))
      throw new UserError('The arguments must be an object.');
    this.raw = isRecord(value) ? value : {};
  }

  optional<T>(key: string, expected: string, accepts: (value: unknown) => value is T): T | undefined {
    const value = this.raw[key] ?? undefined;
    if (value === undefined || accepts(value)) return value;
    const emptyList: unknown = [];
    if (isEmptyTable(value) && accepts(emptyList)) return emptyList;
    throw new UserError(`"${key}" cannot be ${JSON.stringify(value).slice(0, 40)}. Give ${expected}.`);
  }

  optionalText(key: string): string | undefined {
    return this.optional(key, 'a string', (value) => typeof value === 'string');
  }

  text(key: string): string {
    return this.optionalText(key) ?? missing(key, 'a string');
  }

  optionalInteger(key: string, lowest = 0, highest = Number.MAX_SAFE_INTEGER): number | undefined {
    const upTo = highest < Number.MAX_SAFE_INTEGER ? ` to ${highest}` : '';
    const accepts = (value: unknown): value is number =>
      typeof value === 'number' && Number.isInteger(value) && value >= lowest && value <= highest;
    return this.optional(key, lowest > -Infinity ? `a whole number from ${lowest}${upTo}` : 'a whole number', accepts);
  }

  integer(key: string, lowest?: number, highest?: number): number {
    return this.optionalInteger(key, lowest, highest) ?? missing(key, 'a whole number');
  }

  flag(key: string): boolean | undefined {
    return this.optional(key, 'true or false', (value) => typeof value === 'boolean');
  }

  choice<T extends string>(key: string, choices: readonly T[]): T | undefined {
    return this.optional(key, `one of ${choices.join(', ')}`, (value): value is T => choices.includes(value as T));
  }

  texts(key: string): string[] | undefined {
    const accepts = (value: unknown): value is string[] =>
      Array.isArray(value) && value.every((each) => typeof each === 'string');
    return this.optional(key, 'a list of strings', accepts);
  }

  optionalObject(key: string): Arguments | undefined {
    const value = this.optional(key, 'an object', isObject);
    return value && new Arguments(value);
  }

  object(key: string): Arguments {
    return this.optionalObject(key) ?? missing(key, 'an object');
  }

  objects(key: string): Arguments[] {
    const accepts = (value: unknown): value is unknown[] => Array.isArray(value) && value.every(isObject);
    return (this.optional(key, 'a list of objects', accepts) ?? []).map((each) => new Arguments(each));
  }
}

function missing(key: string, expected: string): never {
  throw new UserError(`"${key}" is missing. Give ${expected}.`);
}
