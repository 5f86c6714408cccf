// One set of tiles, and so one palette, for several pictures or maps.
import { consoleColour } from './colours';
import { convert, type TilesetShare } from './convert';
import type { ArtOptions } from './options';
import { paletteSize, usedIndexes } from './palette';
import type { Picture } from './picture';
import { poolPalette } from './pool';

export interface TilesetUser {
  picture: Picture;
  options: ArtOptions;
}

/** The pictures' own palette, if all are indexed and agree on each entry that they use. */
function commonPalette(pictures: Picture[], options: ArtOptions): number[] | undefined {
  const entries: (number | undefined)[] = [];
  for (const picture of pictures) {
    if (!picture.palette) return undefined;
    for (const index of usedIndexes(picture.pixels)) {
      const colour = consoleColour(picture.palette[index], options.gg);
      if (index >= paletteSize(options) || (entries[index] ??= colour) !== colour) return undefined;
    }
  }
  const length = options.fullPalette ? paletteSize(options) : entries.length;
  return Array.from({ length }, (_, index) => entries[index] ?? consoleColour(pictures[0].palette![index], options.gg));
}

/**
 * What each user needs for its own conversion. Tiles are numbered user by user. One that cannot be converted adds none,
 * and finds its fault again by itself. `given` is a palette that they must all match.
 */
export function shareTileset(users: TilesetUser[], given?: number[]): (TilesetShare | undefined)[] {
  if (users.length === 0) return [];
  const [{ options }] = users;
  const pictures = users.map(({ picture }) => picture);
  const palette = given ?? commonPalette(pictures, options) ?? poolPalette(pictures, options);
  if (!Array.isArray(palette)) {
    return users.map((_, index) => (index === palette.picture ? { problem: palette.problem } : undefined));
  }
  let tiles: number[] = [];
  const earlier = users.map((user) => {
    const before = tiles.length;
    const { art } = convert(user.picture, user.options, { tileset: { palette, tiles, earlier: before } });
    if (art) tiles = [...art.tiles];
    return before;
  });
  return earlier.map((before) => ({ palette, tiles, earlier: before }));
}
