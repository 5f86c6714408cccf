import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { findEntries, findPrograms } from '../../src/project/search/entries';
import { ProjectContext } from '../../src/project/project-context';
import { mode4, succeed } from '../cli/support';
import { host } from '../support/host';
import { romOf, source, Tree, type Files } from './support';

async function entries(tree: Tree, asked: string) {
  const [alone, inWorkspace] = await Promise.all(
    [undefined, tree.root].map(async (searchRoot) =>
      (await findEntries(host, tree.path(asked), searchRoot)).map((path) => tree.name(path)),
    ),
  );
  assert.deepEqual(alone, inWorkspace, asked);
  return alone;
}

describe('a project inside another', () => {
  const project = (folder: string, value: number): Files => ({
    [`${folder}/main.asm`]: source('.include "value.inc"'),
    [`${folder}/value.inc`]: `.db ${value}`,
    [`${folder}/tests/main.test.asm`]: '.include "main.asm"\ntest_it: ret',
    [`${folder}/tests/a.gameplay.json`]: '{ "frames": 1 }',
  });
  const OUTER: Record<string, Files> = {
    'no settings': project('.', 1),
    'an empty mode4.json': { ...project('.', 1), 'mode4.json': '{}' },
    'an entry': { ...project('.', 1), 'mode4.json': '{ "entry": "main.asm" }' },
    'include folders': { ...project('src', 1), 'mode4.json': '{ "entry": "src/main.asm", "includeDirs": ["src"] }' },
    'a build script': { ...project('.', 1), 'build.sh': 'wla-z80 -I . -o main.o main.asm' },
  };

  for (const [name, outer] of Object.entries(OUTER)) {
    for (const own of [{}, { 'inner/mode4.json': '{ "entry": "main.asm" }' }]) {
      it(`is its own program, with${'inner/mode4.json' in own ? '' : 'out'} a mode4.json, where the outer has ${name}`, async () => {
        const tree = new Tree({ ...outer, ...project('inner', 2), ...own });
        const base = 'src/main.asm' in outer ? 'src' : '.';
        for (const asked of ['.', 'main.asm', 'value.inc', 'tests/main.test.asm', 'tests/a.gameplay.json']) {
          for (const request of [{}, { searchRoot: tree.root }, { callerDirectory: tree.root }]) {
            assert.equal((await tree.program(`inner/${asked}`, request)).rom[0], 2, `inner/${asked}`);
            assert.equal((await tree.program(`${base}/${asked}`, request)).rom[0], 1, asked);
          }
        }
      });
    }
  }

  it('fails its tests when it is broken, though the outer game would pass them', () => {
    const tree = new Tree();
    succeed(tree, 'new .');
    succeed(tree, 'new new');
    cpSync(join(__dirname, '../../examples/starter'), tree.path('old'), { recursive: true });
    const broken = readFileSync(tree.path('main.asm'), 'utf8').replace(
      /^MovePlayer:/m,
      '$&\n  ld hl,PlayerX\n  inc (hl)',
    );
    tree.write({ 'new/main.asm': broken, 'old/main.asm': broken });
    const { status, stdout } = mode4(tree, 'test');
    assert.equal(status, 1);
    assert.doesNotMatch(stdout, /^FAIL tests/m);
    for (const file of ['new', 'old'].flatMap((name) => [`${name}.tests.main`, `${name}.tests.move`])) {
      assert.match(stdout, new RegExp(`^FAIL ${file}`, 'm'));
    }
  });

  it('still finds the files that only the outer project has', async () => {
    const tree = new Tree({ ...OUTER['an entry'], ...project('inner', 2), 'lib/more.inc': '.db 3' });
    tree.write({ 'inner/main.asm': source('.include "value.inc"\n.include "lib/more.inc"') });
    assert.deepEqual(await tree.bytes('inner'), [2, 3]);
  });

  it('is not offered by the outer folder, and does not fall back on it', async () => {
    const tree = new Tree({ ...project('src', 1), ...project('inner', 2), 'inner/mode4.json': '{}' });
    assert.deepEqual(await entries(tree, '.'), ['src/main.asm']);
    tree.write({ 'empty/mode4.json': '{}', 'empty/a.gameplay.json': '{}' });
    assert.match(await tree.refusal('empty/a.gameplay.json', { searchRoot: tree.root }), /no program for this test/);
  });
});

describe("a C file beside another project's ROM", () => {
  const PONG = 'volatile unsigned char pong;\nvoid main(void) { for (;;) pong++; }';
  const SNAKE = 'void grow(void) {}\nvoid main(void) { for (;;) grow(); }';
  const built = (stem: string): Files => ({
    [`${stem}.sms`]: romOf(0x8000),
    [`${stem}.cdb`]: 'M:main\nF:G$main$0_0$0({2}DF,SV:S),C,0,0,0,0,0\nS:G$pong$0_0$0({1}SC:U),E,0,0\nM:shared\n',
  });

  it('is not taken for the file of that name which went into the ROM', async () => {
    const tree = new Tree({ 'pong/main.c': PONG, ...built('pong/pong'), 'snake/main.c': SNAKE, 'snake/snake.h': '' });
    assert.deepEqual(await entries(tree, 'pong/main.c'), ['pong/pong.sms']);
    assert.match(
      await tree.refusal('snake/main.c', { searchRoot: tree.root }),
      /Found no ROM that this C file went into/,
    );
    assert.deepEqual(await entries(tree, 'snake/snake.h'), ['snake/snake.h']);
    tree.write({ 'copy/main.c': PONG, 'pong/copy/main.c': PONG, 'main.c': PONG, 'other.c': '', 'lib/shared.c': '' });
    for (const unbuilt of ['snake/main.c', 'copy/main.c', 'pong/copy/main.c', 'main.c', 'other.c']) {
      assert.deepEqual(await entries(tree, unbuilt), [], unbuilt);
    }
    assert.deepEqual(await entries(tree, 'lib/shared.c'), ['pong/pong.sms']);
  });

  it('is told by its contents where both share an output folder, also when mode4.json names the ROM', async () => {
    const tree = new Tree({ 'pong/main.c': PONG, 'snake/main.c': SNAKE, ...built('build/game') });
    for (const settings of [{}, { 'mode4.json': '{ "entry": "build/game.sms" }' }]) {
      tree.write(settings);
      assert.deepEqual(
        [await entries(tree, 'pong/main.c'), await entries(tree, 'snake/main.c')],
        [['build/game.sms'], []],
      );
    }
  });
});

describe('a folder with no usual root', () => {
  const release = { 'release.sms': romOf(0x8000) };

  it('gives source further down before its own ROM', async () => {
    for (const [name, more] of [
      ['game.z80asm', { 'source/game/make.bat': 'wla-z80 -o game.o game.z80asm\nwlalink linkfile output.sms' }],
      ['game.txt', { 'source/game/mode4.json': '{ "entry": "game.txt" }' }],
      ['game.sasm', {}],
    ] as [string, Files][]) {
      const tree = new Tree({ ...release, [`source/game/${name}`]: source('.db 7'), ...more });
      assert.deepEqual(await entries(tree, '.'), [`source/game/${name}`]);
    }
  });

  it('says that it has only a ROM, when it is to be built', () => {
    assert.match(
      mode4(new Tree(release), 'build').stderr,
      /is the ROM release\.sms, and no source that Mode 4 can build/,
    );
  });

  it('says once that its source is for another assembler', async () => {
    const tree = new Tree({
      'main.asm': '    org 0\n    di\nloop:\n    jr loop\nSIZE equ 3\n',
      'art.asm': '    org $100\nFIRST equ 1\ntiles:\n    defb 1, 2, 3\n',
    });
    assert.match(await tree.refusal('.'), /^main\.asm:1:1: error: This file is written for another assembler[^\n]*$/);
  });
});

describe('an empty file', () => {
  it('is refused without reading every project around it, and is still found in a program close by', async () => {
    const tree = new Tree({ '.git/HEAD': '', 'new/main.asm': '', 'g0/new.inc': '' });
    for (let n = 0; n < 300; n++) {
      tree.write({ [`g${n}/main.asm`]: source('.include "new.inc"'), [`g${n}/a.test.asm`]: '.include "main.asm"' });
    }
    const context = new ProjectContext(host, {});
    const { disk } = context;
    const [read, paths] = [disk.read.bind(disk), new Set()];
    disk.read = (path, limit) => (paths.add(path), read(path, limit));
    await findPrograms(context, tree.path('new/main.asm'));
    assert.ok(paths.size < 400, `${paths.size} files were read`);
    assert.match(await tree.refusal('new/main.asm'), /The file is empty/);
    assert.deepEqual(await entries(tree, 'g0/new.inc'), ['g0/main.asm']);
  });
});

describe('a part of a program among many projects', () => {
  it('traces none that has its own file of that name, and finds the one that reaches out to it', async () => {
    const tree = new Tree({ '.git/HEAD': '', 'lib/part.inc': 'nop' });
    for (let n = 0; n < 40; n++)
      tree.write({ [`g${n}/main.asm`]: source('.include "part.inc"'), [`g${n}/part.inc`]: 'di' });
    const context = new ProjectContext(host, {});
    const [traceOf, traced] = [context.traceOf, new Set()];
    Object.assign(context, { traceOf: (entry) => (traced.add(entry), traceOf(entry)) });
    await findPrograms(context, tree.path('lib/part.inc'));
    assert.equal(traced.size, 1);
    tree.write({ 'g39/main.asm': source('.include "../lib/part.inc"') });
    assert.deepEqual(await entries(tree, 'lib/part.inc'), ['g39/main.asm']);
  });
});
