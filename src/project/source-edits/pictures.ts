// Paints and recolours the pictures that assets are made from.
import { consoleColour, isTransparent, shownColour } from '../../assets/pictures/colours';
import { decodePicture } from '../../assets/pictures/decode';
import { withPicture } from '../../assets/pictures/edit-png';
import { colourAt, type Picture } from '../../assets/pictures/picture';
import { placeText, type Point } from '../../assets/pictures/problem';
import { attempt, UserError } from '../../base/errors';
import { basename } from '../../base/paths';
import { hasTextAt } from '../../base/text';
import type { Draft } from './draft';

export interface Colours {
  /** Values for colour RAM. */
  palette: number[];
  gg: boolean;
}

/** A pixel of a picture, and the number in the asset's palette that it is to have. */
export interface Stroke extends Point {
  number: number;
}

/** `change` gives what the user would have to do by hand, or nothing if it has changed nothing. */
function editPicture(draft: Draft, path: string, change: (picture: Picture) => string | undefined): boolean {
  const file = draft.read(path);
  const picture = decodePicture(file, 'all');
  const byHand = change(picture);
  if (byHand === undefined) return false;
  if (!hasTextAt(file, 1, 'PNG')) {
    const message = `It is from ${basename(path)}, and of pictures Mode 4 edits only PNG files.`;
    throw new UserError(message, { remedy: `In your paint program, ${byHand}.` });
  }
  const edited = attempt(() => withPicture(file, picture));
  if (edited instanceof UserError) throw new UserError(`${basename(path)}: ${edited.message}`);
  draft.write(path, edited);
  return true;
}

/** The index or the colour to paint with. It is one that the picture has, if it can be, so that no new shade appears. */
function paintFor(picture: Picture, number: number, { palette, gg }: Colours): number | undefined {
  const used = [...new Set(picture.pixels)];
  const colourOf = (value: number): number => picture.palette?.[value] ?? value;
  const transparent = used.find((value) => isTransparent(colourOf(value)));
  if (number === 0 && transparent !== undefined) return transparent;
  const wanted = palette.at(number);
  // The palette that is written ends at the last colour that was used.
  if (wanted === undefined) return picture.palette && number;
  const fits = (value: number): boolean =>
    !isTransparent(colourOf(value)) && consoleColour(colourOf(value), gg) === wanted;
  if (!picture.palette) return used.find(fits) ?? shownColour(wanted, gg);
  const sameRow = (used[0] & ~15) | (number & 15);
  return [palette.length > 16 ? number : sameRow, number, ...used, ...picture.palette.keys()].find(fits);
}

export function paint(draft: Draft, path: string, strokes: Stroke[], colours: Colours): void {
  editPicture(draft, path, (picture) => {
    const numbers = [...new Set(strokes.map(({ number }) => number))];
    const paints = new Map(numbers.map((number) => [number, paintFor(picture, number, colours)]));
    for (const { x, y, number } of strokes) {
      const value = paints.get(number);
      if (value === undefined) {
        const remedy = 'Paint with a colour that it has, or add this one in your paint program.';
        throw new UserError(`${basename(path)} does not have colour ${number}.`, { remedy });
      }
      picture.pixels[y * picture.width + x] = value;
    }
    const [first] = strokes;
    return first && `paint it at ${placeText(first, picture)}`;
  });
}

/** Returns whether the picture had the colour. An indexed picture changes its palette, and any other its pixels. */
export function recolour(draft: Draft, path: string, number: number, value: number, { palette, gg }: Colours): boolean {
  const isOld = (colour: number): boolean => consoleColour(colour, gg) === palette[number];
  const changed = (colour: number): number => ((colour & 0xff000000) | (shownColour(value, gg) & 0xffffff)) >>> 0;
  return editPicture(draft, path, (picture) => {
    if (picture.palette) {
      const used = new Set(picture.pixels);
      const isSolid = (index: number): boolean => !isTransparent(picture.palette[index]);
      const own = [number, ...used].find((index) => index % 16 === number % 16 && isOld(picture.palette[index]));
      const entries = own === undefined ? [...used].filter((at) => isSolid(at) && isOld(picture.palette[at])) : [own];
      for (const index of entries) picture.palette[index] = changed(picture.palette[index]);
      return entries.length > 0 ? `change entry ${entries[0]} of its palette` : undefined;
    }
    let first = -1;
    for (let at = picture.pixels.length - 1; at >= 0; at--) {
      const colour = colourAt(picture, at);
      if (!isTransparent(colour) && isOld(colour)) picture.pixels[(first = at)] = changed(colour);
    }
    const place = { x: first % picture.width, y: Math.floor(first / picture.width) };
    return first < 0 ? undefined : `replace the colour at ${placeText(place, picture)}`;
  });
}
