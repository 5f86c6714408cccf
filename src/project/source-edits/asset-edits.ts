// Carries a change back through an asset's conversion, to its picture or its map.
import { TILE_SIZE } from '../../assets/pictures/options';
import { pixelsOfTiles } from '../../assets/pictures/tile-pixels';
import { formatOf } from '../../assets/output-formats';
import { Entry } from '../../assets/pictures/tilemap-entry';
import { equalBytes } from '../../base/equal';
import { UserError } from '../../base/errors';
import { listOf, plural } from '../../base/format';
import { addTo, memoize } from '../../base/lists';
import { basename } from '../../base/paths';
import type { DataBlock, VideoChange } from '../../debugger/origins/video-changes';
import { picturesOf } from '../assets/convert-picture';
import type { ConvertedArt } from '../assets/convert-art';
import { isPicture } from '../assets/picture';
import {
  artOf,
  cellsWithTile,
  coloursOfWord,
  flipsOfWord,
  placeInSquare,
  squareOfCell,
  squaresOf,
  tileOfWord,
  tilesOf,
} from './asset-tiles';
import type { Square, Tiles } from './asset-tiles';
import { changedSinceBuild, type Draft } from './draft';
import { editMapCell } from './map-cells';
import { bytesAfter, bytesBefore, findCell, findUnit } from './matching';
import { paint, recolour, type Stroke } from './pictures';

/** One change, and the asset that its data was converted from. */
interface Job {
  draft: Draft;
  change: VideoChange;
  converted: ConvertedArt;
  tiles: Tiles;
}

const PICTURE_NAME = /\.(png|bmp|ase|aseprite)$/i;

const namesOf = (paths: Iterable<string>): string =>
  listOf(
    [...new Set(paths)].map((path) => basename(path)),
    'and',
  );

function picturesBehind({ asset, source, inputs = [] }: ConvertedArt): string[] {
  return isPicture(asset) ? picturesOf(asset) : [source, ...inputs].filter((path) => PICTURE_NAME.test(path));
}

const sharesTileset = (one: ConvertedArt, other: ConvertedArt): boolean =>
  one === other || (!!one.asset.tileset && one.asset.tileset.name === other.asset.tileset?.name);

/** The assets with the changes so far. Throws if one that converted before no longer does. */
async function convertAgain(draft: Draft): Promise<ConvertedArt[]> {
  const converted = await draft.convert();
  const errorOf = ({ problems }: ConvertedArt): string | undefined =>
    problems.find(({ severity }) => severity === 'error')?.message;
  const broken = converted.find((each, at) => errorOf(each) && !errorOf(draft.art[at]));
  if (broken) throw new UserError(`With it the build would fail: ${errorOf(broken)}`);

  // A picture without a palette has its colours numbered as they appear, which matters if the game has its own.
  const agree = (one?: ConvertedArt, other?: ConvertedArt): boolean => {
    const [first = [], second = []] = [one, other].map((each) => each && tilesOf(each)?.palette);
    return first.every((value, at) => at >= second.length || value === second[at]);
  };
  const writers = converted.filter(({ asset }) => asset.outputFiles.some(({ kind }) => kind === 'palette'));
  const renumbered = converted.find(
    (each, at) => !agree(each, draft.art[at]) && !writers.some((writer) => agree(each, writer)),
  );
  if (renumbered) {
    const message = `It would renumber the colours of ${basename(renumbered.source)}, whose palette the game does not load.`;
    throw new UserError(message, { remedy: 'Save the picture with a palette of its own.' });
  }
  return converted;
}

/** `pixels` are those to paint, as 8 * y + x and the colour's number. */
function paintSquares(draft: Draft, squares: Square[], pixels: [number, number][], tiles: Tiles): void {
  const byPicture = new Map<string, Stroke[]>();
  for (const { path, flips, firstColour, bounds, ...corner } of squares) {
    for (const [pixel, number] of pixels) {
      const place = placeInSquare(pixel, flips);
      const [x, y] = [corner.x + place.x, corner.y + place.y];
      if (bounds && (x < bounds.x || y < bounds.y || x >= bounds.x + bounds.width || y >= bounds.y + bounds.height)) {
        const message = `The tile hangs over the edge of its frame in ${basename(path)}, and a painted pixel is outside.`;
        throw new UserError(message, { remedy: 'Make the frames larger first.' });
      }
      addTo(byPicture, path, { x, y, number: firstColour + number });
    }
  }
  for (const [path, strokes] of byPicture) paint(draft, path, strokes, tiles);
}

/**
 * A tileset may have the same square several times, and a map's model knows only the first. So this converts again and
 * paints the next, for as long as that helps. Returns how many cells of the map are left without the change.
 */
async function paintCopies(job: Job, map: ConvertedArt, tile: number, painted: [number, number][]): Promise<number> {
  const { draft, change, tiles } = job;
  const art = artOf(map)!;
  const colours = memoize((word: number) => coloursOfWord(art, word, bytesAfter(change)));
  let missed = cellsWithTile(art, tile);
  for (let before = Infinity; ; before = missed.length) {
    const again = (await convertAgain(draft))[draft.art.indexOf(map)];
    const next = artOf(again)!;
    const nextColours = memoize((word: number) => coloursOfWord(next, word));
    const differs = (cell: number): boolean =>
      colours(art.tilemap[cell]).some(
        (colour, at) => colour !== undefined && colour !== nextColours(next.tilemap[cell])[at],
      );
    missed = missed.filter(differs);
    if (missed.length === 0 || missed.length === before) return missed.length;
    const [old, word] = [art.tilemap[missed[0]], next.tilemap[missed[0]]];
    const turned = painted.map(([pixel, number]): [number, number] => {
      const { x, y } = placeInSquare(pixel, flipsOfWord(old ^ word));
      return [8 * y + x, number];
    });
    paintSquares(draft, squaresOf(again, tileOfWord(next, word)), turned, tiles);
  }
}

async function editTile(job: Job, tile: number): Promise<string> {
  const { draft, change, converted, tiles } = job;
  const users = draft.art.filter((other) => sharesTileset(converted, other) && squaresOf(other, tile).length > 0);
  const squares = users.flatMap((user) => squaresOf(user, tile));
  if (squares.length === 0) {
    const message = `It is empty because ${basename(converted.source)} has nothing there, so no picture holds it.`;
    throw new UserError(message, { remedy: 'Put a tile there in Tiled first.' });
  }
  const [before, after] = [bytesBefore(change), bytesAfter(change)].map(pixelsOfTiles);
  const painted = [...after.entries()].filter(([pixel, number]) => before[pixel] !== number);
  paintSquares(draft, squares, painted, tiles);
  await convertAgain(draft);

  let [uses, missed] = [0, 0];
  for (const user of users) {
    uses += user.key === 'map' ? cellsWithTile(artOf(user)!, tile).length : squaresOf(user, tile).length;
    if (user.key === 'map') missed += await paintCopies(job, user, tile, painted);
  }
  const pictures = namesOf(squares.map(({ path }) => path));
  if (missed > 0 && missed === uses) {
    const message = `Painting it in ${pictures} would not give this tile, which is made of several layers.`;
    throw new UserError(message, { remedy: 'Paint the tile of the lower layer in your paint program.' });
  }
  const [{ x, y }] = squares;
  const sources = namesOf(users.map(({ source }) => source));
  const sentences = [
    `${pictures}, at x ${x}, y ${y}.`,
    uses > 1 && `The tile is shared: it changes in ${plural(uses - missed, 'place')} of ${sources}.`,
    missed > 0 && `It stays as it was in ${plural(missed, 'place')} where a cell is empty or has several layers.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

async function editColour({ draft, change, converted, tiles }: Job, number: number): Promise<string> {
  // All the pictures that share the palette must keep to it.
  const sharers = new Set([converted]);
  for (const member of sharers) {
    const isLinked = (other: ConvertedArt): boolean =>
      sharesTileset(member, other) || picturesBehind(other).some((path) => picturesBehind(member).includes(path));
    for (const other of draft.art) if (isLinked(other)) sharers.add(other);
  }
  const [low, high = 0] = bytesAfter(change);
  const value = low | (high << 8);
  const pictures = [...new Set([...sharers].flatMap(picturesBehind))];
  const changed = pictures.filter((path) => recolour(draft, path, number, value, tiles));

  const { palette } = tilesOf((await convertAgain(draft))[draft.art.indexOf(converted)])!;
  const isRenumbered = palette.includes(value) && !palette.includes(tiles.palette[number]);
  const isMerged = tiles.palette.includes(value) && changed.length > 0 && number > 0;
  if (changed.length === 0 || (palette[number] !== value && !isRenumbered && !isMerged)) {
    const message = `No pixel of ${namesOf(pictures)} has this entry of the palette: it is transparent or unused.`;
    throw new UserError(message, { remedy: 'Save the picture with a palette of its own, to choose every entry.' });
  }
  return `${namesOf(changed)}.${sharers.size > 1 ? ` The palette is shared by ${namesOf([...sharers].map(({ source }) => source))}.` : ''}`;
}

async function editCell({ draft, change, converted, tiles }: Job, cell: number): Promise<string> {
  if (converted.key === 'map') {
    const said = editMapCell(draft, change, converted.source, converted.model!, cell);
    await convertAgain(draft);
    return said;
  }
  const art = artOf(converted)!;
  const [low, high] = bytesAfter(change);
  const [old, word] = [art.tilemap[cell], low | (high << 8)];
  const name = basename(converted.source);
  if ((old ^ word) & ~(Entry.Tile | Entry.FlipX | Entry.FlipY | (art.palette.length > 16 ? Entry.SecondPalette : 0))) {
    const remedy = 'Set "priority" or "spritePalette" for all of it in mode4.json, or make it a Tiled map.';
    throw new UserError(`A picture such as ${name} has no priority or palette for a single cell.`, { remedy });
  }
  if (tileOfWord(art, word) >= art.tileCount)
    throw new UserError(`Tile ${word & Entry.Tile} is not one of the tiles of ${name}.`, {
      remedy: 'Choose one that is.',
    });
  // As it is in video RAM, since it may have been painted too.
  const start = (word & Entry.Tile) * TILE_SIZE;
  const pixels = pixelsOfTiles(draft.request.vram.subarray(start, start + TILE_SIZE));
  const square = squareOfCell(converted.source, art, cell, word);
  paintSquares(draft, [square], [...pixels.entries()], tiles);
  await convertAgain(draft);
  return `${name}, at x ${square.x}, y ${square.y}.`;
}

/** Undefined if the asset does not hold what the game wrote. `block` has some of one of its outputs. */
export async function editAsset(
  draft: Draft,
  change: VideoChange,
  converted: ConvertedArt,
  block: DataBlock,
  isGuess: boolean,
): Promise<string | undefined> {
  const { request } = draft;
  const { subject, address, bytes } = change;
  const { binary } = block;
  const tiles = tilesOf(converted);
  const output = binary && converted.files?.find(({ path }) => path === binary.path)?.data;
  const isStale = output && !equalBytes(output.subarray(binary.skip, binary.skip + block.size), block.bytes);
  if (!tiles || !converted.files?.length || isStale) throw changedSinceBuild(converted.source);
  const job = { draft, change, converted, tiles };
  const search = { name: basename(converted.source), isGuess };

  if (subject.kind === 'cell') {
    const art = artOf(converted);
    const blocks = draft.blocksFrom(converted.asset.outputFiles);
    const cell = art && findCell(request, subject, art.tilemap, [art.columns], blocks, search);
    return cell === undefined ? undefined : editCell(job, cell);
  }
  // In a file of raw bytes, the trace itself gives the place.
  const { compression, planes } = formatOf(binary?.path ?? '');
  const isRaw = binary && !compression && !planes && request.blocks[bytes[0].data?.block ?? -1] === block;
  const traced = isRaw ? (binary.skip + bytes[0].data!.offset - block.romOffset) / bytes.length : undefined;
  const isTile = subject.kind === 'tile';
  const values = tiles.palette.flatMap((value) => (tiles.gg ? [value & 0xff, value >> 8] : value));
  const data = isTile ? tiles.tiles : Uint8Array.from(values);
  const slot = address / bytes.length;
  const usual = isTile ? slot - tiles.firstTile : slot % (tiles.palette.length > 16 ? 32 : 16);
  const isThere = (index: number): boolean =>
    Number.isInteger(index) &&
    equalBytes(data.subarray(index * bytes.length, (index + 1) * bytes.length), bytesBefore(change));
  const index =
    traced !== undefined && isThere(traced) ? traced : findUnit(request, change, data, { ...search, usual });
  if (index === undefined || (isTile && bytes.length !== TILE_SIZE)) return undefined;
  return isTile ? editTile(job, index) : editColour(job, index);
}
