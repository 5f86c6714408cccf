import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { deflateSync } from 'node:zlib';
import { decodePicture } from '../../src/assets/pictures/decode';
import { colourAt, rgba } from '../../src/assets/pictures/picture';
import { convertSprite } from '../../src/assets/sprites/convert';
import { DEFAULT_OPTIONS } from '../../src/assets/pictures/options';
import { attempt } from '../../src/base/errors';
import { asepriteOf, TILE_FLIPS, type AsepriteFile } from '../support/aseprite';
import { converted, indexed, noise, range } from './support';

const { palette } = indexed(1, 1, () => 0);
const row = (indexes: number[], more = {}) => ({ width: indexes.length, at: (x: number) => indexes[x], ...more });
const fileOf = (parts: Partial<AsepriteFile>) => asepriteOf({ width: 4, height: 1, palette, frames: [], ...parts });
const pixelsOf = (parts: Partial<AsepriteFile>) => [...decodePicture(fileOf(parts), 'all').pixels];

describe('an Aseprite file', () => {
  it('converts as a picture just like a PNG, in each form', () => {
    const drawing = indexed(16, 8, (x, y) => noise(x, y) % 16);
    const { at } = drawing;
    for (const form of [{}, { oldPalette: true }, { frames: [{ cels: [{ at, raw: true }] }] }]) {
      assert.deepEqual(
        converted(asepriteOf({ ...drawing, frames: [{ cels: [{ at }] }], ...form })),
        converted(drawing),
      );
    }
    const colour = (x: number, y: number) => palette![at(x, y) as number];
    const cels = [{ at: (x: number, y: number) => [...colour(x, y), 255] }];
    const rgb = converted({ width: 16, height: 8, at: colour });
    assert.deepEqual(converted(asepriteOf({ width: 16, height: 8, frames: [{ cels }] })), rgb);
  });

  it('says that a picture is only its first frame', () => {
    const frames = [1, 2].map((index) => ({ cels: [{ at: () => index }] }));
    const { art, said } = converted(fileOf({ width: 8, height: 8, frames }));
    assert.equal(art.palette.length, 2);
    assert.equal(said, 'warning: The file has 2 frames, and a picture is only the first.');
  });

  it('draws visible layers in order, and clips cels to the canvas', () => {
    const layers = [
      { name: 'back' },
      { name: 'hidden group', isGroup: true, hidden: true },
      { name: 'inside', depth: 1 },
      { name: 'photo', reference: true },
      { name: 'group', isGroup: true },
      { name: 'front', depth: 1 },
    ];
    const cels = [
      row([5, 0, 6, 7], { layer: 5, x: 1 }),
      row([1, 2, 3, 4], { x: -1 }),
      ...[2, 3].map((layer) => row([9, 9, 9, 9], { layer })),
    ];
    assert.deepEqual(pixelsOf({ layers, frames: [{ cels }] }), [2, 5, 4, 6]);
  });

  it('follows links and z-indexes, and keeps an empty frame', () => {
    const frames = [
      { cels: [row([1, 1]), row([2, 2], { layer: 1, x: 1 })] },
      { cels: [] },
      {
        cels: [
          { linkedTo: 0, zIndex: 1 },
          { layer: 1, linkedTo: 0, x: 1 },
        ],
      },
    ];
    const layers = [{ name: 'a' }, { name: 'b' }];
    assert.deepEqual(pixelsOf({ layers, frames }), [1, 2, 2, 0, 0, 0, 0, 0, 1, 1, 2, 0]);
  });

  it('has a transparent index, except over a background layer', () => {
    const alphas = (background: boolean) => {
      const parts = { transparentIndex: 3, layers: [{ name: 'a', background }], frames: [{ cels: [row([0, 3])] }] };
      const picture = decodePicture(fileOf(parts));
      return range(3).map((at) => colourAt(picture, at) >>> 24);
    };
    assert.deepEqual(alphas(false), [255, 0, 0]);
    assert.deepEqual(alphas(true), [255, 255, 255]);
  });

  it('blends by opacity and mode, in colour and in grey', () => {
    const over = (layer: object, cel = {}) => {
      const cels = [{ at: () => [200, 100, 0, 255] }, { layer: 1, at: () => [0, 51, 255, 255], ...cel }];
      return pixelsOf({ palette: undefined, layers: [{ name: 'a' }, { name: 'b', ...layer }], frames: [{ cels }] })[0];
    };
    assert.equal(over({ opacity: 51 }), rgba(160, 90, 51));
    assert.equal(over({}, { opacity: 51 }), rgba(160, 90, 51));
    assert.equal(over({ blendMode: 1 }), rgba(0, 20, 0));
    assert.equal(over({ blendMode: 16 }), rgba(200, 151, 255));
    assert.equal(pixelsOf({ depth: 16, frames: [{ cels: [{ at: () => [85, 255] }] }] })[0], rgba(85, 85, 85));
  });

  it('draws tilemap layers, with their flips', () => {
    const { x, y, diagonal } = TILE_FLIPS;
    const pixels = pixelsOf({
      width: 10,
      height: 2,
      tileset: { size: 2, count: 2, at: (column, line, tile) => tile * (1 + column + 2 * line) },
      layers: [{ name: 'map', isTilemap: true }],
      frames: [{ cels: [row([1, 1 | x, 1 | y, 1 | diagonal | x, 0], { height: 1 })] }],
    });
    assert.deepEqual(pixels, [1, 2, 2, 1, 3, 4, 3, 1, 0, 0, 3, 4, 4, 3, 1, 2, 4, 2, 0, 0]);
  });

  it('is refused when absurd, before its pixels are unpacked', () => {
    const packed = new Uint8Array(4);
    const refused = (parts: Partial<AsepriteFile>, message: RegExp) => assert.throws(() => pixelsOf(parts), message);
    refused({ width: 60000, height: 60000, frames: [{ cels: [] }] }, /60000 x 60000 pixels, which is too large/);
    refused({ width: 1024, height: 1024, frames: range(99).map(() => ({ cels: [] })) }, /99 frames of 1024 x 1024/);
    refused({ frames: [{ cels: [{ width: 65535, height: 65535, packed }] }] }, /visible cels have .* too large/);
    const linked = range(99).map(() => ({ cels: [{ linkedTo: 0 }] }));
    refused({ frames: [{ cels: [{ width: 2000, height: 2000, packed }] }, ...linked] }, /visible cels have/);
  });

  it('is refused when a cel unpacks to more than its size', () => {
    const packed = deflateSync(Buffer.alloc(1 << 20));
    assert.throws(() => pixelsOf({ frames: [{ cels: [{ packed }] }] }), /in frame 1 do not match its size/);
  });

  it('names the layer and frame that are damaged', () => {
    const frames = [{ cels: [] }, { cels: [{ packed: deflateSync(Buffer.of(1)) }] }];
    assert.throws(
      () => pixelsOf({ frames }),
      /pixels of layer 'Layer 1' in frame 2 do not match its size.*Save it again/,
    );
    assert.throws(() => decodePicture(fileOf({ frames }).subarray(0, -1)), /cut short in frame 2/);
  });

  it('gives a result or a clear error, however it is damaged', () => {
    const file = fileOf({
      width: 8,
      height: 8,
      layers: [{ name: 'a' }, { name: 'b', isTilemap: true }],
      tileset: { size: 2, count: 2, at: (x) => x },
      tags: [{ name: 'walk', from: 0, to: 1, direction: 2, repeats: 3 }],
      slices: [{ name: 'body', keys: [{ box: [1, 1, 4, 4], pivot: [1, 1] }] }],
      frames: [
        { cels: [{ at: (x) => x }, { layer: 1, width: 2, height: 2, at: () => 1 }] },
        { cels: [{ linkedTo: 0 }] },
      ],
    });
    // The canvas keeps its size, since a large one is slow rather than wrong.
    const edit = fc.tuple(
      fc.nat(file.length - 1).filter((at) => at < 8 || at > 11),
      fc.nat(255),
    );
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
      const damaged = Uint8Array.from(file);
      for (const [at, byte] of edits) damaged[at] = byte;
      assert.ok(attempt(() => convertSprite(damaged, DEFAULT_OPTIONS)));
    });
    fc.assert(property, { seed: 14, numRuns: 600 });
  });
});
