// The outputs of a converted map.
import { foldName } from '../../base/paths';
import {
  constantName,
  constantPrefix,
  fieldName,
  structureName,
  uniqueName,
  type Definition,
  type Field,
} from '../definitions';
import type { OutputContent } from '../encode-output';
import { paletteData } from '../pictures/outputs';
import { tooLarge } from './faults';
import type { Level, LevelObject } from './level';
import { tooManyMetatiles } from './metatiles';
import type { MapOptions, MapOutput } from './options';

/** A property's file is named by the property's index. */
export type WantedOutput = MapOutput | number;

/** GSLib's metatile 0 holds the size of the table. */
const firstMetatile = ({ layout }: MapOptions): number => (layout === 'gslib' ? 1 : 0);

const wordBytes = (value: number): number[] => [value & 0xff, (value >> 8) & 0xff];

function byColumns<T extends Uint8Array | Uint16Array>(grid: T, columns: number): T {
  const rows = grid.length / columns;
  const turned = grid.slice() as T;
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) turned[column * rows + row] = grid[at++];
  }
  return turned;
}

function gridOutput(
  kind: string,
  values: Uint8Array | Uint16Array,
  columns: number,
  options: MapOptions,
): OutputContent {
  if (options.order === 'rows') return { kind, values, columns };
  return { kind, values: byColumns(values, columns), columns: values.length / columns };
}

function checkMetatileCount({ metatiles, cells, columns, metatileSize, source }: Level, limit: number): void {
  if (metatiles.length <= limit) return;
  const first = cells.indexOf(limit);
  const at = { x: (first % columns) * metatileSize.width, y: Math.floor(first / columns) * metatileSize.height };
  const { area, cellSize } = source;
  const cell = { x: area.x + Math.floor(at.x / cellSize.width), y: area.y + Math.floor(at.y / cellSize.height) };
  throw tooManyMetatiles(String(metatiles.length), limit, first < 0 ? undefined : { cell, at });
}

/** A cell is its metatile's number turned left by three bits, from which GSLib quickly makes an address. */
function gsLibScrollTable({ cells, columns, rows }: Level): Uint8Array {
  const words = [cells.length, columns, rows, columns * 16, rows * 16, columns * 13];
  if (words.some((word) => word > 0xffff)) {
    throw tooLarge(`The map is ${columns} x ${rows} metatiles, and GSLib counts its bytes and its pixels in words.`);
  }
  // GSLib's own converter writes 1 as the option byte. The library does not read it.
  const header = [...words.flatMap(wordBytes), 1];
  return Uint8Array.from([...header, ...cells.map((index) => (((index + 1) << 3) | ((index + 1) >> 5)) & 0xff)]);
}

function objectFields({ objects }: Level): Field[] {
  const common: Field[] = [
    { name: 'type', type: 'byte', comment: '0 ends the table.' },
    { name: 'x', type: objects.items.some(({ x }) => x < 0) ? 'signed word' : 'word', comment: 'The left edge.' },
    { name: 'y', type: objects.items.some(({ y }) => y < 0) ? 'signed word' : 'word', comment: 'The top edge.' },
    { name: 'width', type: 'word' },
    { name: 'height', type: 'word' },
    { name: 'flips', type: 'byte', comment: '1 is sideways, and 2 is upside down.' },
  ];
  const taken = new Set(common.map(({ name }) => name));
  const custom = objects.fields.map(({ name, size }, index): Field => {
    const type = size === 1 ? 'byte' : 'word';
    const isSigned = objects.items.some(({ values }) => values[index] < 0);
    return { name: uniqueName(fieldName(name, 'property'), taken), type: isSigned ? `signed ${type}` : type };
  });
  return [...common, ...custom];
}

function objectBytes({ objects: { types, fields, items } }: Level): Uint8Array {
  const record = ({ type, x, y, width, height, flips, values }: LevelObject): number[] => [
    types.indexOf(type) + 1,
    ...[x, y, width, height].flatMap(wordBytes),
    flips,
    ...values.flatMap((value, index) => wordBytes(value).slice(0, fields[index].size)),
  ];
  return Uint8Array.from([...items.flatMap(record), 0]);
}

const recordSize = (level: Level): number =>
  objectFields(level).reduce((sum, { type }) => sum + (type.endsWith('word') ? 2 : 1), 0);

function objectConstants(level: Level): [string, number][] {
  const { types, fields, items } = level.objects;
  const numbered = (group: string, names: string[]): [string, number][] =>
    names.map((name, index) => [constantName(`${group} ${name}`, 'property'), index + 1]);
  const uses = new Map<string, number>();
  for (const { name } of items) uses.set(foldName(name), (uses.get(foldName(name)) ?? 0) + 1);
  const landmarks = items.filter(({ name }) => name !== '' && uses.get(foldName(name)) === 1);
  return [
    ['OBJECT_COUNT', items.length],
    ['OBJECT_SIZE', recordSize(level)],
    ...numbered('type', types),
    ...fields.flatMap(({ name, choices = [] }) => numbered(name, choices)),
    ...landmarks.flatMap(({ name, x, y }): [string, number][] => [
      [`${constantName(name, 'object')}_X`, x],
      [`${constantName(name, 'object')}_Y`, y],
    ]),
  ];
}

function definitions(level: Level, options: MapOptions, mapName: string): Definition[] {
  const { art, columns, rows, metatileSize, metatiles } = level;
  const sizes = {
    FIRST_TILE: art.options.tileOffset,
    TILE_COUNT: art.tileCount,
    COLOURS: art.palette.length,
    COLUMNS: columns,
    ROWS: rows,
    WIDTH: columns * metatileSize.width,
    HEIGHT: rows * metatileSize.height,
    CELL_WIDTH: metatileSize.width,
    CELL_HEIGHT: metatileSize.height,
    BY_COLUMNS: Number(options.order === 'columns'),
    METATILE_COUNT: metatiles.length,
    ...(options.layout === 'gslib' && { GSLIB: 1 }),
  };
  const constants: [string, number][] = [
    ...Object.entries(sizes),
    ...metatiles.flatMap(({ names }, index) =>
      names.map((name): [string, number] => [constantName(`metatile ${name}`, ''), index + firstMetatile(options)]),
    ),
    ...(options.hasObjects ? objectConstants(level) : []),
    ...[...level.constants].map(([name, value]): [string, number] => [constantName(name, 'property'), value]),
  ];
  const prefix = constantPrefix(mapName, 'map');
  const taken = new Set<string>();
  const structure = { name: structureName(`${prefix} object`, 'map'), fields: objectFields(level) };
  return [
    ...constants.map(([name, value]) => ({ name: uniqueName(`${prefix}_${name}`, taken), value })),
    ...(options.hasObjects ? [structure] : []),
  ];
}

/** `mapName` is without its folder. Throws a `UserError` if the level does not fit the output. */
export function mapOutput(level: Level, kind: WantedOutput, options: MapOptions, mapName: string): OutputContent {
  const { art, metatiles } = level;
  const isGsLib = options.layout === 'gslib';
  switch (kind) {
    case 'tiles':
      return { kind, values: art.tiles, firstTile: art.options.tileOffset };
    case 'palette':
      return paletteData(art.palette, art.options.gg);
    case 'tilemap':
      return gridOutput(kind, art.tilemap, art.columns, options);
    case 'metatiles': {
      const first = isGsLib ? [(metatiles.length + 1) * 8, 0, 0, 0] : [];
      const values = Uint16Array.from([...first, ...metatiles.flatMap(({ words }) => words)]);
      return { kind, values, columns: metatiles[0].words.length };
    }
    case 'cells':
      checkMetatileCount(level, 256 - firstMetatile(options));
      if (isGsLib) return { kind, values: gsLibScrollTable(level) };
      return gridOutput(kind, new Uint8Array(level.cells), level.columns, options);
    case 'objects':
      return { kind, values: objectBytes(level), columns: recordSize(level) };
    case 'definitions':
      return definitions(level, options, mapName);
    default: {
      const values = metatiles.map(({ properties }) => properties[kind]);
      return { kind: 'property', values: Uint8Array.from(isGsLib ? [0, ...values] : values) };
    }
  }
}
