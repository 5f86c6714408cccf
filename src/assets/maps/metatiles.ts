// Groups a map's name-table words into metatiles, and numbers those that differ.
import { quoted } from '../../base/format';
import type { Point } from '../pictures/problem';
import { MapError, warning, type MapProblem } from './faults';
import type { Metatile } from './level';
import { cellAt, cornerOfCell, type TiledMap } from './read-map';

export interface PropertyGrid {
  name: string;
  /** For each of Tiled's cells. */
  values: Uint8Array;
}

const MAX_METATILES = 1 << 16;

/** For each metatile. Where its cells differ, the first that is not 0 decides. */
function byMetatile(map: TiledMap, { name, values }: PropertyGrid, problems: MapProblem[]): Uint8Array {
  const { area, cellSize, metatileSize } = map;
  const [across, down] = [metatileSize.width / cellSize.width, metatileSize.height / cellSize.height];
  if (across === 1 && down === 1) return values;
  const columns = area.width / across;
  let mixed: number | undefined;
  const result = new Uint8Array(columns * (area.height / down)).map((_, at) => {
    const corner = Math.floor(Math.floor(at / columns) * down) * area.width + Math.floor((at % columns) * across);
    let value = 0;
    for (let y = 0; y < down; y++) {
      for (let x = 0; x < across; x++) {
        const own = values[corner + y * area.width + x];
        if (own !== values[corner]) mixed ??= corner;
        value ||= own;
      }
    }
    return value;
  });
  if (mixed !== undefined) {
    const { x, y } = cellAt(map, mixed);
    const message = `The cells of a metatile differ in ${quoted(name)}, first from cell ${x}, ${y}. The first value other than 0 was taken for the whole metatile.`;
    problems.push(warning('mixed-property', message, 'Paint whole metatiles alike.', cornerOfCell(map, mixed)));
  }
  return result;
}

export class MetatileTable {
  readonly metatiles: Metatile[] = [];
  /** The numbers of those with the same hash. */
  private readonly buckets = new Map<number, number[]>();

  /** For each metatile of the map, row by row, its number. `words` is the tilemap of the whole map. */
  addMap(map: TiledMap, words: Uint16Array, grids: PropertyGrid[], problems: MapProblem[]): Uint32Array {
    const [width, height] = [map.metatileSize.width / 8, map.metatileSize.height / 8];
    const stride = (map.area.width * map.cellSize.width) / 8;
    const columns = stride / width;
    const values = grids.map((grid) => byMetatile(map, grid, problems));
    const wanted = { words: new Array<number>(width * height).fill(0), properties: grids.map(() => 0) };
    const cells = new Uint32Array(words.length / (width * height));
    for (let cell = 0; cell < cells.length; cell++) {
      const corner = Math.floor(cell / columns) * height * stride + (cell % columns) * width;
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) wanted.words[y * width + x] = words[corner + y * stride + x];
      }
      for (let index = 0; index < values.length; index++) wanted.properties[index] = values[index][cell];
      cells[cell] = this.numberOf(wanted.words, wanted.properties);
    }
    return cells;
  }

  private numberOf(words: number[], properties: number[]): number {
    const hash = hashOf(properties, hashOf(words, 0)) >> 2;
    const bucket = this.buckets.get(hash) ?? [];
    for (const number of bucket) {
      const known = this.metatiles[number];
      if (areEqual(known.words, words) && areEqual(known.properties, properties)) return number;
    }
    if (this.metatiles.length === MAX_METATILES) throw tooManyMetatiles(`over ${MAX_METATILES}`, 256);
    this.buckets.set(hash, [...bucket, this.metatiles.length]);
    return this.metatiles.push({ words: [...words], properties: [...properties], names: [] }) - 1;
  }
}

function hashOf(values: number[], start: number): number {
  let hash = start;
  for (let at = 0; at < values.length; at++) hash = Math.imul(hash ^ values[at], 0x9e3779b1) ^ (hash >>> 15);
  return hash;
}

function areEqual(a: number[], b: number[]): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

export function tooManyMetatiles(count: string, limit: number, first?: { cell: Point; at: Point }): MapError {
  const place = first ? ` The first that does not fit is at cell ${first.cell.x}, ${first.cell.y}.` : '';
  const message = `The map has ${count} different metatiles, and the byte of a cell can name ${limit}.${place}`;
  const remedy = 'Reuse more tiles, or split it. Each flip of a tile, and each mix of layers, counts as one more.';
  return new MapError(message, remedy, { code: 'too-many-metatiles', at: first?.at });
}
