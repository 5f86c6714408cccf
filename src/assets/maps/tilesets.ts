// A map's tilesets, and the tile that each of Tiled's numbers stands for. Files are read only when they are needed.
import { attempt, UserError } from '../../base/errors';
import { quoted } from '../../base/format';
import { getOrCreate, lastAtOrBefore, memoize } from '../../base/lists';
import { basename, dirname, resolveWritten } from '../../base/paths';
import { decodePicture } from '../pictures/decode';
import type { Picture } from '../pictures/picture';
import type { Point } from '../pictures/problem';
import {
  checked,
  readDocument,
  tilesetSchema,
  type Properties,
  type TileDocument,
  type TilesetDocument,
  type TilesetReference,
} from './documents';
import { MapError, warning, type MapProblem } from './faults';
import type { Size } from './level';

export interface MapFiles {
  /** The path of a file that may be written in another letter case. */
  find(folder: string, name: string): string | undefined;
  read(path: string): Uint8Array;
}

export interface Tileset extends Omit<TilesetDocument, 'tiles'> {
  /** The file that holds it, which may be the map. */
  file: string;
  tiles: Map<number, TileDocument>;
}

export interface Tile {
  tileset: Tileset;
  id: number;
  /** Its class, which before Tiled 1.9 was its type. */
  type: string;
  properties: Properties;
  isAnimated: boolean;
}

/** A rectangle of a picture. */
export interface Image extends Point, Size {
  path: string;
  picture: Picture;
  /** A colour that is not drawn, without its alpha. */
  transparent?: number;
}

/** The bits of a cell that are not flips. */
const NUMBER_BITS = 0x0fffffff;

const NO_PROPERTIES: Properties = new Map();

/** Tiled writes `#rrggbb` or `#aarrggbb`, at times without the `#`. The result has no alpha. */
export function readColour(text: string | undefined): number | undefined {
  const [, red, green, blue] = /^#?(?:[\da-f]{2})?([\da-f]{2})([\da-f]{2})([\da-f]{2})$/i.exec(text ?? '') ?? [];
  return red === undefined ? undefined : parseInt(blue + green + red, 16);
}

/** The files that a map names, each read once. */
export class LinkedFiles {
  private readonly pictures = new Map<string, Picture>();
  /** By path, or by its own document if it is inside another file. */
  private readonly tilesets = new Map<unknown, Tileset>();

  constructor(
    private readonly files: MapFiles,
    private readonly problems: MapProblem[],
  ) {}

  /** `name` is as seen from the file `from`. */
  pathOf(name: string, from: string): string {
    return this.files.find(dirname(from), name) ?? resolveWritten(dirname(from), name);
  }

  read(path: string, noun: string, from: string): Uint8Array {
    const bytes = attempt(() => this.files.read(path));
    if (!(bytes instanceof UserError)) return bytes;
    const remedy = `Put it there, or open ${basename(from)} in Tiled and choose the file again.`;
    throw new MapError(`Cannot read the ${noun} ${path}: ${bytes.reason}.`, remedy, { file: from });
  }

  tileset(reference: TilesetReference, from: string): Tileset {
    const make = (input: unknown, file: string): Tileset => {
      const document = checked(tilesetSchema, input, 'tileset', file);
      return { ...document, file, tiles: new Map(document.tiles.map((tile) => [tile.id, tile])) };
    };
    if (reference.source === undefined) return getOrCreate(this.tilesets, reference, () => make(reference, from));
    const path = this.pathOf(reference.source, from);
    return getOrCreate(this.tilesets, path, () =>
      make(readDocument(this.read(path, 'tileset', from), 'tileset', path), path),
    );
  }

  /** The tiles that have a class or properties, in the tilesets that were needed so far. */
  tilesRead(): TileDocument[] {
    return [...this.tilesets.values()].flatMap(({ tiles }) => [...tiles.values()]);
  }

  image(name: string, transparentColour: string | undefined, from: string): Image {
    if (name === '' || name.startsWith('data:')) {
      const remedy = 'Save the picture as a PNG, and choose that file in Tiled.';
      throw new MapError('A picture is stored inside this file.', remedy, { file: from });
    }
    const path = this.pathOf(name, from);
    const picture = getOrCreate(this.pictures, path, () => {
      const bytes = this.read(path, 'picture', from);
      const decoded = attempt(() => decodePicture(bytes));
      if (!(decoded instanceof UserError)) return decoded;
      const { message, remedy = '', code } = decoded.diagnostic;
      throw new MapError(message, remedy, { code, file: path });
    });
    const { width, height } = picture;
    return { path, picture, x: 0, y: 0, width, height, transparent: readColour(transparentColour) };
  }

  /** Undefined if the tileset has no such tile. */
  imageOf({ tileset, id }: Tile): Image | undefined {
    const { tilewidth: width, tileheight: height, margin, spacing } = tileset;
    let image: Image;
    if (tileset.image === undefined) {
      const tile = tileset.tiles.get(id);
      if (tile?.image === undefined) return undefined;
      const whole = this.image(tile.image, tile.transparentcolor, tileset.file);
      image = { ...whole, x: tile.x, y: tile.y, width: tile.width ?? whole.width, height: tile.height ?? whole.height };
    } else {
      const { sheet, columns } = this.sheetOf(tileset);
      const [column, row] = [id % columns, Math.floor(id / columns)];
      image = { ...sheet, x: margin + column * (width + spacing), y: margin + row * (height + spacing), width, height };
    }
    const { picture } = image;
    return image.x + image.width <= picture.width && image.y + image.height <= picture.height ? image : undefined;
  }

  /** After a picture is made wider, the map's numbers still count the old columns until Tiled adjusts them. */
  private readonly sheetOf = memoize((tileset: Tileset): { sheet: Image; columns: number } => {
    const { name, file, columns, margin, spacing } = tileset;
    const sheet = this.image(tileset.image!, tileset.transparentcolor, file);
    const fitting = Math.floor((sheet.width - margin + spacing) / (tileset.tilewidth + spacing));
    if (columns > 0 && columns !== fitting) {
      const message = `Tileset ${quoted(name)} was saved with ${columns} columns, but its picture now has ${fitting}. Its tiles were counted as when it was saved.`;
      const remedy = 'Open the map in Tiled, let it adjust the tiles, and save the map and the tileset.';
      this.problems.push({ ...warning('tileset-resized', message, remedy), file });
    }
    return { sheet, columns: columns || fitting };
  });
}

/** Finds the tile for a number, whatever its flips. Undefined if no tileset starts at or before it. */
export type TileFinder = (gid: number) => Tile | undefined;

export function tileFinder(references: TilesetReference[], from: string, files: LinkedFiles): TileFinder {
  const sorted = references.toSorted((a, b) => a.firstgid - b.firstgid);
  const tilesetOf = memoize((reference: TilesetReference) => files.tileset(reference, from));
  const tileOf = memoize((number: number): Tile | undefined => {
    const reference = sorted[lastAtOrBefore(sorted, number, ({ firstgid }) => firstgid)];
    if (!reference) return undefined;
    const tileset = tilesetOf(reference);
    const id = number - reference.firstgid;
    const tile = tileset.tiles.get(id);
    const [type, properties] = [tile?.type || tile?.class || '', tile?.properties ?? NO_PROPERTIES];
    return { tileset, id, type, properties, isAnimated: (tile?.animation.length ?? 0) > 1 };
  });
  return (gid) => tileOf(gid & NUMBER_BITS);
}

export const isEmpty = (gid: number): boolean => (gid & NUMBER_BITS) === 0;
