// The parts that the schemas of our JSON files are made of. They are functions, so that loading them costs nothing.
// scripts/generate-schemas.ts writes the files in schemas/ from these schemas and their metadata.
import * as v from 'valibot';
import { listOf } from '../base/format';
import { explain, isRecord } from '../base/schema';
import { nearest } from '../base/suggestions';
import { isDefinitionName } from './defines';

export type Schema<T> = v.GenericSchema<unknown, T>;
export type Setting<T> = v.OptionalSchema<Schema<T>, undefined>;
/** Any key may be absent, since one with an error is removed. */
export type Settings<Entries extends v.ObjectEntries> = Partial<v.InferOutput<v.ObjectSchema<Entries, undefined>>>;

/** The type of the issue that `settings` adds for an unknown key. */
export const UNKNOWN_KEY = 'raw_check';

/** An optional key. The description and any other JSON Schema `keywords` are for editors. */
export const setting = <T>(schema: Schema<T>, description: string, keywords?: object): Setting<T> =>
  v.optional(v.pipe(schema, v.metadata({ description, ...keywords })));

export interface SettingsMessages {
  /** What a key is called, such as `setting`. */
  noun: string;
  notObject: string;
  missingKey?: string;
}

/** An object with known keys. Each other key is reported, with the one that was probably meant. */
export function settings<Entries extends v.ObjectEntries>(
  entries: Entries,
  { noun, notObject, missingKey }: SettingsMessages,
): Schema<Settings<Entries>> {
  const known = Object.keys(entries).filter((key) => key !== '$schema');
  const reportUnknownKeys = v.rawCheck<Record<string, unknown>>(({ dataset, addIssue }) => {
    const input = dataset.value;
    if (!isRecord(input)) return;
    for (const key of Object.keys(input).filter((each) => !Object.hasOwn(entries, each))) {
      const like = nearest(key, known);
      const remedy = like ? `Did you mean "${like}"?` : `The ${noun}s are ${listOf(known, 'and')}.`;
      const message = explain(`There is no ${noun} '{key}', so it has no effect.`, remedy);
      addIssue({ message, path: [{ type: 'object', origin: 'key', input, key, value: input[key] }] });
    }
  });
  const object = v.looseObject(entries as v.ObjectEntries, missingKey);
  return v.pipe(v.custom(isRecord, notObject), object, reportUnknownKeys) as Schema<Settings<Entries>>;
}

/** The keys that every file has. `JsonFile` checks the version before anything else. */
export const formatSettings = (version: number): Record<'$schema' | 'version', Setting<unknown>> => ({
  $schema: setting(v.unknown(), "The address of this file's schema.", { type: 'string' }),
  version: setting(v.literal(version), "The version of this file's format."),
});

export const booleanSchema = (remedy = 'Write one of them, without quotes.'): Schema<boolean> =>
  v.boolean(explain('"{key}" must be true or false.', remedy));

/** The message for a value that is none of `choices`, each as it is written in JSON. */
export const useOneOf = (choices: readonly unknown[]): string =>
  explain(
    '"{key}" cannot be {value}.',
    `Use ${listOf(
      choices.map((each) => JSON.stringify(each)),
      'or',
    )}.`,
  );

/** In any letter case. */
export function wordSchema<const T extends string>(choices: readonly T[]): Schema<T> {
  const message = useOneOf(choices);
  return v.pipe(v.string(message), v.trim(), v.toLowerCase(), v.picklist(choices, message));
}

export function pathSchema(): v.GenericSchema<string> {
  const notPath = explain('"{key}" needs a path.', 'Write it in double quotes, relative to this file.');
  const backslash = 'JSON reads a backslash in this path as a control character.';
  return v.pipe(
    v.string(notPath),
    v.check((path) => path.trim() !== '', notPath),
    v.check((path) => [...path].every((each) => each >= ' '), explain(backslash, 'Write paths with / or with \\\\.')),
    v.metadata({ minLength: 1 }),
  );
}

/** A map, because `v.record` drops names such as `constructor`. */
export function byName<T>(value: Schema<T>, example: string): Schema<Map<string, T>> {
  return v.pipe(
    v.custom<Record<string, unknown>>(isRecord, explain('"{key}" must be an object.', `Write it like ${example}.`)),
    v.transform((record): unknown => new Map(Object.entries(record))),
    v.map(v.string(), value),
  );
}

/** A list, or one item in its place. */
export const listOrItem = <T>(list: Schema<T[]>): Schema<T[]> =>
  v.pipe(
    v.unknown(),
    v.transform((value): unknown => (Array.isArray(value) ? value : [value])),
    list,
    v.metadata({ orOneItem: true }),
  );

/** A map, because `v.record` drops names such as `prototype`. */
export function definesSchema(): Schema<Map<string, string | number | null>> {
  const notObject = explain('"defines" must be an object.', 'Write it like { "DEBUG": null, "LIVES": 3 }.');
  const badName = explain("'{key}' cannot be the name of a definition.", 'Rename it.');
  const badValue = explain(
    "The definition '{key}' must be a number, text or null.",
    'Use 1 or 0 for true or false, and null to define it with no value.',
  );
  return v.pipe(
    v.custom<Record<string, unknown>>(isRecord, notObject),
    v.transform((defines): unknown => new Map(Object.entries(defines))),
    v.map(
      v.pipe(v.string(), v.check(isDefinitionName, badName)),
      v.union([v.number(), v.string(), v.null()], badValue),
    ),
  );
}
