// Cuts indexed pixels into the VDP's tiles, and maps each cell to one.
import type { ArtOptions } from './options';
import { TileSet } from './tile-set';
import { Entry } from './tilemap-entry';

export interface Tiling {
  tiles: Uint8Array;
  /** For each cell, row by row: its tile, from 0. */
  tileOf: Uint32Array;
  /** For each cell: the other bits of its entry. */
  flagsOf: Uint16Array;
}

/** `earlierTiles` are those of a shared tileset. The result starts with them. */
export function cutTiles(indexes: Uint8Array, width: number, options: ArtOptions, earlierTiles?: Uint8Array): Tiling {
  const columns = width / 8;
  const cells = indexes.length / 64;
  const common = (options.spritePalette ? Entry.SecondPalette : 0) | (options.priority ? Entry.Priority : 0);
  const [tileOf, flagsOf] = [new Uint32Array(cells), new Uint16Array(cells)];
  const set = new TileSet(options, earlierTiles);

  for (let row = 0; row < cells / columns; row += set.tilesPerUnit) {
    for (let column = 0; column < columns; column++) {
      const corner = row * 8 * width + column * 8;
      const { tile, flip } = set.add(indexes, corner, width);
      for (let part = 0; part < set.tilesPerUnit; part++) {
        const cell = (row + part) * columns + column;
        tileOf[cell] = tile + part;
        flagsOf[cell] = flip | common | (indexes[corner + part * 8 * width] > 15 ? Entry.SecondPalette : 0);
      }
    }
  }
  return { tiles: set.bytes, tileOf, flagsOf };
}
