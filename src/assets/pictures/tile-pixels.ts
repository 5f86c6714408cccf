import { TILE_SIZE } from './options';

/** 64 colour numbers for each tile, row by row. */
export function pixelsOfTiles(tiles: Uint8Array): Uint8Array {
  return new Uint8Array(Math.floor(tiles.length / TILE_SIZE) * 64).map((_, at) => {
    let number = 0;
    for (let plane = 0; plane < 4; plane++) number |= ((tiles[(at >> 3) * 4 + plane] >> (7 - (at & 7))) & 1) << plane;
    return number;
  });
}
