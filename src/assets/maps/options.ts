import type { ArtOptions } from '../pictures/options';

export const CELL_SIZES = [8, 16, 32];

/** The outputs that are one file each. */
export const MAP_OUTPUTS = ['tiles', 'palette', 'tilemap', 'metatiles', 'cells', 'objects', 'definitions'] as const;

export type MapOutput = (typeof MAP_OUTPUTS)[number];

/** A field of the object table: its size, or the texts that it may hold. */
export type FieldSetting = 'byte' | 'word' | string[];

export interface MapOptions {
  art: ArtOptions;
  order: 'rows' | 'columns';
  layout: 'plain' | 'gslib';
  /** In pixels. By default a metatile is one of Tiled's cells. */
  metatileSize?: number;
  /** The names of the layers and groups to use. By default, all. */
  layers?: string[];
  /** The names of the tile properties to convert. */
  properties: string[];
  /** Classes of tile that get a metatile and a constant, even if they are not in the map. */
  namedMetatiles: string[];
  /** Whether the object layers are converted. */
  hasObjects: boolean;
  /** By default, those that the map has, in alphabetical order. The same goes for the fields. */
  objectTypes?: string[];
  objectFields?: [name: string, setting: FieldSetting][];
  objectOrder?: 'x' | 'y';
}
