import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { contributes } from '../../package.json';
import gameplaySchema from '../../schemas/gameplay.schema.json';
import projectSchema from '../../schemas/mode4.schema.json';
import { commandLine } from '../../src/cli/command-line';
import { CHECK_IDS } from '../../src/core/checks';
import { host } from '../support/host';
import { PAGES, readPage, sourceText } from './support';

/** The cells of the first table under a heading. */
function rowsUnder(heading: string, page = 'reference') {
  const [, table] = new RegExp(`^##+ ${heading}\\n[^|]*((?:\\|.*\\n)+)`, 'm').exec(readPage(`docs/${page}.md`))!;
  const rows = table.trim().split('\n').slice(2);
  return rows.map((row) =>
    row
      .split('|')
      .slice(1)
      .map((cell) => cell.trim().replaceAll('`', '')),
  );
}

describe('the reference', () => {
  it('has the commands of the manifest, by title and id', () => {
    assert.deepEqual(
      Object.fromEntries(rowsUnder('Commands').map(([title, id]) => [id, title])),
      Object.fromEntries(contributes.commands.map(({ command, title }) => [command, title.replace('...', '')])),
    );
  });

  it('has its settings, with their defaults', () => {
    const settings = Object.entries<any>(contributes.configuration.properties);
    assert.deepEqual(
      Object.fromEntries(rowsUnder('Settings').map(([name, usual]) => [name, usual])),
      Object.fromEntries(
        settings.map(([name, { type, default: usual }]) => [name, type === 'object' ? '' : JSON.stringify(usual)]),
      ),
    );
  });

  it('leads to every launch argument', () => {
    const [section] = /^## Launch arguments.*?^## /ms.exec(readPage('docs/debugging.md'))!;
    const names = Object.keys(contributes.debuggers[0].configurationAttributes.launch.properties);
    assert.deepEqual(
      names.filter((name) => !section.includes(`\`${name}\``)),
      [],
    );
  });

  it('leads to every key of mode4.json and of a gameplay test', () => {
    const keysOf = (schema: any): string[] =>
      typeof schema === 'object' && schema
        ? [
            ...Object.keys((schema.type === 'object' && schema.properties) || {}),
            ...Object.values(schema).flatMap(keysOf),
          ]
        : [];
    const keys = new Set([...keysOf(projectSchema), ...keysOf(gameplaySchema)]);
    keys.delete('$schema');
    assert.ok(keys.size > 60);
    const text = PAGES.map(readPage).join();
    assert.deepEqual(
      [...keys].filter((key) => !text.includes(`\`${key}\``) && !text.includes(`"${key}"`)),
      [],
    );
  });

  it('leads to every hardware check', () => {
    const listed = [...readPage('docs/checks.md').matchAll(/^\| `([a-z\d-]+)` /gm)].map(([, id]) => id);
    assert.deepEqual(listed.sort(), [...CHECK_IDS].sort());
  });

  it('leads to every custom request and event, and to no other', () => {
    const namesIn = (text: string) => [...new Set(text.match(/(?<=['`])(sms|mode4)\/[a-zA-Z]+(?=['`])/g))].sort();
    assert.deepEqual(namesIn(readPage('docs/integrators.md')), namesIn(sourceText()));
  });

  it('leads to every key binding', () => {
    const text = readPage('docs/reference.md').toLowerCase();
    assert.deepEqual(
      contributes.keybindings.filter(({ key }) => !text.includes(`: ${key} `)),
      [],
    );
  });

  it('leads to the default keys of both pads', () => {
    const keys: Record<string, string> = contributes.configuration.properties['mode4.keys'].default;
    const shown = (...buttons: string[]) =>
      buttons.map((button) => keys[button].replace(/^(Key|Arrow)/, '')).join(', ');
    const pad = (prefix: string) => [
      shown(...['up', 'left', 'down', 'right'].map((direction) => prefix + direction)).replace(
        'Up, Left, Down, Right',
        'Arrows',
      ),
      shown(`${prefix}b1`),
      shown(`${prefix}b2`),
    ];
    const rows = rowsUnder('Playing', 'screen');
    assert.deepEqual(
      rows.map((row) => row[1]),
      [...pad(''), shown('pause'), shown('reset')],
    );
    assert.deepEqual(rows.map((row) => row[2]).filter(Boolean), pad('p2.'));
  });

  it('leads to every command of the command line', () => {
    const headings = readPage('docs/command-line.md')
      .match(/^## .*/gm)!
      .join();
    const names = commandLine(host).commands.map((command) => command.name());
    assert.deepEqual(
      names.filter((name) => !new RegExp(`\`mode4 ${name}\\b`).test(headings)),
      [],
    );
  });

  it('leads to every flag of the command line', () => {
    const text = ['command-line', 'art', 'testing', 'release-check'].map((page) => readPage(`docs/${page}.md`)).join();
    const flags = commandLine(host).commands.flatMap(({ options }) => options.map(({ long }) => long!));
    assert.ok(flags.length > 30);
    // A table gives the flag of an output by its key.
    const isGiven = (flag: string) => new RegExp(`${flag}\\b|^\\| \`${flag.slice(2)}\``, 'm').test(text);
    assert.deepEqual(
      flags.filter((flag) => !isGiven(flag)),
      [],
    );
  });
});

describe('the manifest', () => {
  it('describes every setting and launch argument', () => {
    const undescribed = (properties: object): string[] =>
      Object.entries<any>(properties).flatMap(([name, each]) => [
        ...(each.description || each.markdownDescription ? [] : [name]),
        ...undescribed(each.properties ?? {}),
      ]);
    const { launch } = contributes.debuggers[0].configurationAttributes;
    assert.deepEqual([...undescribed(contributes.configuration.properties), ...undescribed(launch.properties)], []);
  });

  it('has launch snippets with only real arguments, and a walkthrough with only real commands', () => {
    const [{ configurationSnippets, configurationAttributes }] = contributes.debuggers;
    const known = [
      'type',
      'request',
      'name',
      'preLaunchTask',
      ...Object.keys(configurationAttributes.launch.properties),
    ];
    const commands = contributes.commands.map(({ command }) => command);
    const linked = JSON.stringify(contributes.walkthroughs).match(/(?<=[cC]ommand:)[\w.]+/g)!;
    const keys = configurationSnippets.flatMap(({ body }) => Object.keys(body));
    assert.deepEqual(
      [...keys.filter((key) => !known.includes(key)), ...linked.filter((id) => !commands.includes(id))],
      [],
    );
  });
});
