// Squares of 8 x 8 pixels: cut from Tiled's tiles, and laid over each other. Equal squares are one object.
import { getOrCreate } from '../../base/lists';
import { latin1 } from '../../base/text';
import { isTransparent } from '../pictures/colours';
import { colourAt } from '../pictures/picture';
import { placeText, type Point } from '../pictures/problem';
import { MapError, warning, type MapProblem } from './faults';
import { AXES_SWAPPED, FLIPPED_X, FLIPPED_Y, type Size } from './level';
import type { Image } from './tilesets';

/** One use of an image in the map. */
export interface Stamp {
  image: Image;
  /** Tiled's bits. */
  flips: number;
  /** Where it is, in the author's terms. */
  place: string;
}

export interface Square {
  /** Its index in `Squares.all`. */
  number: number;
  /** Opaque colours, and 0 where nothing is drawn. */
  colours: Uint32Array;
  /** For each pixel, its index in the picture's palette, or -1 if the picture has none. */
  indexes: Int16Array;
  isOpaque: boolean;
  /** Where its top layer is from. `corner` is in pixels from that of the stamp. Absent if the square is empty. */
  top?: { stamp: Stamp; corner: Point; colours: Uint32Array };
  below?: Square;
}

/** Far more than video RAM holds, even if many turn out to be equal on the console. */
const MAX_SQUARES = 1 << 16;

export const sizeOfStamp = ({ image, flips }: Stamp): Size =>
  flips & AXES_SWAPPED ? { width: image.height, height: image.width } : image;

/** The pixel of the picture that a pixel of the stamp shows. */
export function sourcePixel(stamp: Stamp, x: number, y: number): Point {
  const { image, flips } = stamp;
  const { width, height } = sizeOfStamp(stamp);
  const across = flips & FLIPPED_X ? width - 1 - x : x;
  const down = flips & FLIPPED_Y ? height - 1 - y : y;
  return flips & AXES_SWAPPED ? { x: image.x + down, y: image.y + across } : { x: image.x + across, y: image.y + down };
}

export class Squares {
  /** The first is empty. */
  readonly all: Square[] = [{ number: 0, colours: new Uint32Array(64), indexes: new Int16Array(64), isOpaque: false }];
  private readonly byPixels = new Map<string, Square>();
  private readonly byLayers = new Map<number, Square>();
  private readonly softPictures = new Set<string>();

  /** Without `dedupe`, squares are equal only if they are from the same place of a picture. */
  constructor(
    private readonly dedupe: boolean,
    private readonly problems: MapProblem[],
  ) {}

  /** The square may reach past the stamp's edges. */
  cut(stamp: Stamp, corner: Point): Square {
    const { picture, transparent, path } = stamp.image;
    const { width, height } = sizeOfStamp(stamp);
    const [colours, indexes] = [new Uint32Array(64), new Int16Array(64)];
    let drawn = 0;
    for (let at = 0; at < 64; at++) {
      const x = corner.x + (at & 7);
      const y = corner.y + (at >> 3);
      if (x < 0 || y < 0 || x >= width || y >= height) continue;
      const point = sourcePixel(stamp, x, y);
      const pixel = point.y * picture.width + point.x;
      const colour = colourAt(picture, pixel);
      if ((colour >>> 24) % 255 !== 0) this.reportSoftEdge(path, point);
      if (isTransparent(colour) || (colour & 0xffffff) === transparent) continue;
      colours[at] = colour | 0xff000000;
      indexes[at] = picture.palette ? picture.pixels[pixel] : -1;
      drawn++;
    }
    if (drawn === 0) return this.all[0];
    const key = this.dedupe
      ? latin1(new Uint16Array(colours.buffer)) + latin1(new Uint16Array(indexes.buffer))
      : JSON.stringify([path, stamp.image.x, stamp.image.y, stamp.flips, corner]);
    const square = { colours, indexes, isOpaque: drawn === 64, top: { stamp, corner, colours } };
    return getOrCreate(this.byPixels, key, () => this.add(square));
  }

  /** The number of the square that results from drawing `upper` on the square of a number. */
  drawOn(number: number, upper: Square): number {
    if (upper.isOpaque || number === 0) return upper.number;
    if (upper.number === 0) return number;
    const key = (number << 16) | upper.number;
    let square = this.byLayers.get(key);
    if (!square) {
      const below = this.all[number];
      const colours = upper.colours.map((colour, at) => colour || below.colours[at]);
      const indexes = upper.indexes.map((index, at) => (upper.colours[at] ? index : below.indexes[at]));
      square = this.add({ colours, indexes, isOpaque: !colours.includes(0), top: upper.top, below });
      this.byLayers.set(key, square);
    }
    return square.number;
  }

  private add(contents: Omit<Square, 'number'>): Square {
    if (this.all.length === MAX_SQUARES) {
      const message = `The map has over ${MAX_SQUARES} different squares of 8 x 8 pixels, and video RAM holds 512.`;
      throw new MapError(message, 'Reuse more tiles, or split it.', { code: 'too-many-tiles' });
    }
    const square = { ...contents, number: this.all.length };
    this.all.push(square);
    return square;
  }

  private reportSoftEdge(file: string, point: Point): void {
    if (this.softPictures.has(file)) return;
    this.softPictures.add(file);
    const message = `The map uses partly transparent pixels, the first at ${placeText(point)}. Those less than half opaque became transparent, and the others opaque.`;
    this.problems.push({ ...warning('partly-transparent', message, 'Paint without soft edges.'), file });
  }
}
