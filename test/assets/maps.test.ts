import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { source, utf16 } from '../project/support';
import { drawnByVdp, rgbOf } from './screen';
import { COLOURS, indexed, noise, pngOf, range, smsRgb } from './support';
import {
  convertMapFile,
  ENCODINGS,
  FLIP_X,
  FLIP_Y,
  jsonOf,
  layer,
  mapOf,
  objects,
  ROCK,
  SWAP,
  tileset,
  xmlOf,
  type Node,
} from './tiled';

const PRIORITY = 0x1000;

const solidTiles = (...ids: number[]) => ids.map((id) => ({ id, properties: { solid: true } }));

const SOLID = { properties: { solid: 'solid' } };

/** The value of the property `solid` in each cell. */
async function solidCells(map: Node, settings: Node = {}) {
  const { bytes, said } = await convertMapFile(map, { ...SOLID, ...settings });
  return { cells: bytes('cells').map((metatile) => bytes('solid')[metatile]), said };
}

describe('converting a map', () => {
  it('gives the map back on the VDP, whatever its form and the options', async () => {
    const gid = fc.tuple(fc.nat(4), fc.nat(7)).map(([tile, flips]) => tile && (tile | (flips << 29)) >>> 0);
    const cases = fc.record({
      size: fc.constantFrom(8, 16, 32),
      grids: fc.array(fc.array(gid, { minLength: 6, maxLength: 6 }), { minLength: 1, maxLength: 3 }),
      offset: fc.constantFrom([0, 0], [0, 0], [3, -5], [-8, 9]),
      encoding: fc.constantFrom(...ENCODINGS),
      gaps: fc.nat(2),
      tileOffset: fc.nat(100),
      ...Object.fromEntries(['isJson', 'isRgb', 'isSeparate', 'isKeyed'].map((name) => [name, fc.boolean()])),
      options: fc.record({ gg: fc.boolean(), mirror: fc.boolean(), dedupe: fc.boolean() }),
    }) as fc.Arbitrary<Node>;
    const property = fc.asyncProperty(cases, async (drawn) => {
      const { size, grids, offset, encoding, gaps, tileOffset, isJson, isRgb, isSeparate, isKeyed, options } = drawn;
      // Entry 0 is not drawn. Two tiles have none of it, and two have much.
      const sheet = (x: number, y: number) =>
        y < size + gaps ? 1 + (noise(x, y) % 15) : Math.max(0, (noise(x, y) % 24) - 8);
      const side = 2 * size + 3 * gaps;
      const alpha = (x: number, y: number) => (isKeyed || sheet(x, y) ? 255 : 0);
      const picture = isRgb
        ? pngOf(
            { width: side, height: side, at: (x, y) => [...smsRgb(COLOURS[sheet(x, y)]), alpha(x, y)] },
            { type: 6 },
          )
        : pngOf(indexed(side, side, sheet), { trns: isKeyed ? undefined : [0] });
      const transparentcolor = isKeyed ? `#${rgbOf(COLOURS[0]).toString(16).padStart(6, '0')}` : undefined;
      const tiles = tileset(size, { margin: gaps, spacing: gaps, transparentcolor });
      const write = isJson ? jsonOf : xmlOf;
      const upper = {
        type: 'group',
        offsetx: offset[0],
        offsety: offset[1],
        layers: grids.slice(1).map((each: number[]) => layer(each)),
      };
      const tilesets = [isSeparate ? { firstgid: 1, source: 'art/rock.tsx' } : tiles];
      const { file, said } = await convertMapFile(
        write(
          mapOf(3, 2, [layer(grids[0]), upper], { tilewidth: size, tilesets, backgroundcolor: '#ff0055' }),
          encoding,
        ),
        { ...options, tileOffset },
        { 'rock.png': picture, 'art/rock.tsx': write({ ...tiles, type: 'tileset', image: '../rock.png' }) },
      );
      assert.equal(said, '');

      const indexAt = (grid: number[], x: number, y: number) => {
        if (x < 0 || y < 0 || x >= 3 * size || y >= 2 * size) return 0;
        const cell = grid[Math.floor(y / size) * 3 + Math.floor(x / size)];
        const place = [cell & FLIP_X ? ~x : x, cell & FLIP_Y ? ~y : y].map((each) => each & (size - 1));
        const [across, down] = cell & SWAP ? place.reverse() : place;
        const tile = (cell & 7) - 1;
        return cell && sheet(gaps + (tile & 1) * (size + gaps) + across, gaps + (tile >> 1) * (size + gaps) + down);
      };
      const colourAt = (x: number, y: number) => {
        const stack = grids.map((grid: number[], at: number) =>
          at ? indexAt(grid, x - offset[0], y - offset[1]) : indexAt(grid, x, y),
        );
        const index = stack.findLast(Boolean);
        return index ? rgbOf(COLOURS[index]) : 0xff0055;
      };
      assert.deepEqual(
        drawnByVdp(file, { columns: (3 * size) / 8, rows: (2 * size) / 8 }, { ...options, tileOffset }),
        range(2 * size).map((y) => range(3 * size).map((x) => colourAt(x, y))),
      );
    });
    await fc.assert(property, { seed: 14, numRuns: 40 });
  });

  it('writes metatiles in reading order, and cells and the tilemap by rows or by columns', async () => {
    const map = mapOf(3, 2, [layer([2, 1, 2, 1 | FLIP_X, 2, 2])], { tilewidth: 16 });
    const rows = await convertMapFile(map);
    assert.deepEqual(rows.bytes('cells'), [0, 1, 0, 2, 0, 0]);
    assert.deepEqual(rows.words('metatiles'), [0, 1, 4, 5, 2, 3, 6, 7, 0x203, 0x202, 0x207, 0x206]);
    assert.deepEqual(rows.words('tilemap').slice(0, 12), [0, 1, 2, 3, 0, 1, 4, 5, 6, 7, 4, 5]);
    assert.deepEqual(rows.bytes('palette'), COLOURS.slice(0, 16));
    assert.deepEqual(rows.level.tileSources[5], {
      path: rows.tree.path('rock.png'),
      x: 24,
      y: 8,
      flips: 0,
      isLayered: false,
    });
    const columns = await convertMapFile(map, { order: 'Columns' });
    assert.deepEqual(columns.bytes('cells'), [0, 2, 1, 0, 0, 0]);
    assert.deepEqual(columns.words('tilemap').slice(0, 6), [0, 4, 0x203, 0x207, 1, 5]);
    assert.deepEqual(columns.file('metatiles'), rows.file('metatiles'));
  });

  it('gives the same files for an infinite map, for other encodings of text, and for old JSON', async () => {
    const tilesets = [tileset(8, { tiles: solidTiles(1) })];
    const finite = mapOf(3, 2, [layer([1, 0, 2, 0, 3, 0]), objects([{ type: 'é', x: 4, y: 5 }])], { tilesets });
    const chunks = [
      { x: -2, y: 4, width: 2, height: 3, data: [0, 0, 0, 1, 0, 0] },
      { x: 0, y: 5, width: 3, height: 2, data: [0, 2, 0, 3, 0, 0] },
    ];
    const layers = [{ type: 'tilelayer', chunks }, objects([{ type: 'é', x: -4, y: 45 }])];
    const infinite = mapOf(30, 20, layers, { tilesets, infinite: true });
    const old = {
      ...JSON.parse(jsonOf(finite)),
      type: undefined,
      tilesets: [tileset(8, { tileproperties: { 1: { Solid: 'true' } } })],
    };
    const all = async (map: string | Uint8Array) =>
      (await convertMapFile(map, SOLID)).graph.generatedFiles.map(({ data }) => data);
    const expected = await all(xmlOf(finite));
    assert.equal(expected.length, 8);
    const forms = [
      xmlOf(infinite, 'zlib'),
      jsonOf(infinite),
      JSON.stringify(old),
      utf16(xmlOf(finite).replaceAll('\n', '\r\n')),
    ];
    for (const form of forms) assert.deepEqual(await all(form), expected);
  });

  it('stands a large tile on its cell, and draws image layers and collections', async () => {
    const collection = {
      firstgid: 1,
      tilewidth: 16,
      tileheight: 16,
      tiles: [{ id: 4, image: 'rock.png', x: 8, y: 0, width: 16, height: 16 }],
    };
    const sky = { type: 'imagelayer', image: 'sky.png', repeatx: true, repeaty: true, offsetx: 3 };
    const files = { 'sky.png': pngOf(indexed(5, 3, (x, y) => x + y)) };
    const { file } = await convertMapFile(
      mapOf(3, 2, [sky, layer([0, 0, 0, 0, 5, 0])], { tilesets: [collection] }),
      {},
      files,
    );
    const index = (x: number, y: number) => (x < 8 ? ((x + 2) % 5) + (y % 3) : (ROCK.at(x, y) as number));
    assert.deepEqual(
      drawnByVdp(file, { columns: 3, rows: 2 }),
      range(16).map((y) => range(24).map((x) => rgbOf(COLOURS[index(x, y)]))),
    );
  });

  it('takes a property from the top tile that has it, and tells cells apart by it', async () => {
    const tiles = [...solidTiles(0), { id: 2, properties: { solid: false } }, { id: 3, properties: { solid: 200 } }];
    const layers = [layer([1, 1, 1, 2, 2]), layer([2, 3, 0, 4, 0])];
    assert.deepEqual(await solidCells(mapOf(5, 1, layers, { tilesets: [tileset(8, { tiles })] })), {
      cells: [1, 0, 1, 200, 0],
      said: '',
    });
  });

  it('takes collision from a layer that is not drawn, and says when it leaves a hidden one out', async () => {
    const withLayer = (more: Node, ...ids: number[]) =>
      solidCells(
        mapOf(3, 1, [layer([1, 1, 2]), layer([0, 3, 0], more)], {
          tilesets: [tileset(8, { tiles: solidTiles(...ids) })],
        }),
      );
    const marked = { cells: [0, 1, 0], said: '' };
    assert.deepEqual(await withLayer({ visible: false }, 2), marked);
    assert.deepEqual(await withLayer({ visible: false, name: 'Solid' }), marked);
    assert.deepEqual(await withLayer({ visible: false, properties: { solid: true } }), marked);
    assert.deepEqual(await withLayer({ properties: { draw: false } }, 1, 2), { cells: [0, 1, 1], said: '' });
    const draft = await withLayer({ visible: false, name: 'Draft' }, 1, 2);
    assert.deepEqual(draft.cells, [0, 0, 1]);
    assert.match(draft.said, /^warning: .*Hidden layer 'Draft' has tiles with the property 'solid'/);
    assert.match(
      (await withLayer({ properties: { sold: 1 } })).said,
      /No tile or layer has the property 'solid'.*Did you mean 'sold'/,
    );
  });

  it('uses only the layers that are visible, or else those listed', async () => {
    const map = mapOf(2, 1, [
      layer([1, 1]),
      { type: 'group', name: 'Old', visible: false, layers: [layer([0, 2], { name: 'A' })] },
    ]);
    assert.deepEqual((await convertMapFile(map)).bytes('cells'), [0, 0]);
    assert.deepEqual((await convertMapFile(map, { layers: ['ground', 'Old'] })).bytes('cells'), [0, 1]);
  });

  it('sets priority from a tile or a layer, but not under the empty part of a tile', async () => {
    const files = {
      'rock.png': pngOf(
        indexed(48, 16, (x) => (x < 40 ? 1 + (x >> 4) : 0)),
        { trns: [0] },
      ),
    };
    const tilesets = [tileset(16, { tiles: [{ id: 1, properties: { priority: true } }] })];
    const layers = [layer([1, 2, 1]), layer([0, 0, 3], { properties: { priority: true } })];
    const { words } = await convertMapFile(mapOf(3, 1, layers, { tilewidth: 16, tilesets }), {}, files);
    assert.deepEqual(words('tilemap').slice(0, 6), [0, 0, 1 | PRIORITY, 1 | PRIORITY, 2 | PRIORITY, 0]);
  });

  it("writes GSLib's tables, with priority and the spare bits from its layers", async () => {
    const layers = [
      layer([1, 2, 1, 2, 3, 4, 3, 4], { name: 'GSLTileLayer' }),
      layer([0, 0, 0, 81, 0, 0, 0, 0], { name: 'GSLPriorityLayer' }),
      layer([0, 0, 80, 80, 0, 0, 80, 80], { name: 'GSLCollisionLayer' }),
      layer([0, 0, 0, 0, 0, 0, 71, 0], { name: 'GSLMetaLayer' }),
    ];
    const tilesets = [tileset(), tileset(8, { firstgid: 65, image: 'not needed.png' })];
    const { bytes, words, said } = await convertMapFile(mapOf(4, 2, layers, { tilesets }), {
      layout: 'gslib',
      ...SOLID,
    });
    assert.equal(said, '');
    assert.deepEqual(words('metatiles'), [24, 0, 0, 0, 0, 1, 2, 3, 0, 1 | PRIORITY, 0xe002, 3]);
    assert.deepEqual(bytes('cells'), [2, 0, 2, 0, 1, 0, 32, 0, 16, 0, 26, 0, 1, 8, 16]);
    assert.deepEqual(bytes('solid'), [0, 0, 1]);
    const wide = await convertMapFile(mapOf(66, 2, [layer(range(132).map((at) => (at < 66 ? 1 + (at >> 1) : 1)))]), {
      layout: 'gslib',
    });
    assert.deepEqual(wide.bytes('cells').slice(-3), [0xf8, 0x01, 0x09]);
  });

  it('adds the metatiles that are named, even if the map lacks them', async () => {
    const tilesets = [
      tileset(8, {
        tiles: [
          { id: 0, type: 'Sky' },
          { id: 5, type: 'open door', properties: { solid: 2 } },
        ],
      }),
    ];
    const settings = { ...SOLID, namedMetatiles: ['open door', 'sky', 'empty'] };
    const { text, bytes } = await convertMapFile(mapOf(2, 1, [layer([2, 1])], { tilesets }), settings);
    assert.match(text('definitions'), /METATILE_COUNT 4\n.*LEVEL_METATILE_SKY 1\n.*_OPEN_DOOR 2\n.*_EMPTY 3\n/);
    assert.deepEqual(bytes('solid'), [0, 0, 2, 0]);
  });
});

describe('the objects of a map', () => {
  const tilesets = [tileset(8, { tiles: [{ id: 1, type: 'Bat', properties: { speed: 3 } }] })];
  const withObjects = (list: Node[], settings?: Node, files = {}) =>
    convertMapFile(
      mapOf(40, 8, [layer(range(320).fill(1)), objects(list)], { tilesets, properties: { time: 300 } }),
      settings,
      files,
    );

  it('become a table, from their top left corners, with properties from tiles and templates', async () => {
    const template =
      '<template><object type="door" width="16" height="24"><properties><property name="facing" value="right"/></properties></object></template>';
    const { bytes, text, said } = await withObjects(
      [
        { name: 'start', class: 'hero', x: 300, y: 20.6, properties: { facing: 'left', speed: -2 } },
        { gid: (2 | FLIP_X) >>> 0, x: 16, y: 40, width: 8, height: 8 },
        { template: 'door.tx', x: 1, y: 2 },
      ],
      {},
      { 'door.tx': template },
    );
    assert.equal(said, '');
    const records = [
      [3, 44, 1, 21, 0, 0, 0, 0, 0, 0, 1, 254],
      [1, 16, 0, 32, 0, 8, 0, 8, 0, 1, 0, 3],
      [2, 1, 0, 2, 0, 16, 0, 24, 0, 0, 2, 0],
    ];
    assert.deepEqual(bytes('objects'), [...records.flat(), 0]);
    for (const line of [
      'OBJECT_COUNT 3',
      'OBJECT_SIZE 12',
      'TYPE_HERO 3',
      'FACING_RIGHT 2',
      'START_X 300',
      'TIME 300',
      'WIDTH 320',
    ]) {
      assert.ok(text('definitions').includes(`.define LEVEL_${line}\n`), line);
    }
  });

  it('keep the numbers and the fields that are listed, in the order asked for', async () => {
    const list = [
      { type: 'coin', x: 9, y: 0, properties: { worth: 5, note: 0.5 } },
      { type: 'Bat', x: 2, y: 0 },
    ];
    const settings = { objectTypes: ['hero', 'coin', 'bat'], objectFields: { worth: 'word' }, objectOrder: 'x' };
    const { bytes, said } = await withObjects(list, settings);
    assert.equal(said, '');
    assert.deepEqual(bytes('objects'), [3, 2, ...range(10).fill(0), 2, 9, ...range(8).fill(0), 5, 0, 0]);
    assert.match(
      (await withObjects(list)).said,
      /^warning: .*'note' was left out .* '0.5' in object 1 of layer 'Things'/,
    );
    assert.match(
      (await withObjects(list, { objectTypes: ['coins', 'bat'] })).said,
      /^error: .*object 1 .* 'coin'.*Did you mean 'coins'/,
    );
  });

  it('have names that assemble, whatever the map calls them', async () => {
    const names = ['a\n.db 1', 'A .db 1', '*/ x', '色', 'x', 'db', '__proto__', '1'];
    const list = names.map((name) => ({
      name,
      type: name,
      x: 1,
      y: 1,
      properties: Object.fromEntries([[name, name]]),
    }));
    const { tree } = await withObjects(list, { definitions: 'level.inc' });
    tree.write({
      'main.asm': source('.include "level.inc"\n.db _sizeof_LevelObject, LEVEL_OBJECT_SIZE, LevelObject.y'),
    });
    assert.deepEqual(await tree.bytes('main.asm'), [18, 18, 3]);
  });
});
