import assert from 'node:assert/strict';
import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { describe, it } from 'mocha';
import { ProgramLoader } from '../../src/project/loader';
import type { ProgramRequest } from '../../src/project/program';
import { host } from '../support/host';
import { MAP, romOf, source, Tree, type Files } from './support';

async function build(tree: Tree, name: string, output?: string, request: Partial<ProgramRequest> = {}) {
  const result = await new ProgramLoader(host).build(
    { program: tree.path(name), ...request },
    output && tree.path(output),
  );
  return { ...result, rom: result.written && tree.name(result.written.rom), messages: tree.messages(result) };
}

describe('the working directory', () => {
  it('is the folder from which the paths make sense, wherever the caller is', async () => {
    const tree = new Tree({
      'game/src/main.asm': source('.include "src/a.inc"\n.incbin "art/b.bin"'),
      'game/src/a.inc': '.db 1',
      'game/art/b.bin': Uint8Array.of(2),
      'elsewhere/readme': '',
    });
    for (const caller of ['.', 'game', 'game/src', 'game/art', 'elsewhere']) {
      assert.deepEqual(await tree.bytes('game/src/main.asm', { callerDirectory: tree.path(caller) }), [1, 2]);
    }
  });

  const rivals = {
    'src/main.asm': source('.include "a.inc"'),
    'src/a.inc': '.db 1',
    'a.inc': '.db 2',
    'other/a.inc': '.db 3',
  };

  it("is the caller's when WLA-DX would find the includes there", async () => {
    const tree = new Tree(rivals);
    assert.deepEqual(await tree.bytes('src/main.asm'), [1]);
    assert.deepEqual(await tree.bytes('src/main.asm', { callerDirectory: tree.root }), [2]);
    assert.deepEqual(await tree.bytes('src/main.asm', { cwd: tree.path('other') }), [3]);
  });

  it("is that of mode4.json or of the project's script, whatever the caller's holds", async () => {
    for (const settings of [{ 'mode4.json': '{}' }, { 'b.sh': 'wla-z80 -o main.o src/main.asm' }] as Files[]) {
      const tree = new Tree({ ...rivals, ...settings });
      assert.deepEqual(await tree.bytes('src/main.asm', { callerDirectory: tree.path('other') }), [2]);
    }
  });
});

describe('loading', () => {
  it('takes names in the wrong case, with backslashes and with accents', async () => {
    const tree = new Tree({ 'a.asm': source('.include "LIB\\Größe.INC"'), 'lib/größe.inc': '.db 4' });
    assert.deepEqual(await tree.bytes('a.asm'), [4]);
    assert.equal(tree.name((await tree.program('A.ASM')).debug.emissions[0].file), 'lib/größe.inc');
  });

  it('asks for a choice between several programs', async () => {
    const tree = new Tree({ 'a.asm': source('.include "x.inc"'), 'b.asm': source('.include "x.inc"'), 'x.inc': 'nop' });
    assert.match(await tree.refusal('x.inc'), /^x.inc:1:1: error: .*several programs: a.asm and b.asm.*"entry"/);
  });

  it('builds a finished program that is named outright, though another includes it', async () => {
    const tree = new Tree({ 'a.asm': source('jp 0'), 'b.asm': '.include "a.asm"\n.db 1' });
    assert.deepEqual([await tree.bytes('a.asm'), await tree.bytes('b.asm')], [[0xc3], [0xc3, 0, 0, 1]]);
  });

  it('warns when the file that was asked for is not in the program', async () => {
    const tree = new Tree({ 'a.asm': source('nop'), 'x.inc': 'nop', 'mode4.json': '{ "entry": "a.asm" }' });
    assert.match(
      tree.messages(await tree.load('x.inc')),
      /^x.inc:1:1: warning: This file is not a part of the program/,
    );
  });

  it("finds a link file's sources by name, and not their by-products", async () => {
    const tree = new Tree({
      'game.link': '[objects]\nobj/Main.o\n"two words.sms.o"',
      'src/main.z80': source('.db 1'),
      'src/main.sym': '[labels]',
      'two words.sms.asm': `${MAP}.bank 0 slot 0\n.org 1\n.db 2`,
      'two words.sms.o': romOf(50),
    });
    assert.deepEqual(await tree.bytes('game.link'), [1, 2]);
  });

  it('checks without writing, and names the entry and its inputs even when the build fails', async () => {
    const tree = new Tree({ 'a.asm': source('.include "x.inc"'), 'x.inc': 'jp Nowhere', 'mode4.json': '{}' });
    const check = () => new ProgramLoader(host).check({ program: tree.path('x.inc') });
    const { entry, inputs, program } = await check();
    assert.deepEqual(
      [tree.name(entry!), inputs.map((path) => tree.name(path)).sort(), program],
      ['a.asm', ['a.asm', 'mode4.json', 'x.inc'], undefined],
    );
    tree.write({ 'x.inc': 'nop' });
    assert.match((await check()).usage!, /ROM bank 0/);
    assert.equal(readdirSync(tree.root).length, 3);
  });

  it('says when discarding unused sections would mend the build', async () => {
    const library = '.section "library"\nUnused: jp Absent\n.ends';
    assert.match(
      await new Tree({ 'a.asm': source(`nop\n${library}`) }).refusal('.'),
      /'Absent'.*"discardUnused": true/,
    );
    assert.doesNotMatch(await new Tree({ 'a.asm': source(`jp Unused\n${library}`) }).refusal('.'), /discardUnused/);
  });

  it('gives plain data', async () => {
    const program = await new Tree({ 'a.asm': source('Start: nop') }).program('.');
    assert.equal(structuredClone(program).debug.labels[0].name, 'Start');
  });
});

describe('a warm loader', () => {
  async function warm() {
    const tree = new Tree({ 'a.asm': source('.include "x.inc"\n.incbin "y.bin"'), 'lib/x.inc': '.db 1', 'y.bin': 'A' });
    tree.write({ 'mode4.json': '{ "includeDirs": ["first", "lib"] }', 'first/keep': '' });
    const loader = new ProgramLoader(host);
    const load = async (request = {}) => (await loader.load({ program: tree.root, ...request })).program?.rom;
    return { tree, loader, load, first: await load() };
  }

  it('does not assemble again when nothing has changed', async () => {
    const { tree, loader, load, first } = await warm();
    await loader.build({ program: tree.root });
    tree.write({ 'lib/x.inc': '.db 1', 'notes.txt': 'new' });
    assert.equal(await load(), first);
  });

  it('notices an edit that keeps the size and the time', async () => {
    const { tree, load } = await warm();
    const { atime, mtime } = statSync(tree.path('y.bin'));
    tree.write({ 'y.bin': 'B' });
    utimesSync(tree.path('y.bin'), atime, mtime);
    assert.equal((await load())?.[1], 66);
  });

  it('notices a file that hides another, goes missing or comes back', async () => {
    const { tree, load } = await warm();
    tree.write({ 'first/x.inc': '.db 2' });
    assert.equal((await load())?.[0], 2);
    renameSync(tree.path('y.bin'), tree.path('z.bin'));
    assert.equal(await load(), undefined);
    renameSync(tree.path('z.bin'), tree.path('y.bin'));
    assert.equal((await load())?.[1], 65);
  });

  it('notices other settings', async () => {
    const { tree, load } = await warm();
    tree.write({ 'lib/x.inc': '.db N', 'mode4.json': '{ "includeDirs": ["lib"], "defines": { "N": 5 } }' });
    assert.deepEqual([(await load())?.[0], (await load({ defines: { N: 6 } }))?.[0]], [5, 6]);
  });
});

describe('building', () => {
  const GAME_GEAR = source('nop\n.smsheader\nregioncode 6\n.endsms');
  const NAMES: [files: Files, rom: string][] = [
    [{ 'a.asm': source('nop') }, 'a.sms'],
    [{ 'a.sms.asm': source('nop') }, 'a.sms'],
    [{ 'a.gg.asm': source('nop\n.smstag') }, 'a.gg'],
    [{ 'a.asm': GAME_GEAR }, 'a.gg'],
    [{ 'a.asm': source('nop\n.smstag'), 'mode4.json': '{ "model": "gg" }' }, 'a.gg'],
    [{ 'a.sms.asm': source('nop'), 'mode4.json': '{ "model": "gg" }' }, 'a.sms'],
    [{ 'a.asm': source('nop'), 'mode4.json': '{ "model": "sg1000" }' }, 'a.sg'],
    [{ 'a.asm': source('nop'), 'b.sh': 'wla-z80 -o a.o a.asm; wlalink link out/x.SG' }, 'a.sg'],
    [{ 'a.asm': source('nop'), linkfile: '[objects]\na.o\n[definitions]\nX 1' }, 'a.sms'],
    [{ 'a.asm': source('.background "A.SMS"\nnop'), 'a.sms': romOf(0x8000) }, 'a-built.sms'],
  ];
  for (const [files, rom] of NAMES) {
    it(`names the ROM of ${Object.keys(files).join(' and ')} ${rom}`, async () => {
      const tree = new Tree(files);
      assert.equal((await build(tree, '.')).rom, rom);
      assert.deepEqual(
        readdirSync(tree.root).sort(),
        [...new Set([...Object.keys(files), rom, rom.replace(/\w+$/, 'sym')])].sort(),
      );
    });
  }

  it('writes where it is told, making folders and going through links', async () => {
    const tree = new Tree({ 'a.asm': source('.db 7'), 'cart/real.sms': 'old' });
    assert.equal((await build(tree, '.', 'out/deep/b.gg')).program?.cartridge, 'gg');
    assert.equal((await build(tree, '.', 'out')).rom, 'out/a.sms');
    symlinkSync(tree.path('cart/real.sms'), tree.path('link.sms'));
    await build(tree, '.', 'link.sms');
    assert.ok(lstatSync(tree.path('link.sms')).isSymbolicLink());
    assert.equal(readFileSync(tree.path('cart/real.sms'))[0], 7);
  });

  it('never writes over what it read', async () => {
    const files = {
      'a.asm': source('.incbin "data.sms"\n.include "names.sym"'),
      'data.sms': 'x',
      'names.sym': '',
      'mode4.json': '{}',
    };
    const tree = new Tree(files);
    symlinkSync(tree.path('data.sms'), tree.path('alias.sms'));
    for (const output of ['a.asm', 'data.sms', 'alias.sms', 'names.gg', 'mode4.json']) {
      assert.match(
        (await build(tree, '.', output)).messages,
        /error: Cannot write this file: the build reads it/,
        output,
      );
    }
    for (const [name, contents] of Object.entries(files)) assert.equal(readFileSync(tree.path(name), 'utf8'), contents);
  });

  it('leaves the last good ROM and symbols alone when it fails', async () => {
    const tree = new Tree({ 'a.asm': source('Good: .db 1') });
    const snapshot = () =>
      readdirSync(tree.root)
        .filter((name) => !/asm$/.test(name))
        .map((name) => [name, statSync(tree.path(name)).isFile() && readFileSync(tree.path(name))]);
    await build(tree, '.');
    const good = snapshot();
    tree.write({ 'a.asm': source('Bad: .db 2\njp Nowhere') });
    assert.equal((await build(tree, '.')).rom, undefined);
    assert.deepEqual(snapshot(), good);

    tree.write({ 'a.asm': source('.db 3') });
    rmSync(tree.path('a.sym'));
    mkdirSync(tree.path('a.sym'));
    assert.match((await build(tree, '.')).messages, /^a.sym:1:1: error: Cannot write this file: it is a folder/);
    assert.deepEqual(snapshot(), [good[0], ['a.sym', false]]);
  });

  it('warns of a wrong header, but not of a missing one', async () => {
    const codes = async (body: string) =>
      (await build(new Tree({ 'a.asm': source(body) }), '.')).diagnostics.map(({ code }) => code);
    assert.deepEqual(await codes('.db 1'), []);
    assert.deepEqual(await codes('.db 1\n.org $7ff0\n.db "TMR SEGA", 0, 0, 0, 0, 0, 0, 0, $4c'), ['boot-header']);
  });

  it('reports free space', async () => {
    const tree = new Tree({
      'a.asm': source('.dsb 100, 1\n.org $4000\n.db 1\n.ramsection "v" slot 1\nx dsb 24\n.ends'),
    });
    const { usage } = await build(tree, '.');
    assert.match(usage!, /^ROM bank 0 +\$00000 +32768 +101 +32667 +16383 +\[#\.{19}\] +0%$/m);
    assert.match(usage!, /^RAM slot 1 +\$C000 +8192 +24 +8168 +8168 /m);
  });
});
