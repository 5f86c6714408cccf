// Writes `.aseprite` files, in the layout of Aseprite 1.3.
import { deflateSync } from 'node:zlib';

interface AsepriteLayer {
  name: string;
  hidden?: boolean;
  background?: boolean;
  reference?: boolean;
  isGroup?: boolean;
  /** 1 for a child of the group before it, and so on. */
  depth?: number;
  opacity?: number;
  blendMode?: number;
  /** Its cels are tilemaps of the file's `tileset`. */
  isTilemap?: boolean;
}

interface AsepriteCel {
  layer?: number;
  x?: number;
  y?: number;
  /** By default the canvas's. */
  width?: number;
  height?: number;
  /** An index, or the channels of a colour, or a tilemap's entry. */
  at?(x: number, y: number): number | number[];
  /** The earlier frame whose cel this is, from 0. */
  linkedTo?: number;
  /** The compressed pixels as they are, in place of `at`. */
  packed?: Uint8Array;
  raw?: boolean;
  opacity?: number;
  zIndex?: number;
}

export interface AsepriteFile {
  width: number;
  height: number;
  /** By default 8 with a palette, and 32 without. */
  depth?: 8 | 16 | 32;
  /** Red, green, blue, and perhaps alpha. */
  palette?: number[][];
  /** Write only the old palette chunk. */
  oldPalette?: boolean;
  transparentIndex?: number;
  layers?: AsepriteLayer[];
  frames: { milliseconds?: number; cels: AsepriteCel[] }[];
  /** `direction` is 0 forward, 1 reverse, 2 ping-pong or 3 reversed ping-pong. Frames are from 0. */
  tags?: { name: string; from: number; to: number; direction?: number; repeats?: number }[];
  /** A box is x, y, width and height. */
  slices?: { name: string; keys: { frame?: number; box: number[]; pivot?: number[] }[] }[];
  tileset?: { size: number; count: number; at(x: number, y: number, tile: number): number | number[] };
}

export const TILE_FLIPS = { x: 0x80000000, y: 0x40000000, diagonal: 0x20000000 };

type Part = number[] | Uint8Array;

const join = (...parts: Part[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const words = (...values: number[]) => values.flatMap((value) => [value & 255, (value >> 8) & 255]);
const longs = (...values: number[]) => values.flatMap((value) => words(value, value >> 16));
const zeros = (count: number) => new Uint8Array(count);
const text = (name: string) => join(words(Buffer.byteLength(name)), Buffer.from(name));

function sized(type: number, ...parts: Part[]) {
  const body = join(...parts);
  return join(longs(body.length + 6), words(type), body);
}

const pixelsOf = (width: number, height: number, at: (x: number, y: number) => number | number[]) =>
  Buffer.from(
    Array.from({ length: width * height }, (_, pixel) => at(pixel % width, Math.floor(pixel / width))).flat(),
  );

function paletteChunk({ palette = [], oldPalette }: AsepriteFile) {
  if (oldPalette) return sized(4, words(1), [0, palette.length], ...palette.map((colour) => colour.slice(0, 3)));
  const entries = palette.map(([red, green, blue, alpha = 255]) => [0, 0, red, green, blue, alpha]);
  return sized(0x2019, longs(palette.length, 0, palette.length - 1, 0, 0), ...entries);
}

function layerChunk(layer: AsepriteLayer) {
  const flags = (layer.hidden ? 2 : 3) | (layer.background ? 12 : 0) | (layer.reference ? 64 : 0);
  const kind = layer.isGroup ? 1 : layer.isTilemap ? 2 : 0;
  const fields = words(flags, kind, layer.depth ?? 0, 0, 0, layer.blendMode ?? 0);
  return sized(0x2004, fields, longs(layer.opacity ?? 255), text(layer.name), layer.isTilemap ? longs(0) : []);
}

function celChunk(file: AsepriteFile, cel: AsepriteCel) {
  const { layer = 0, x = 0, y = 0, width = file.width, height = file.height, opacity = 255, zIndex = 0 } = cel;
  const chunk = (kind: number, ...parts: Part[]) =>
    sized(0x2005, words(layer, x, y), [opacity], words(kind, zIndex), zeros(5), ...parts);
  if (cel.linkedTo !== undefined) return chunk(1, words(cel.linkedTo));
  if (file.layers?.[layer]?.isTilemap) {
    const entries = pixelsOf(width, height, (column, row) => longs(cel.at!(column, row) as number));
    const masks = longs(0x1fffffff, TILE_FLIPS.x, TILE_FLIPS.y, TILE_FLIPS.diagonal);
    return chunk(3, words(width, height, 32), masks, zeros(10), deflateSync(entries));
  }
  if (cel.raw) return chunk(0, words(width, height), pixelsOf(width, height, cel.at!));
  return chunk(2, words(width, height), cel.packed ?? deflateSync(pixelsOf(width, height, cel.at!)));
}

function tilesetChunk({ size, count, at }: NonNullable<AsepriteFile['tileset']>) {
  const packed = deflateSync(pixelsOf(size, size * count, (x, y) => at(x, y % size, Math.floor(y / size))));
  return sized(0x2023, longs(0, 6, count), words(size, size, 1), zeros(14), text(''), longs(packed.length), packed);
}

function firstChunks(file: AsepriteFile) {
  const { palette, layers = [{ name: 'Layer 1' }], tags = [], slices = [], tileset } = file;
  const tagFields = tags.map(({ name, from, to, direction = 0, repeats = 0 }) =>
    join(words(from, to), [direction], words(repeats), zeros(10), text(name)),
  );
  const sliceChunks = slices.map(({ name, keys }) => {
    const hasPivot = keys.some(({ pivot }) => pivot);
    const fields = keys.map(({ frame = 0, box, pivot = [0, 0] }) => longs(frame, ...box, ...(hasPivot ? pivot : [])));
    return sized(0x2022, longs(keys.length, hasPivot ? 2 : 0, 0), text(name), ...fields);
  });
  return [
    ...(palette ? [paletteChunk(file)] : []),
    ...(tileset ? [tilesetChunk(tileset)] : []),
    ...(tags.length > 0 ? [sized(0x2018, words(tags.length), zeros(8), ...tagFields)] : []),
    ...layers.map(layerChunk),
    ...sliceChunks,
  ];
}

export function asepriteOf(file: AsepriteFile): Buffer {
  const { width, height, palette, depth = palette ? 8 : 32, transparentIndex = 0 } = file;
  const frames = file.frames.map(({ milliseconds = 100, cels }, index) => {
    const chunks = [...(index === 0 ? firstChunks(file) : []), ...cels.map((cel) => celChunk(file, cel))];
    return sized(0xf1fa, words(chunks.length, milliseconds, 0), longs(chunks.length), ...chunks);
  });
  const header = join(
    words(frames.length, width, height, depth),
    longs(1),
    words(100),
    longs(0, 0, transparentIndex),
    words(palette?.length ?? 0),
    // Square pixels, and a grid of 8 x 8.
    [1, 1, ...words(0, 0, 8, 8)],
  );
  return sized(0xa5e0, header, zeros(122 - header.length), Buffer.concat(frames));
}
