// Converts a Tiled map to tiles, metatiles, properties and objects.
import { quoted } from '../../base/format';
import { foldName } from '../../base/paths';
import { suggest } from '../../base/suggestions';
import { consoleColour, isTransparent } from '../pictures/colours';
import { convert, type Art, type ConversionContext } from '../pictures/convert';
import { colourAt, MAX_PIXELS, type Picture } from '../pictures/picture';
import { Entry } from '../pictures/tilemap-entry';
import { inMapTerms, makeAtlas, sourceOf, type Atlas } from './atlas';
import { checked, layerSchema } from './documents';
import { drawMap, type Drawing } from './draw';
import { MapError, warning, type MapProblem } from './faults';
import { FLIPPED_X, FLIPPED_Y, type Level, type TileSource } from './level';
import { MetatileTable } from './metatiles';
import { objectTable } from './objects';
import type { MapOptions } from './options';
import { availableProperties, propertyValues } from './properties';
import { readMap, type TiledMap } from './read-map';
import { Squares } from './squares';
import { LinkedFiles, readColour, type MapFiles } from './tilesets';
import { fits, numberOf } from './values';

export { mapOutput } from './outputs';

export interface MapInput {
  path: string;
  bytes: Uint8Array;
  /** For its tilesets, templates and pictures. */
  files: MapFiles;
}

/** The map itself, then one of a single row with the named metatiles, if there are any. */
interface DrawnMap {
  maps: TiledMap[];
  drawings: Drawing[];
  atlas: Atlas;
}

/** The name of the metatile that has nothing in it, unless a tile has this class. */
const EMPTY = 'empty';

function namedTilesMap(map: TiledMap, names: string[]): TiledMap {
  const { cellSize, metatileSize, document, files, path } = map;
  if (cellSize.width !== metatileSize.width || cellSize.height !== metatileSize.height) {
    throw new MapError(
      '"namedMetatiles" needs cells that are the size of a metatile.',
      'Remove it, or "metatileSize".',
    );
  }
  const tiles = document.tilesets.flatMap((reference) =>
    [...files.tileset(reference, path).tiles.keys()].map((id) => reference.firstgid + id),
  );
  const classes = tiles.map((gid) => map.tileOf(gid)?.type ?? '');
  const gids = Uint32Array.from(names, (name) => {
    const gid = tiles[classes.findIndex((each) => foldName(each) === foldName(name))];
    if (gid !== undefined || foldName(name) === EMPTY) return gid ?? 0;
    const remedy = suggest(name, new Set(classes), 'In Tiled, edit the tileset, select the tile, and set its Class.');
    throw new MapError(`No tile has the class ${quoted(name)}, which "namedMetatiles" lists.`, remedy);
  });
  const layer = checked(layerSchema, { type: 'tilelayer', name: 'namedMetatiles' }, 'layer', path);
  const area = { x: 0, y: 0, width: names.length, height: 1 };
  return { ...map, area, layers: [{ ...layer, role: 'picture', gids }] };
}

function draw({ path, bytes, files }: MapInput, options: MapOptions, problems: MapProblem[]): DrawnMap {
  const map = readMap(bytes, path, options, new LinkedFiles(files, problems), problems);
  const maps = options.namedMetatiles.length > 0 ? [map, namedTilesMap(map, options.namedMetatiles)] : [map];
  const squares = new Squares(options.art.dedupe, problems);
  const drawings = maps.map((each) => drawMap(each, squares, problems));
  return { maps, drawings, atlas: makeAtlas(squares.all, drawings, readColour(map.document.backgroundcolor)) };
}

/** A picture with every tile that the map needs. Throws a `UserError`. */
export const pictureOfMap = (input: MapInput, options: MapOptions): Picture => draw(input, options, []).atlas.picture;

/** The whole map in its own colours, to show a fault on. Undefined if it is larger than a picture can be. */
export function sketchOfMap(input: MapInput, options: MapOptions): Picture | undefined {
  const { drawings, atlas } = draw(input, options, []);
  const [{ columns, rows, squares }] = drawings;
  const [width, height] = [columns * 8, rows * 8];
  if (width * height > MAX_PIXELS) return undefined;
  const pixels = new Uint32Array(width * height).map((_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    const square = atlas.indexOf[squares[(y >> 3) * columns + (x >> 3)]];
    return colourAt(atlas.picture, square * 64 + (y & 7) * 8 + (x & 7));
  });
  return { width, height, pixels };
}

/** Tiled shows its background colour where nothing is painted, and the console shows colour 0. */
function withBackground(art: Art, { maps, atlas }: DrawnMap, isShared: boolean, problems: MapProblem[]): Art {
  const background = readColour(maps[0].document.backgroundcolor);
  const open = atlas.squares.findIndex(({ isOpaque }) => !isOpaque);
  if (background === undefined || open < 0) return art;
  const wanted = consoleColour(background, art.options.gg);
  const blank = colourAt(atlas.picture, open * 64 + atlas.squares[open].colours.indexOf(0));
  if (isTransparent(blank) && !isShared) return { ...art, palette: art.palette.with(0, wanted) };
  if (wanted !== (isTransparent(blank) ? art.palette[0] : consoleColour(blank, art.options.gg))) {
    const message =
      "Where nothing is painted, the console shows colour 0 of the palette, and not the map's background colour.";
    problems.push(warning('background-colour', message, 'Paint the background with a tile, or make the two the same.'));
  }
  return art;
}

function tileSourcesOf({ tilemap, tileCount, options }: Art, atlas: Atlas): (TileSource | undefined)[] {
  const sources = new Array<TileSource | undefined>(tileCount).fill(undefined);
  atlas.squares.forEach((square, index) => {
    const [word, source] = [tilemap[index], sourceOf(square)];
    const flips = (word & Entry.FlipX ? FLIPPED_X : 0) | (word & Entry.FlipY ? FLIPPED_Y : 0);
    sources[(word - options.tileOffset) & Entry.Tile] ??= source && { ...source, flips: (source.flips ^ flips) >>> 0 };
  });
  return sources;
}

function wordsOf({ squares, bits }: Drawing, { indexOf }: Atlas, { tilemap }: Art): Uint16Array {
  const words = new Uint16Array(squares.length);
  for (let at = 0; at < words.length; at++) words[at] = tilemap[indexOf[squares[at]]] | bits[at];
  return words;
}

function constantsOf({ document }: TiledMap): Map<string, number> {
  const values = [...document.properties.values()].map((property) => [property.name, numberOf(property)] as const);
  return new Map(values.filter((entry): entry is [string, number] => fits(entry[1], 3)));
}

/** Throws a `UserError` for a fault in a file. With too many colours there is no level, and `problems` says so. */
export function convertMap(
  input: MapInput,
  options: MapOptions,
  context: ConversionContext = {},
): { level?: Level; problems: MapProblem[] } {
  const problems: MapProblem[] = [];
  const drawn = draw(input, options, problems);
  const { maps, drawings, atlas } = drawn;
  const conversion = convert(atlas.picture, options.art, context);
  problems.unshift(...conversion.problems.map((problem) => inMapTerms(problem, atlas, drawings[0])));
  if (!conversion.art) return { problems };
  const art = withBackground(conversion.art, drawn, !!(context.sharedPalette ?? context.tileset), problems);

  const table = new MetatileTable();
  const tilemaps = drawings.map((drawing) => wordsOf(drawing, atlas, art));
  const [cells, named] = maps.map((each, index) => {
    const found = index === 0 ? problems : [];
    const grids = options.properties.map((name) => ({ name, values: propertyValues(each, name, found) }));
    return table.addMap(each, tilemaps[index], grids, found);
  });
  options.namedMetatiles.forEach((name, index) => table.metatiles[named[index]].names.push(name));

  const [map] = maps;
  const { area, cellSize, metatileSize } = map;
  const { columns, rows } = drawings[0];
  const layers = map.layers
    .filter(({ type }) => type === 'tilelayer')
    .map(({ id, name, role, gids }) => ({ id, name, isDrawn: role === 'picture', gids }));
  const level: Level = {
    art: { ...art, columns, rows, tilemap: tilemaps[0] },
    tileSources: tileSourcesOf(art, atlas),
    metatileSize,
    columns: (columns * 8) / metatileSize.width,
    rows: (rows * 8) / metatileSize.height,
    cells,
    metatiles: table.metatiles,
    propertyNames: options.properties,
    availableProperties: availableProperties(map),
    objects: options.hasObjects ? objectTable(map, options, problems) : { types: [], fields: [], items: [] },
    constants: constantsOf(map),
    source: { cellSize, area, layers },
  };
  return { level, problems };
}
