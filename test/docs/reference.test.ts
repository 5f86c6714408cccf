import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { contributes } from '../../package.json';
import { commandLine } from '../../src/cli/command-line';
import { host } from '../support/host';
import { readPage } from './support';

/** The cells of the first table under a heading. */
function rowsUnder(heading: string) {
  const [, table] = new RegExp(`^## ${heading}\\n[^|]*((?:\\|.*\\n)+)`, 'm').exec(readPage('docs/reference.md'))!;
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

  it('leads to every flag of the command line', () => {
    const text = ['command-line', 'art', 'testing'].map((page) => readPage(`docs/${page}.md`)).join();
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
