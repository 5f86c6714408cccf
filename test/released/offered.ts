// The names that this build declares, by kind, in the form of `names.json`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../package.json';
import { LibraryGame } from '../../src/api/game';
import * as library from '../../src/api/library';
import { TOOLS } from '../../src/mcp/catalogue';
import { commandLine } from '../../src/cli/command-line';

/** Each key of a JSON schema as `a.b`, and each of its choices as `a.b=choice`. */
function namesInSchema(schema: any, path = '', root = schema): string[] {
  if (typeof schema !== 'object') return [];
  const target = schema.$ref
    ?.split('/')
    .slice(1)
    .reduce((node: any, key: string) => node[key], root);
  const alternatives = [target, schema.items, schema.additionalProperties, schema.anyOf, schema.oneOf, schema.allOf];
  const choices = schema.enum ?? ('const' in schema ? [schema.const] : []);
  return [
    ...choices.map((choice: unknown) => `${path}=${choice}`),
    ...alternatives.flat().flatMap((each) => namesInSchema(each, path, root)),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, value]) => {
      const name = path ? `${path}.${key}` : key;
      return [name, ...namesInSchema(value, name, root)];
    }),
  ];
}

const namesInSchemaFile = (name: string) =>
  namesInSchema(JSON.parse(readFileSync(join(__dirname, '../../schemas', name), 'utf8')));

const commandLineNames = () =>
  commandLine().commands.flatMap((command) => [
    command.name(),
    ...command.options.flatMap(({ short, long, argChoices = [] }) =>
      [short, long, ...argChoices.map((choice) => `${long}=${choice}`)].flatMap((flag) =>
        flag ? `${command.name()} ${flag}` : [],
      ),
    ),
  ]);

/** Each name that the library's types declare, as `Game.wait` or `Stop.line`. They are read as text, which Prettier lays out. */
function namesInLibraryTypes() {
  const types = readFileSync(join(__dirname, '../../src/api/mode4.d.ts'), 'utf8');
  return [...types.matchAll(/^export \w+ (\w+)(?:.*\{\n((?: .*\n|\n)*)\})?/gm)].flatMap(([, name, body = '']) => [
    name,
    ...[...body.matchAll(/^ {2}(?:readonly )?(\w+)\??[:(]/gm)].map(([, member]) => `${name}.${member}`),
  ]);
}

export function offeredNames(): Record<string, string[]> {
  const { contributes } = manifest;
  const names = {
    commands: contributes.commands.map(({ command }) => command),
    settings: namesInSchema(contributes.configuration),
    'launch arguments': namesInSchema(contributes.debuggers[0].configurationAttributes.launch),
    'task properties': namesInSchema(contributes.taskDefinitions[0]),
    ids: [
      ...contributes.debuggers.map(({ type }) => `debugger ${type}`),
      ...contributes.taskDefinitions.map(({ type }) => `task ${type}`),
      ...contributes.languages.map(({ id }) => `language ${id}`),
      ...contributes.customEditors.map(({ viewType }) => `editor ${viewType}`),
      ...Object.values(contributes.views).flatMap((views) => views.map(({ id }) => `view ${id}`)),
    ],
    'commands and flags of mode4': commandLineNames(),
    'names of the library': [
      ...Object.keys(library),
      ...Object.getOwnPropertyNames(LibraryGame.prototype)
        .filter((name) => name !== 'constructor')
        .map((name) => `game.${name}`),
    ],
    'types of the library': namesInLibraryTypes(),
    'tools of the MCP server': Object.entries(TOOLS).flatMap(([tool, each]) => [
      tool,
      ...Object.keys(each.arguments).map((name) => `${tool} ${name}`),
    ]),
    'keys of mode4.json': namesInSchemaFile('mode4.schema.json'),
    'keys of a gameplay test': namesInSchemaFile('gameplay.schema.json'),
  };
  return Object.fromEntries(Object.entries(names).map(([kind, list]) => [kind, [...new Set(list)].sort()]));
}
