// Gives each pixel of a picture its index in the console's palette.
import { plural } from '../../base/format';
import { columnsOf, cornerOf, findPixels } from './cells';
import { colourText, consoleColour, isTransparent, consoleColourOrTransparent, TRANSPARENT } from './colours';
import type { ArtOptions } from './options';
import { colourAt, type Picture } from './picture';
import { placeText, type Problem } from './problem';

const PALETTE_SIZE = 16;
/** Counting a photograph's colours stops here. */
const MAX_COUNTED_COLOURS = 100_000;

export interface IndexedPixels {
  /** For each pixel: 0 to 15, or with both palettes 16 to 31 in a cell that has the sprite palette. */
  numbers: Uint8Array;
  /** Values for colour RAM: 16, or 32 with both palettes. */
  palette: number[];
}

type Indexed = Extract<Picture, { palette: Uint32Array }>;
/** In a sprite, colour 0 is transparent even if no pixel is. */
type Options = Pick<ArtOptions, 'gg' | 'bothPalettes'> & { isSprite?: boolean };

/** `shared` is a palette to match, from `paletteOf`. Undefined after an error, which is added to `problems`. */
export function indexPixels(
  picture: Picture,
  options: Options,
  shared: number[] | undefined,
  problems: Problem[],
): IndexedPixels | undefined {
  const indexed = shared
    ? matchShared(picture, shared, options, problems)
    : ((picture.palette && keepOrder(picture, options, problems)) ?? renumber(picture, options, problems));
  if (!indexed) return undefined;
  problems.push(...mergedColours(picture, options.gg), ...partlyTransparent(picture), ...unusedFrames(picture));
  return options.bothPalettes ? assignCellPalettes(picture, indexed, problems) : indexed;
}

/** An error replaces the warnings so far. */
function fail(problems: Problem[], error: Problem): undefined {
  problems.splice(0, problems.length, error);
}

/** The palette that a picture shares with others: its own, or else its colours in the order in which they appear. */
export function paletteOf(picture: Picture, options: Options, problems: Problem[]): number[] | undefined {
  if (picture.palette) return entriesOf(picture, 0, options);
  const consoleColours = consoleColoursOf(picture, options.gg);
  const order = transparentFirst([...new Set(consoleColours)]);
  if (order.length > paletteSize(options))
    return fail(problems, tooManyColours(picture, consoleColours, paletteSize(options)));
  return order.map((value) => value % TRANSPARENT);
}

export const paletteSize = ({ bothPalettes }: Options): number => (bothPalettes ? 2 : 1) * PALETTE_SIZE;

const entriesOf = ({ palette }: Indexed, first: number, options: Options): number[] =>
  [...palette.subarray(first, first + paletteSize(options))].map((colour) => consoleColour(colour, options.gg));

const transparentFirst = (consoleColours: number[], always = false): number[] =>
  always || consoleColours.includes(TRANSPARENT)
    ? [TRANSPARENT, ...consoleColours.filter((value) => value !== TRANSPARENT)]
    : consoleColours;

export function usedIndexes(pixels: Uint8Array): number[] {
  const isUsed = new Uint8Array(256);
  for (let at = 0; at < pixels.length; at++) isUsed[pixels[at]] = 1;
  return [...isUsed.keys()].filter((index) => isUsed[index]);
}

export function consoleColoursOf(picture: Picture, gg: boolean): Uint16Array {
  const consoleColours = new Uint16Array(picture.pixels.length);
  for (let at = 0, last = -1, value = 0; at < consoleColours.length; at++) {
    const colour = colourAt(picture, at);
    if (colour !== last) value = consoleColourOrTransparent((last = colour), gg);
    consoleColours[at] = value;
  }
  return consoleColours;
}

/** Keeps the picture's own indexes, if all are in one row of 16 entries (or the first two rows, with both palettes). */
function keepOrder(picture: Indexed, options: Options, problems: Problem[]): IndexedPixels | undefined {
  const used = usedIndexes(picture.pixels);
  const highest = used.at(-1)!;
  const first = highest < paletteSize(options) ? 0 : highest - (highest % PALETTE_SIZE);
  if (used[0] < first) return undefined;
  if (first > 0) problems.push(renumbered(picture, options, `so entries ${first} to ${first + 15} became 0 to 15`));

  const misplaced = used.find((index) => index % PALETTE_SIZE !== 0 && isTransparent(picture.palette[index]));
  if (misplaced !== undefined) {
    const { at, cells } = findPixels(picture, (pixel) => picture.pixels[pixel] === misplaced)!;
    const message = `Palette entry ${misplaced} is transparent, first at ${placeText(at, picture)}, but on the console only colour 0 is.`;
    const remedy = 'Move it to the start of the palette.';
    problems.push({ severity: 'warning', code: 'transparent-entry', message, remedy, at, cells });
  }
  return { numbers: picture.pixels.map((index) => index - first), palette: entriesOf(picture, first, options) };
}

function renumbered(picture: Indexed, options: Options, outcome: string): Problem {
  const { first, at } = findPixels(picture, (pixel) => picture.pixels[pixel] >= paletteSize(options))!;
  return {
    severity: 'warning',
    code: 'palette-renumbered',
    message: `The picture uses palette entry ${picture.pixels[first]} at ${placeText(at, picture)}, ${outcome}.`,
    remedy: `To choose the numbers yourself, paint with the first ${paletteSize(options)} entries only.`,
    at,
  };
}

/** In the order of the picture's palette if it has one, else of first appearance. Transparent is colour 0. */
function renumber(picture: Picture, options: Options, problems: Problem[]): IndexedPixels | undefined {
  const { gg } = options;
  const consoleColours = consoleColoursOf(picture, gg);
  const inOrder = picture.palette
    ? usedIndexes(picture.pixels).map((index) => consoleColourOrTransparent(picture.palette[index], gg))
    : consoleColours;
  const order = transparentFirst([...new Set(inOrder)], options.isSprite);
  if (order.length > PALETTE_SIZE)
    return fail(problems, tooManyColours(picture, consoleColours, PALETTE_SIZE, options.isSprite));
  if (picture.palette) problems.push(renumbered(picture, options, 'so its colours were renumbered in order'));

  const numberOf = new Uint8Array(TRANSPARENT + 1);
  order.forEach((value, number) => (numberOf[value] = number));
  const numbers = new Uint8Array(consoleColours.length);
  for (let at = 0; at < consoleColours.length; at++) numbers[at] = numberOf[consoleColours[at]];
  return { numbers, palette: Array.from({ length: paletteSize(options) }, (_, at) => (order[at] ?? 0) % TRANSPARENT) };
}

function tooManyColours(picture: Picture, consoleColours: Uint16Array, limit: number, isSprite = false): Problem {
  const order = transparentFirst([...new Set(consoleColours)], isSprite);
  const fitting = new Set(order.slice(0, limit));
  const { first, at, cells } = findPixels(picture, (pixel) => !fitting.has(consoleColours[pixel]))!;
  const sourceColours = new Set<number>(isSprite ? [0] : []);
  for (let pixel = 0; pixel < consoleColours.length && sourceColours.size < MAX_COUNTED_COLOURS; pixel++) {
    sourceColours.add(consoleColours[pixel] === TRANSPARENT ? 0 : colourAt(picture, pixel) | 0xff000000);
  }
  const total = `${sourceColours.size < MAX_COUNTED_COLOURS ? '' : 'at least '}${sourceColours.size} colours`;
  const details = [
    ...(order.includes(TRANSPARENT) ? [', counting transparent'] : []),
    ...(sourceColours.size > order.length ? [`, which are ${order.length} on the console`] : []),
  ];
  const extra = `The first colour that does not fit is ${colourText(colourAt(picture, first))}, at ${placeText(at, picture)}.`;
  const both = ', or save it with a palette of 32 and use both palettes (--both-palettes, "bothPalettes")';
  return {
    severity: 'error',
    code: 'too-many-colours',
    message: `The picture has ${total}${details.join('')}, and there is room for ${limit}. ${extra}`,
    remedy: isSprite
      ? `Reduce it to ${limit - 1} colours and transparent.`
      : `Reduce it to ${limit} colours${order.length <= 2 * PALETTE_SIZE ? both : ''}.`,
    at,
    cells,
  };
}

function mergedColours(picture: Picture, gg: boolean): Problem[] {
  const consoleColours = consoleColoursOf(picture, gg);
  const firstSourceColour = new Uint32Array(TRANSPARENT);
  const merged = findPixels(picture, (pixel) => {
    if (consoleColours[pixel] === TRANSPARENT) return false;
    const colour = (colourAt(picture, pixel) | 0xff000000) >>> 0;
    return colour !== (firstSourceColour[consoleColours[pixel]] ||= colour);
  });
  if (!merged) return [];
  const { first, at, cells } = merged;
  const pair = `${colourText(colourAt(picture, first))}, at ${placeText(at, picture)}, and ${colourText(firstSourceColour[consoleColours[first]])}`;
  const message = `Colours that differ in the picture are the same on the console, first ${pair}.`;
  const remedy = "Paint with the console's own colours.";
  return [{ severity: 'warning', code: 'colours-merged', message, remedy, at, cells }];
}

function partlyTransparent(picture: Picture): Problem[] {
  const found = findPixels(picture, (pixel) => (colourAt(picture, pixel) >>> 24) % 255 !== 0);
  if (!found) return [];
  const { at, cells } = found;
  const message = `The picture has ${plural(found.count, 'partly transparent pixel')}, the first at ${placeText(at, picture)}. Those less than half opaque became transparent, and the others opaque.`;
  const remedy = 'Paint without soft edges.';
  return [{ severity: 'warning', code: 'partly-transparent', message, remedy, at, cells }];
}

function unusedFrames({ unusedFrames: count }: Picture): Problem[] {
  if (!count) return [];
  const message = `The file has ${count + 1} frames, and a picture is only the first.`;
  const remedy = 'To convert them all, declare it as a "sprite".';
  return [{ severity: 'warning', code: 'unused-frames', message, remedy }];
}

function matchShared(
  picture: Picture,
  palette: number[],
  { gg, isSprite }: Options,
  problems: Problem[],
): IndexedPixels | undefined {
  const consoleColours = consoleColoursOf(picture, gg);
  // Where colour 0 means transparent, an outline of the same colour needs another entry.
  const firstSolid = isSprite || consoleColours.includes(TRANSPARENT) ? 1 : 0;
  const numberOf = new Int8Array(TRANSPARENT + 1).fill(-1);
  for (let number = palette.length - 1; number >= firstSolid; number--) numberOf[palette[number]] = number;
  numberOf[TRANSPARENT] = 0;

  const numbers = new Uint8Array(consoleColours.length);
  const missing = new Set<number>();
  const unmatched = findPixels(picture, (pixel) => {
    const value = consoleColours[pixel];
    const own = picture.palette ? picture.pixels[pixel] : -1;
    const number = own >= firstSolid && palette[own] === value ? own : numberOf[value];
    numbers[pixel] = number;
    if (number < 0) missing.add(value);
    return number < 0;
  });
  if (!unmatched) return { numbers, palette };
  const { first, at, cells } = unmatched;
  const message = `The picture has ${plural(missing.size, 'colour')} that the shared palette lacks. The first is ${colourText(colourAt(picture, first))}, at ${placeText(at, picture)}.`;
  const remedy = 'Add what is missing to that palette, or paint with its colours.';
  return fail(problems, { severity: 'error', code: 'colour-not-shared', message, remedy, at, cells });
}

/** A cell has one palette or the other. One that mixes them is moved to whichever has all its colours. */
function assignCellPalettes(picture: Picture, indexed: IndexedPixels, problems: Problem[]): IndexedPixels | undefined {
  const { numbers, palette } = indexed;
  const cells: number[] = [];
  for (let cell = 0; cell < columnsOf(picture) * (picture.height / 8); cell++) {
    const { x, y } = cornerOf(picture, cell);
    const pixels = Array.from({ length: 64 }, (_, at) => (y + (at >> 3)) * picture.width + x + (at & 7));
    if (pixels.every((pixel) => numbers[pixel] >> 4 === numbers[pixels[0]] >> 4)) continue;
    const moved = [0, 1]
      .map((half) =>
        pixels.map((pixel) => {
          const number = numbers[pixel];
          const found = number >> 4 === half ? number : palette.indexOf(palette[number], half * PALETTE_SIZE);
          return found >> 4 === half ? found : -1;
        }),
      )
      .find((candidate) => !candidate.includes(-1));
    if (moved) pixels.forEach((pixel, at) => (numbers[pixel] = moved[at]));
    else cells.push(cell);
  }
  if (cells.length === 0) return indexed;
  const at = cornerOf(picture, cells[0]);
  const message = `The picture has ${plural(cells.length, 'tile')} with colours from both palettes, the first at ${placeText(at, picture)}.`;
  const remedy = 'Paint each tile with entries 0 to 15 only, or 16 to 31 only.';
  return fail(problems, { severity: 'error', code: 'mixed-palettes', message, remedy, at, cells });
}
