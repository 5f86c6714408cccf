import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { Disk } from '../../src/project/disk';
import { host } from '../support/host';
import { FOLDER, gameTree } from './support/game';

describe('the identity of a file on Windows', () => {
  it('is the same for every spelling', () => {
    const tree = gameTree();
    const path = tree.path(`${FOLDER}/Code/Loop.inc`);
    const disk = new Disk(host);
    disk.list(tree.path(`${FOLDER}/Code`), 'file');
    const spellings = [path, path.toLowerCase(), path.toUpperCase(), path.replaceAll('\\', '/'), `\\\\?\\${path}`];
    for (const spelling of spellings) {
      assert.equal(host.files.keyOf(spelling), host.files.keyOf(path), spelling);
      assert.equal(disk.keyOf(spelling), host.files.keyOf(path), spelling);
      assert.ok(host.files.isInside(spelling, tree.root.toLowerCase()), spelling);
    }
    assert.ok(!host.files.isSame(path, tree.path(`${FOLDER}/Main.asm`)));
  });

  it('is the same before a file is written as after', () => {
    const tree = gameTree();
    const key = host.files.keyOf(tree.path('Out/Game.sms'));
    tree.write({ 'OUT/game.SMS': '' });
    assert.equal(host.files.keyOf(tree.path('out/GAME.sms')), key);
  });
});
