// Where the tiles of a converted asset are in its pictures.
import { AXES_SWAPPED, FLIPPED_X, FLIPPED_Y, type Level } from '../../assets/maps/level';
import type { Art } from '../../assets/pictures/convert';
import { TILE_SIZE } from '../../assets/pictures/options';
import type { Point } from '../../assets/pictures/problem';
import { pixelsOfTiles } from '../../assets/pictures/tile-pixels';
import { Entry } from '../../assets/pictures/tilemap-entry';
import type { SpriteArt } from '../../assets/sprites/model';
import type { ConvertedArt } from '../assets/convert-art';
import type { Colours } from './pictures';

export interface Tiles extends Colours {
  tiles: Uint8Array;
  firstTile: number;
}

/** A square of a picture that a tile was cut from. `flips` are Tiled's bits, which turn the square into the tile. */
export interface Square extends Point {
  path: string;
  flips: number;
  /** Add this to a pixel's number, for a cell in the second of two palettes. */
  firstColour: number;
  /** The frame of a sprite, outside which the square has no pixels. */
  bounds?: Point & { width: number; height: number };
}

/** Undefined for a sprite, and after an error. */
export const artOf = (converted: ConvertedArt): Art | undefined =>
  converted.key === 'sprite' ? undefined : converted.model?.art;

export function tilesOf(converted: ConvertedArt): Tiles | undefined {
  if (converted.key === 'sprite') return converted.model;
  const art = artOf(converted);
  return art && { ...art, gg: art.options.gg, firstTile: art.options.tileOffset };
}

export const tileOfWord = ({ options }: Art, word: number): number => (word - options.tileOffset) & Entry.Tile;

export const flipsOfWord = (word: number): number =>
  (word & Entry.FlipX ? FLIPPED_X : 0) | (word & Entry.FlipY ? FLIPPED_Y : 0);

const firstColourOf = ({ palette }: Art, word: number): number =>
  palette.length > 16 && word & Entry.SecondPalette ? 16 : 0;

/** Where in its square a tile's pixel is, given as 8 * y + x. */
export function placeInSquare(pixel: number, flips: number): Point {
  const [x, y] = [(pixel & 7) ^ (flips & FLIPPED_X ? 7 : 0), (pixel >> 3) ^ (flips & FLIPPED_Y ? 7 : 0)];
  return flips & AXES_SWAPPED ? { x: y, y: x } : { x, y };
}

/** The 64 values of colour RAM that a name-table word shows. `tile` has other pixels for it. */
export function coloursOfWord(art: Art, word: number, tile?: Uint8Array): number[] {
  const start = tileOfWord(art, word) * TILE_SIZE;
  const pixels = pixelsOfTiles(tile ?? art.tiles.subarray(start, start + TILE_SIZE));
  return Array.from(pixels, (_, at) => {
    const { x, y } = placeInSquare(at, flipsOfWord(word));
    return art.palette[firstColourOf(art, word) + pixels[8 * y + x]];
  });
}

/** The indexes in the tilemap of the cells that show a tile. */
export const cellsWithTile = (art: Art, tile: number): number[] =>
  [...art.tilemap.keys()].filter((cell) => tileOfWord(art, art.tilemap[cell]) === tile);

export function squareOfCell(path: string, art: Art, cell: number, word = art.tilemap[cell]): Square {
  const corner = { x: (cell % art.columns) * 8, y: Math.floor(cell / art.columns) * 8 };
  return { ...corner, path, flips: flipsOfWord(word), firstColour: firstColourOf(art, word) };
}

function squaresOfMap({ art, tileSources }: Level, tile: number): Square[] {
  const [source, [cell]] = [tileSources[tile], cellsWithTile(art, tile)];
  return source ? [{ ...source, firstColour: firstColourOf(art, art.tilemap[cell] ?? 0) }] : [];
}

function squaresOfSprite(path: string, art: SpriteArt, tile: number): Square[] {
  const { frames, frameCount, framePlaces, frameWidth: width, frameHeight: height, spriteHeight } = art;
  return frames.flatMap(({ sprites, origin }, number) => {
    const [corner, isMirrored] = [framePlaces[number % frameCount], number >= frameCount];
    const uses = sprites.filter((sprite) => tile >= sprite.tile && tile < sprite.tile + spriteHeight / 8);
    return uses.map((sprite) => ({
      path,
      x: corner.x + (isMirrored ? width - 8 - (origin.x + sprite.x) : origin.x + sprite.x),
      y: corner.y + origin.y + sprite.y + 8 * (tile - sprite.tile),
      flips: isMirrored ? FLIPPED_X : 0,
      firstColour: 0,
      bounds: { ...corner, width, height },
    }));
  });
}

/** Every square that became this tile. A map knows only the first in its tilesets. */
export function squaresOf(converted: ConvertedArt, tile: number): Square[] {
  const { source } = converted;
  if (converted.key === 'sprite') return converted.model ? squaresOfSprite(source, converted.model, tile) : [];
  if (converted.key === 'map') return converted.model ? squaresOfMap(converted.model, tile) : [];
  const art = artOf(converted);
  return art ? cellsWithTile(art, tile).map((cell) => squareOfCell(source, art, cell)) : [];
}
