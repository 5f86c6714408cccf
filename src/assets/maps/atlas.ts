// The different squares of a map as one picture, a square wide, which the converter of pictures then takes.
import { basename } from '../../base/paths';
import { rgba, type Picture } from '../pictures/picture';
import { placeText, type Problem } from '../pictures/problem';
import type { Drawing } from './draw';
import type { MapProblem } from './faults';
import type { TileSource } from './level';
import { sourcePixel, type Square } from './squares';

export interface Atlas {
  picture: Picture;
  /** From the top of the picture down, in the order in which they first appear in the map. */
  squares: Square[];
  /** For each square of `Squares.all` that is used, its index here. */
  indexOf: Int32Array;
}

const opaque = (colour: number): number => (colour | rgba(0, 0, 0)) >>> 0;

/** Undefined unless all the pictures are indexed, and agree on each entry that the map shows. */
function indexedPicture(squares: Square[], background: number | undefined): Picture | undefined {
  const first = squares.find(({ top }) => top)?.top!.stamp.image.picture.palette;
  if (!first) return undefined;
  const shown = new Uint32Array(256);
  for (const { colours, indexes } of squares) {
    for (let at = 0; at < 64; at++) {
      if (colours[at] && (indexes[at] < 0 || (shown[indexes[at]] ||= colours[at]) !== colours[at])) return undefined;
    }
  }
  // Where nothing is drawn, the console shows the first colour of the tile's palette.
  const lowest = shown.findIndex((colour) => colour !== 0);
  const matching = background === undefined ? -1 : shown.indexOf(opaque(background));
  const pixels = new Uint8Array(squares.length * 64);
  squares.forEach(({ colours, indexes }, number) => {
    const own = indexes[colours.findIndex((colour) => colour !== 0)] ?? lowest;
    const blank = (own < 32 ? own : lowest) & 0xf0;
    const filler = shown[blank] && matching >= 0 ? matching : blank;
    for (let at = 0; at < 64; at++) pixels[number * 64 + at] = colours[at] ? indexes[at] : filler;
  });
  const palette = first.map((colour, index) => shown[index] || (index % 16 === 0 ? colour & 0xffffff : colour));
  return { width: 8, height: squares.length * 8, pixels, palette };
}

export function makeAtlas(all: Square[], drawings: Drawing[], background: number | undefined): Atlas {
  const indexOf = new Int32Array(all.length).fill(-1);
  const squares: Square[] = [];
  for (const { squares: numbers } of drawings) {
    for (let at = 0; at < numbers.length; at++) {
      if (indexOf[numbers[at]] < 0) indexOf[numbers[at]] = squares.push(all[numbers[at]]) - 1;
    }
  }
  const indexed = indexedPicture(squares, background);
  if (indexed) return { picture: indexed, squares, indexOf };
  const pixels = new Uint32Array(squares.length * 64);
  squares.forEach(({ colours }, number) => pixels.set(colours, number * 64));
  return { picture: { width: 8, height: squares.length * 8, pixels }, squares, indexOf };
}

export function sourceOf({ top, below }: Square): TileSource | undefined {
  if (!top) return undefined;
  const { stamp, corner } = top;
  const [first, last] = [sourcePixel(stamp, corner.x, corner.y), sourcePixel(stamp, corner.x + 7, corner.y + 7)];
  const [x, y] = [Math.min(first.x, last.x), Math.min(first.y, last.y)];
  return { path: stamp.image.path, x, y, flips: stamp.flips >>> 0, isLayered: below !== undefined };
}

/** A problem of the atlas, with its place as a cell of the map and a pixel of a tileset's picture. */
export function inMapTerms({ at, cells: _, ...problem }: Problem, atlas: Atlas, drawing: Drawing): MapProblem {
  const message = problem.message.replace(/^The picture\b/, 'The map');
  if (!at) return { ...problem, message };
  const whole = atlas.squares[at.y >> 3];
  const [x, y] = [at.x, at.y & 7];
  const first = drawing.squares.indexOf(whole.number);
  const point = { x: (first % drawing.columns) * 8 + x, y: Math.floor(first / drawing.columns) * 8 + y };

  let square = whole;
  while (square.below && !square.top!.colours[y * 8 + x]) square = square.below;
  let place = `pixel ${point.x}, ${point.y} of the map, where nothing is painted`;
  if (square.top) {
    const { stamp, corner } = square.top;
    const pixel = sourcePixel(stamp, corner.x + x, corner.y + y);
    place = `${stamp.place} (${placeText(pixel)} of ${basename(stamp.image.path)})`;
  }
  return { ...problem, message: message.replace(placeText(at), () => place), at: first < 0 ? undefined : point };
}
