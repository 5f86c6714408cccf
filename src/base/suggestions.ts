// Finds the names that a misspelt one was probably meant to be.
import { listOf } from './format';

/** The edit distance, where a swap of neighbours is one edit. Stops early once it exceeds `most`. */
function distance(from: string, to: string, most: number): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 1; row <= from.length; row++) {
    const current = [row];
    let best = row;
    for (let column = 1; column <= to.length; column++) {
      const change = from[row - 1] === to[column - 1] ? 0 : 1;
      let edits = Math.min(last[column] + 1, current[column - 1] + 1, last[column - 1] + change);
      if (row > 1 && from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1]) {
        edits = Math.min(edits, beforeLast[column - 2] + 1);
      }
      current.push(edits);
      best = Math.min(best, edits);
    }
    if (best > most) return best;
    [beforeLast, last] = [last, current];
  }
  return last[to.length];
}

const MAX_COMPARISONS = 4000;
const MAX_NAME_LENGTH = 80;
const MAX_TIES = 16;
const MAX_SUGGESTED = 3;

/** One bit for each character that occurs, so that names with other letters are ruled out without comparing them. */
function letterBits(word: string): number {
  let bits = 0;
  for (let at = 0; at < word.length; at++) bits |= 1 << (word.charCodeAt(at) & 31);
  return bits;
}

function bitCount(bits: number): number {
  let total = 0;
  for (; bits !== 0; bits &= bits - 1) total++;
  return total;
}

const isCapital = (letter = ''): boolean => letter !== letter.toLowerCase();

/**
 * The candidates closest to `name`, if any is close. The case of the first letter decides between those that are
 * equally close, such as `enemy` and `Enemy`. Searches may share a `budget`.
 */
export function allNearest(name: string, candidates: Iterable<string>, budget = { comparisons: Infinity }): string[] {
  if (name.length > MAX_NAME_LENGTH || budget.comparisons <= 0) return [];
  const lower = name.toLowerCase();
  const letters = letterBits(lower);
  let most = Math.min(Math.floor(name.length / 3), 3);
  const best = new Set<string>();
  let comparisons = 0;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > most) continue;
    if (bitCount(letterBits(candidate) ^ letters) > 2 * most) continue;
    const allowed = ++comparisons > MAX_COMPARISONS ? 0 : most;
    const edits =
      allowed === 0 ? Number(lower !== candidate.toLowerCase()) : distance(lower, candidate.toLowerCase(), allowed);
    if (edits > allowed) continue;
    if (edits < most) best.clear();
    if (best.size < MAX_TIES) best.add(candidate);
    most = edits;
  }
  budget.comparisons -= Math.min(comparisons, MAX_COMPARISONS);
  const sameStart = [...best].filter((candidate) => isCapital(candidate[0]) === isCapital(name[0]));
  return sameStart.length > 0 ? sameStart : [...best];
}

export const nearest = (name: string, candidates: Iterable<string>): string | undefined =>
  allNearest(name, candidates)[0];

/** The editor's quick fixes read this sentence. */
export function didYouMean(names: string[]): string {
  const quoted = names.slice(0, MAX_SUGGESTED).map((name) => `'${name}'`);
  return `Did you mean ${listOf(quoted, 'or')}?`;
}

export function suggest(name: string, candidates: Iterable<string>, otherwise: string): string {
  const matches = allNearest(name, candidates);
  return matches.length === 0 ? otherwise : didYouMean(matches);
}
