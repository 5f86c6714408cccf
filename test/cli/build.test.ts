import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, it } from 'mocha';
import { version } from '../../package.json';
import { bootableRom, source, Tree } from '../project/support';
import * as ownProcess from './own-process';
import { mode4, succeed } from './support';

const start = (tree: Tree, name: string, count: number) => [...readFileSync(tree.path(name)).subarray(0, count)];

describe('mode4 build', () => {
  it('writes the ROM and its symbols, with definitions and include folders', () => {
    const tree = new Tree({
      'a.asm': source('Start: .db A1, B1, C1\n.include "x.inc"\n.print "hello"'),
      'lib/x.inc': '.db 9',
    });
    const { stdout, stderr } = succeed(tree, 'build a.asm -D A1 -DB1=$10 -D C1=hi -I none -Ilib -o out/b.sms');
    assert.match(stdout, /^hello\nBuilt out.b.sms \(32768 bytes\) from a.asm.\n$/);
    assert.equal(stderr, '');
    assert.deepEqual(start(tree, 'out/b.sms', 5), [0, 16, 104, 105, 9]);
    assert.match(readFileSync(tree.path('out/b.sym'), 'utf8'), /00:0000 Start[^]* \.\.\/lib\/x.inc[^]*addr-to-line/);
  });

  it('discards, keeps the old precedence and reports free space when asked', () => {
    const tree = new Tree({ 'a.asm': source('.db 1<<2+1\n.section "s"\nS: .db 9\n.ends') });
    assert.match(succeed(tree, 'build .').stderr, /^a.asm:13:\d+: warning: /);
    assert.deepEqual(start(tree, 'a.sms', 2), [8, 9]);
    assert.match(
      succeed(tree, 'build . --discard-unused --old-precedence --free-space').stdout,
      /ROM bank 0 .* 32767 /,
    );
    assert.deepEqual(start(tree, 'a.sms', 2), [5, 0]);
  });

  it('says what it took from a build script, and gives the same ROM from any folder', () => {
    const tree = new Tree({
      'game/src/a.asm': source('.include "src/x.inc"\n.section "s"\nS: .db 9\n.ends'),
      'game/src/x.inc': '.db N',
      'game/build.bat': 'wla-z80 -D N=4 -o a.o src\\a.asm\nwlalink -d link a.sms',
    });
    assert.match(succeed(tree, 'build game').stdout, /with -D N=4 --discard-unused as in game.build.bat/);
    assert.deepEqual(start(tree, 'game/src/a.sms', 2), [4, 0]);
    succeed(tree, 'build x.inc --no-discard-unused', { from: 'game/src' });
    assert.deepEqual(start(tree, 'game/src/a.sms', 2), [4, 9]);
  });

  it('dates an SDSC tag by SOURCE_DATE_EPOCH, in UTC', () => {
    const tree = new Tree({ 'a.asm': source('nop\n.sdsctag 1.0, "a", "b", "c"') });
    ownProcess.succeed(tree, 'build a.asm', { env: { SOURCE_DATE_EPOCH: '1710545400', TZ: 'Asia/Tokyo' } });
    assert.equal(readFileSync(tree.path('a.sms')).toString('hex', 0x7fe6, 0x7fea), '15032420');
    assert.match(mode4(tree, 'build a.asm', { env: { SOURCE_DATE_EPOCH: 'soon' } }).stderr, /error: SOURCE_DATE_EPOCH/);
  });

  it('reports every error with its place and notes, exits with 1 and writes nothing', () => {
    const tree = new Tree({ 'a.asm': source('.include "x.inc"\n  jp Nowhere'), 'x.inc': '  ld a,(1\n.fail "\x1b[2J"' });
    const { status, stdout, stderr } = mode4(tree, 'build a.asm');
    assert.deepEqual([status, stdout], [1, '']);
    assert.match(stderr, /^x.inc:1:\d+: error: .*\na.asm:13:\d+: note: /m);
    assert.ok(!stderr.includes('\x1b'));
    assert.deepEqual(readdirSync(tree.root), ['a.asm', 'x.inc']);
  });

  it('exits with 1 for a missing program, a ROM and an unwritable output', () => {
    const tree = new Tree({ 'a.asm': source('nop'), 'r.sms': bootableRom() });
    for (const [command, expected] of [
      ['build b.asm', /^b.asm:1:1: error: .*does not exist/],
      ['build r.sms', /^r.sms:1:1: error: .*nothing to build/],
      ['build a.asm -o r.sms/a.sms', /^r.sms.a.sms:1:1: error: Cannot write/],
    ] as const) {
      const { status, stderr } = mode4(tree, command);
      assert.equal(status, 1);
      assert.match(stderr, expected);
    }
  });
});

describe('mode4', () => {
  it('exits with 2 when the call is wrong', () => {
    const tree = new Tree({ 'a.asm': source('nop') });
    const run = [
      '',
      '--frames -1',
      '--frames 1.5',
      '--frames 1 --model nes',
      '--frames 1 --dump rom=x',
      '--frames 9999999 --wav x',
    ];
    for (const command of [
      '',
      'bild a.asm',
      'build a.asm b.asm',
      'build a.asm -D =1',
      ...run.map((flags) => `run a.asm ${flags}`),
    ]) {
      const { status, stdout, stderr } = mode4(tree, command);
      assert.deepEqual([status, stdout], [2, ''], command);
      assert.match(stderr, command ? /^mode4: error: /m : /^Usage: mode4/);
    }
  });

  it('gives its version and its help', () => {
    assert.equal(succeed(new Tree(), '--version').stdout, `${version}\n`);
    assert.match(succeed(new Tree(), 'run --help').stdout, /--screenshot <png>/);
  });
});

describe('mode4 new', () => {
  it('makes a project that builds and runs without a warning, and replaces nothing', () => {
    const tree = new Tree();
    succeed(tree, 'new games/first');
    assert.equal(succeed(tree, 'run games/first --frames 10').stderr, '');
    tree.write({ 'games/first/main.asm': 'mine' });
    const again = mode4(tree, 'new games/first');
    assert.equal(again.status, 1);
    assert.match(again.stderr, /error: .*already holds/);
    assert.equal(readFileSync(tree.path('games/first/main.asm'), 'utf8'), 'mine');
  });

  it('makes a project that builds, runs and passes its tests from its own folder, with no argument', () => {
    const tree = new Tree();
    succeed(tree, 'new game');
    assert.match(succeed(tree, 'build', { from: 'game' }).stdout, /Built main.sms/);
    succeed(tree, 'run --frames 30 --dump ram=ram.bin', { from: 'game' });
    assert.deepEqual([...readFileSync(tree.path('game/ram.bin')).subarray(0, 2)], [120, 88]);
    assert.match(succeed(tree, 'test', { from: 'game' }).stdout, /[1-9]\d* passed, 0 failed/);
    assert.equal(JSON.parse(readFileSync(tree.path('game/mode4.json'), 'utf8')).entry, 'main.asm');
    assert.match(readFileSync(tree.path('game/.gitignore'), 'utf8'), /^\*\.sms$/m);
  });

  it("keeps a folder's own .gitignore, and says so", () => {
    const tree = new Tree({ 'game/.gitignore': 'mine' });
    assert.match(succeed(tree, 'new game').stdout, /Kept the folder's own \.gitignore/);
    assert.equal(readFileSync(tree.path('game/.gitignore'), 'utf8'), 'mine');
  });
});
