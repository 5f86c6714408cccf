import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import type { Art } from '../../src/assets/pictures/convert';
import { DEFAULT_OPTIONS } from '../../src/assets/pictures/options';
import { outputFile } from '../../src/assets/pictures/outputs';
import { paletteOf } from '../../src/assets/pictures/palette';
import { drawnByVdp } from './screen';
import { bmpOf, COLOURS, converted, decoded, indexed, noise, pngOf, range, smsRgb, type Drawing } from './support';

const bytesOf = (art: Art, kind: 'tiles' | 'tilemap' | 'palette') => outputFile(art, kind, 'a.bin', 'a.png');

const onScreen = (art: Art) => drawnByVdp((kind) => bytesOf(art, kind), art, art.options);

const rgbDrawing = (width: number, height: number, at: (x: number, y: number) => number): Drawing => ({
  width,
  height,
  at: (x, y) => smsRgb(COLOURS[at(x, y)]),
});

/** Every tile differs from every other, however it is flipped. */
const busy = (width: number, height: number) => indexed(width, height, (x, y) => noise(x, y) % 16);

describe('converting a picture', () => {
  it('gives the picture back on the VDP, whatever its form and the options', () => {
    const switches = ['dedupe', 'mirror', '8x16', 'gg', 'spritePalette', 'priority', 'fullPalette', 'bothPalettes'];
    const cases = fc.record({
      options: fc.record(Object.fromEntries(switches.map((name) => [name, fc.boolean()]))),
      tileOffset: fc.nat(200).map((half) => half * 2),
      columns: fc.integer({ min: 1, max: 5 }),
      rows: fc.constantFrom(2, 4),
      motifs: fc.array(fc.nat(23), { minLength: 20, maxLength: 20 }),
      levels: fc.array(fc.nat(0xfff), { minLength: 32, maxLength: 32 }),
      form: fc.constantFrom('png', 'interlaced', 'rgb', 'bmp'),
    });
    const property = fc.property(cases, ({ options, tileOffset, columns, rows, motifs, levels, form }) => {
      const bothPalettes = options.bothPalettes && !options.spritePalette && form !== 'rgb';
      const palette = levels.map((value) =>
        options.gg ? [0, 4, 8].map((at) => ((value >> at) & 15) * 17) : smsRgb(value),
      );
      // A few motifs, each in four flips and two palettes, so that tiles repeat.
      const at = (x: number, y: number) => {
        const motif = motifs[(y >> 3) * columns + (x >> 3)];
        const colour = noise(((x & 7) ^ (motif & 1 ? 7 : 0)) + (motif & 24), (y & 7) ^ (motif & 2 ? 7 : 0)) % 16;
        return colour + (bothPalettes && motif & 4 ? 16 : 0);
      };
      const drawing = { width: columns * 8, height: rows * 8, at, palette };
      let file = form === 'bmp' ? bmpOf(drawing) : pngOf(drawing, { interlaced: form === 'interlaced' });
      if (form === 'rgb') file = pngOf({ ...drawing, palette: undefined, at: (x, y) => palette[at(x, y)] });
      const { art, said } = converted(file, { ...options, tileOffset, bothPalettes });
      assert.equal(said, '');
      const rgb = (x: number, y: number) => palette[at(x, y)].reduce((sum, level) => sum * 256 + level);
      assert.deepEqual(
        onScreen(art),
        range(rows * 8).map((y) => range(columns * 8).map((x) => rgb(x, y))),
      );
    });
    fc.assert(property, { seed: 7, numRuns: 80 });
  });

  const corners = ['0,0', '15,0', '16,7', '31,7', '32,0'];
  const dots = indexed(40, 8, (x, y) => (corners.includes(`${x},${y}`) ? 5 : 0));

  it('lays out planes, entries and colours as BMP2Tile does', () => {
    const { art } = converted(dots, { tileOffset: 0x101, priority: true, spritePalette: true });
    assert.deepEqual([...bytesOf(art, 'tiles')], [0x80, 0, 0x80, 0, ...new Array(28).fill(0)]);
    assert.deepEqual([...bytesOf(art, 'tilemap')], [1, 0x19, 1, 0x1b, 1, 0x1d, 1, 0x1f, 1, 0x19]);
    assert.deepEqual([...bytesOf(art, 'palette')], COLOURS.slice(0, 6));
    assert.deepEqual(converted(dots, { fullPalette: true }).art.palette, COLOURS.slice(0, 16));
  });

  it('keeps mirrors or all repeats when asked', () => {
    assert.deepEqual([...converted(dots, { mirror: false }).art.tilemap], [0, 1, 2, 3, 0]);
    assert.deepEqual([...converted(dots, { dedupe: false }).art.tilemap], [0, 1, 2, 3, 4]);
  });

  it('keeps the halves of a tall sprite together, and never flips one', () => {
    assert.deepEqual([...converted(busy(16, 32), { '8x16': true }).art.tilemap], [0, 2, 1, 3, 4, 6, 5, 7]);
    const sprites = indexed(24, 16, (x, y) => (y === 0 && [0, 15, 16].includes(x) ? 1 : 0));
    assert.deepEqual([...converted(sprites, { '8x16': true }).art.tilemap], [0, 2, 0, 1, 3, 1]);
    assert.match(converted(sprites, { '8x16': true, tileOffset: 3 }).said, /^warning: .* starts at an even tile/);
  });

  it("knows the levels of other emulators' screenshots", () => {
    const greys = [0, 85, 170, 255, 0, 65, 130, 195, 0, 57, 123, 189].map((level) => [level, level, level]);
    const { art } = converted({ width: 16, height: 8, at: (x) => x % 12, palette: greys });
    assert.deepEqual(
      art.palette,
      range(12).map((at) => (at % 4) * 0x15),
    );
  });

  it('numbers direct colours as they appear, after transparent', () => {
    const pixels = [
      [255, 0, 0, 255],
      [9, 9, 9, 0],
      [0, 0, 0, 255],
      [200, 1, 1, 0],
    ];
    const { art, said } = converted(pngOf({ width: 8, height: 8, at: (x) => pixels[x % 4] }, { type: 6 }));
    assert.deepEqual([art.palette, [...art.tiles.subarray(0, 4)], said], [[0, 3, 0], [0x88, 0x22, 0, 0], '']);
  });

  it('renumbers a few colours from a long palette, in its order', () => {
    const { art, said } = converted(indexed(8, 8, (x) => [200, 7, 40][x % 3], 256));
    assert.deepEqual(art.palette, [COLOURS[7], COLOURS[40], COLOURS[200 % 64]]);
    assert.match(said, /^warning: The picture uses palette entry 200 at x 0, y 0/);
    assert.equal(converted(indexed(8, 8, () => 19, 32)).art.palette[3], COLOURS[19]);
  });

  it("matches another picture's palette", () => {
    const sharedPalette = paletteOf(decoded(pngOf(dots)), DEFAULT_OPTIONS, []);
    const at = (x: number, y: number) => noise(x, y) % 16;
    assert.deepEqual(converted(rgbDrawing(8, 8, at), {}, { sharedPalette }).art, converted(busy(8, 8)).art);
    const { said } = converted(
      rgbDrawing(24, 8, (x) => Math.min(x, 17)),
      {},
      { sharedPalette },
    );
    assert.match(said, /^error: The picture has 2 colours that the shared palette lacks\. .* at x 16, y 0/);
  });

  it('moves a tile to the palette that has all its colours, or says that none has', () => {
    const drawing = indexed(24, 8, (x) => (x % 2 ? 17 : x >> 3), 32);
    drawing.palette![20] = drawing.palette![0];
    const { said, problems } = converted(drawing, { bothPalettes: true });
    assert.match(said, /^error: The picture has 2 tiles with colours from both palettes, the first at x 8, y 0/);
    assert.deepEqual(problems[0].cells, [1, 2]);
    const { art } = converted({ ...drawing, width: 8 }, { bothPalettes: true });
    assert.deepEqual([art.tilemap[0], ...art.tiles.subarray(0, 4)], [0x800, 0x55, 0, 0xaa, 0]);
  });
});

describe('the diagnostics of a conversion', () => {
  it('counts too many colours, and places the first', () => {
    const at = (x: number, y: number) => (y === 9 && x > 20 ? x - 5 : x % 16);
    for (const drawing of [rgbDrawing(24, 16, at), indexed(24, 16, at, 32)]) {
      const { said, problems } = converted(drawing);
      assert.match(said, /^error: The picture has 19 colours, and there is room for 16\. .* #555555, at x 21, y 9\.$/);
      assert.deepEqual(problems[0].cells, [5]);
    }
  });

  it('counts too many tiles, and places the first', () => {
    assert.match(converted(busy(256, 192)).said, /^error: The picture needs 768 tiles, .* 512.* at x 0, y 128\.$/);
    assert.match(converted(busy(32, 8), { tileOffset: 510 }).said, /^error: .* from tile 510 on.* at x 16, y 0\.$/);
    assert.match(converted(busy(32, 8), { tileOffset: 445 }).said, /^warning: .* from 448 on .* at x 24, y 0\.$/);
    assert.equal(converted(busy(32, 8), { tileOffset: 444 }).said, '');
    assert.match(converted(busy(32, 8), { tileOffset: 510 }, { withoutTilemap: true }).said, /^warning/);
  });

  it('explains a size that is not a whole number of tiles', () => {
    assert.match(converted(busy(21, 8)).said, /^error: .*21 x 8 .*multiple of 8 \(5 columns over\).* x 16, y 0/);
    const { said, problems } = converted(busy(8, 24), { '8x16': true });
    assert.match(said, /multiple of 16 \(8 rows over\).* x 0, y 16/);
    assert.equal(problems[0].remedy, 'Extend it to 8 x 32, or crop it to 8 x 16.');
  });

  it('warns of what the console cannot show', () => {
    const square = (at: Drawing['at']) => pngOf({ width: 8, height: 8, at }, { type: 6 });
    assert.match(
      converted(square((x) => [x < 3 ? 255 : 250, 0, 0, 255])).said,
      /same .* #fa0000, at x 3, y 0, and #ff0000/,
    );
    assert.match(
      converted(square((x) => [0, 0, 0, x < 6 ? 255 : 90])).said,
      /16 partly transparent pixels, .* x 6, y 0/,
    );
    assert.match(converted(pngOf(indexed(8, 8, Number), { trns: [255, 255, 0] })).said, /entry 2 is transparent/);
  });
});

describe('colours that become one on the console', () => {
  const palette = [
    [255, 255, 255],
    [255, 200, 220],
    [255, 255, 255],
  ];
  const codes = (at, options = {}, wishes?) =>
    converted({ width: 8, height: 8, palette, at }, options, wishes).problems.map(({ code }) => code);

  it('are reported for an indexed picture, also with a shared palette', () => {
    assert.deepEqual(
      codes((x) => x & 1),
      ['colours-merged'],
    );
    assert.deepEqual(
      codes((x) => x & 1, {}, { sharedPalette: [0x3f] }),
      ['colours-merged'],
    );
  });

  it('are not entries that are equal or unused, or that a Game Gear tells apart', () => {
    assert.deepEqual(
      codes((x) => x & 2),
      [],
    );
    assert.deepEqual(
      codes((x) => x & 1, { gg: true }),
      [],
    );
  });
});
