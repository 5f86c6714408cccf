import { plural } from '../../base/format';
import { cornerOf, findPixels } from './cells';
import { MAX_TILES, TILE_SIZE, USUAL_TILES, type ArtOptions } from './options';
import { indexPixels, usedIndexes } from './palette';
import type { Picture } from './picture';
import { placeText, type Problem } from './problem';
import { Entry } from './tilemap-entry';
import { cutTiles, type Tiling } from './tiles';

/** A picture converted to tiles, a tilemap and a palette. */
export interface Art {
  options: ArtOptions;
  columns: number;
  rows: number;
  tileCount: number;
  tiles: Uint8Array;
  /** Name-table entries, row by row. */
  tilemap: Uint16Array;
  /** Values for colour RAM. */
  palette: number[];
  /** How many of them the pixels use. */
  colourCount: number;
}

export interface Conversion {
  /** Absent after an error, unless the error is only that there are too many tiles. */
  art?: Art;
  problems: Problem[];
}

/** One user's part in a shared tileset, as plain data. `earlier` counts the bytes of `tiles` that those before it added. */
export type TilesetShare = { palette: number[]; tiles: number[]; earlier: number } | { problem: Problem };

export interface ConversionContext {
  /** The result then has the tiles and the palette of the whole set. */
  tileset?: TilesetShare;
  /** A palette to match, in place of the picture's own. */
  sharedPalette?: number[];
  /** Without a tilemap there may be more tiles than video RAM holds, for a game that loads a few at a time. */
  withoutTilemap?: boolean;
}

export function convert(picture: Picture, options: ArtOptions, context: ConversionContext = {}): Conversion {
  const sizeProblem = sizeNotWholeTiles(picture, options['8x16'] ? 16 : 8);
  if (sizeProblem) return { problems: [sizeProblem] };
  const { tileset } = context;
  if (tileset && 'problem' in tileset) return { problems: [tileset.problem] };
  const problems: Problem[] = [];
  const indexed = indexPixels(picture, options, tileset?.palette ?? context.sharedPalette, problems);
  if (!indexed) return { problems };

  const tiling = cutTiles(
    indexed.numbers,
    picture.width,
    options,
    Uint8Array.from(tileset?.tiles.slice(0, tileset.earlier) ?? []),
  );
  const tiles = tileset && tileset.tiles.length > tiling.tiles.length ? Uint8Array.from(tileset.tiles) : tiling.tiles;
  problems.unshift(...tileOverflow(picture, tiling, options, !context.withoutTilemap));
  if (options['8x16'] && options.tileOffset % 2 === 1) {
    const message = `The first tile is ${options.tileOffset}, but a sprite of 8 x 16 starts at an even tile.`;
    problems.push({ severity: 'warning', code: 'odd-tile-offset', message, remedy: 'Make the tile offset even.' });
  }
  const used = usedIndexes(indexed.numbers);
  const length = options.fullPalette ? (options.bothPalettes ? 32 : 16) : (tileset?.palette.length ?? used.at(-1)! + 1);
  const art: Art = {
    options,
    columns: picture.width / 8,
    rows: picture.height / 8,
    tileCount: tiles.length / TILE_SIZE,
    tiles,
    tilemap: tiling.flagsOf.map((flags, cell) => flags | ((tiling.tileOf[cell] + options.tileOffset) & Entry.Tile)),
    palette: Array.from({ length }, (_, number) => indexed.palette[number] ?? 0),
    colourCount: used.length,
  };
  return { art, problems };
}

function sizeNotWholeTiles(picture: Picture, unitHeight: number): Problem | undefined {
  const { width, height } = picture;
  const [extraColumns, extraRows] = [width % 8, height % unitHeight];
  if (extraColumns + extraRows === 0) return undefined;
  const [wholeWidth, wholeHeight] = [width - extraColumns, height - extraRows];
  const { at, cells } = findPixels(picture, (pixel) => pixel % width >= wholeWidth || pixel >= wholeHeight * width)!;
  const causes = [
    ...(extraColumns ? [`its width is not a multiple of 8 (${plural(extraColumns, 'column')} over)`] : []),
    ...(extraRows ? [`its height is not a multiple of ${unitHeight} (${plural(extraRows, 'row')} over)`] : []),
  ];
  const larger = `${Math.ceil(width / 8) * 8} x ${Math.ceil(height / unitHeight) * unitHeight}`;
  return {
    severity: 'error',
    code: 'picture-size',
    message: `The picture is ${width} x ${height} pixels: ${causes.join(', and ')}. The first incomplete tile is at ${placeText(at)}.`,
    remedy: `Extend it to ${larger}${wholeWidth * wholeHeight > 0 ? `, or crop it to ${wholeWidth} x ${wholeHeight}` : ''}.`,
    at,
    cells,
  };
}

function tileOverflow(picture: Picture, { tiles, tileOf }: Tiling, options: ArtOptions, isMapped: boolean): Problem[] {
  const { tileOffset, dedupe, mirror } = options;
  const tileCount = tiles.length / TILE_SIZE;
  const end = tileOffset + tileCount;
  // Tiles that start past the usual end were put in the gaps there on purpose.
  if (end <= (tileOffset < USUAL_TILES ? USUAL_TILES : MAX_TILES)) return [];
  const limit = end > MAX_TILES ? MAX_TILES : USUAL_TILES;
  const cells = [...tileOf.keys()].filter((cell) => tileOffset + tileOf[cell] >= limit);
  // An earlier user of a shared tileset has reported it.
  if (cells.length === 0) return [];
  const at = cornerOf(picture, cells[0]);
  const needs = `The picture needs ${plural(tileCount, 'tile')}${tileOffset ? ` from tile ${tileOffset} on` : ''}`;
  const room =
    limit === MAX_TILES
      ? `video RAM holds ${MAX_TILES}, of which ${USUAL_TILES} are usually free`
      : `those from ${USUAL_TILES} on lie where the tilemap and the sprite table usually are`;
  const remedies = [
    ...(!dedupe ? ['remove duplicates'] : !mirror && !options['8x16'] ? ['remove mirrored tiles'] : []),
    ...(tileOffset > 0 ? ['lower the tile offset'] : []),
  ];
  return [
    {
      severity: limit === MAX_TILES && isMapped ? 'error' : 'warning',
      code: 'too-many-tiles',
      message: `${needs}, and ${room}. The first tile that does not fit is at ${placeText(at)}.`,
      remedy: `Reuse more tiles, ${remedies.map((remedy) => `${remedy}, `).join('')}or split it.`,
      at,
      cells,
    },
  ];
}
