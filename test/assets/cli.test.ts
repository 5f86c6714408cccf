import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compressGaiden } from '../../src/assets/compression/gaiden';
import { outputNameError } from '../../src/assets/output-formats';
import { mode4, succeed } from '../cli/support';
import { Tree } from '../project/support';
import { bmpOf, COLOURS, converted, indexed, noise, pngOf } from './support';

/** Four tiles: one, its mirror image, and the same two again. */
const DRAWING = indexed(16, 16, (x, y) => noise(Math.min(x, 15 - x), y % 8) % 4);

describe('mode4 tiles', () => {
  const files = { 'a.png': pngOf(DRAWING), 'b.BMP': bmpOf(DRAWING), 'odd.png': pngOf(indexed(9, 8, Number)) };
  const read = (tree: Tree, name: string) => [...readFileSync(tree.path(name))];

  it('refuses an extension that names a format which it cannot write', () => {
    const tree = new Tree(files);
    const { status, stderr } = mode4(tree, 'tiles a.png --tiles font.bin --tilemap font.lsbtilemap');
    assert.equal(status, 2);
    assert.match(stderr, /\.lsbtilemap, which names a format that Mode 4 cannot write.*\.bin/);
    assert.ok(!existsSync(tree.path('font.bin')));
    const foreign = '3bpp stmcompr aPLib zx1 ZX2.inc stc0compr stc4compr lsbtilemap soniccompr lz4 gz gif c';
    for (const ending of foreign.split(' ')) assert.ok(outputNameError('tiles', `a.${ending}`), ending);
    for (const ending of 'bin 4bpp chr pal psgcompr PSGcompr.inc zx7 inc zx1.bin 1bpp 2bpp.zx0 pscompr ZX0.inc'.split(
      ' ',
    )) {
      assert.equal(outputNameError('tiles', `a.${ending}`), undefined, ending);
    }
  });

  it('writes the files, and says what it made', () => {
    const tree = new Tree(files);
    const { stdout } = succeed(tree, 'tiles a.png --tiles out/t.psgcompr --tilemap m.bin --palette p');
    assert.match(stdout, /^a.png has 1 tile and 4 colours, in a map of 2 x 2.\n(Wrote .*\n){3}$/);
    assert.deepEqual(read(tree, 'out/t.psgcompr'), [...compressGaiden(converted(DRAWING).art.tiles)]);
    assert.deepEqual(read(tree, 'm.bin'), [0, 0, 0, 2, 0, 0, 0, 2]);
    assert.deepEqual(read(tree, 'p'), COLOURS.slice(0, 4));
  });

  it('takes every option', () => {
    const tree = new Tree(files);
    succeed(tree, 'tiles b.BMP --tilemap m.inc --no-mirror --tile-offset $100 --priority --sprite-palette');
    assert.match(readFileSync(tree.path('m.inc'), 'utf8'), /^;.*\n(\.dw \$1900,\$1901\n){2}$/);
    const palette = '--palette p --gg --full-palette --both-palettes --palette-from a.png';
    succeed(tree, `tiles b.BMP --tilemap m --no-dedupe --8x16 --definitions d.inc ${palette}`);
    assert.deepEqual(read(tree, 'm'), [0, 0, 2, 0, 1, 0, 3, 0]);
    assert.equal(read(tree, 'p').length, 64);
    assert.match(readFileSync(tree.path('d.inc'), 'utf8'), /^\.define B_TILE_COUNT 4$/m);
  });

  it('writes nothing when the picture, an output or the command line has an error', () => {
    const tree = new Tree(files);
    const cases: [call: string, status: number, message: RegExp][] = [
      ['odd.png --tiles t', 1, /^odd.png:1:1: error: The picture is 9 x 8 pixels/],
      ['gone.png --tiles t', 1, /^gone.png:1:1: error: Cannot read the picture: it does not exist/],
      ['a.png --tiles t --palette a.png/p', 1, /error: Cannot write this file/],
      ['a.png --tiles a.png', 2, /written over the picture/],
      ['a.png --tiles t --tile-offset -1', 2, /from 0 to 511/],
    ];
    for (const [call, status, message] of cases) {
      const result = mode4(tree, `tiles ${call}`);
      assert.match(result.stderr, message);
      assert.equal(result.status, status);
    }
    assert.deepEqual(readdirSync(tree.root).sort(), Object.keys(files));
  });

  it('has a companion command that says where the decompressors are', () => {
    assert.ok(existsSync(join(succeed(new Tree(), 'lib').stdout.trim(), 'mode4/zx7.asm')));
  });
});
