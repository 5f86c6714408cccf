// One palette for the colours of several pictures.
import { findPixels } from './cells';
import { colourText, consoleColourOrTransparent, TRANSPARENT } from './colours';
import type { ArtOptions } from './options';
import { consoleColoursOf, paletteSize, usedIndexes } from './palette';
import { colourAt, type Picture } from './picture';
import { placeText, type Problem } from './problem';

/** An indexed picture's are in the order of its palette. */
const coloursOf = (picture: Picture, gg: boolean): number[] =>
  picture.palette
    ? usedIndexes(picture.pixels).map((index) => consoleColourOrTransparent(picture.palette[index], gg))
    : [...new Set(consoleColoursOf(picture, gg))];

/** Colours are numbered as they first appear, picture by picture. Transparent is colour 0. */
export function poolPalette(
  pictures: Picture[],
  options: Pick<ArtOptions, 'gg' | 'bothPalettes'>,
): number[] | { problem: Problem; picture: number } {
  const size = paletteSize(options);
  const colours = pictures.map((picture) => coloursOf(picture, options.gg));
  const seeThrough = new Set(colours.filter((own) => own.includes(TRANSPARENT)).flat());
  let order = [...new Set([...(seeThrough.size > 0 ? [TRANSPARENT] : []), ...colours.flat()])];
  // Colour 0 is transparent only in sprites, so a colour that only solid pictures have can share it.
  const solid = order.find((colour) => !seeThrough.has(colour));
  if (order.length > size && order[0] === TRANSPARENT && solid !== undefined) {
    order = [solid, ...order.slice(1).filter((colour) => colour !== solid)];
  }
  if (order.length <= size) return order.map((colour) => colour % TRANSPARENT);

  const index = colours.findIndex((own) => own.includes(order[size]));
  const picture = pictures[index];
  const values = consoleColoursOf(picture, options.gg);
  const { first, at } = findPixels(picture, (pixel) => values[pixel] === order[size])!;
  const total = `${order.length} colours on the console${order[0] === TRANSPARENT ? ', counting transparent' : ''}`;
  const extra = `${colourText(colourAt(picture, first))}, at ${placeText(at, picture)}`;
  const message = `The pictures that pool a palette have ${total}, and there is room for ${size}. The first that does not fit is ${extra}.`;
  const remedy = 'Paint it in a colour that the others have, or take a picture out of "paletteFrom" or the "tileset".';
  return { picture: index, problem: { severity: 'error', code: 'too-many-colours', message, remedy, at } };
}
