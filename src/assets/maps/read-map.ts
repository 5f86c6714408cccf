// Reads a Tiled map into a flat list of layers, with all its tile layers on one grid.
import { listOf, quoted } from '../../base/format';
import { foldName } from '../../base/paths';
import { suggest } from '../../base/suggestions';
import type { Point } from '../pictures/problem';
import { checked, layerSchema, mapSchema, readDocument, type LayerDocument, type MapDocument } from './documents';
import { MapError, SAVE_AGAIN, tooLarge, warning, type MapProblem } from './faults';
import { decodeCells, type Chunk } from './layer-data';
import type { Size } from './level';
import { CELL_SIZES, type MapOptions } from './options';
import { isEmpty, readColour, tileFinder, type LinkedFiles, type TileFinder } from './tilesets';
import { numberOf } from './values';
import { MAX_DEPTH } from './xml';

/** With what it inherits from its groups. */
export interface Layer extends LayerDocument {
  /** A picture is drawn; data gives only properties and priority; a hidden layer is used only as a last resort. */
  role: 'picture' | 'data' | 'hidden' | 'unused';
  /** Of a tile layer: Tiled's number for each cell of the map's area. */
  gids: Uint32Array;
}

export interface TiledMap {
  path: string;
  document: MapDocument;
  cellSize: Size;
  metatileSize: Size;
  /** In Tiled's cells. */
  area: Point & Size;
  /** From the bottom up. */
  layers: Layer[];
  tileOf: TileFinder;
  files: LinkedFiles;
}

/** Of 8 x 8 pixels. */
const MAX_AREA = 1 << 22;
const MAX_CELLS_IN_ALL_LAYERS = 1 << 24;

/** The layers of GSLib's maps that are not drawn, in lower case. */
export const GSL_LAYERS = { priority: 'gslprioritylayer', collision: 'gslcollisionlayer', meta: 'gslmetalayer' };

/** A boolean property of a layer or a tile. Undefined if it is absent. */
export function switchOf({ properties }: Pick<Layer, 'properties'>, name: string): boolean | undefined {
  const property = properties.get(name);
  return property && numberOf(property) !== 0;
}

function roleOf(layer: LayerDocument, isChosen: boolean | undefined): Layer['role'] {
  if (isChosen === false) return 'unused';
  if (switchOf(layer, 'draw') === false || Object.values(GSL_LAYERS).includes(foldName(layer.name))) return 'data';
  return isChosen || (layer.visible && layer.opacity > 0) ? 'picture' : 'hidden';
}

function flatten(document: MapDocument, path: string, chosen: string[] | undefined): Layer[] {
  const layers: Layer[] = [];
  const names: string[] = [];
  const wanted = chosen?.map(foldName);
  const open = (inputs: unknown[], group: LayerDocument | undefined, isChosen: boolean, depth: number): void => {
    if (depth > MAX_DEPTH) throw new MapError(`Its groups are nested over ${MAX_DEPTH} deep.`, 'Use fewer groups.');
    for (const input of inputs) {
      const layer = checked(layerSchema, input, 'layer', path);
      names.push(layer.name);
      if (group) {
        layer.visible &&= group.visible;
        layer.tintcolor ??= group.tintcolor;
        layer.properties = new Map([...group.properties, ...layer.properties]);
        for (const key of ['offsetx', 'offsety'] as const) layer[key] += group[key];
        for (const key of ['opacity', 'parallaxx', 'parallaxy'] as const) layer[key] *= group[key];
      }
      const isWanted = isChosen || !!wanted?.includes(foldName(layer.name));
      if (layer.type === 'group') open(layer.layers, layer, isWanted, depth + 1);
      else layers.push({ ...layer, role: roleOf(layer, wanted && isWanted), gids: new Uint32Array() });
    }
  };
  open(document.layers, undefined, false, 0);
  const missing = chosen?.find((name) => !names.some((each) => foldName(each) === foldName(name)));
  if (missing === undefined) return layers;
  const remedy = suggest(missing, names, `Its layers are ${listOf(names.slice(0, 20).map(quoted), 'and')}.`);
  throw new MapError(`The map has no layer ${quoted(missing)}.`, remedy);
}

function checkSize({ width, height }: Size, cellSize: Size, layerCount: number): void {
  const size = `The map is ${width} x ${height} cells`;
  if (width * height === 0) throw new MapError(`${size}, which is empty.`, 'Paint some tiles.', { code: 'map-size' });
  const limit = (MAX_AREA * 64) / (cellSize.width * cellSize.height);
  if (width * height > limit) throw tooLarge(`${size}, and the limit for cells of its size is ${limit} in all.`);
  if (width * height * layerCount > MAX_CELLS_IN_ALL_LAYERS) {
    throw tooLarge(`${size} in ${layerCount} layers, and the limit is ${MAX_CELLS_IN_ALL_LAYERS} cells in all.`);
  }
}

type DecodedChunk = Chunk & { gids: Uint32Array };

function forEachPainted(chunks: DecodedChunk[], action: (x: number, y: number, gid: number) => void): void {
  for (const { x, y, width, height, gids } of chunks) {
    for (let row = 0, at = 0; row < height; row++) {
      for (let column = 0; column < width; column++, at++) {
        if (!isEmpty(gids[at])) action(x + column, y + row, gids[at]);
      }
    }
  }
}

/** The smallest rectangle of whole metatiles that holds every tile. `step` is the cells in a metatile. */
function paintedArea(chunks: DecodedChunk[], step: Size): Point & Size {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  forEachPainted(chunks, (x, y) => {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x + 1);
    bottom = Math.max(bottom, y + 1);
  });
  if (left === Infinity) return { x: 0, y: 0, width: 0, height: 0 };
  const [x, y] = [Math.floor(left / step.width) * step.width, Math.floor(top / step.height) * step.height];
  const width = Math.ceil((right - x) / step.width) * step.width;
  return { x, y, width, height: Math.ceil((bottom - y) / step.height) * step.height };
}

/** Fills in the `gids` of each layer, and returns the area that they cover. */
function decodeLayers(document: MapDocument, layers: Layer[], cellSize: Size, metatileSize: Size): Point & Size {
  const { infinite, width, height } = document;
  if (!infinite) checkSize(document, cellSize, layers.length);
  const chunksOf = (layer: Layer): Chunk[] => {
    const whole = { x: 0, y: 0, width: layer.width ?? width, height: layer.height ?? height, data: layer.data };
    const isBlank = typeof layer.data === 'string' ? layer.data.trim() === '' : !layer.data?.length;
    return layer.chunks ?? (infinite && isBlank ? [] : [whole]);
  };
  const total = layers.flatMap(chunksOf).reduce((sum, chunk) => sum + chunk.width * chunk.height, 0);
  if (total > MAX_CELLS_IN_ALL_LAYERS) {
    throw tooLarge(`The map's layers have ${total} cells, and the limit is ${MAX_CELLS_IN_ALL_LAYERS}.`);
  }
  const decoded = layers.map((layer) =>
    chunksOf(layer).map((chunk) => ({ ...chunk, gids: decodeCells(layer, chunk) })),
  );
  const step = {
    width: Math.max(1, metatileSize.width / cellSize.width),
    height: Math.max(1, metatileSize.height / cellSize.height),
  };
  // Hiding a layer, or converting only some, does not move the map's corner.
  const area = infinite ? paintedArea(decoded.flat(), step) : { x: 0, y: 0, width, height };
  checkSize(area, cellSize, layers.length);
  if (area.width % step.width !== 0 || area.height % step.height !== 0) {
    const message = `The map is ${width} x ${height} cells, which is not a whole number of metatiles of ${step.width} x ${step.height} cells.`;
    throw new MapError(message, 'Change its size with Map > Resize Map.', { code: 'map-size' });
  }
  layers.forEach((layer, index) => {
    const gids = (layer.gids = new Uint32Array(area.width * area.height));
    forEachPainted(decoded[index], (x, y, gid) => {
      if (x < area.x || y < area.y || x - area.x >= area.width || y - area.y >= area.height) {
        throw new MapError(`Layer ${quoted(layer.name)} has a tile at ${x}, ${y}, outside the map.`, SAVE_AGAIN);
      }
      gids[(y - area.y) * area.width + x - area.x] = gid;
    });
  });
  return area;
}

function ignoredEffects(layer: Layer): MapProblem[] {
  const effects = [
    ...(layer.opacity < 1 ? ['opacity'] : []),
    ...((readColour(layer.tintcolor) ?? 0xffffff) !== 0xffffff ? ['tint'] : []),
    ...(layer.mode !== 'normal' ? ['blend mode'] : []),
    ...(layer.parallaxx !== 1 || layer.parallaxy !== 1 ? ['parallax'] : []),
  ];
  if (effects.length === 0 || layer.role !== 'picture' || layer.type === 'objectgroup') return [];
  const message = `Layer ${quoted(layer.name)} was drawn without its ${listOf(effects, 'and')}, which the console does not have.`;
  const remedy =
    'Reset that in Tiled. To keep the layer out of the picture, give it the property "draw", set to false.';
  return [warning('layer-effect', message, remedy)];
}

export function readMap(
  bytes: Uint8Array,
  path: string,
  options: MapOptions,
  files: LinkedFiles,
  problems: MapProblem[],
): TiledMap {
  const document = checked(mapSchema, readDocument(bytes, 'map', path), 'map', path);
  const { orientation, tilewidth: width, tileheight: height } = document;
  if (orientation !== 'orthogonal') {
    const message = `The map is ${quoted(orientation)}, but the console draws only a square grid.`;
    throw new MapError(message, 'Make its orientation Orthogonal, in Map > Map Properties.');
  }
  if (!CELL_SIZES.includes(width) || !CELL_SIZES.includes(height)) {
    const message = `The map's cells are ${width} x ${height} pixels, but each side must be 8, 16 or 32.`;
    throw new MapError(message, 'Change the tile width and height, in Map > Map Properties.', { code: 'map-size' });
  }
  const cellSize = { width, height };
  const metatileSize = { width: options.metatileSize ?? width, height: options.metatileSize ?? height };
  const layers = flatten(document, path, options.layers);
  const tileLayers = layers.filter(({ type }) => type === 'tilelayer');
  const area = decodeLayers(document, tileLayers, cellSize, metatileSize);
  problems.push(...layers.flatMap(ignoredEffects));
  const tileOf = tileFinder(document.tilesets, path, files);
  return { path, document, cellSize, metatileSize, area, layers, tileOf, files };
}

/** Tiled's coordinates of a cell of the area. */
export const cellAt = ({ area }: TiledMap, index: number): Point => ({
  x: area.x + (index % area.width),
  y: area.y + Math.floor(index / area.width),
});

/** The pixel of the converted map at which a cell of the area starts. */
export const cornerOfCell = ({ area, cellSize }: TiledMap, index: number): Point => ({
  x: (index % area.width) * cellSize.width,
  y: Math.floor(index / area.width) * cellSize.height,
});
