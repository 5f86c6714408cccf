import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import type { Tiles } from '../../src/adapter/views/inspector-messages';
import { drawTile, tileCount } from '../../webview/inspectors/tile-decoder';

/** Each colour is its own index. */
function tilesOf(mode: Tiles['mode'], registers: Record<number, number>, bytes: Record<number, number>): Tiles {
  const colours = Uint32Array.from({ length: 32 }, (_, index) => index);
  const vram = Object.assign(new Uint8Array(0x4000), bytes);
  return { mode, colours, vram, registers: Object.assign(new Uint8Array(8), registers) };
}

function row(tiles: Tiles, index: number, palette: number, y: number) {
  const out = new Uint32Array(64);
  drawTile(tiles, index, palette, out, 0, 8);
  return [...out.subarray(y * 8, y * 8 + 8)];
}

describe('tile decoder', () => {
  it('reads four planes, lowest first, in either palette', () => {
    const tiles = tilesOf('mode4', {}, { 0x3ffc: 0x81, 0x3ffd: 0x41, 0x3ffe: 0x21, 0x3fff: 0x11 });
    assert.equal(tileCount(tiles), 512);
    assert.deepEqual(row(tiles, 511, 0, 7), [1, 2, 4, 8, 0, 0, 0, 15]);
    assert.deepEqual(row(tiles, 511, 1, 7), [17, 18, 20, 24, 16, 16, 16, 31]);
  });

  it('colours Graphics I patterns in groups of eight, with the backdrop behind colour 0', () => {
    const tiles = tilesOf('graphics1', { 3: 0x80, 4: 1, 7: 4 }, { [0x800 + 9 * 8]: 0xc0, 0x2001: 0x60 });
    assert.equal(tileCount(tiles), 2048);
    assert.deepEqual(row(tiles, 256 + 9, 0, 0), [6, 6, 4, 4, 4, 4, 4, 4]);
    assert.deepEqual(row(tiles, 256 + 9, 1, 0), [15, 15, 1, 1, 1, 1, 1, 1]);
  });

  it("colours Graphics II patterns row by row, through register 3's mask", () => {
    const bytes = { 0x0802: 0xf0, 0x2802: 0x23, 0x2002: 0x89 };
    assert.deepEqual(row(tilesOf('graphics2', { 3: 0xff, 4: 3 }, bytes), 256, 0, 2), [2, 2, 2, 2, 3, 3, 3, 3]);
    assert.deepEqual(row(tilesOf('graphics2', { 3: 0x9f, 4: 3 }, bytes), 256, 0, 2), [8, 8, 8, 8, 9, 9, 9, 9]);
  });

  it('takes text colours from register 7, and multicolour ones from the pattern', () => {
    assert.deepEqual(row(tilesOf('text', { 7: 0xa4 }, { 0: 0x80 }), 0, 0, 0), [10, 4, 4, 4, 4, 4, 4, 4]);
    assert.deepEqual(row(tilesOf('multicolor', {}, { 0: 0x5c }), 0, 0, 0), [5, 5, 5, 5, 12, 12, 12, 12]);
  });
});
