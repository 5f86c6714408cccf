// What the manual tells the reader to type or to choose must exist. reference.test.ts checks the other direction.
import assert from 'node:assert/strict';
import { parse } from 'jsonc-parser';
import { describe, it } from 'mocha';
import { safeParse } from 'valibot';
import { contributes } from '../../package.json';
import gameplaySchema from '../../schemas/gameplay.schema.json';
import projectJsonSchema from '../../schemas/mode4.schema.json';
import { commandLine } from '../../src/cli/command-line';
import { projectSchema } from '../../src/project/project-schema';
import { host } from '../support/host';
import { PAGES, readPage } from './support';

/** Gives the first group of each match in the manual to `faultsOf`. `atLeast` shows that the pattern still finds them. */
function checkEach(pattern: RegExp, atLeast: number, faultsOf: (text: string) => string[]) {
  const found = PAGES.flatMap((page) => [...readPage(page).matchAll(pattern)].map(([, text]) => ({ page, text })));
  assert.ok(found.length >= atLeast, `Only ${found.length} were found.`);
  assert.deepEqual(
    found.flatMap(({ page, text }) => faultsOf(text).map((fault) => `${page}: ${fault}`)),
    [],
  );
}

const unknownKeys = (example: object, known: string[]) => Object.keys(example).filter((key) => !known.includes(key));

describe("the manual's examples", () => {
  it('use only real commands of mode4, with their own flags and choices', () => {
    const { commands } = commandLine(host);
    checkEach(/(?<=^ *|`|\$ |&& |run: |npx )mode4 ([a-z][^`#&|;\n]*)/gm, 80, (line) => {
      const [name, ...words] = line.trim().split(/ +/);
      const command = commands.find((each) => each.name() === name);
      if (!command) return [`mode4 ${name}`];
      return words.flatMap((word, at) => {
        if (!word.startsWith('-')) return [];
        const option = command.options.find(({ short, long }) => word === short || word === long);
        const value = words[at + 1];
        const isWrong = !option || (option.argChoices && value && !option.argChoices.includes(value));
        return isWrong ? [`${word} in mode4 ${line}`] : [];
      });
    });
  });

  it('name only real commands of the editor', () => {
    const titles = contributes.commands.map(({ title }) => title.replace('...', ''));
    checkEach(/\*\*Mode\s+4:\s+([^*]+)\*\*/g, 30, (title) =>
      titles.includes(title.replace(/\s+/g, ' ')) ? [] : [title],
    );
  });

  it('name only real settings and command ids', () => {
    const ids = [
      ...contributes.commands.map(({ command }) => command),
      ...Object.keys(contributes.configuration.properties),
    ];
    const isFile = (name: string) => /\.(json|vsix|tgz|ts)$/.test(name);
    checkEach(/[`"](mode4\.[\w.]+)[`"]/g, 60, (name) => (ids.includes(name) || isFile(name) ? [] : [name]));
  });

  it('are valid as a launch configuration, a gameplay test or mode4.json', () => {
    const [{ type, configurationAttributes }] = contributes.debuggers;
    const launchKeys = [
      'type',
      'request',
      'name',
      'preLaunchTask',
      ...Object.keys(configurationAttributes.launch.properties),
    ];
    const launchFaults = (launch: any) => [
      ...unknownKeys(launch, launchKeys),
      ...((launch.type ?? type) === type ? [] : [launch.type]),
    ];
    checkEach(/^```jsonc?\b.*\n([^`]*)^```/gm, 25, (text) => {
      const errors: any[] = [];
      // Some examples are one key of a larger file.
      const example = parse(text.startsWith('"') ? `{${text}}` : text, errors, { allowTrailingComma: true });
      if (errors.length > 0) return [`not JSON: ${text}`];
      if ('configurations' in example) return example.configurations.flatMap(launchFaults);
      if ('frames' in example) return unknownKeys(example, Object.keys(gameplaySchema.properties));
      if ('program' in example || 'request' in example) return launchFaults(example);
      // Others are for tasks.json, or for the calls of the MCP server, which has a `script` too.
      const isProject = Object.keys(example).some(
        (key) => key in projectJsonSchema.properties && !['version', 'script'].includes(key),
      );
      return isProject ? (safeParse(projectSchema(), example).issues ?? []).map(({ message }) => message) : [];
    });
  });
});
