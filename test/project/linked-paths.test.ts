// Finding and building a program when its files are reached by more than one path.
import assert from 'node:assert/strict';
import fs, { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { mock } from 'node:test';
import { afterEach, describe, it } from 'mocha';
import { Spellings } from '../../src/host/spellings';
import { Disk } from '../../src/project/disk';
import { findEntries } from '../../src/project/search/entries';
import { ProgramLoader } from '../../src/project/loader';
import { findTestFiles } from '../../src/project/testing/find-tests';
import { host } from '../support/host';
import { source, Tree } from './support';

const link = (tree: Tree, name: string, target: string) => symlinkSync(tree.path(target), tree.path(name));

function game() {
  const tree = new Tree({
    'real/game/main.asm': source('.include "code/Part.inc"'),
    'real/game/code/Part.inc': 'nop\n',
    'real/game/tests/a.test.asm': '',
  });
  link(tree, 'door', 'real/game');
  return tree;
}

describe('a program reached by several paths', () => {
  afterEach(() => mock.restoreAll());

  it('is found from an included file, whichever path the working folder has', async () => {
    const tree = game();
    const request = { program: tree.path('real/game/code/Part.inc'), cwd: tree.path('door') };
    const { program, diagnostics } = await new ProgramLoader(host).load({ ...request, searchRoot: tree.path('door') });
    assert.equal(program?.entry, tree.path('real/game/main.asm'));
    assert.ok(!diagnostics.some(({ code }) => code === 'not-included'));
  });

  it('is found from a file that it includes by another path', async () => {
    const tree = game();
    link(tree, 'real/game/lib', 'real/game/code');
    link(tree, 'real/game/alias.inc', 'real/game/code/Part.inc');
    for (const name of ['lib/Part.inc', 'alias.inc']) {
      assert.deepEqual(await findEntries(host, tree.path(`door/${name}`)), [tree.path('door/main.asm')], name);
    }
  });

  it('is one program, and its tests run once', async () => {
    const tree = game();
    link(tree, 'real/game/other.asm', 'real/game/main.asm');
    assert.deepEqual(await findEntries(host, tree.path('door')), [tree.path('door/main.asm')]);
    assert.equal(findTestFiles(host, [tree.path('door'), tree.path('real/game')]).files.length, 1);
  });

  it('is not looked for above the workspace, when a link leads into that', async () => {
    const tree = new Tree({ 'main.asm': source('.include "inner/part.inc"'), 'real/game/code/part.inc': 'nop\n' });
    link(tree, 'inner', 'real/game/code');
    const part = tree.path('inner/part.inc');
    assert.deepEqual(await findEntries(host, part, tree.path('real/game')), [part]);
  });

  it('is not looked for in the home folder, however that is spelt', async () => {
    const tree = new Tree({ 'home/main.asm': source('.include "game/part.inc"'), 'home/game/part.inc': 'nop\n' });
    link(tree, 'door', 'home');
    const part = tree.path('home/game/part.inc');
    assert.deepEqual(await findEntries(host, part), [tree.path('home/main.asm')]);
    const variable = process.platform === 'win32' ? 'USERPROFILE' : 'HOME';
    const home = process.env[variable];
    process.env[variable] = tree.path('door');
    try {
      assert.deepEqual(await findEntries(host, part), [part]);
    } finally {
      if (home === undefined) delete process.env[variable];
      else process.env[variable] = home;
    }
  });

  it('has its files named from the folder in messages', () => {
    const tree = game();
    assert.equal(
      host.files.shortPath(tree.path('door/code/Part.inc'), tree.path('real/game')),
      join('code', 'Part.inc'),
    );
    assert.equal(host.files.shortPath(tree.path('real/game'), tree.path('door')), '.');
  });

  it('is read from unsaved text that was given under another path', () => {
    const tree = game();
    const disk = new Disk(host, undefined, [[tree.path('door/code/Part.inc'), Buffer.from('halt')]]);
    assert.equal(String(disk.read(disk.find(tree.path('real/game'), 'CODE/part.inc')!)), 'halt');
  });

  it("has its files spelt in the client's way", () => {
    const tree = game();
    link(tree, 'side', 'real/game/code');
    const spellings = new Spellings(host);
    spellings.addFile(tree.path('side/Part.inc'));
    assert.equal(spellings.of(tree.path('real/game/code/new.inc')), tree.path('side/new.inc'));
    spellings.addRoot(tree.path('door'));
    assert.equal(spellings.of(tree.path('real/game/code/new.inc')), tree.path('door/code/new.inc'));
    assert.equal(spellings.of(tree.path('real/game/code/Part.inc')), tree.path('side/Part.inc'));
  });

  it('costs a look at each folder, not at each file', () => {
    const names = Array.from({ length: 300 }, (_, index) => `Part${index}.inc`);
    const tree = new Tree(Object.fromEntries(names.map((name) => [name, ''])));
    const disk = new Disk(host);
    const files = disk.list(tree.root, 'file');
    const looks = mock.method(fs.realpathSync, 'native');
    const keys = files.map(disk.keyOf);
    assert.equal(looks.mock.callCount(), 2);
    assert.deepEqual(keys, files.map(host.files.keyOf));
  });
});

describe('in OneDrive, where a listing calls every entry a link', () => {
  afterEach(() => mock.restoreAll());

  it('programs and tests are found in subfolders, and real links are still passed over', async () => {
    const tree = game();
    link(tree, 'real/game/round', 'real');
    const list = fs.readdirSync as any;
    const asLink = { isSymbolicLink: () => true, isDirectory: () => false, isFile: () => false };
    const listings = mock.method(fs, 'readdirSync', (folder: string, options: any) =>
      list(folder, options).map((entry: any) => (options?.withFileTypes ? Object.assign(entry, asLink) : entry)),
    );
    assert.deepEqual(await findEntries(host, tree.path('real')), [tree.path('real/game/main.asm')]);
    assert.deepEqual(findTestFiles(host, [tree.path('real')]).files, [tree.path('real/game/tests/a.test.asm')]);
    assert.ok(listings.mock.callCount() > 0);
  });
});
