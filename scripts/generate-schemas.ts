// Writes schemas/*.schema.json from the schemas that validate the files. Run it with `npm run schemas`.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toJsonSchema, type JsonSchema } from '@valibot/to-json-schema';
import type * as v from 'valibot';
import { projectSchema } from '../src/project/project-schema';
import { gameplaySchema } from '../src/project/testing/gameplay-schema';

function convert(schema: v.GenericSchema): JsonSchema {
  const converted = toJsonSchema(schema, {
    // What comes before the last schema of a pipe only tidies the input.
    typeMode: 'output',
    ignoreActions: ['check', 'raw_check', 'trim'],
    overrideSchema({ valibotSchema, jsonSchema }) {
      if (valibotSchema.type === 'loose_object') return { ...jsonSchema, additionalProperties: false };
      if (valibotSchema.type === 'lazy')
        return convert((valibotSchema as v.LazySchema<v.GenericSchema>).getter(undefined));
      if (valibotSchema.type !== 'map') return undefined;
      const { value } = valibotSchema as v.MapSchema<v.GenericSchema, v.GenericSchema, undefined>;
      return { type: 'object', additionalProperties: convert(value) };
    },
    overrideAction({ jsonSchema }) {
      const { orOneItem, ...list } = jsonSchema as JsonSchema & { orOneItem?: boolean };
      if (!orOneItem) return undefined;
      // The description is that of the key, whichever form its value has.
      const item = { ...(list.items as JsonSchema), description: undefined };
      return { anyOf: [item, { ...list, items: item }] };
    },
  });
  return { ...converted, $schema: undefined, $defs: undefined };
}

/** A target has the keys of the top level, so it refers to those. */
function withSharedKeys(schema: JsonSchema): JsonSchema {
  const target = (schema.properties?.targets as JsonSchema | undefined)?.additionalProperties as JsonSchema | undefined;
  for (const key of Object.keys(target?.properties ?? {})) target!.properties![key] = { $ref: `#/properties/${key}` };
  return schema;
}

function fileText(title: string, description: string, schema: v.GenericSchema): string {
  const header = { title, description, allowComments: true, allowTrailingCommas: true };
  return `${JSON.stringify({ ...header, ...withSharedKeys(convert(schema)), $schema: 'http://json-schema.org/draft-07/schema#' }, null, 2)}\n`;
}

/** The text of each file, by its path. */
export const SCHEMA_FILES = {
  [join(__dirname, '../schemas/mode4.schema.json')]: fileText(
    'Mode 4 project',
    'Settings shared by the editor and the command line. Every key is optional, and paths are relative to this file.',
    projectSchema(),
  ),
  [join(__dirname, '../schemas/gameplay.schema.json')]: fileText(
    'Mode 4 gameplay test',
    'Plays a program from power-on, and checks where it ends up. Paths are relative to this file.',
    gameplaySchema(),
  ),
};

if (require.main === module) for (const [path, text] of Object.entries(SCHEMA_FILES)) writeFileSync(path, text);
