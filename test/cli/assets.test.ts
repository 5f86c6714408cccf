import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { indexed, pngOf } from '../assets/support';
import { source, Tree } from '../project/support';
import { mode4, succeed } from './support';

describe('mode4 assets', () => {
  const picture = { image: 'a.png', tiles: 'out/a.zx0', palette: 'out/a.pal', definitions: 'out/a.h' };
  const files = { 'a.png': pngOf(indexed(16, 8, (x) => x >> 3)), 'mode4.json': JSON.stringify({ assets: [picture] }) };
  const read = (tree: Tree, name: string) => readFileSync(tree.path(name), 'latin1');

  it('writes what has changed, with a C header, in a project that has no program', () => {
    const tree = new Tree(files);
    assert.match(succeed(tree, 'assets').stdout, /^(Wrote out.a\.\w+ \(\d+ bytes\)\.\n){3}$/);
    assert.match(read(tree, 'out/a.h'), /^#define A_COLUMNS 2$/m);
    const { mtimeMs } = statSync(tree.path('out/a.pal'));
    tree.write({ 'a.png': pngOf(indexed(24, 8, (x) => (x >> 3) & 1)) });
    assert.match(succeed(tree, 'assets mode4.json').stdout, /^Wrote out.a\.h .*\n2 files are up to date\.\n$/);
    assert.equal(statSync(tree.path('out/a.pal')).mtimeMs, mtimeMs);
  });

  it('follows an assembly program that includes the .h file or is for a Game Gear, and ignores its errors', () => {
    const tree = new Tree({ ...files, 'game.gg.asm': source('.include "out/a.h"\njp Missing') });
    succeed(tree, 'assets');
    assert.match(read(tree, 'out/a.h'), /^\.define A_COLUMNS 2$/m);
    assert.equal(read(tree, 'out/a.pal').length, 4);
    assert.deepEqual(readdirSync(tree.root).sort(), ['a.png', 'game.gg.asm', 'mode4.json', 'out']);
  });

  it('writes nothing if an asset fails, or if an output would replace a header of the user', () => {
    const assets = [picture, { image: 'gone.png', tiles: 'b.bin' }];
    const cases: [Record<string, string>, RegExp][] = [
      [{ 'mode4.json': JSON.stringify({ assets }) }, /^mode4.json:1:\d+: error: gone.png: Cannot read/],
      [{ 'out/a.h': '#define MINE 1\n' }, /a\.h:1:1: error: Cannot write this file/],
    ];
    for (const [extra, message] of cases) {
      const tree = new Tree({ ...files, ...extra });
      const { status, stderr } = mode4(tree, 'assets');
      assert.match(stderr, message);
      assert.equal(status, 1);
      assert.throws(() => read(tree, 'out/a.pal'), /ENOENT/);
    }
    assert.match(mode4(new Tree(), 'assets').stderr, /Found no mode4.json/);
  });
});
