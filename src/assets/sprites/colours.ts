// Gives each pixel of a sheet its colour number. In a sprite, colour 0 is transparent and nothing else is.
import { findPixels } from '../pictures/cells';
import { colourText, consoleColour, isTransparent } from '../pictures/colours';
import { indexPixels, usedIndexes, type IndexedPixels } from '../pictures/palette';
import { colourAt, rgba, type Picture } from '../pictures/picture';
import { placeText, type Problem } from '../pictures/problem';
import type { SpriteOptions } from './options';
import type { Sheet } from './sheet';

const PALETTE_SIZE = 16;
const WITHOUT_ALPHA = 0xffffff;

type Indexed = Extract<Picture, { palette: Uint32Array }>;

/** Undefined after an error, which is added to `problems`. */
export function indexSheet(
  sheet: Sheet,
  options: SpriteOptions,
  shared: number[] | undefined,
  problems: Problem[],
): IndexedPixels | undefined {
  let picture = withTransparency(sheet, options, shared, problems);
  if (picture.palette && !shared) picture = inSpriteOrder(picture, problems);
  return indexPixels(picture, { gg: options.gg, bothPalettes: false, isSprite: true }, shared, problems);
}

function withoutColours(picture: Picture, isKey: (colour: number) => boolean): Picture {
  const cleared = (colour: number): number => (isKey(colour) ? colour & WITHOUT_ALPHA : colour);
  return picture.palette
    ? { ...picture, palette: picture.palette.map(cleared) }
    : { ...picture, pixels: picture.pixels.map(cleared) };
}

/** Many sheets have no alpha, but a background of one colour. */
function withTransparency(
  { picture, isLayered }: Sheet,
  { transparent, gg }: SpriteOptions,
  shared: number[] | undefined,
  problems: Problem[],
): Picture {
  const used = picture.palette ? usedIndexes(picture.pixels) : [];
  const colours = picture.palette ? Uint32Array.from(used, (index) => picture.palette[index]) : picture.pixels;
  if (transparent) {
    const [red, green, blue] = [1, 3, 5].map((at) => parseInt(transparent.slice(at, at + 2), 16));
    const isKey = (colour: number): boolean => colour === rgba(red, green, blue);
    if (!colours.some(isKey)) {
      const message = `No pixel has the "transparent" colour, ${transparent}.`;
      const remedy = `Correct it: the top left pixel is ${colourText(colourAt(picture, 0))}.`;
      problems.push({ severity: 'warning', code: 'transparent-colour', message, remedy });
    }
    return withoutColours(picture, isKey);
  }
  if (transparent === false || isLayered || colours.some(isTransparent)) return picture;
  if (picture.palette) {
    const palette = picture.palette.slice();
    palette[used[0] - (used[0] % PALETTE_SIZE)] &= WITHOUT_ALPHA;
    return { ...picture, palette };
  }
  const corner = picture.pixels[0];
  if (colours.every((colour) => colour === corner)) return picture;
  if (shared?.[0] !== consoleColour(corner, gg)) {
    const message = `No pixel is transparent, so the colour of the top left one, ${colourText(corner)}, was taken as the background.`;
    const remedy = `Write "transparent": "${colourText(corner)}", or "transparent": false for a solid sprite.`;
    problems.push({ severity: 'warning', code: 'transparent-colour', message, remedy, at: { x: 0, y: 0 } });
  }
  return withoutColours(picture, (colour) => colour === corner);
}

/** The same picture in entries 0 to 15, with every transparent pixel in 0. Others keep their places where they can. */
function inSpriteOrder(picture: Indexed, problems: Problem[]): Picture {
  const { pixels, palette } = picture;
  const solid = usedIndexes(pixels).filter((index) => !isTransparent(palette[index]));
  if (solid.length >= PALETTE_SIZE) {
    return { ...picture, palette: undefined, pixels: Uint32Array.from(pixels, (index) => palette[index]) };
  }
  const row = (solid[0] ?? 0) - ((solid[0] ?? 0) % PALETTE_SIZE);
  const fits = (index: number): boolean => index > row && index < row + PALETTE_SIZE;
  const numberOf = new Uint8Array(256);
  const ordered = new Uint32Array(256);
  ordered.set(palette.subarray(row, row + PALETTE_SIZE));
  ordered[0] &= WITHOUT_ALPHA;
  const free = [...numberOf.keys()].slice(1, PALETTE_SIZE).filter((number) => !solid.includes(row + number));
  for (const index of solid) {
    numberOf[index] = fits(index) ? index - row : free.shift()!;
    ordered[numberOf[index]] = palette[index];
  }
  const moved = solid.find((index) => !fits(index));
  if (moved !== undefined) {
    const { at } = findPixels(picture, (pixel) => pixels[pixel] === moved)!;
    const message = `The sprite uses palette entry ${moved} at ${placeText(at, picture)}, which became colour ${numberOf[moved]}.`;
    const remedy = 'To choose the numbers yourself, make entry 0 transparent, and paint with 1 to 15 only.';
    problems.push({ severity: 'warning', code: 'palette-renumbered', message, remedy, at });
  }
  return { ...picture, palette: ordered, pixels: pixels.map((index) => numberOf[index]) };
}
