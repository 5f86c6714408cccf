import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { Disk } from '../../src/project/files/disk';
import { fileKey, isInside, isSameFile } from '../../src/project/files/identity';
import { FOLDER, gameTree } from './support/game';

describe('the identity of a file on Windows', () => {
  it('is the same for every spelling', () => {
    const tree = gameTree();
    const path = tree.path(`${FOLDER}/Code/Loop.inc`);
    const disk = new Disk();
    disk.list(tree.path(`${FOLDER}/Code`), 'file');
    const spellings = [path, path.toLowerCase(), path.toUpperCase(), path.replaceAll('\\', '/'), `\\\\?\\${path}`];
    for (const spelling of spellings) {
      assert.equal(fileKey(spelling), fileKey(path), spelling);
      assert.equal(disk.keyOf(spelling), fileKey(path), spelling);
      assert.ok(isInside(spelling, tree.root.toLowerCase()), spelling);
    }
    assert.ok(!isSameFile(path, tree.path(`${FOLDER}/Main.asm`)));
  });

  it('is the same before a file is written as after', () => {
    const tree = gameTree();
    const key = fileKey(tree.path('Out/Game.sms'));
    tree.write({ 'OUT/game.SMS': '' });
    assert.equal(fileKey(tree.path('out/GAME.sms')), key);
  });
});
