// A converted map, apart from the files that it becomes.
import type { Art } from '../pictures/convert';
import type { Point } from '../pictures/problem';

export interface Size {
  width: number;
  height: number;
}

export interface Level {
  /** The tiles, the palette, and the name-table words of the whole map, row by row. */
  art: Art;
  /** For each tile of `art`: where it was painted. Undefined if it is empty, or if only another asset uses it. */
  tileSources: (TileSource | undefined)[];
  /** The size of a metatile in pixels. By default it is that of Tiled's cells. */
  metatileSize: Size;
  /** The size of the map in metatiles. */
  columns: number;
  rows: number;
  /** For each place, row by row: its index in `metatiles`. */
  cells: Uint32Array;
  /** In the order in which they first appear, row by row. */
  metatiles: Metatile[];
  /** The tile properties that were asked for. */
  propertyNames: string[];
  /** Every property of a tile that could be asked for, in the tilesets that the map uses. */
  availableProperties: string[];
  objects: ObjectTable;
  /** The map's own properties that are whole numbers or booleans. */
  constants: Map<string, number>;
  source: MapSource;
}

export interface Metatile {
  /** Name-table words, in reading order. */
  words: number[];
  /** A byte for each of `Level.propertyNames`. */
  properties: number[];
  /** The classes of tile, out of those asked for by name, that it stands for. */
  names: string[];
}

/** Tiled's bits of a cell. The axes are swapped first. */
export const FLIPPED_X = 0x80000000;
export const FLIPPED_Y = 0x40000000;
export const AXES_SWAPPED = 0x20000000;

/** The square of 8 x 8 pixels in a picture that a tile shows. */
export interface TileSource extends Point {
  path: string;
  /** Tiled's bits, which turn that square into the tile as it is stored. */
  flips: number;
  /** The tile also shows pixels of lower layers. The square is that of the top one. */
  isLayered: boolean;
}

/** The map as Tiled has it. */
interface MapSource {
  cellSize: Size;
  /** In Tiled's cells. The corner is other than 0, 0 only in an infinite map. */
  area: Point & Size;
  /** Every tile layer, from the bottom up, which is the order of the file. */
  layers: SourceLayer[];
}

interface SourceLayer {
  /** 0 in files from before Tiled 1.2. */
  id: number;
  name: string;
  isDrawn: boolean;
  /** For each cell of the area, row by row: Tiled's number, with its flips. 0 is empty. */
  gids: Uint32Array;
}

export interface ObjectTable {
  /** Type number n is `types[n - 1]`. 0 ends the table. */
  types: string[];
  /** The custom properties that each record holds, after those that every object has. */
  fields: ObjectField[];
  items: LevelObject[];
}

export interface ObjectField {
  name: string;
  size: 1 | 2;
  /** For a property of text: value n is `choices[n - 1]`, and 0 means that it is absent. */
  choices?: string[];
}

/** Its place is its top left corner, in pixels from the map's. */
export interface LevelObject extends Point, Size {
  /** Tiled's id. */
  id: number;
  name: string;
  type: string;
  layer: string;
  /** Of a tile object: 1 if it is flipped sideways, plus 2 if it is upside down. */
  flips: number;
  /** One for each of `ObjectTable.fields`. */
  values: number[];
}
