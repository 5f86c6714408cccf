import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { BuildCache } from '../../src/project/build/build-cache';
import { drawnByVdp, rgbOf } from './screen';
import { COLOURS, indexed, pngOf, smsRgb } from './support';
import { convertAll, convertIn, FLIP_Y, jsonOf, layer, mapOf, ROCK, tileset, xmlOf, type Node } from './tiled';

describe('a shared tileset', () => {
  const member = (name: string, more: Node) => ({
    tileset: 'world',
    tiles: `${name}.tiles`,
    tilemap: `${name}.tilemap`,
    palette: `${name}.palette`,
    ...more,
  });

  it('holds each tile of its maps and pictures once, and the next asset follows it', async () => {
    const assets = [
      member('a', { map: 'a.tmx', tileOffset: 10 }),
      { image: 'c.png', tilemap: 'between', tileOffset: 'next' },
      member('b', { map: 'b.tmj' }),
      member('c', { image: 'c.png' }),
      { image: 'c.png', tilemap: 'after', tileOffset: 'next' },
    ];
    const { words, file, said } = await convertAll(assets, {
      'a.tmx': xmlOf(mapOf(2, 1, [layer([1, 2])])),
      'b.tmj': jsonOf(mapOf(2, 1, [layer([3, 2 | FLIP_Y])])),
      'c.png': pngOf({ ...ROCK, width: 32, height: 8 }),
    });
    assert.equal(said, '');
    const tilemaps = ['a.tilemap', 'b.tilemap', 'c.tilemap', 'between', 'after'].map(words);
    assert.deepEqual(tilemaps, [
      [10, 11],
      [12, 0x400 | 11],
      [10, 11, 12, 13],
      [14, 15, 16, 17],
      [18, 19, 20, 21],
    ]);
    assert.equal(file('a.tiles').length, 4 * 32);
    for (const name of ['b.tiles', 'c.tiles']) assert.deepEqual(file(name), file('a.tiles'));
  });

  it('pools the colours of RGB pictures, and names the one that does not fit', async () => {
    const stripes = (first: number) => pngOf({ width: 8, height: 8, at: (x) => smsRgb(COLOURS[first + x]) });
    const assets = [member('a', { image: 'a.png' }), member('b', { map: 'b.tmx' })];
    const files = { 'a.png': stripes(0), 'b.tmx': xmlOf(mapOf(1, 1, [layer([1])])), 'rock.png': stripes(6) };
    const { file, bytes } = await convertAll(assets, files);
    assert.deepEqual(bytes('a.palette'), COLOURS.slice(0, 14));
    const screen = drawnByVdp((kind) => file(kind === 'tilemap' ? 'b.tilemap' : `a.${kind}`), { columns: 1, rows: 1 });
    assert.deepEqual(screen[0], COLOURS.slice(6, 14).map(rgbOf));
    const { said } = await convertAll([member('c', { image: 'c.png' }), ...assets], { ...files, 'c.png': stripes(20) });
    assert.match(said, /^error: b.tmx: .* 22 colours.* at cell 0, 0 of layer 'Ground' \(x 2, y 0 of rock.png\)/);
    assert.match((await convertAll([assets[0], { ...assets[1], tileOffset: 5 }], files)).said, /"tileOffset" differs/);
  });

  it('is not converted again until a map, a tileset or a picture changes', async () => {
    const map = mapOf(1, 1, [layer([1])], { tilesets: [{ firstgid: 1, source: 'Rock.TSX' }] });
    const assets = [member('a', { map: 'a.tmx' }), member('b', { image: 'b.png' })];
    const files = {
      'a.tmx': xmlOf(map),
      'rock.tsx': xmlOf(tileset(), 'csv', 'tileset'),
      'b.png': pngOf(indexed(8, 8, () => 1)),
    };
    const { tree, graph } = await convertAll(assets, files);
    assert.deepEqual(graph.inputs.map((path) => tree.name(path)).sort(), ['a.tmx', 'b.png', 'rock.png', 'rock.tsx']);
    const cache = new BuildCache();
    const [first, second] = [await convertIn(tree, cache), await convertIn(tree, cache)];
    assert.ok(first.results.every((result, index) => result === second.results[index]));
    tree.write({ 'rock.png': files['b.png'] });
    assert.deepEqual([first.words('b.tilemap'), (await convertIn(tree, cache)).words('b.tilemap')], [[1], [0]]);
  });
});
