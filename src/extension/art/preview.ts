// What the Convert page shows of each kind's model.
import type { Level } from '../../assets/maps/level';
import { cornerOf } from '../../assets/pictures/cells';
import { colourText, consoleColour, isTransparent, shownColour } from '../../assets/pictures/colours';
import type { Art } from '../../assets/pictures/convert';
import { TILE_SIZE, USUAL_TILES } from '../../assets/pictures/options';
import { colourAt, type Picture } from '../../assets/pictures/picture';
import type { Point } from '../../assets/pictures/problem';
import { pixelsOfTiles } from '../../assets/pictures/tile-pixels';
import { Entry } from '../../assets/pictures/tilemap-entry';
import type { SpriteArt } from '../../assets/sprites/model';
import { hex, plural, withCommas } from '../../base/format';
import { basename } from '../../base/paths';
import type { AssetProblem } from '../../project/assets/asset-kind';
import type { ConvertedArt } from '../../project/assets/convert-art';
import type { Bitmap, Count, Finding, MapPreview, Preview, SpritePreview, TilePixels } from '../../views/art-messages';

const [MAX_WIDTH, MAX_HEIGHT] = [1024, 1024];
const MAX_SHEET_TILES = 1024;
const MAX_MARKED_CELLS = 20_000;

export type ModelPreview = Pick<Preview, 'counts' | 'findings' | 'picture' | 'map' | 'sprite' | 'palette' | 'sheet'>;

/** The tiles and colours of any kind. */
interface TileSet {
  tiles: Uint8Array;
  firstTile: number;
  palette: number[];
  gg: boolean;
  isTall: boolean;
  /** The name-table words that use the tiles, which say what palette each is in. */
  words: Iterable<number>;
}

function tileSetOf({ tiles, palette, tilemap, options }: Art): TileSet {
  return { tiles, palette, words: tilemap, firstTile: options.tileOffset, gg: options.gg, isTall: options['8x16'] };
}

/** `sheet` shows a map or a sprite that could not be converted. */
export function previewOf(converted: ConvertedArt, gg: boolean, sheet?: Picture): ModelPreview {
  const { problems, source } = converted;
  let [picture, tileSet]: [Picture?, TileSet?] = [sheet];
  let own: Pick<Preview, 'counts' | 'map' | 'sprite'> = { counts: [] };
  if (converted.key === 'image') {
    const { art } = converted.model ?? {};
    picture = converted.model?.picture;
    tileSet = art && tileSetOf(art);
    own = { counts: picture ? pictureCounts(picture, art) : [] };
  } else if (converted.key === 'map' && converted.model) {
    tileSet = tileSetOf(converted.model.art);
    own = { counts: mapCounts(converted.model), map: mapPreview(converted.model, tilePixelsOf(tileSet)) };
  } else if (converted.key === 'sprite' && converted.model) {
    const { model } = converted;
    picture = model.sheet;
    tileSet = { ...model, isTall: model.spriteHeight === 16, words: [] };
    own = { counts: spriteCounts(model), sprite: spritePreview(model, tilePixelsOf(tileSet)) };
  }

  const isPlaced = ({ file = source }: AssetProblem): boolean => file === source;
  const focus = problems.find((problem) => problem.at && isPlaced(problem))?.at ?? { x: 0, y: 0 };
  const shown = picture && partAround(picture, focus, gg);
  const width = picture?.width ?? (own.map && own.map.columns * own.map.cellSize.width);
  const findings = problems.map((problem): Finding => {
    const { severity, message, remedy = '', at, cells = [] } = problem;
    const text = `${message.replace(`${basename(source)}: `, '')} ${remedy}`;
    if (!width || !isPlaced(problem)) return { severity, text, cells: [] };
    const corners = cells
      .map((cell) => cornerOf({ width, height: 0 }, cell))
      .filter((corner) => !shown || isIn(shown, corner));
    return { severity, text, at, cells: corners.slice(0, MAX_MARKED_CELLS) };
  });
  return {
    ...own,
    ...(tileSet && { palette: paletteOf(tileSet), sheet: sheetOf(tileSet) }),
    counts: [...own.counts, ...(tileSet ? tileCounts(tileSet) : [])],
    findings,
    picture: picture && shown && { width: picture.width, height: picture.height, shown },
  };
}

const isIn = ({ corner, width, height }: Bitmap, { x, y }: Point): boolean =>
  x >= corner.x && x < corner.x + width && y >= corner.y && y < corner.y + height;

function pictureCounts({ width, height }: Picture, art: Art | undefined): Count[] {
  const size = { name: 'Size', value: `${width} × ${height}`, note: art && `${art.columns} × ${art.rows} cells` };
  return art ? [size, colourCount(art)] : [size];
}

/** The palette can have entries that no pixel uses, such as the transparent one. The count is that of the swatches. */
function colourCount({ palette, colourCount: used }: Art): Count {
  const unused = palette.length > used ? `, ${palette.length - used} unused` : '';
  return { name: 'Colours', value: withCommas(palette.length), note: `of ${palette.length > 16 ? 32 : 16}${unused}` };
}

function mapCounts({ art, columns, rows, metatileSize, metatiles, objects }: Level): Count[] {
  return [
    { name: 'Size', value: `${columns} × ${rows}`, note: `cells of ${metatileSize.width} × ${metatileSize.height}` },
    { name: 'Metatiles', value: withCommas(metatiles.length), note: 'of 256' },
    ...(objects.items.length > 0
      ? [{ name: 'Objects', value: withCommas(objects.items.length), note: plural(objects.types.length, 'type') }]
      : []),
    colourCount(art),
  ];
}

function spriteCounts({ frameCount, frames, frameWidth, frameHeight }: SpriteArt): Count[] {
  const most = (count: (frame: SpriteArt['frames'][number]) => number): number =>
    frames.reduce((highest, frame) => Math.max(highest, count(frame)), 0);
  const mirrored = frames.length > frameCount ? ', and mirrored' : '';
  return [
    { name: 'Frames', value: withCommas(frameCount), note: `${frameWidth} × ${frameHeight}${mirrored}` },
    {
      name: 'Hardware sprites',
      value: `${most(({ sprites }) => sprites.length)} of 64`,
      note: `${most(({ spritesPerLine }) => spritesPerLine)} of 8 on a line`,
    },
  ];
}

function tileCounts({ tiles, firstTile }: TileSet): Count[] {
  const count = tiles.length / TILE_SIZE;
  return [
    {
      name: 'Tiles',
      value: withCommas(count),
      note: count > 0 ? `${firstTile} to ${firstTile + count - 1}` : undefined,
    },
    {
      name: 'Video RAM',
      value: plural(tiles.length, 'byte'),
      note: `${Math.ceil((count / USUAL_TILES) * 100)}% of ${USUAL_TILES} tiles`,
    },
  ];
}

const paletteOf = ({ palette, gg }: TileSet): Preview['palette'] =>
  palette.map((value) => ({ value: hex(value, gg ? 3 : 2), colour: colourText(shownColour(value, gg)) }));

/** A palette of 16 serves whichever half of colour RAM the words name. */
function tilePixelsOf({ tiles, palette, gg }: TileSet): TilePixels {
  const valueAt = (at: number): number => palette[palette.length > 16 ? at : at % 16] ?? 0;
  return { pixels: pixelsOfTiles(tiles), colours: new Uint32Array(32).map((_, at) => shownColour(valueAt(at), gg)) };
}

function mapPreview(level: Level, tiles: TilePixels): MapPreview {
  const { art, columns, rows, cells, metatiles, propertyNames, objects } = level;
  const fromZero = (word: number): number => (word & ~Entry.Tile) | ((word - art.options.tileOffset) & Entry.Tile);
  return {
    tiles,
    columns,
    rows,
    cells,
    cellSize: level.metatileSize,
    metatiles: metatiles.map(({ words }) => words.map(fromZero)),
    properties: propertyNames.map((name, at) => ({ name, values: metatiles.map(({ properties }) => properties[at]) })),
    objects: objects.items.map(({ x, y, width, height, name, type }) => ({ x, y, width, height, label: name || type })),
  };
}

function spritePreview(art: SpriteArt, tiles: TilePixels): SpritePreview {
  const frames = art.frames.map(({ origin, sprites, hitBoxes, spritesPerLine }) => {
    const inFrame = <Item extends Point>(item: Item): Item => ({ ...item, x: item.x + origin.x, y: item.y + origin.y });
    const boxes = hitBoxes.map((box, at) => ({ ...inFrame(box), name: art.hitBoxNames[at] }));
    return { origin, spritesPerLine, sprites: sprites.map(inFrame), hitBoxes: boxes.filter(({ width }) => width > 0) };
  });
  const { frameWidth: width, frameHeight: height, frameCount: drawnFrames, spriteHeight, rate, animations } = art;
  return { tiles, width, height, drawnFrames, spriteHeight, frames, rate, animations };
}

/** In the console's colours. */
function partAround(picture: Picture, focus: Point, gg: boolean): Bitmap {
  const [width, height] = [Math.min(picture.width, MAX_WIDTH), Math.min(picture.height, MAX_HEIGHT)];
  const start = (middle: number, size: number, all: number): number =>
    Math.max(0, Math.min((middle - size / 2) & ~7, all - size));
  const corner = { x: start(focus.x, width, picture.width), y: start(focus.y, height, picture.height) };
  const pixels = new Uint32Array(width * height).map((_, at) => {
    const colour = colourAt(picture, (corner.y + Math.floor(at / width)) * picture.width + corner.x + (at % width));
    return isTransparent(colour) ? 0 : shownColour(consoleColour(colour, gg), gg);
  });
  return { corner, width, height, pixels };
}

/** The tiles as they are stored, with the halves of a tall sprite one above the other. */
function sheetOf(tileSet: TileSet): Preview['sheet'] {
  const { tiles, firstTile, words, isTall } = tileSet;
  const tall = isTall ? 2 : 1;
  const count = Math.min(tiles.length / TILE_SIZE, MAX_SHEET_TILES);
  if (count === 0) return undefined;
  const { pixels: numbers, colours } = tilePixelsOf({ ...tileSet, tiles: tiles.subarray(0, count * TILE_SIZE) });
  const columns = Math.min(count / tall, count > 128 ? 32 : 16);
  const [width, height] = [columns * 8, Math.ceil(count / tall / columns) * tall * 8];
  const upper = new Set<number>();
  for (const word of words) if (word & Entry.SecondPalette) upper.add(word & Entry.Tile);
  const pixels = new Uint32Array(width * height);
  for (let tile = 0; tile < count; tile++) {
    const place = Math.floor(tile / tall);
    const first = (Math.floor(place / columns) * tall + (tile % tall)) * 8 * width + (place % columns) * 8;
    const palette = upper.has(firstTile + tile) ? 16 : 0;
    for (let at = 0; at < 64; at++)
      pixels[first + (at >> 3) * width + (at & 7)] = colours[palette + numbers[tile * 64 + at]];
  }
  return { bitmap: { corner: { x: 0, y: 0 }, width, height, pixels }, isPart: count * TILE_SIZE < tiles.length };
}
