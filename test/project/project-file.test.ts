import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import * as v from 'valibot';
import { SCHEMA_FILES } from '../../scripts/generate-schemas';
import { validate } from '../../src/base/schema';
import { CONTROLLERS, MAPPERS, MODELS, REGIONS } from '../../src/core/config';
import { consoleSettings } from '../../src/project/console-options';
import { Disk } from '../../src/project/disk';
import { readProjectFile } from '../../src/project/project-file';
import { projectSchema } from '../../src/project/project-schema';
import { host } from '../support/host';
import { keysOf } from '../support/schema';
import { romOf, source, Tree, utf16 } from './support';

const PROJECT_KEYS = keysOf(projectSchema());
const FIXTURE = readFileSync(join(__dirname, 'fixtures/mode4.v1.json'), 'utf8');
const GAME = {
  'src/game.asm': source('.include "lib.inc"\n.section "unused"\nUnused: .db 9\n.ends'),
  'vendor/lib.inc': '.db DEBUG, LIVES, TITLE, 1<<2+1',
  'bios.sms': romOf(0x2000),
};

describe('mode4.json', () => {
  it('reads every key of version 1', async () => {
    const tree = new Tree({ ...GAME, 'mode4.json': FIXTURE });
    const program = await tree.program('.');
    assert.deepEqual(await tree.bytes('.'), [0, 3, 104, 105, 5]);
    assert.deepEqual(program.console, {
      model: 'sms1',
      region: 'pal',
      mapper: 'codemasters',
      controller: 'paddle',
      japanese: true,
      fm: false,
    });
    assert.deepEqual(Buffer.from(program.bios!), GAME['bios.sms']);
    assert.equal(tree.name(program.romPath), 'build/game.sms');
  });

  it('gives way to the request', async () => {
    const tree = new Tree({ ...GAME, 'mode4.json': FIXTURE });
    const request = {
      defines: { LIVES: 8 },
      oldPrecedence: false,
      discardUnused: false,
      console: { model: 'md', region: undefined },
    } as const;
    assert.deepEqual(await tree.bytes('vendor/lib.inc', request), [0, 8, 104, 105, 8, 9]);
    const { model, region } = (await tree.program('.', request)).console;
    assert.deepEqual([model, region], ['md', 'pal']);
  });

  it('reads the same however it was saved', async () => {
    const windows = FIXTURE.replace('src/game.asm', 'SRC\\\\Game.asm').replace('sms1', 'SMS1').replaceAll('\n', '\r\n');
    for (const contents of [
      `\ufeff${FIXTURE}`,
      utf16(FIXTURE),
      utf16(FIXTURE).swap16(),
      windows,
      FIXTURE.replaceAll('\n', '\r'),
    ]) {
      assert.deepEqual(await new Tree({ ...GAME, 'mode4.json': contents }).bytes('.'), [0, 3, 104, 105, 5]);
    }
  });

  const FAULTS: [text: string, expected: RegExp][] = [
    ['{\n  "entry": "a.asm"\n  "model": "gg"\n}', /^mode4.json:3:3: error: .*no comma/],
    ['{\n  "entry": "b.asm"\n}', /^mode4.json:2:12: error: .*'b.asm', which does not exist/],
    ['{ "entry": "src\\a.asm" }', /^mode4.json:1:12: error: .*backslash/],
    ['{ "entry": "src\\test.asm" }', /^mode4.json:1:12: error: .*backslash/],
    ['{ "model": "snes", "fm": 1 }', /^mode4.json:1:12: error: .*"sms2".*\nmode4.json:1:26: error: .*true or false/],
    ['{ "defines": { "A": true } }', /^mode4.json:1:21: error: .*Use 1 or 0/],
    ['{ "defines": ["A"] }', /^mode4.json:1:14: error: "defines" must be an object/],
    ['{ "includeDirs": "lib" }', /^mode4.json:1:18: error: "includeDirs" must be a list/],
    ['{ "entry": 1, "version": 2 }', /^mode4.json:1:26: error: .*Update Mode 4\.$/],
    ['[]', /^mode4.json:1:1: error: .*must hold an object/],
    ['['.repeat(100_000), /^mode4.json:1:1: error: .*nested too deeply/],
  ];
  for (const [text, expected] of FAULTS) {
    it(`refuses ${text.slice(0, 40).replace(/\s+/g, ' ')}`, async () =>
      assert.match(await new Tree({ 'a.asm': source('nop'), 'mode4.json': text }).refusal('.'), expected));
  }

  it('warns of an unknown key, and takes an empty file as no settings', async () => {
    const tree = new Tree({ 'a.asm': source('.db 1'), 'mode4.json': '{ "includeDir": [] }' });
    assert.match(tree.messages(await tree.load('.')), /^mode4.json:1:3: warning: .*Did you mean "includeDirs"\?$/);
    tree.write({ 'mode4.json': '' });
    assert.deepEqual(await tree.bytes('.'), [1]);
  });

  it('reports every wrong key in the order of the file, and keeps the others', () => {
    const text = `{ "zz": 1, "fm": 0, "includeDirs": [3, "gone", "."], "yy": 2, "region": " PAL",
"defines": { "prototype": 1, "2x": 2 }, "checks": { "SMS1-Differs": false, "nothing": 4, "Write-To-Rom": 0 } }`;
    const tree = new Tree({ 'mode4.json': text });
    const project = readProjectFile(new Disk(host), tree.path('mode4.json'));
    assert.deepEqual(
      project.diagnostics.map(
        ({ span, severity }) =>
          `${text.split('\n')[span.line - 1].slice(span.column - 1, span.endColumn - 1)} ${severity}`,
      ),
      [
        '"zz" warning',
        '0 error',
        '3 error',
        '"gone" warning',
        '"yy" warning',
        '"2x" error',
        '"nothing" warning',
        '0 error',
      ],
    );
    assert.deepEqual(
      [project.console, project.includeDirs, project.defines, project.checks],
      [{ region: 'pal' }, [tree.root], { prototype: 1 }, { silenced: ['sms1-differs'] }],
    );
  });

  it('applies to an entry outside its folder', async () => {
    const tree = new Tree({
      'shared/a.asm': source('.db X'),
      'pal/mode4.json': '{ "entry": "../shared/a.asm", "defines": { "X": 50 } }',
    });
    assert.deepEqual(await tree.bytes('pal'), [50]);
  });

  it('never throws, whatever the values', async () => {
    const tree = new Tree({ 'a.asm': source('nop') });
    const settings = fc.dictionary(fc.constantFrom(...PROJECT_KEYS, '__proto__'), fc.jsonValue({ maxDepth: 2 }), {
      maxKeys: 3,
    });
    const property = fc.asyncProperty(settings, async (value) => {
      tree.write({ 'mode4.json': JSON.stringify(value) });
      const { program, diagnostics } = await tree.load('.');
      assert.equal(
        !program,
        diagnostics.some(({ severity }) => severity === 'error'),
      );
    });
    await fc.assert(property, { seed: 2, numRuns: 150 });
  });

  it('has a schema with the same keys and choices', () => {
    const { properties } = JSON.parse(readFileSync(join(__dirname, '../../schemas/mode4.schema.json'), 'utf8'));
    assert.deepEqual(Object.keys(properties).sort(), [...PROJECT_KEYS].sort());
    assert.deepEqual(
      ['model', 'region', 'mapper', 'controller'].map((key) => properties[key].enum),
      [MODELS, REGIONS, MAPPERS, CONTROLLERS],
    );
  });
});

describe('the files in schemas/', () => {
  it('are up to date', () => {
    for (const [path, text] of Object.entries(SCHEMA_FILES))
      assert.equal(readFileSync(path, 'utf8').replaceAll('\r', ''), text, `${path} is out of date: npm run schemas`);
  });
});

describe('console options', () => {
  it('keeps the sound ones and names the rest', () => {
    const { output: options, errors } = validate(v.object(consoleSettings()), {
      model: 'GG',
      region: 50,
      fm: true,
      japanese: 'yes',
      program: 'x',
    });
    const faults = errors.map(({ path, message, remedy }) => ({ key: path[0], message: `${message} ${remedy}` }));
    assert.deepEqual(options, { model: 'gg', fm: true });
    assert.deepEqual(faults, [
      { key: 'region', message: '"region" cannot be 50. Use "ntsc" or "pal".' },
      { key: 'japanese', message: '"japanese" cannot be "yes". Use true or false.' },
    ]);
  });
});
