import assert from 'node:assert/strict';
import { existsSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { afterEach, describe, it } from 'mocha';
import { FileMap, FileSet } from '../../src/host/file-map';
import { host } from '../support/host';
import { Tree } from './support';

function linkedTree() {
  const tree = new Tree({ 'game/main.asm': 'nop', 'game/other.asm': 'nop' });
  symlinkSync(tree.path('game'), tree.path('door'), 'dir');
  symlinkSync('main.asm', tree.path('game/alias.asm'));
  return tree;
}

describe('the identity of a file', () => {
  afterEach(() => host.trust.restrictTo(undefined));

  it('is the same through links and dots, and differs between files', () => {
    const tree = linkedTree();
    const main = tree.path('game/main.asm');
    for (const name of ['door/main.asm', 'game/alias.asm', 'door/alias.asm']) {
      assert.ok(host.files.isSame(tree.path(name), main), name);
    }
    assert.ok(host.files.isSame(`${tree.root}/game/../game/./main.asm`, main));
    assert.ok(!host.files.isSame(tree.path('door/other.asm'), main));
  });

  it('is the same before the file exists, after it is written, and after a save by rename', () => {
    const tree = linkedTree();
    symlinkSync('Out/Game.sms', tree.path('game/latest.sms'));
    const key = host.files.keyOf(tree.path('door/Out/Game.sms'));
    assert.equal(host.files.keyOf(tree.path('game/latest.sms')), key);
    tree.write({ 'game/Out/Game.sms': 'old', 'game/Out/temporary': 'new' });
    assert.equal(host.files.keyOf(tree.path('game/Out/Game.sms')), key);
    renameSync(tree.path('game/Out/temporary'), tree.path('game/Out/Game.sms'));
    assert.equal(host.files.keyOf(tree.path('game/latest.sms')), key);
  });

  it('ignores letter case exactly where the disk does', () => {
    const tree = new Tree({ 'Main.asm': 'nop' });
    const diskIgnoresCase = existsSync(tree.path('main.asm'));
    assert.equal(host.files.isSame(tree.path('Main.asm'), tree.path('main.asm')), diskIgnoresCase);
    assert.equal(host.files.isSame(tree.path('New/A.inc'), tree.path('new/a.inc')), diskIgnoresCase);
  });

  it('ignores the form of accents, unless the disk holds a file in each form', () => {
    const [composed, decomposed] = ['NFC', 'NFD'].map((form) => 'Zoë/é.asm'.normalize(form));
    const tree = new Tree({ [decomposed]: 'nop' });
    const diskIgnoresForm = existsSync(tree.path(composed));
    assert.ok(host.files.isSame(tree.path(composed), tree.path(decomposed)));
    tree.write({ [composed]: 'halt' });
    assert.equal(host.files.isSame(tree.path(composed), tree.path(decomposed)), diskIgnoresForm);
  });

  it('is found for links that go round in a circle', () => {
    const tree = new Tree({ 'main.asm': 'nop' });
    symlinkSync('b', tree.path('a'));
    symlinkSync('a', tree.path('b'));
    assert.ok(!host.files.isSame(tree.path('a/main.asm'), tree.path('main.asm')));
  });

  it('does not follow links outside an untrusted workspace', () => {
    const tree = linkedTree();
    host.trust.restrictTo([tree.path('game')]);
    assert.ok(host.files.isSame(tree.path('game/alias.asm'), tree.path('game/main.asm')));
    assert.ok(!host.files.isSame(tree.path('door/main.asm'), tree.path('game/main.asm')));
  });

  it('decides what is inside a folder', () => {
    const tree = linkedTree();
    assert.ok(host.files.isInside(tree.path('door/new/a.inc'), tree.path('game')));
    assert.ok(host.files.isInside(tree.path('game'), tree.path('door')));
    assert.ok(!host.files.isInside(tree.path('game2/main.asm'), tree.path('door')));
  });

  it('keys a map and a set, which remember the spelling given', () => {
    const tree = linkedTree();
    const [main, alias] = [tree.path('game/main.asm'), tree.path('door/alias.asm')];
    const map = new FileMap([[main, 1]], host.files.keyOf).set(alias, 2);
    assert.deepEqual([[...map], map.get(main), map.spellingOf(main)], [[[alias, 2]], 2, alias]);
    assert.deepEqual([...new FileSet([main, alias], host.files.keyOf)], [main]);
    rmSync(tree.path('game/alias.asm'));
    assert.ok(map.delete(alias));
    assert.equal(map.size, 0);
  });
});
