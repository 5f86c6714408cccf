import { diffArrays } from 'diff';
import { lastAtOrBefore, getOrCreate } from '../../base/lists';

/** Where a line has gone. For one that was `removed`, that is the line after the gap. */
export interface MovedLine {
  line: number;
  fate: 'kept' | 'rewritten' | 'removed';
}

/** Rows `from` to `to` of the old text and of the new, without the last. Rows count from 0. */
interface Region {
  from: number;
  to: number;
  newFrom: number;
  newTo: number;
}

type Pair = [row: number, newRow: number];

const UNPAIRED = -1;
/** These two limit the work on a region that has no distinctive line. */
const MAX_EDITS = 1000;
const MAX_COMPARISONS = 40_000;

export const splitLines = (text: string): string[] => text.split(/\r\n?|\n/);

/** Spacing is no change, and an editor may decode a file's non-ASCII characters differently from us. */
const normalise = (line: string): string =>
  line
    .replace(/[^!-~]+/g, ' ')
    .replace(/, /g, ',')
    .trim();

const wordsOf = (line: string): string[] =>
  line
    .replace(/(;|\/\/).*/, '')
    .toLowerCase()
    .match(/\w+/g) ?? [];

/** The longest chain of pairs that are in order in both texts. */
function longestChain(pairs: Pair[]): Pair[] {
  type Link = { pair: Pair; before?: Link };
  const ends: Link[] = [];
  for (const pair of pairs) {
    const at = lastAtOrBefore(ends, pair[1], (link) => link.pair[1]);
    ends[at + 1] = { pair, before: ends[at] };
  }
  const chain: Pair[] = [];
  for (let link = ends.at(-1); link; link = link.before) chain.push(link.pair);
  return chain.reverse();
}

/** The regions that are left of one when these pairs, which are in order, are taken out. */
function between({ from, to, newFrom, newTo }: Region, pairs: Pair[]): Region[] {
  const regions: Region[] = [];
  for (const [row, newRow] of [...pairs, [to, newTo]]) {
    if (from < row && newFrom < newRow) regions.push({ from, to: row, newFrom, newTo: newRow });
    [from, newFrom] = [row + 1, newRow + 1];
  }
  return regions;
}

/**
 * Pairs the lines of two texts. Assembly repeats its lines (`ret`, `pop hl`), so the lines that occur once in each text
 * are paired first, and the rest only between those. Then come blocks that were moved, and last rewritten lines.
 */
export class LineDiff {
  private readonly before: string[];
  private readonly after: string[];
  private readonly newRows: Int32Array;
  private readonly oldRows: Int32Array;

  constructor(before: string, after: string) {
    [this.before, this.after] = [before, after].map((text) => splitLines(text).map(normalise));
    this.newRows = new Int32Array(this.before.length).fill(UNPAIRED);
    this.oldRows = new Int32Array(this.after.length).fill(UNPAIRED);
    const whole = { from: 0, to: this.before.length, newFrom: 0, newTo: this.after.length };
    const unique = this.uniquePairs();
    let regions = this.pairAll([whole], () => longestChain(unique));
    regions = this.pairAll(regions, (region) => this.equalEnds(region));
    for (const [row, newRow] of unique) this.pairMovedBlock(row, newRow);
    regions = this.pairAll(regions, (region) => this.equalLines(region));
    regions = this.pairAll(regions, (region) => this.similarLines(region));
    this.pairAll(regions, (region) => this.replacedLines(region));
  }

  forward(line: number): MovedLine {
    return follow(line, this.newRows, this.before, this.after);
  }

  backward(line: number): MovedLine {
    return follow(line, this.oldRows, this.after, this.before);
  }

  /** Returns the regions that are still unpaired. */
  private pairAll(regions: Region[], find: (region: Region) => Pair[]): Region[] {
    return regions.flatMap((region) => {
      const pairs = find(region);
      for (const [row, newRow] of pairs) this.pair(row, newRow);
      return between(region, pairs);
    });
  }

  private pair(row: number, newRow: number): void {
    this.newRows[row] = newRow;
    this.oldRows[newRow] = row;
  }

  private unpairedIn({ from, to, newFrom, newTo }: Region): [rows: number[], newRows: number[]] {
    const unpaired = (partners: Int32Array, first: number, end: number): number[] =>
      Array.from({ length: end - first }, (_, at) => first + at).filter((row) => partners[row] === UNPAIRED);
    return [unpaired(this.newRows, from, to), unpaired(this.oldRows, newFrom, newTo)];
  }

  private uniquePairs(): Pair[] {
    const [rows, newRows] = [this.before, this.after].map((lines) => {
      const found = new Map<string, number>();
      lines.forEach((line, row) => found.set(line, found.has(line) || line === '' ? UNPAIRED : row));
      return found;
    });
    return [...rows]
      .map(([line, row]): Pair => [row, newRows.get(line) ?? UNPAIRED])
      .filter((pair) => !pair.includes(UNPAIRED));
  }

  private equalEnds({ from, to, newFrom, newTo }: Region): Pair[] {
    const [first, last]: Pair[][] = [[], []];
    while (from < to && newFrom < newTo && this.before[from] === this.after[newFrom]) first.push([from++, newFrom++]);
    while (from < to && newFrom < newTo && this.before[to - 1] === this.after[newTo - 1]) last.push([--to, --newTo]);
    return first.concat(last.reverse());
  }

  /** Pairs a distinctive line that is out of order, with the equal lines around it. */
  private pairMovedBlock(row: number, newRow: number): void {
    const tryPair = (distance: number): boolean => {
      const [a, b] = [row + distance, newRow + distance];
      const matches = this.newRows[a] === UNPAIRED && this.oldRows[b] === UNPAIRED && this.before[a] === this.after[b];
      if (matches) this.pair(a, b);
      return matches;
    };
    if (!tryPair(0)) return;
    for (const step of [1, -1]) for (let distance = step; tryPair(distance);) distance += step;
  }

  /** Lines that only one side has are left out first, so that Replace All costs no edits. */
  private equalLines(region: Region): Pair[] {
    const [allRows, allNewRows] = this.unpairedIn(region);
    const lines = new Set(allRows.map((row) => this.before[row]));
    const newLines = new Set(allNewRows.map((row) => this.after[row]));
    const rows = allRows.filter((row) => newLines.has(this.before[row]));
    const newRows = allNewRows.filter((row) => lines.has(this.after[row]));
    const changes = diffArrays(
      rows.map((row) => this.before[row]),
      newRows.map((row) => this.after[row]),
      { maxEditLength: MAX_EDITS },
    );
    const pairs: Pair[] = [];
    let [at, newAt] = [0, 0];
    for (const { added, removed, count } of changes ?? []) {
      if (!added && !removed) for (let n = 0; n < count; n++) pairs.push([rows[at + n], newRows[newAt + n]]);
      if (!added) at += count;
      if (!removed) newAt += count;
    }
    return pairs;
  }

  /** A line is rewritten as the one line that shares the most of its words, and half at least. */
  private similarLines(region: Region): Pair[] {
    const [rows, newRows] = this.unpairedIn(region);
    if (rows.length * newRows.length > MAX_COMPARISONS) return [];
    const newWords = newRows.map((row) => wordsOf(this.after[row]));
    const scores = rows.map((row) => {
      const words = wordsOf(this.before[row]);
      const shared = (other: string[]): number => words.filter((word) => other.includes(word)).length;
      return newWords.map((other) => shared(other) / Math.max(words.length, other.length, 1));
    });
    const pairs = scores.flatMap((own, at): Pair[] => {
      const best = own.reduce((a, b) => Math.max(a, b), 0.5);
      const newAt = own.indexOf(best);
      const isClear = newAt >= 0 && newAt === own.lastIndexOf(best) && scores.every((other) => other[newAt] <= best);
      return isClear ? [[rows[at], newRows[newAt]]] : [];
    });
    return longestChain(pairs.filter(([, newRow], at) => pairs.findIndex((pair) => pair[1] === newRow) === at));
  }

  /** Lines that were replaced by as many others are taken to be rewritten one for one. */
  private replacedLines(region: Region): Pair[] {
    const [rows, newRows] = this.unpairedIn(region);
    return rows.length === newRows.length ? rows.map((row, at) => [row, newRows[at]]) : [];
  }
}

function follow(line: number, partners: Int32Array, from: string[], to: string[]): MovedLine {
  const partner = partners[line - 1] ?? UNPAIRED;
  if (partner !== UNPAIRED) return { line: partner + 1, fate: from[line - 1] === to[partner] ? 'kept' : 'rewritten' };
  let above = Math.min(line, partners.length) - 1;
  while (above >= 0 && partners[above] === UNPAIRED) above--;
  return { line: (partners[above] ?? UNPAIRED) + 2, fate: 'removed' };
}

/** One version of a file's text. It is compared with any other version at most once. */
export class TextVersion {
  private readonly diffs = new WeakMap<TextVersion, LineDiff>();
  private split?: string[];

  /** A file that cannot be read has no text, and its lines are taken to be unchanged. */
  constructor(readonly text: string | undefined) {}

  get lines(): string[] {
    return (this.split ??= splitLines(this.text ?? ''));
  }

  /** Where a line of this version is in another. */
  lineIn(other: TextVersion, line: number): MovedLine {
    const [before, after] = [this.text, other.text];
    const reversed = other.diffs.get(this);
    if (reversed) return reversed.backward(line);
    if (before === after || before === undefined || after === undefined) return { line, fate: 'kept' };
    return getOrCreate(this.diffs, other, () => new LineDiff(before, after)).forward(line);
  }
}
