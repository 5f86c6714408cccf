import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { indexed, noise, pngOf } from '../assets/support';
import { bootableRom, source, Tree, type Files } from '../project/support';
import { mode4, succeed } from './support';

const game = (value: number) => source(`.smstag\n di\n ld a,${value}\n ld ($c000),a\nLabel${value}: jr Label${value}`);
const picture = (seed: number) => pngOf(indexed(16, 8, (x, y) => noise(x + seed, y) % 16));
const read = (tree: Tree, name: string) => readFileSync(tree.path(name));
const contents = (tree: Tree) => readdirSync(tree.root).map((name) => [name, read(tree, name)]);
const backups = (tree: Tree) => readdirSync(tree.root).filter((name) => name.endsWith('.bak'));
/** As on another machine, or after an upgrade: Mode 4 has no record of what it wrote. */
const forgetful = () => ({ env: { XDG_CACHE_HOME: new Tree().root } });

describe('an output of a command', () => {
  const FILES: Files = {
    'main.asm': game(1),
    'a.test.asm': source('test_a: ret'),
    'b.test.asm': source('test_b: ret'),
    'mine.inc': '; by hand\n.define MINE 1\n',
    'main.sav': 'progress',
    'art.png': picture(0),
    'other.png': picture(1),
    'other.sms': bootableRom(),
    'main.1.state': 'M4STATE\x1a...',
  };

  for (const command of [
    'test --coverage a.test.asm b.test.asm',
    'test --junit a.test.asm b.test.asm',
    'run other.sms --frames 1 --coverage main.asm',
    'run main.asm --frames 1 --sav main.1.state',
    'run main.asm --frames 1 --dump vram=v.bin --screenshot art.png',
    'run main.asm --frames 1 --dump ram=other.sms',
    'run main.asm --frames 1 --save-state main.sav',
    'run main.asm --frames 1 --wav link',
    'build main.asm -o art.png',
    'build main.asm -o main.sav',
    'tiles art.png --definitions mine.inc',
    'tiles art.png --tiles t.bin --palette other.sms',
  ]) {
    it(`is refused, and nothing is written: ${command}`, () => {
      const tree = new Tree(FILES);
      symlinkSync(tree.path('mine.inc'), tree.path('link'));
      const before = contents(tree);
      const { status, stdout, stderr } = mode4(tree, command);
      assert.match(stderr, /error: Cannot write this file: .*would be lost/);
      assert.deepEqual([status, stdout, contents(tree)], [1, '', before]);
    });
  }

  it('may not share its name with another, however that is spelt', () => {
    const tree = new Tree(FILES);
    symlinkSync(tree.root, tree.path('here'), 'junction');
    for (const command of [
      'run main.asm --frames 1 --sav x --save-state x',
      'run main.asm --frames 1 --dump ram=x --dump vram=here/x',
      'test --junit x --coverage here/x',
      'tiles art.png --tiles x --palette here/x',
    ]) {
      assert.deepEqual([mode4(tree, command).status, existsSync(tree.path('x'))], [2, false], command);
    }
  });

  it('replaces its own earlier output in silence, under any name', () => {
    const tree = new Tree(FILES);
    for (const round of [1, 2]) {
      tree.write({ 'main.asm': game(round), 'art.png': picture(round) });
      for (const command of [
        `run main.asm --frames ${round} --screenshot p --wav w --profile f --coverage c --save-state s --dump ram=d`,
        'test --junit j.txt --coverage l.txt',
        'tiles art.png --tiles t --tilemap m.zx7 --palette p.inc --definitions d.txt',
        'build main.asm -o r',
      ]) {
        assert.doesNotMatch(succeed(tree, command).stderr, /copy|Cannot/, command);
      }
    }
    assert.deepEqual(backups(tree), []);
  });

  it('is known without a record: a ROM by its symbols, and a dump by its name and size', () => {
    const tree = new Tree();
    for (const round of [1, 2]) {
      tree.write({ 'main.asm': game(round) });
      assert.equal(succeed(tree, 'build main.asm', forgetful()).stderr, '');
      assert.equal(succeed(tree, 'run main.asm --frames 1 --dump ram=ram.bin', forgetful()).stderr, '');
    }
  });

  it('keeps a copy of a binary that Mode 4 did not write, once', () => {
    const tree = new Tree({ 'art.png': picture(0), 'tiles.bin': Uint8Array.of(0, 1, 2) });
    assert.match(succeed(tree, 'tiles art.png --tiles tiles.bin').stderr, /kept a copy as tiles.bin.bak/);
    tree.write({ 'art.png': picture(1) });
    assert.equal(succeed(tree, 'tiles art.png --tiles tiles.bin').stderr, '');
    assert.deepEqual([backups(tree), [...read(tree, 'tiles.bin.bak')]], [['tiles.bin.bak'], [0, 1, 2]]);
  });
});

describe('a build', () => {
  function disassembly() {
    const tree = new Tree({ 'game.sms': bootableRom() });
    cpSync(join(__dirname, '../project/fixtures/disassembly'), tree.root, { recursive: true });
    return tree;
  }

  it("of a disassembly takes the script's name for the ROM, and leaves the original and the place of its saves", async () => {
    const tree = disassembly();
    for (let round = 0; round < 2; round++) assert.match(succeed(tree, 'build .').stdout, /^Built rebuilt.sms/);
    assert.deepEqual([read(tree, 'game.sms'), backups(tree)], [bootableRom(), []]);
    assert.equal(tree.name((await tree.program('.')).romPath), 'game.sms');
  });

  it('spares a ROM that the script compares with, even one that Mode 4 wrote', () => {
    const tree = disassembly();
    succeed(tree, 'build . -o game.sms');
    assert.match(succeed(tree, 'build .').stdout, /^Built rebuilt.sms/);
  });

  it("keeps one copy of the script's own ROM, however often the script is run", () => {
    const tree = disassembly();
    for (const region of [3, 4]) {
      tree.write({ 'rebuilt.sms': bootableRom(region) });
      succeed(tree, 'build .');
    }
    assert.deepEqual(backups(tree), ['rebuilt.sms.bak']);
  });

  it('keeps a copy of each original, also of one that the source matches for the present', async () => {
    const tree = new Tree({ 'game.asm': game(1) });
    const original = Buffer.from((await tree.program('game.asm')).rom);
    tree.write({ 'game.sms': original });
    assert.match(succeed(tree, 'build .').stderr, /^game.sms:1:1: warning: .*kept a copy as game.sms.bak/);
    tree.write({ 'game.asm': game(2) });
    assert.equal(succeed(tree, 'build .').stderr, '');
    tree.write({ 'game.sms': bootableRom() });
    succeed(tree, 'build .');
    assert.deepEqual([read(tree, 'game.sms.bak'), read(tree, 'game.sms.2.bak')], [original, bootableRom()]);
  });

  it('keeps a copy of symbols that were written by hand', () => {
    const tree = new Tree({ 'game.asm': game(1), 'game.sym': '00:0038 VBlank\n' });
    succeed(tree, 'build .');
    assert.equal(read(tree, 'game.sym.bak').toString(), '00:0038 VBlank\n');
  });

  it('gives game.sms and game.gg their own symbols', async () => {
    const tree = new Tree();
    const labels = async (rom: string) => (await tree.program(rom)).debug.labels.map(({ name }) => name);
    for (const round of [0, 2]) {
      for (const [index, rom] of ['game.sms', 'game.gg'].entries()) {
        tree.write({ 'game.asm': game(round + index) });
        assert.doesNotMatch(succeed(tree, `build game.asm -o ${rom}`, forgetful()).stderr, /copy/);
      }
      assert.deepEqual([await labels('game.sms'), await labels('game.gg')], [[`Label${round}`], [`Label${round + 1}`]]);
    }
    assert.ok(existsSync(tree.path('game.sym')) && existsSync(tree.path('game.gg.sym')));
  });

  it("refuses an asset's output over a hand-written file, and replaces its own", () => {
    const assets = [{ image: 'art.png', tiles: 'art.bin', definitions: 'art.inc' }];
    const tree = new Tree({ 'main.asm': game(1), 'art.png': picture(0), 'art.inc': '.define MINE 1\n' });
    tree.write({ 'mode4.json': JSON.stringify({ assets }) });
    const before = contents(tree);
    assert.match(mode4(tree, 'build .').stderr, /^art.inc:1:1: error: .*source file/m);
    assert.match(succeed(tree, 'run . --frames 1').stderr, /^mode4.json:1:\d+: warning: art.inc is a source file/);
    assert.deepEqual(contents(tree), before);

    rmSync(tree.path('art.inc'));
    succeed(tree, 'build .', forgetful());
    const elsewhere = forgetful();
    succeed(tree, 'build .', elsewhere);
    tree.write({ 'art.png': picture(1) });
    assert.equal(succeed(tree, 'build .', elsewhere).stderr, '');
  });
});
