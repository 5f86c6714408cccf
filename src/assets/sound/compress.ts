// Replaces repeated runs of a PSGlib stream with references.
//
// A player has one return address, so the bytes that a reference plays must stay plain. That rules out the usual
// left-to-right parse, in which early short matches break up the runs that later long ones need. Instead, the longest
// repeats are taken first, which decides what stays plain. The rest is then parsed again, optimally, against that.
import { MAX_RUN, MIN_RUN, REFERENCE, REFERENCE_SIZE, WAIT } from './stream';
import { sortSuffixes, type Suffixes } from './suffixes';

/** A reference's offset is a word. */
const REACH = 0x10000;
const NONE = -1;
/**
 * A long repeat that is taken first can hide shorter ones that occur more often, so each of these is tried as the
 * longest, and the best result is kept.
 */
const FIRST_LIMITS = [
  MAX_RUN,
  20,
  32,
  14,
  40,
  26,
  17,
  10,
  46,
  36,
  29,
  23,
  12,
  8,
  48,
  43,
  38,
  34,
  30,
  24,
  22,
  18,
  16,
  6,
];
/** Beyond the first two tries, the bytes that all tries together may go through. */
const BUDGET = 40_000;

/** What becomes of a byte. `Fixed` ones are the loop and end marks. */
const enum Use {
  Free,
  Source,
  Replaced,
  Fixed,
}

/** The references, each at the position of the first byte that it replaces. */
interface Parse {
  lengths: Uint8Array;
  sources: Int32Array;
}

/** For each position, how many bytes from there on have a use from `least` to `most`, up to `MAX_RUN`. */
function runsOf(uses: Uint8Array, least: Use, most: Use): Uint8Array {
  const runs = new Uint8Array(uses.length + 1);
  for (let at = uses.length - 1; at >= 0; at--) {
    if (uses[at] >= least && uses[at] <= most) runs[at] = Math.min(MAX_RUN, runs[at + 1] + 1);
  }
  return runs;
}

/** Takes bytes out of the result of `runsOf`. */
function cutRuns(runs: Uint8Array, start: number, length: number): void {
  runs.fill(0, start, start + length);
  for (let at = start - 1; at >= 0 && runs[at] > start - at; at--) runs[at] = start - at;
}

/** Finds the repeats among plain bytes. It forgets the positions that have been replaced, so it gets faster. */
class Repeats {
  private readonly order: Int32Array;
  private readonly shared: Uint8Array;
  private count: number;

  constructor(
    { order, shared }: Suffixes,
    private readonly plainRuns: Uint8Array,
    private readonly freeRuns: Uint8Array,
  ) {
    this.order = order.slice();
    this.shared = shared.slice();
    this.count = order.length;
  }

  /** The positions of each run that repeats and can be replaced somewhere. The earliest come first. */
  ofLength(length: number): number[][] {
    const { order, shared, plainRuns } = this;
    const groups: number[][] = [];
    let kept = 0;
    let start = 0;
    for (let index = 0, common = 0; index < this.count; index++) {
      const at = order[index];
      if (shared[index] < common) common = shared[index];
      if (plainRuns[at] < MIN_RUN) continue;
      if (common < length) {
        if (kept - start > 1) this.addGroup(groups, start, kept, length);
        start = kept;
      }
      order[kept] = at;
      shared[kept++] = common;
      common = MAX_RUN;
    }
    this.addGroup(groups, start, kept, length);
    this.count = kept;
    return groups.sort((a, b) => a[0] - b[0]);
  }

  private addGroup(groups: number[][], start: number, end: number, length: number): void {
    const { order, plainRuns, freeRuns } = this;
    let plain = 0;
    let free = 0;
    for (let index = start; index < end; index++) {
      if (plainRuns[order[index]] >= length) plain++;
      if (freeRuns[order[index]] >= length) free++;
    }
    if (plain < 2 || free === 0) return;
    const positions: number[] = [];
    for (let index = start; index < end; index++) if (plainRuns[order[index]] >= length) positions.push(order[index]);
    groups.push(positions.sort((a, b) => a - b));
  }
}

class Compressor {
  private readonly parse: Parse;

  /** No source starts at or after `sourceLimit`. */
  constructor(
    private readonly plain: Uint8Array,
    private readonly suffixes: Suffixes,
    private readonly sourceLimit: number,
  ) {
    this.parse = { lengths: new Uint8Array(plain.length), sources: new Int32Array(plain.length) };
  }

  /** Undefined if a source is out of reach. */
  compress(firstLimit: number): Uint8Array | undefined {
    for (const longest of [firstLimit, MAX_RUN]) {
      this.takeLongestFirst(longest);
      this.parseAgain();
    }
    return this.encode();
  }

  private uses(): Uint8Array {
    const { plain } = this;
    const { lengths, sources } = this.parse;
    const uses = new Uint8Array(plain.length);
    for (let at = 0; at < plain.length; at++) {
      if (plain[at] < WAIT) uses[at] = Use.Fixed;
      if (lengths[at] === 0) continue;
      uses.fill(Use.Replaced, at, at + lengths[at]);
      uses.fill(Use.Source, sources[at], sources[at] + lengths[at]);
    }
    return uses;
  }

  /** Adds references among the bytes that are still plain. */
  private takeLongestFirst(longest: number): void {
    const { lengths, sources } = this.parse;
    const uses = this.uses();
    const plainRuns = runsOf(uses, Use.Free, Use.Source);
    const freeRuns = runsOf(uses, Use.Free, Use.Free);
    const repeats = new Repeats(this.suffixes, plainRuns, freeRuns);
    for (let length = longest; length >= MIN_RUN; length--) {
      for (const positions of repeats.ofLength(length)) {
        let source = NONE;
        for (const at of positions) {
          if (source === NONE) {
            if (plainRuns[at] >= length && at < this.sourceLimit) source = at;
          } else if (freeRuns[at] >= length && at >= source + length) {
            lengths[at] = length;
            sources[at] = source;
            cutRuns(plainRuns, at, length);
            cutRuns(freeRuns, at, length);
            cutRuns(freeRuns, source, length);
          }
        }
      }
    }
  }

  /** For each position, the longest match among the runs of `sourceRuns`. */
  private longestMatches(sourceRuns: Uint8Array): Parse {
    const { order, shared } = this.suffixes;
    const size = order.length;
    const matches = { lengths: new Uint8Array(size), sources: new Int32Array(size) };
    for (const step of [1, -1]) {
      for (let index = step > 0 ? 0 : size - 1, length = 0, source = 0; index >= 0 && index < size; index += step) {
        const at = order[index];
        if (length > 0) length = Math.min(length, shared[step > 0 ? index : index + 1]);
        if (sourceRuns[at] > length && at < this.sourceLimit) length = sourceRuns[(source = at)];
        if (length <= matches.lengths[at]) continue;
        matches.lengths[at] = length;
        matches.sources[at] = source;
      }
    }
    return matches;
  }

  /** Keeps the sources, and finds the shortest form of all else. */
  private parseAgain(): void {
    const { lengths, sources } = this.parse;
    const uses = this.uses();
    const matches = this.longestMatches(runsOf(uses, Use.Source, Use.Source));
    const size = uses.length;
    const costFrom = new Int32Array(size + 1);
    const best = new Uint8Array(size);
    for (let at = size - 1, room = 0; at >= 0; at--) {
      room = uses[at] === Use.Free || uses[at] === Use.Replaced ? room + 1 : 0;
      costFrom[at] = costFrom[at + 1] + 1;
      // The cost only falls with distance, apart from the last bytes of a run, which a reference could not cover.
      const longest = Math.min(room, matches.lengths[at]);
      for (let length = longest; length >= Math.max(MIN_RUN, longest - MIN_RUN); length--) {
        if (costFrom[at + length] + REFERENCE_SIZE >= costFrom[at]) continue;
        costFrom[at] = costFrom[at + length] + REFERENCE_SIZE;
        best[at] = length;
      }
    }
    lengths.fill(0);
    for (let at = 0; at < size; at += best[at] || 1) {
      lengths[at] = best[at];
      sources[at] = matches.sources[at];
    }
  }

  private encode(): Uint8Array | undefined {
    const { plain } = this;
    const { lengths, sources } = this.parse;
    const offsets = new Int32Array(plain.length);
    let size = 0;
    for (let at = 0; at < plain.length; at += lengths[at] || 1) {
      offsets[at] = size;
      size += lengths[at] ? REFERENCE_SIZE : 1;
    }
    const stream = new Uint8Array(size);
    for (let at = 0; at < plain.length; at += lengths[at] || 1) {
      stream[offsets[at]] = plain[at];
      if (lengths[at] === 0) continue;
      const offset = offsets[sources[at]];
      if (offset >= REACH) return undefined;
      stream.set([REFERENCE + lengths[at] - MIN_RUN, offset & 0xff, offset >> 8], offsets[at]);
    }
    return stream;
  }
}

/** `plain` is a stream without references, as `convertVgm` and `expandPsg` give. */
export function compressPsg(plain: Uint8Array): Uint8Array {
  const suffixes = sortSuffixes(plain, MAX_RUN);
  const limits = FIRST_LIMITS.slice(0, Math.max(2, BUDGET / plain.length));
  let best = plain;
  for (const limit of limits) {
    const stream = new Compressor(plain, suffixes, Infinity).compress(limit);
    // A byte's offset is never more than its position, so this cannot fail.
    if (!stream) return new Compressor(plain, suffixes, REACH).compress(limit)!;
    if (stream.length < best.length) best = stream;
  }
  return best;
}
