// Tiled's maps, tilesets and templates, from XML or JSON of any version, checked.
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import * as v from 'valibot';
import { quoted } from '../../base/format';
import { foldName } from '../../base/paths';
import { isRecord } from '../../base/schema';
import { decodeText } from '../../base/text';
import { MapError, SAVE_AGAIN } from './faults';
import { readTiledXml } from './xml';

export interface Property {
  name: string;
  /** Tiled's type, such as `int`. Files from before Tiled 0.16 have only text. */
  type: string;
  value: unknown;
}

/** By name, in any letter case. */
export type Properties = Map<string, Property>;

// In XML every value is text.
const number = v.pipe(
  v.unknown(),
  v.transform((value) =>
    typeof value === 'string' && !isNaN(Number(value)) && value.trim() !== '' ? Number(value) : value,
  ),
  v.number(),
  v.finite(),
);
const whole = v.pipe(number, v.safeInteger());
const count = v.pipe(whole, v.minValue(0));
const flag = v.pipe(
  v.picklist([0, 1, '0', '1', 'false', 'true', false, true] as never[]),
  v.transform((value) => value === 'true' || Number(value) === 1),
);
const text = v.optional(v.string(), '');

const properties = v.pipe(
  v.optional(v.unknown(), []),
  // Before Tiled 1.2, JSON had an object in place of the list.
  v.transform((list) => (isRecord(list) ? Object.entries(list).map(([name, value]) => ({ name, value })) : list)),
  v.array(v.object({ name: v.string(), type: v.optional(v.string(), 'string'), value: v.optional(v.unknown(), '') })),
  v.transform((list): Properties => new Map(list.map((property) => [foldName(property.name), property]))),
);

const point = v.object({ x: v.optional(number, 0), y: v.optional(number, 0) });

/** What is absent may come from a template. */
const objectSchema = v.object({
  id: v.optional(count, 0),
  name: v.optional(v.string()),
  type: v.optional(v.string()),
  class: v.optional(v.string()),
  template: v.optional(v.string()),
  gid: v.optional(count),
  ...point.entries,
  width: v.optional(number),
  height: v.optional(number),
  rotation: v.optional(number),
  polygon: v.optional(v.array(point)),
  polyline: v.optional(v.array(point)),
  properties,
});

/** The cells are checked as they are decoded. */
const cells = v.optional(v.custom<string | unknown[]>((data) => typeof data === 'string' || Array.isArray(data)));

/** The layers of a group are checked when it is opened. */
export const layerSchema = v.object({
  type: v.picklist(['tilelayer', 'objectgroup', 'imagelayer', 'group']),
  id: v.optional(count, 0),
  name: text,
  visible: v.optional(flag, true as never),
  opacity: v.optional(number, 1),
  tintcolor: v.optional(v.string()),
  mode: v.optional(v.string(), 'normal'),
  offsetx: v.optional(number, 0),
  offsety: v.optional(number, 0),
  parallaxx: v.optional(number, 1),
  parallaxy: v.optional(number, 1),
  width: v.optional(count),
  height: v.optional(count),
  encoding: v.optional(v.picklist(['csv', 'base64']), 'csv'),
  compression: v.optional(v.picklist(['', 'zlib', 'gzip', 'zstd']), ''),
  data: cells,
  chunks: v.optional(v.array(v.object({ x: whole, y: whole, width: count, height: count, data: cells }))),
  objects: v.optional(v.array(objectSchema), []),
  layers: v.optional(v.array(v.unknown()), []),
  image: text,
  transparentcolor: v.optional(v.string()),
  repeatx: v.optional(flag, false as never),
  repeaty: v.optional(flag, false as never),
  properties,
});

const tileSchema = v.object({
  id: count,
  type: text,
  class: text,
  image: v.optional(v.string()),
  transparentcolor: v.optional(v.string()),
  x: v.optional(count, 0),
  y: v.optional(count, 0),
  width: v.optional(count),
  height: v.optional(count),
  animation: v.optional(v.array(v.unknown()), []),
  properties,
});

/** Before Tiled 1.2, JSON had the tiles and their properties in two objects, by number. */
function withTileList(tileset: unknown): unknown {
  if (!isRecord(tileset) || Array.isArray(tileset.tiles)) return tileset;
  const [tiles, lists] = [tileset.tiles, tileset.tileproperties].map((each) => (isRecord(each) ? each : {}));
  const ids = Object.keys({ ...tiles, ...lists });
  return { ...tileset, tiles: ids.map((id) => ({ ...(tiles[id] as object), id, properties: lists[id] })) };
}

export const tilesetSchema = v.pipe(
  v.unknown(),
  v.transform(withTileList),
  v.object({
    name: text,
    tilewidth: v.pipe(count, v.minValue(1)),
    tileheight: v.pipe(count, v.minValue(1)),
    spacing: v.optional(count, 0),
    margin: v.optional(count, 0),
    columns: v.optional(count, 0),
    image: v.optional(v.string()),
    transparentcolor: v.optional(v.string()),
    tileoffset: v.optional(point, {}),
    tilerendersize: text,
    objectalignment: text,
    tiles: v.array(tileSchema),
  }),
);

/** With no `source`, the tileset itself is in its other keys. */
const tilesetReference = v.looseObject({ firstgid: count, source: v.optional(v.string()) });

export const mapSchema = v.object({
  orientation: v.optional(v.string(), 'orthogonal'),
  renderorder: text,
  infinite: v.optional(flag, false as never),
  width: count,
  height: count,
  tilewidth: count,
  tileheight: count,
  backgroundcolor: v.optional(v.string()),
  tilesets: v.optional(v.array(tilesetReference), []),
  layers: v.array(v.unknown()),
  properties,
});

export const templateSchema = v.object({ tileset: v.optional(tilesetReference), object: objectSchema });

export type MapDocument = v.InferOutput<typeof mapSchema>;
export type LayerDocument = v.InferOutput<typeof layerSchema>;
export type ObjectDocument = v.InferOutput<typeof objectSchema>;
export type TilesetDocument = v.InferOutput<typeof tilesetSchema>;
export type TileDocument = v.InferOutput<typeof tileSchema>;
export type TilesetReference = v.InferOutput<typeof tilesetReference>;

/** `noun` says what the input is, such as `layer`. */
export function checked<T>(schema: v.GenericSchema<unknown, T>, input: unknown, noun: string, file: string): T {
  const result = v.safeParse(schema, input, { abortEarly: true });
  if (result.success) return result.output;
  const [{ path = [], input: value }] = result.issues;
  const inner = path.find(({ value: each }) => isRecord(each) && each.id !== undefined);
  const name = isRecord(input) && typeof input.name === 'string' ? ` ${quoted(input.name)}` : '';
  const item = inner && ` (${String(path[0].key).slice(0, -1)} ${quoted(String((inner.value as { id: unknown }).id))})`;
  const key = path.findLast((step) => typeof step.key === 'string')?.key ?? 'content';
  const shown = typeof value === 'object' ? 'not valid' : `${quoted(String(value))}, which is not valid`;
  const message = `In the ${noun}${name}${item ?? ''}, "${String(key)}" is ${value === undefined ? 'missing' : shown}.`;
  throw new MapError(message, SAVE_AGAIN, { file });
}

/** This parser is slower, but it knows the place of a fault, and takes comments and trailing commas. */
function readLooseJson(source: string, file: string): unknown {
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(source, errors, { allowTrailingComma: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new MapError('The JSON is nested too deeply.', SAVE_AGAIN, { file });
  }
  if (errors.length === 0) return value;
  const line = source.slice(0, errors[0].offset).split('\n').length;
  const cause = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
  throw new MapError(`The JSON is not valid at line ${line}: ${cause.toLowerCase()}.`, SAVE_AGAIN, { file });
}

function readJson(source: string, file: string): unknown {
  try {
    return JSON.parse(source);
  } catch {
    return readLooseJson(source, file);
  }
}

/** Detects XML or JSON from the file's contents, not its name. */
export function readDocument(bytes: Uint8Array, kind: 'map' | 'tileset' | 'template', file: string): unknown {
  const source = decodeText(bytes);
  const first = /\S/.exec(source)?.[0];
  const document = first === '<' ? readTiledXml(source, file) : first === '{' ? readJson(source, file) : undefined;
  // Old JSON files do not say what they are.
  const type = isRecord(document) ? (document.type ?? ('tilewidth' in document ? kind : undefined)) : undefined;
  if (type === kind) return document;
  const known = ['map', 'tileset', 'template'].includes(type as string) ? `: it is a ${type as string}` : '';
  const message = `This file is not a Tiled ${kind}${first === undefined ? ': it is empty' : known}.`;
  const endings = { map: '.tmx or .tmj', tileset: '.tsx or .tsj', template: '.tx or .tj' };
  throw new MapError(message, `Name a ${endings[kind]} file that Tiled saved.`, { file });
}
