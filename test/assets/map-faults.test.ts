import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { deflateSync } from 'node:zlib';
import { convertMap } from '../../src/assets/maps/convert-map';
import type { MapOptions } from '../../src/assets/maps/options';
import { DEFAULT_OPTIONS } from '../../src/assets/pictures/options';
import { attempt } from '../../src/base/errors';
import { COLOURS, indexed, noise, pngOf, range, smsRgb } from './support';
import { convertMapFile, jsonOf, layer, mapOf, objects, ROCK, tileset, xmlOf, type Node } from './tiled';

const SMALL = mapOf(2, 2, [layer([1, 2, 3, 4])]);

const packed = (compression: string, bytes: Uint8Array) =>
  JSON.stringify(
    mapOf(2, 2, [layer([], { encoding: 'base64', compression, data: Buffer.from(bytes).toString('base64') })]),
  );

/** Each block repeats a byte 128 K times, under a header that asks for a window of 1 GB. */
const zstdBomb = Buffer.from([
  0x28,
  0xb5,
  0x2f,
  0xfd,
  0,
  0xa0,
  ...range(200).flatMap(() => [2, 0, 16, 0]),
  3,
  0,
  16,
  0,
]);

const withTile = (tile: Node) => ({ ...SMALL, tilesets: [tileset(8, { tiles: [{ id: 3, ...tile }] })] });

const FAULTS: [name: string, map: Node | string, said: RegExp, settings?: Node][] = [
  [
    'an unknown tile',
    mapOf(2, 2, [layer([1, 1, 99, 1])]),
    /tile at cell 0, 1 of layer 'Ground' is one that tileset 'Rock' no longer has/,
  ],
  ['a cell that is no number', xmlOf(SMALL).replace('3,4', '3,x'), /At cell 1, 1 of layer 'Ground', 'x' is not/],
  ['too few cells', mapOf(2, 2, [layer([1, 2, 3])]), /Layer 'Ground' has 3 cells, but its size is 2 x 2/],
  ['an isometric map', { ...SMALL, orientation: 'isometric' }, /'isometric'.*Orthogonal/],
  ['cells of 12 pixels', { ...SMALL, tilewidth: 12 }, /12 x 8 pixels, but each side must be 8, 16 or 32/],
  ['half a metatile', mapOf(3, 2, [layer(range(6))]), /not a whole number of metatiles of 2 x 2/, { layout: 'gslib' }],
  [
    'a missing tileset',
    { ...SMALL, tilesets: [{ firstgid: 1, source: 'gone.tsx' }] },
    /level.tmx: Cannot read the tileset .*gone.tsx/,
  ],
  [
    'a tileset that is a picture',
    { ...SMALL, tilesets: [{ firstgid: 1, source: 'rock.png' }] },
    /rock.png: This file is not a Tiled tileset/,
  ],
  ['a tileset for a map', xmlOf(tileset(), 'csv', 'tileset'), /not a Tiled map: it is a tileset/],
  ['an empty file', '', /it is empty/],
  ['XML that is cut short', xmlOf(SMALL).slice(0, -20), /XML is not valid at line 5/],
  ['JSON that is cut short', '{\n"width": 2,\n', /JSON is not valid at line 3/],
  ['a wrong attribute', mapOf(2, 2, [objects([{ x: 'left' }])]), /layer 'Things' \(object '1'\), "x" is 'left'/],
  [
    'a property that is no byte',
    withTile({ properties: { solid: 'ice' } }),
    /'solid' is 'ice' at cell 1, 1 of layer 'Ground'/,
    { properties: { solid: 's' } },
  ],
  ['an unknown layer', SMALL, /no layer 'Grund'.*Did you mean 'Ground'/, { layers: ['Grund'] }],
  ['an output over the map', SMALL, /would be written over the map/, { cells: 'level.tmx' }],
  ['GSLib by columns', SMALL, /GSLib takes its map by rows/, { layout: 'gslib', order: 'columns' }],
  [
    'too many metatiles',
    mapOf(20, 20, [layer(range(400).map((at) => 1 + (at % 64) + ((at >> 6) << 29)))]),
    /400 different metatiles.* cell 16, 12/,
  ],
  ['an absurd size', mapOf(1e6, 1e6, [layer([1])]), /1000000 x 1000000 cells, and the limit/],
  ['an absurd layer', mapOf(1, 1, [layer([1], { width: 1e9, height: 1e9 })]), /layers have \d+ cells, and the limit/],
  [
    'chunks that are far apart',
    mapOf(1, 1, [{ type: 'tilelayer', chunks: [0, 1e9].map((x) => ({ x, y: 0, width: 1, height: 1, data: [1] })) }], {
      infinite: true,
    }),
    /1000000001 x 1 cells/,
  ],
  ['entities', `<!DOCTYPE map [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>${xmlOf(SMALL)}`, /declares entities/],
  ['deep XML', `<map>${'<group>'.repeat(1e5)}`, /nested over 64 deep/],
  ['deep JSON', `{"layers":${'[{"a":'.repeat(1e5)}`, /nested too deeply/],
  [
    'a zlib bomb',
    packed('zlib', deflateSync(Buffer.alloc(1 << 24))),
    /zlib data that does not unpack to its 2 x 2 cells/,
  ],
  ['a zstd bomb', packed('zstd', zstdBomb), /zstd data that does not unpack/],
];

describe('a bad map', () => {
  for (const [name, map, expected, settings] of FAULTS) {
    it(`is refused for ${name}`, async () => {
      const { said } = await convertMapFile(map, settings);
      assert.match(said, /^error: /);
      assert.match(said, expected);
    });
  }

  it('has the colour or the tile that does not fit named by its cell and its picture', async () => {
    const colours = pngOf({ width: 24, height: 8, at: (x) => smsRgb(COLOURS[x]) });
    const { said, results } = await convertMapFile(mapOf(2, 2, [layer([1, 1, 2, 3])]), {}, { 'rock.png': colours });
    assert.match(said, /The map has 24 colours.* at cell 1, 1 of layer 'Ground' \(x 16, y 0 of rock.png\)/);
    assert.deepEqual(results[0].problems[0].at, { x: 8, y: 8 });
    const busy = { 'rock.png': pngOf(indexed(64, 64, (x, y) => noise(x, y) % 16)) };
    assert.match(
      (await convertMapFile(SMALL, { tileOffset: 510 }, busy)).said,
      /The map needs 4 tiles.* cell 0, 1 of layer/,
    );
  });

  it('gets a warning for each thing that the console cannot show', async () => {
    const layers = [
      layer([1, 2, 3, 4], { opacity: 0.5, parallaxx: 2 }),
      objects([
        {
          x: -1,
          y: 0,
          polygon: [
            { x: 0, y: 0 },
            { x: 4, y: 4 },
          ],
        },
      ]),
    ];
    const map = { ...SMALL, layers, tilesets: [tileset(8, { columns: 4, tiles: [{ id: 0, animation: [{}, {}] }] })] };
    const { said } = await convertMapFile(jsonOf(map));
    assert.doesNotMatch(said, /^error/m);
    for (const text of [
      'opacity and parallax',
      'saved with 4 columns',
      'Animated tiles',
      'Polygons',
      'outside the map',
    ]) {
      assert.ok(said.includes(text), text);
    }
  });

  it('never causes an internal error, whatever its values', () => {
    const things = objects([{ gid: 2, x: 1, y: 2, width: 8, height: 8, properties: { speed: 1 } }]);
    const picture = { type: 'imagelayer', image: 'rock.png', offsetx: 1, repeatx: true };
    const tilesets = [tileset(8, { margin: 0, tileoffset: { x: 0 }, tiles: [{ id: 1, properties: { solid: true } }] })];
    const map = mapOf(2, 2, [picture, layer([1, 2, 3, 4], { offsety: 0 }), things], { tilesets, infinite: false });
    const options: MapOptions = {
      art: DEFAULT_OPTIONS,
      order: 'rows',
      layout: 'plain',
      properties: ['solid'],
      namedMetatiles: [],
      hasObjects: true,
    };
    const rock = pngOf(ROCK);
    const odd = fc.constantFrom(
      '0',
      '1',
      '-1',
      '0.5',
      '1e300',
      '4294967296',
      '268435456',
      'null',
      'true',
      '""',
      '"x"',
      '[]',
      '{}',
      '{"toString":1}',
    );
    const edits = fc.array(fc.tuple(fc.nat(70), odd), { minLength: 1, maxLength: 2 });
    const property = fc.property(edits, fc.boolean(), (changes, isJson) => {
      const values = isJson ? /(?<=[:,[])("[^"]*"(?!:)|[\w.]+)/g : /"[^"]*"/g;
      let index = 0;
      const text = (isJson ? jsonOf(map) : xmlOf(map)).replace(values, (old) => {
        const value = new Map(changes).get(index++);
        return value === undefined ? old : isJson ? value : `"${value.replaceAll('"', '')}"`;
      });
      attempt(() =>
        convertMap(
          { path: '/a.tmx', bytes: Buffer.from(text), files: { find: () => undefined, read: () => rock } },
          options,
        ),
      );
    });
    fc.assert(property, { seed: 3, numRuns: 300 });
  });
});
