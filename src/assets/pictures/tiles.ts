// Cuts indexed pixels into the VDP's tiles, and maps each cell to one.
import { latin1 } from '../../base/text';
import { TILE_SIZE, type ArtOptions } from './options';

// The bits of a tilemap entry.
export const TILE_BITS = 0x1ff;
const FLIP_HORIZONTAL = 0x200;
const FLIP_VERTICAL = 0x400;
export const SPRITE_PALETTE = 0x800;
const PRIORITY = 0x1000;

export interface Tiling {
  /** Each row of a tile is four bytes, of which the first holds bit 0 of every pixel, the leftmost highest. */
  tiles: Uint8Array;
  /** For each cell, row by row: its tile, from 0. */
  tileOf: Uint32Array;
  /** For each cell: the other bits of its entry. */
  flagsOf: Uint16Array;
}

const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) => {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed |= ((byte >> bit) & 1) << (7 - bit);
  return reversed;
});

function flipped(tile: Uint8Array, flips: number): Uint8Array {
  return tile.map((_, at) => {
    const byte = tile[flips & FLIP_VERTICAL ? at ^ 28 : at];
    return flips & FLIP_HORIZONTAL ? REVERSED[byte] : byte;
  });
}

function writePlanes(indexes: Uint8Array, first: number, width: number, planes: Uint8Array): void {
  for (let at = 0; at < planes.length; at++) {
    const row = first + (at >> 2) * width;
    let byte = 0;
    for (let x = 0; x < 8; x++) byte = (byte << 1) | ((indexes[row + x] >> (at & 3)) & 1);
    planes[at] = byte;
  }
}

/** A sprite of 8 x 16 is two tiles in a row and cannot be flipped, so there only whole, unflipped pairs count as repeats. */
export function cutTiles(indexes: Uint8Array, width: number, options: ArtOptions): Tiling {
  const columns = width / 8;
  const cells = indexes.length / 64;
  const tilesPerUnit = options['8x16'] ? 2 : 1;
  const flips =
    options.mirror && tilesPerUnit === 1 ? [FLIP_HORIZONTAL, FLIP_VERTICAL, FLIP_HORIZONTAL | FLIP_VERTICAL] : [];
  const common = (options.spritePalette ? SPRITE_PALETTE : 0) | (options.priority ? PRIORITY : 0);
  const tiles = new Uint8Array(cells * TILE_SIZE);
  const [tileOf, flagsOf] = [new Uint32Array(cells), new Uint16Array(cells)];
  const known = new Map<string, { tile: number; flip: number }>();
  let count = 0;

  for (let row = 0; row < cells / columns; row += tilesPerUnit) {
    for (let column = 0; column < columns; column++) {
      const corner = row * 8 * width + column * 8;
      const planes = tiles.subarray(count * TILE_SIZE, (count + tilesPerUnit) * TILE_SIZE);
      writePlanes(indexes, corner, width, planes);
      let match = options.dedupe ? known.get(latin1(planes)) : undefined;
      if (!match) {
        match = { tile: count, flip: 0 };
        count += tilesPerUnit;
        for (const flip of options.dedupe ? [0, ...flips] : []) {
          const key = latin1(flipped(planes, flip));
          if (!known.has(key)) known.set(key, { tile: match.tile, flip });
        }
      }
      for (let part = 0; part < tilesPerUnit; part++) {
        const cell = (row + part) * columns + column;
        tileOf[cell] = match.tile + part;
        flagsOf[cell] = match.flip | common | (indexes[corner + part * 8 * width] > 15 ? SPRITE_PALETTE : 0);
      }
    }
  }
  return { tiles: tiles.slice(0, count * TILE_SIZE), tileOf, flagsOf };
}
