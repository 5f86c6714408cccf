import assert from 'node:assert/strict';
import { closeSync, constants, existsSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { describe, it } from 'mocha';
import { program } from '../adapter/support/program';
import { mode4, succeed } from '../cli/own-process';
import { Tree } from '../project/support';
import { FOLDER, gameTree, LOOP, MAIN } from './support/game';

/** libuv's UV_FS_O_EXLOCK: no other program may open the file, as with some emulators and editors. */
const EXCLUSIVELY = 0x10000000;

function whileOpen<T>(paths: string[], flags: number, action: () => T) {
  const descriptors = paths.map((path) => openSync(path, constants.O_RDONLY | flags));
  try {
    return action();
  } finally {
    for (const descriptor of descriptors) closeSync(descriptor);
  }
}

const temporariesIn = (folder: string) => readdirSync(folder).filter((name) => name.endsWith('.tmp'));

describe('the command on Windows', () => {
  it('makes, builds, tests and runs a new project', () => {
    const tree = new Tree();
    succeed(tree, 'new Zoë');
    succeed(tree, 'build ZOË');
    assert.match(succeed(tree, 'test .', { from: 'zoë' }).stdout, /[1-9]\d* passed/);
    succeed(tree, 'run zoë\\MAIN.ASM --frames 5 --screenshot Shots\\a.png');
    assert.ok(existsSync(tree.path('Shots/a.png')));
  });

  it('builds from an included file, and reports a fault at its path', () => {
    const tree = gameTree();
    tree.write({ [`${FOLDER}/Code/Loop.inc`]: `  call Missing\r\n${LOOP}` });
    const { status, stderr } = mode4(tree, 'build CODE\\loop.inc', { from: FOLDER.toLowerCase() });
    assert.equal(status, 1);
    assert.match(stderr, /^Code\\Loop\.inc:1:8: error/m);
    assert.doesNotMatch(stderr, /not a part/);
  });

  it('does not look for a program in the home folder, whatever the case of its drive', () => {
    const tree = new Tree({ 'Home/main.asm': program('.include "game/part.inc"'), 'Home/game/part.inc': 'nop\n' });
    const USERPROFILE = tree.path('Home').toLowerCase();
    assert.equal(mode4(tree, 'build Home\\game\\part.inc', { env: { USERPROFILE } }).status, 1);
    assert.deepEqual(readdirSync(tree.path('Home')).sort(), ['game', 'main.asm']);
    succeed(tree, 'build Home\\game\\part.inc');
  });

  it('writes no output over a source file that is named in another case', () => {
    const tree = gameTree();
    assert.notEqual(mode4(tree, 'run . --frames 1 --save-state MAIN.ASM', { from: FOLDER }).status, 0);
    assert.equal(readFileSync(tree.path(`${FOLDER}/Main.asm`), 'utf8'), MAIN);
  });
});

describe('writing a file that another program has open', () => {
  function builtAndEdited() {
    const tree = new Tree({ 'main.asm': program('Old: jr Old') });
    succeed(tree, 'build . -o game.sms');
    const outputs = ['game.sms', 'game.sym'].map((name) => tree.path(name));
    const read = () => outputs.map((path) => readFileSync(path));
    tree.write({ 'main.asm': program('New: nop\n jr New') });
    return { tree, outputs, read, before: read() };
  }

  it('replaces the ROM and its symbols', () => {
    const { tree, outputs, read, before } = builtAndEdited();
    whileOpen(outputs, 0, () => succeed(tree, 'build . -o game.sms'));
    const [rom, symbols] = read();
    assert.notDeepEqual(rom, before[0]);
    assert.match(String(symbols), / New\b/);
    assert.deepEqual(temporariesIn(tree.root), []);
  });

  it('changes neither of them if one is locked, and names it', () => {
    const { tree, outputs, read, before } = builtAndEdited();
    for (const [index, name] of [/game\.sms/, /game\.sym/].entries()) {
      const { status, stderr } = whileOpen([outputs[index]], EXCLUSIVELY, () => mode4(tree, 'build . -o game.sms'));
      assert.equal(status, 1);
      assert.match(stderr, name);
      assert.match(stderr, /another program/);
      assert.deepEqual(read(), before);
      assert.deepEqual(temporariesIn(tree.root), []);
    }
  });

  it('keeps the progress of a cartridge save', () => {
    const tree = new Tree({ 'main.asm': program(' ld a,8\n ld ($FFFC),a\n ld hl,$8000\n inc (hl)\n-: jr -') });
    const [run, save] = ['run . --frames 2 --sav game.sav', tree.path('game.sav')];
    succeed(tree, run);
    const [first] = readFileSync(save);
    whileOpen([save], 0, () => succeed(tree, run));
    assert.equal(readFileSync(save)[0], (first + 1) & 0xff);
  });
});
