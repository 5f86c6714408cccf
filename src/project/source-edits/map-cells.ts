// Carries a change of the name table to the cells of a Tiled map.
import { withCells, type CellEdit } from '../../assets/maps/edit-cells';
import { FLIPPED_X, FLIPPED_Y, type Level } from '../../assets/maps/level';
import { Entry } from '../../assets/pictures/tilemap-entry';
import { UserError } from '../../base/errors';
import { basename } from '../../base/paths';
import type { VideoChange } from '../../debugger/origins/video-changes';
import type { Draft } from './draft';

const FLIPS = [0, FLIPPED_X, FLIPPED_Y, FLIPPED_X | FLIPPED_Y];

/** A cell of the map, perhaps flipped, whose tiles can be copied to another. */
interface Pattern {
  index: number;
  flips: number;
  words: number[];
}

/** The name-table words of one of Tiled's cells, in reading order. */
function wordsOf({ art, source: { cellSize, area } }: Level, index: number, flips = 0): number[] {
  const [across, down] = [cellSize.width / 8, cellSize.height / 8];
  const first = Math.floor(index / area.width) * down * art.columns + (index % area.width) * across;
  return Array.from({ length: across * down }, (_, at) => {
    const [x, y] = [at % across, Math.floor(at / across)];
    const [column, row] = [flips & FLIPPED_X ? across - 1 - x : x, flips & FLIPPED_Y ? down - 1 - y : y];
    const bits = (flips & FLIPPED_X ? Entry.FlipX : 0) | (flips & FLIPPED_Y ? Entry.FlipY : 0);
    return art.tilemap[first + row * art.columns + column] ^ bits;
  });
}

/** Each different stack of tiles that the map has, in each flip. The cell's own comes first, so a flip keeps its tile. */
function patternsOf(level: Level, own: number): Pattern[] {
  const { layers, area } = level.source;
  const stacks = new Map<string, number>();
  for (const index of [own, ...Array(area.width * area.height).keys()]) {
    const stack = layers.map(({ gids, isDrawn }) => (isDrawn ? gids[index] : 0)).join();
    if (!stacks.has(stack)) stacks.set(stack, index);
  }
  const patterns = [...stacks.values()].flatMap((index) =>
    FLIPS.map((flips) => ({ index, flips, words: wordsOf(level, index, flips) })),
  );
  const rank = ({ index, flips }: Pattern): number => (index === own ? 0 : flips === 0 ? 1 : 2);
  return patterns.sort((a, b) => rank(a) - rank(b));
}

/** `cell` is the changed word's index in the map's tilemap. Returns what to tell the user. */
export function editMapCell(draft: Draft, { subject }: VideoChange, path: string, level: Level, cell: number): string {
  const { columns, rows, was, now } = draft.request.nameTable;
  const { cellSize, area, layers } = level.source;
  const [across, down] = [cellSize.width / 8, cellSize.height / 8];
  const [x, y] = [cell % level.art.columns, Math.floor(cell / level.art.columns)];
  const own = Math.floor(y / down) * area.width + Math.floor(x / across);

  // The other parts of this cell may have been edited too.
  const { column, row } = subject as Extract<typeof subject, { kind: 'cell' }>;
  const old = wordsOf(level, own);
  const wanted = old.map((word, at) => {
    const [dx, dy] = [(at % across) - (x % across), Math.floor(at / across) - (y % down)];
    const entry = ((row + dy + rows) % rows) * columns + ((column + dx + columns) % columns);
    return was[entry] === word ? now[entry] : word;
  });
  const patterns = patternsOf(level, own);
  const exact = patterns.find(({ words }) => words.every((word, at) => word === wanted[at]));
  const partial = patterns.filter(({ words }) => wanted.every((word, at) => word === old[at] || word === words[at]));
  const likely = partial.some(({ flips }) => flips === 0) ? partial.filter(({ flips }) => flips === 0) : partial;
  const pattern = exact ?? (new Set(likely.map(({ words }) => words.join())).size === 1 ? likely[0] : undefined);

  const place = { x: area.x + (own % area.width), y: area.y + Math.floor(own / area.width) };
  const where = `${basename(path)}, column ${place.x}, row ${place.y}`;
  if (!pattern) {
    const size = `${cellSize.width} x ${cellSize.height} pixels`;
    if (partial.length > 0) {
      const message = `It is a part of ${where}, a cell of ${size}, and several of the map's tiles have that part.`;
      throw new UserError(message, { remedy: 'Edit the other parts of the cell too.' });
    }
    const message = `It is in ${where}, and no cell of that map has this tile with this priority and palette${old.length > 1 ? ` at this place in its ${size}` : ''}.`;
    throw new UserError(message, { remedy: 'Choose another, or paint the cell in Tiled.' });
  }
  const edits = layers.flatMap(({ gids, isDrawn }, layer): CellEdit | [] => {
    const gid = gids[pattern.index] && (gids[pattern.index] ^ pattern.flips) >>> 0;
    return isDrawn && gid !== gids[own] ? { ...place, layer, gid } : [];
  });
  draft.write(path, withCells(draft.read(path), edits), 'text');
  return `${where}.${exact ? '' : ` That cell is ${cellSize.width} x ${cellSize.height} pixels, and all of it changes.`}`;
}
