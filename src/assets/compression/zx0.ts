// ZX0, Einar Saukas's format, in its current version (2). The data is a series of three kinds of block: literal bytes, a
// copy from the same distance as the last copy, and a copy from a new distance. Numbers are in interlaced Elias gamma code.
import { BitWriter, earlierPairs } from './lz';

const MAX_DISTANCE = 32640;
/** Written in place of the high part of a distance. */
export const ZX0_END = 256;

// The shortest encoding takes time in proportion to the square of the size. These limits keep the search linear.
const PATHS_KEPT = 16;
const CANDIDATES_TRIED = 400;
/** A copy this long is taken without looking for a better way through most of it. */
const LONG_COPY = 160;
const LONG_COPY_TAIL = 32;
/** A distance is worth remembering if it matches again within this many bytes. */
const LOOK_AHEAD = 6;

/** One way to encode the data up to `end`, as a list of blocks from the last to the first. */
interface Path {
  bits: number;
  end: number;
  /** Of the last copy. */
  distance: number;
  isLiteral: boolean;
  /** The path up to the start of its last block. */
  before?: Path;
}

const numberBits = (value: number): number => 2 * (31 - Math.clz32(value)) + 1;
const literalBits = (length: number): number => (length === 0 ? 0 : 1 + numberBits(length) + 8 * length);
const highPart = (distance: number): number => ((distance - 1) >> 7) + 1;

/** Keeps the cheapest few paths to each position. They differ in their last distance, which a later copy can reuse. */
class Parser {
  /** Cheapest first. */
  private readonly paths: Path[][];
  /** By distance, where the last match ended, so that no byte of a long one is compared again. */
  private readonly matchEnds = new Uint32Array(MAX_DISTANCE + 1);

  constructor(private readonly data: Uint8Array) {
    this.paths = Array.from({ length: data.length + 1 }, () => []);
  }

  parse(): Path {
    const { data, paths } = this;
    const samePairBefore = earlierPairs(data);
    this.offer(0, 0, 1, false);
    for (let at = 0; at < data.length;) {
      let longest = at > 0 ? this.offerNewCopies(at, samePairBefore) : 0;
      for (const path of paths[at]) {
        const before = path.isLiteral ? path.before! : path;
        this.offer(at + 1, before.bits + literalBits(at + 1 - before.end), path.distance, true, before);
        if (!path.isLiteral) continue;
        const length = this.matchLength(at, path.distance);
        for (let each = shortestTried(1, length); each <= length; each++)
          this.offer(at + each, path.bits + 1 + numberBits(each), path.distance, false, path);
        longest = Math.max(longest, length);
      }
      paths[at] = [];
      at += shortestTried(1, longest);
    }
    return paths[data.length][0];
  }

  /** Returns the length of the longest. */
  private offerNewCopies(at: number, samePairBefore: Int32Array): number {
    const [path] = this.paths[at];
    let longest = 1;
    let from = samePairBefore[at];
    for (let tried = 0; from >= 0 && at - from <= MAX_DISTANCE && tried < CANDIDATES_TRIED; tried++) {
      const distance = at - from;
      const length = this.matchLength(at, distance);
      // A farther copy never costs less, so it matters only if it is longer, or if its distance can be reused.
      // One that also matches the byte before was offered there.
      const isFresh = from === 0 || this.data[from - 1] !== this.data[at - 1];
      if (length > longest || (isFresh && this.matchesSoon(at + length, distance))) {
        const bits = path.bits + 8 + numberBits(highPart(distance));
        for (let each = shortestTried(Math.min(longest + 1, length), length); each <= length; each++)
          this.offer(at + each, bits + numberBits(each - 1), distance, false, path);
      }
      longest = Math.max(longest, length);
      if (longest >= LONG_COPY) break;
      from = samePairBefore[from];
    }
    return longest;
  }

  private matchLength(at: number, distance: number): number {
    const { data } = this;
    let end = Math.max(at, this.matchEnds[distance]);
    while (end < data.length && data[end] === data[end - distance]) end++;
    this.matchEnds[distance] = end;
    return end - at;
  }

  private matchesSoon(at: number, distance: number): boolean {
    const { data } = this;
    const end = Math.min(data.length, at + 1 + LOOK_AHEAD);
    for (let next = at + 1; next < end; next++) if (data[next] === data[next - distance]) return true;
    return false;
  }

  private offer(end: number, bits: number, distance: number, isLiteral: boolean, before?: Path): void {
    const paths = this.paths[end];
    if (paths.length === PATHS_KEPT && bits >= paths[PATHS_KEPT - 1].bits) return;
    let place = 0;
    while (place < paths.length && (paths[place].distance !== distance || paths[place].isLiteral !== isLiteral))
      place++;
    if (place < paths.length && paths[place].bits <= bits) return;
    for (place = Math.min(place, PATHS_KEPT - 1); place > 0 && paths[place - 1].bits > bits; place--)
      paths[place] = paths[place - 1];
    paths[place] = { bits, end, distance, isLiteral, before };
  }
}

const shortestTried = (shortest: number, length: number): number =>
  length >= LONG_COPY ? length - LONG_COPY_TAIL : shortest;

/** `data` is not empty. */
export function compressZx0(data: Uint8Array): Uint8Array {
  const blocks: Path[] = [];
  for (let path = new Parser(data).parse(); path.before; path = path.before) blocks.push(path);

  const output = new BitWriter();
  /** Each digit after the leading 1 follows a 0, and a 1 ends the number. `skip` leaves out the first of these bits. */
  const writeNumber = (value: number, invert = 0, skip = 0): void => {
    for (let digit = 30 - Math.clz32(value); digit >= 0; digit--, skip = 0)
      output.bits(((value >> digit) & 1) ^ invert, 2 - skip);
    output.bits(1, 1 - skip);
  };
  for (const { end, distance, isLiteral, before } of blocks.reverse()) {
    const start = before!.end;
    if (isLiteral || (before!.isLiteral && before!.distance === distance)) {
      if (start > 0) output.bits(0, 1);
      writeNumber(end - start);
      if (isLiteral) for (const byte of data.subarray(start, end)) output.bytes.push(byte);
    } else {
      output.bits(1, 1);
      writeNumber(highPart(distance), 1);
      // The byte's spare bit holds the first bit of the length.
      output.bytes.push(((127 - ((distance - 1) & 127)) << 1) | (end - start === 2 ? 1 : 0));
      writeNumber(end - start - 1, 0, 1);
    }
  }
  output.bits(1, 1);
  writeNumber(ZX0_END, 1);
  return Uint8Array.from(output.bytes);
}
