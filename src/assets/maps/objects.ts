// The object layers of a map, as one table.
import { listOf, quoted } from '../../base/format';
import { memoize } from '../../base/lists';
import { foldName } from '../../base/paths';
import { suggest } from '../../base/suggestions';
import type { Point } from '../pictures/problem';
import { checked, readDocument, templateSchema, type ObjectDocument, type Properties } from './documents';
import { MapError, warning, type MapProblem } from './faults';
import { FLIPPED_X, FLIPPED_Y, type LevelObject, type ObjectField, type ObjectTable, type Size } from './level';
import type { FieldSetting, MapOptions } from './options';
import type { Layer, TiledMap } from './read-map';
import { tileFinder, type Tile, type TileFinder } from './tilesets';
import { fits, numberOf, valueText } from './values';

type ReadObject = Omit<LevelObject, 'values'> & { properties: Properties };

/** Types, and the texts of a field, are numbered from 1 in a byte. */
const MAX_NAMES = 255;
const MAX_FIELDS = 64;

const objectText = ({ id, name, layer }: Pick<LevelObject, 'id' | 'name' | 'layer'>): string =>
  `object ${id}${name ? ` (${quoted(name)})` : ''} of layer ${quoted(layer)}`;

const badObject = (message: string, remedy: string, at?: Point): MapError =>
  new MapError(message, remedy, { code: 'bad-object', at: at && { x: at.x, y: at.y } });

/** From the object's place to its corners, before any rotation. */
function outlineOf(object: ObjectDocument, tile: Tile | undefined, size: Size): Point[] {
  const points = object.polygon ?? object.polyline;
  if (points?.length) return points;
  let [x, y] = [0, 0];
  if (tile) {
    const { objectalignment, tileoffset } = tile.tileset;
    const anchor = /^(top|bottom|left|right|center)/.test(objectalignment) ? objectalignment : 'bottomleft';
    x = tileoffset.x - size.width * (anchor.endsWith('left') ? 0 : anchor.endsWith('right') ? 1 : 0.5);
    y = tileoffset.y - size.height * (anchor.startsWith('top') ? 0 : anchor.startsWith('bottom') ? 1 : 0.5);
  }
  return [0, 1, 2, 3].map((corner) => ({ x: x + (corner & 1) * size.width, y: y + (corner >> 1) * size.height }));
}

function boundsOf(outline: Point[], degrees: number, place: Point): Point & Size {
  const [sin, cos] = [Math.sin, Math.cos].map((of) => Number(of((degrees * Math.PI) / 180).toFixed(12)));
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const point of outline) {
    const [x, y] = [point.x * cos - point.y * sin, point.x * sin + point.y * cos];
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  }
  const [x, y, width, height] = [place.x + left, place.y + top, right - left, bottom - top].map(
    (n) => Math.round(n) + 0,
  );
  return { x, y, width, height };
}

function readObjects(map: TiledMap, problems: MapProblem[]): ReadObject[] {
  const { files, area, cellSize } = map;
  const templateAt = memoize((path: string): { object: ObjectDocument; tileOf: TileFinder } => {
    const document = readDocument(files.read(path, 'template', map.path), 'template', path);
    const { object, tileset } = checked(templateSchema, document, 'template', path);
    return { object, tileOf: tileFinder(tileset ? [tileset] : [], path, files) };
  });
  const warnOnce = (code: string, message: string, remedy: string, { x, y }: Point): void => {
    if (!problems.some((problem) => problem.code === code)) problems.push(warning(code, message, remedy, { x, y }));
  };

  const read = (own: ObjectDocument, layer: Layer): ReadObject => {
    const template = own.template === undefined ? undefined : templateAt(files.pathOf(own.template, map.path));
    const given = Object.entries(own).filter(([, value]) => value !== undefined);
    const object = { ...template?.object, ...Object.fromEntries(given) } as ObjectDocument;
    const { id, name = '', gid = 0, rotation = 0 } = object;
    const text = objectText({ id, name, layer: layer.name });
    const tile = gid ? (own.gid === undefined ? template!.tileOf : map.tileOf)(gid) : undefined;
    if (gid && !tile) throw badObject(`The tile of ${text} is one that no tileset has.`, 'Delete the object in Tiled.');
    const size = {
      width: object.width || (tile?.tileset.tilewidth ?? 0),
      height: object.height || (tile?.tileset.tileheight ?? 0),
    };
    const x = object.x + layer.offsetx - area.x * cellSize.width;
    const y = object.y + layer.offsety - area.y * cellSize.height;
    const bounds = boundsOf(outlineOf(object, tile, size), rotation, { x, y });
    if (!Object.values(bounds).every((value) => fits(value, 2))) {
      throw badObject(`The place or size of ${text} does not fit a word.`, 'Keep objects within 65,535 pixels.');
    }
    if (object.polygon ?? object.polyline ?? rotation % 90 !== 0) {
      const message = `Polygons, lines and tilted objects became the rectangles around them, the first being ${text}.`;
      warnOnce('object-shape', message, 'Use upright rectangles, points or tiles.', bounds);
    }
    const [mapWidth, mapHeight] = [area.width * cellSize.width, area.height * cellSize.height];
    if (bounds.x < 0 || bounds.y < 0 || bounds.x > mapWidth || bounds.y > mapHeight) {
      const message = `Objects start outside the map, the first being ${text}, at x ${bounds.x}, y ${bounds.y}.`;
      warnOnce('object-outside', message, 'Move it inside.', bounds);
    }
    return {
      ...bounds,
      id,
      name,
      layer: layer.name,
      type: object.type || object.class || tile?.type || name || layer.name,
      flips: (gid & FLIPPED_X ? 1 : 0) | (gid & FLIPPED_Y ? 2 : 0),
      properties: new Map([...(tile?.properties ?? []), ...(template?.object.properties ?? []), ...own.properties]),
    };
  };
  return map.layers.flatMap((layer) => (layer.role === 'unused' ? [] : layer.objects.map((each) => read(each, layer))));
}

/** Names that differ only in letter case are one. */
function sortedNames(names: string[], noun: string): string[] {
  const byKey = new Map(names.toReversed().map((name) => [foldName(name), name]));
  if (byKey.size <= MAX_NAMES) return [...byKey.keys()].sort().map((key) => byKey.get(key)!);
  throw badObject(`The objects have ${byKey.size} ${noun}, and a byte can name ${MAX_NAMES}.`, 'Use fewer.');
}

/** A field for each property, as wide as its values need. */
function inferFields(objects: ReadObject[], problems: MapProblem[]): ObjectField[] {
  const all = objects.flatMap((object) => [...object.properties.values()].map((property) => ({ object, property })));
  const names = sortedNames(
    all.map(({ property }) => property.name),
    'properties',
  );
  if (names.length > MAX_FIELDS) {
    throw badObject(`The objects have over ${MAX_FIELDS} properties.`, 'List those that you need in "objectFields".');
  }
  return names.flatMap((name): ObjectField | [] => {
    const uses = all.filter(({ property }) => property.value !== '' && foldName(property.name) === foldName(name));
    const size = ([1, 2] as const).find((bytes) => uses.every(({ property }) => fits(numberOf(property), bytes)));
    if (size) return { name, size };
    const isText = uses.every(({ property }) => property.type === 'string' && typeof property.value === 'string');
    if (isText && uses.some(({ property }) => numberOf(property) === undefined)) {
      const texts = uses.map(({ property }) => property.value as string);
      return { name, size: 1, choices: sortedNames(texts, `values of ${quoted(name)}`) };
    }
    const { object, property } = uses.find((use) => !fits(numberOf(use.property), 2))!;
    const message = `Property ${quoted(name)} was left out of the objects: it is ${valueText(property)} in ${objectText(object)}.`;
    const remedy = 'Make it a bool, an int that fits a word, or text. Or list the others in "objectFields".';
    problems.push(warning('bad-property', message, remedy, { x: object.x, y: object.y }));
    return [];
  });
}

const fieldOf = ([name, setting]: [string, FieldSetting]): ObjectField =>
  Array.isArray(setting) ? { name, size: 1, choices: setting } : { name, size: setting === 'word' ? 2 : 1 };

/** From 1. `subject` starts the error, and `key` is the setting that has the list. */
function numberIn(names: string[], name: string, subject: string, key: string, at: Point): number {
  const index = names.findIndex((each) => foldName(each) === foldName(name));
  if (index >= 0) return index + 1;
  const remedy = suggest(name, names, `Add it there, or choose ${listOf(names.slice(0, 20).map(quoted), 'or')}.`);
  throw badObject(`${subject} is ${quoted(name)}, which "${key}" does not list.`, remedy, at);
}

function valueOf(object: ReadObject, { name, size, choices }: ObjectField): number {
  const property = object.properties.get(foldName(name));
  if (!property || property.value === '') return 0;
  const subject = `Property ${quoted(name)} of ${objectText(object)}`;
  if (choices) return numberIn(choices, String(property.value), subject, 'objectFields', object);
  const value = numberOf(property);
  if (fits(value, size)) return value;
  const message = `${subject} is ${valueText(property)}, which does not fit a ${size === 1 ? 'byte' : 'word'}.`;
  throw badObject(message, 'Change it in Tiled, or change its field in "objectFields".', object);
}

export function objectTable(map: TiledMap, options: MapOptions, problems: MapProblem[]): ObjectTable {
  const { objectOrder } = options;
  const objects = readObjects(map, problems);
  if (objectOrder) objects.sort((a, b) => a[objectOrder] - b[objectOrder]);
  const types =
    options.objectTypes ??
    sortedNames(
      objects.map(({ type }) => type),
      'classes',
    );
  const fields = options.objectFields?.map(fieldOf) ?? inferFields(objects, problems);
  const items = objects.map((object): LevelObject => {
    const { properties: _, ...item } = object;
    const type = types[numberIn(types, object.type, `The class of ${objectText(object)}`, 'objectTypes', object) - 1];
    return { ...item, type, values: fields.map((field) => valueOf(object, field)) };
  });
  return { types, fields, items };
}
