// Finds a tile, a colour or a map cell in data by its value. Where that repeats, what lies around it decides.
import { equalBytes } from '../../base/equal';
import { UserError } from '../../base/errors';
import type { VideoChange, VideoChanges } from '../../debugger/origins/video-changes';

/** Of the cells on the screen, as a scroller leaves an old column or row at the edge. */
const MAX_WRONG_SHARE = 0.25;

export const bytesBefore = ({ bytes }: VideoChange): Uint8Array => Uint8Array.from(bytes, ({ was }) => was ?? 0);
export const bytesAfter = ({ bytes }: VideoChange): Uint8Array => Uint8Array.from(bytes, ({ now }) => now);

const ambiguous = (count: number, name: string): UserError =>
  new UserError(`${name} has it in ${count} places with the same surroundings, so its own place is not known.`, {
    remedy: 'Edit it where the game shows something that tells them apart, or in the file itself.',
  });

export interface Search {
  /** Of the file, for messages. */
  name: string;
  /** The index that it has if the data was loaded in the usual way. It settles a tie. */
  usual?: number;
  /** Nothing but its neighbours leads to this data, so they must be in it too. */
  isGuess: boolean;
}

/** The index of a tile or a colour in `data`. */
export function findUnit(
  { before }: VideoChanges,
  change: VideoChange,
  data: Uint8Array,
  { name, usual, isGuess }: Search,
): number | undefined {
  const memory = change.subject.kind === 'colour' ? before.cram : before.vram;
  const size = change.bytes.length;
  const isSame = (index: number, distance: number): boolean => {
    const [at, address] = [(index + distance) * size, change.address + distance * size];
    const isInside = at >= 0 && address >= 0 && at + size <= data.length;
    return isInside && equalBytes(data.subarray(at, at + size), memory.subarray(address, address + size));
  };
  const scoreOf = (index: number): number => {
    let [earlier, later] = [0, 0];
    while (isSame(index, -earlier - 1)) earlier++;
    while (isSame(index, later + 1)) later++;
    return earlier + later;
  };
  const found = Array.from({ length: data.length / size }, (_, index) => index).filter((index) => isSame(index, 0));
  const scores = found.map(scoreOf);
  const highest = Math.max(isGuess ? 1 : 0, ...scores);
  const best = found.filter((_, at) => scores[at] === highest);
  if (best.length <= 1) return best.at(0);
  if (usual !== undefined && best.includes(usual)) return usual;
  throw ambiguous(best.length, name);
}

/** The index of a cell in `words`, which has rows of one of `widths`. Only the cells that came from `blocks` count. */
export function findCell(
  { nameTable }: VideoChanges,
  cell: { column: number; row: number },
  words: ArrayLike<number>,
  widths: number[],
  blocks: Set<number>,
  { name, isGuess }: Search,
): number | undefined {
  const { columns, rows, corner, visibleRows, was } = nameTable;
  const onScreen = (column: number, row: number): number[] => [
    (column - corner.column + columns) % columns,
    (row - corner.row + rows) % rows,
  ];
  const [ownX, ownY] = onScreen(cell.column, cell.row);
  const others = was.flatMap((word, at) => {
    const [x, y] = onScreen(at % columns, Math.floor(at / columns));
    return blocks.has(nameTable.blocks[at]) && y < visibleRows ? { word, dx: x - ownX, dy: y - ownY } : [];
  });
  if (isGuess && others.length === 0) return undefined;

  let fewest = isGuess ? 0 : Math.floor(others.length * MAX_WRONG_SHARE);
  let best: { index: number; isUsual: boolean }[] = [];
  const own = was[cell.row * columns + cell.column];
  for (const width of widths) {
    for (let index = 0; index < words.length; index++) {
      if (words[index] !== own) continue;
      const [x, y] = [index % width, Math.floor(index / width)];
      let wrong = 0;
      for (let at = 0; at < others.length && wrong <= fewest; at++) {
        const { word, dx, dy } = others[at];
        if (x + dx < 0 || x + dx >= width || words[index + dy * width + dx] !== word) wrong++;
      }
      if (wrong < fewest) [fewest, best] = [wrong, []];
      // A scroller puts each cell at its own place in the map, modulo the size of the table.
      if (wrong === fewest) best.push({ index, isUsual: x % columns === cell.column && y % rows === cell.row });
    }
  }
  const likely = best.some(({ isUsual }) => isUsual) ? best.filter(({ isUsual }) => isUsual) : best;
  const places = [...new Set(likely.map(({ index }) => index))];
  if (places.length > 1) throw ambiguous(places.length, name);
  return places.at(0);
}
