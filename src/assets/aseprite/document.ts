// The structure of an Aseprite file. Pixels stay compressed until they are drawn.
import { decodeUtf8 } from '../../base/text';
import { blackPalette, checkSize, damaged, rgba } from '../pictures/picture';

const HEADER_SIZE = 128;
const FRAME_MAGIC = 0xf1fa;
const CHUNK_HEADER_SIZE = 6;
const [OLD_PALETTE, OLDEST_PALETTE, LAYER, CEL, TAGS, PALETTE, SLICE, TILESET] = [
  0x0004, 0x0011, 0x2004, 0x2005, 0x2018, 0x2019, 0x2022, 0x2023,
];
const [HAS_LAYER_OPACITY, HAS_GROUP_OPACITY] = [1, 2];
const [VISIBLE, BACKGROUND, REFERENCE] = [1, 8, 64];
const [GROUP_LAYER, TILEMAP_LAYER] = [1, 2];
const [RAW_CEL, LINKED_CEL, COMPRESSED_CEL, TILEMAP_CEL] = [0, 1, 2, 3];
const [NINE_PATCH, HAS_PIVOT] = [1, 2];
const HAS_OWN_TILES = 2;

const DIRECTIONS = ['forward', 'reverse', 'ping-pong', 'ping-pong-reverse'] as const;

interface Layer {
  name: string;
  /** It and its groups are visible, and it is not a reference layer. */
  isShown: boolean;
  isBackground: boolean;
  blendMode: number;
  /** From 0 to 255, with that of its groups. */
  opacity: number;
  tileset?: number;
}

export interface CelImage {
  /** In pixels, or in a tilemap in tiles. */
  width: number;
  height: number;
  data: Uint8Array;
  isCompressed: boolean;
  /** The parts of a tilemap's entry. */
  masks?: { bits: number; tile: number; flipX: number; flipY: number; diagonal: number };
}

export interface Cel {
  layer: number;
  x: number;
  y: number;
  opacity: number;
  zIndex: number;
  /** Linked cels share one. */
  image: CelImage;
}

export interface Tag {
  name: string;
  from: number;
  to: number;
  direction: (typeof DIRECTIONS)[number];
  /** 0 is for ever. */
  repeats: number;
}

export interface SliceKey {
  /** It holds from this frame on. */
  frame: number;
  x: number;
  y: number;
  width: number;
  height: number;
  /** From the slice's top left. */
  pivot?: { x: number; y: number };
}

export interface Slice {
  name: string;
  keys: SliceKey[];
}

export interface Tileset {
  count: number;
  width: number;
  height: number;
  /** Absent if the tiles are in another file. */
  data?: Uint8Array;
}

export interface AsepriteDocument {
  width: number;
  height: number;
  /** 1 is indexed, 2 is grey with alpha, and 4 is RGBA. */
  pixelSize: number;
  transparentIndex: number;
  layers: Layer[];
  frames: { milliseconds: number; cels: Map<number, Cel>; palette: Uint32Array }[];
  tags: Tag[];
  slices: Slice[];
  tilesets: Map<number, Tileset>;
}

/** Little-endian fields in turn. `place` says where, if they run out. */
class Fields {
  private at = 0;

  constructor(
    private readonly data: Uint8Array,
    readonly place: string,
  ) {}

  bytes(count = this.data.length - this.at): Uint8Array {
    return this.data.subarray(this.skip(count).at - count, this.at);
  }

  skip(count: number): this {
    if (count < 0 || this.at + count > this.data.length) throw damaged('Aseprite', `it is cut short in ${this.place}`);
    this.at += count;
    return this;
  }

  byte = (): number => this.data[this.skip(1).at - 1];
  word = (): number => this.byte() | (this.byte() << 8);
  short = (): number => (this.word() << 16) >> 16;
  long = (): number => this.word() | (this.word() << 16);
  dword = (): number => this.long() >>> 0;
  text = (): string => decodeUtf8(this.bytes(this.word()));
}

/** Aseprite counts frames from 1. */
export const frameText = (frame: number): string => `frame ${frame + 1}`;

/** Throws a `UserError` if the file is damaged. */
export function readAseprite(file: Uint8Array): AsepriteDocument {
  const rest = new Fields(file, 'its header');
  const header = new Fields(rest.bytes(HEADER_SIZE), 'its header').skip(6);
  const [frameCount, width, height, depth] = [header.word(), header.word(), header.word(), header.word()];
  const [flags, oldDuration, transparentIndex] = [header.dword(), header.word(), header.skip(8).byte()];
  if (![8, 16, 32].includes(depth) || frameCount === 0) throw damaged('Aseprite', 'its header is not valid');
  checkSize(width, height);
  const parts = { layers: [], frames: [], tags: [], slices: [], tilesets: new Map() };
  const reader = new ChunkReader({ width, height, pixelSize: depth / 8, transparentIndex, ...parts }, flags);

  const frames = rest.bytes();
  for (let index = 0, at = 0; index < frameCount; index++) {
    const place = frameText(index);
    const start = new Fields(frames.subarray(at), place);
    const size = start.dword();
    const frame = new Fields(start.bytes(size - 4), place);
    at += size;
    if (frame.word() !== FRAME_MAGIC) throw damaged('Aseprite', `${place} has no header`);
    const [oldCount, milliseconds, count] = [frame.word(), frame.word(), frame.skip(2).dword()];
    reader.startFrame(milliseconds || oldDuration);
    for (let chunk = 0; chunk < (count || oldCount); chunk++) {
      const [chunkSize, type] = [frame.dword(), frame.word()];
      reader.read(type, new Fields(frame.bytes(chunkSize - CHUNK_HEADER_SIZE), place));
    }
  }
  return reader.document;
}

class ChunkReader {
  /** The last layer at each depth, which is the group of what follows it. */
  private readonly groups: Layer[] = [];
  private hasNewPalette = false;

  constructor(
    readonly document: AsepriteDocument,
    private readonly flags: number,
  ) {}

  private get frame(): AsepriteDocument['frames'][number] {
    return this.document.frames.at(-1)!;
  }

  startFrame(milliseconds: number): void {
    const { frames } = this.document;
    frames.push({ milliseconds, cels: new Map(), palette: frames.at(-1)?.palette ?? blackPalette() });
  }

  /** Other chunks, such as colour profiles and user data, do not change the picture. */
  read(type: number, fields: Fields): void {
    if (type === LAYER) this.readLayer(fields);
    else if (type === CEL) this.readCel(fields);
    else if (type === TAGS) this.readTags(fields);
    else if (type === SLICE) this.readSlice(fields);
    else if (type === TILESET) this.readTileset(fields);
    else if (type === PALETTE) this.readPalette(fields);
    else if (type === OLD_PALETTE || type === OLDEST_PALETTE) this.readOldPalette(fields, type === OLD_PALETTE);
  }

  private readLayer(fields: Fields): void {
    const [flags, kind, depth] = [fields.word(), fields.word(), fields.word()];
    const [blendMode, ownOpacity, name] = [fields.skip(4).word(), fields.byte(), fields.skip(3).text()];
    const group: Layer | undefined = this.groups[depth - 1];
    const hasOpacity = this.flags & (kind === GROUP_LAYER ? HAS_GROUP_OPACITY : HAS_LAYER_OPACITY);
    const isBackground = (flags & BACKGROUND) !== 0;
    const layer = {
      name,
      isShown: (flags & (VISIBLE | REFERENCE)) === VISIBLE && (group?.isShown ?? true),
      isBackground,
      blendMode,
      opacity: Math.round(((hasOpacity && !isBackground ? ownOpacity : 255) * (group?.opacity ?? 255)) / 255),
      tileset: kind === TILEMAP_LAYER ? fields.dword() : undefined,
    };
    this.groups[depth] = layer;
    this.document.layers.push(layer);
  }

  private readCel(fields: Fields): void {
    const [layer, x, y, opacity] = [fields.word(), fields.short(), fields.short(), fields.byte()];
    const [kind, zIndex] = [fields.word(), fields.short()];
    fields.skip(5);
    if (layer >= this.document.layers.length) throw damaged('Aseprite', `a cel in ${fields.place} has no layer`);
    this.frame.cels.set(layer, { layer, x, y, opacity, zIndex, image: this.readImage(kind, layer, fields) });
  }

  private readImage(kind: number, layer: number, fields: Fields): CelImage {
    if (kind === LINKED_CEL) {
      const linked = this.document.frames.at(fields.word())?.cels.get(layer);
      if (!linked) throw damaged('Aseprite', `a cel in ${fields.place} is linked to one that is not there`);
      return linked.image;
    }
    const [width, height] = [fields.word(), fields.word()];
    if (kind === RAW_CEL || kind === COMPRESSED_CEL) {
      return { width, height, data: fields.bytes(), isCompressed: kind === COMPRESSED_CEL };
    }
    if (kind !== TILEMAP_CEL) throw damaged('Aseprite', `a cel in ${fields.place} is of an unknown kind`);
    const [bits, tile, flipX, flipY] = [fields.word(), fields.long(), fields.long(), fields.long()];
    const masks = { bits, tile, flipX, flipY, diagonal: fields.long() };
    if (![8, 16, 32].includes(bits)) throw damaged('Aseprite', `a tilemap in ${fields.place} is not valid`);
    return { width, height, masks, data: fields.skip(10).bytes(), isCompressed: true };
  }

  private readTags(fields: Fields): void {
    const count = fields.word();
    fields.skip(8);
    for (let index = 0; index < count; index++) {
      const [from, to, direction, repeats] = [fields.word(), fields.word(), fields.byte(), fields.word()];
      const name = fields.skip(10).text();
      this.document.tags.push({ name, from, to, direction: DIRECTIONS[direction] ?? 'forward', repeats });
    }
  }

  private readSlice(fields: Fields): void {
    const [count, flags, name] = [fields.dword(), fields.dword(), fields.skip(4).text()];
    const keys: SliceKey[] = [];
    while (keys.length < count) {
      const [frame, x, y] = [fields.dword(), fields.long(), fields.long()];
      const [width, height] = [fields.dword(), fields.dword()];
      if (flags & NINE_PATCH) fields.skip(16);
      const pivot = flags & HAS_PIVOT ? { x: fields.long(), y: fields.long() } : undefined;
      keys.push({ frame, x, y, width, height, pivot });
    }
    this.document.slices.push({ name, keys: keys.sort((a, b) => a.frame - b.frame) });
  }

  private readTileset(fields: Fields): void {
    const [id, flags, count] = [fields.dword(), fields.dword(), fields.dword()];
    const [width, height] = [fields.word(), fields.word()];
    fields.skip(16).text();
    // A link to another file takes eight bytes.
    if (flags & 1) fields.skip(8);
    const data = flags & HAS_OWN_TILES ? fields.bytes(fields.dword()) : undefined;
    this.document.tilesets.set(id, { count, width, height, data });
  }

  private readPalette(fields: Fields): void {
    const palette = (this.frame.palette = this.frame.palette.slice());
    const [first, last] = [fields.skip(4).dword(), fields.dword()];
    fields.skip(8);
    for (let index = first; index <= Math.min(last, 255); index++) {
      const hasName = fields.word() & 1;
      palette[index] = rgba(fields.byte(), fields.byte(), fields.byte(), fields.byte());
      if (hasName) fields.text();
    }
    this.hasNewPalette = true;
  }

  /** Old versions write only this chunk, and so do recent ones when no entry has alpha. */
  private readOldPalette(fields: Fields, hasEightBits: boolean): void {
    if (this.hasNewPalette) return;
    const palette = (this.frame.palette = this.frame.palette.slice());
    const level = (): number => (hasEightBits ? fields.byte() : Math.round(((fields.byte() & 63) * 255) / 63));
    for (let packets = fields.word(), index = 0; packets > 0; packets--) {
      index += fields.byte();
      for (let count = fields.byte() || 256; count > 0; count--) palette[index++] = rgba(level(), level(), level());
    }
  }
}
