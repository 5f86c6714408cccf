// Edits data that the assembler computes, such as `colour 3, 1, 0` or `row $00111000`. It looks in the line for the old
// value in each of the usual notations, and assembles the program to prove that a guess changes just the right bytes.
import { pixelsOfTiles } from '../../assets/pictures/tile-pixels';
import type { ChangedByte, VideoChange } from '../../debugger/origins/video-changes';
import type { SourceLine } from '../../symbols/line-map';
import { withNumbers } from './data-line';
import type { Draft } from './draft';

type Notation = (bytes: number[]) => number[];

const wordOf = (bytes: number[]): number => bytes.reduceRight((word, byte) => word * 256 + byte, 0);
const asDigits = (digits: number[], radix: number): number[] => [digits.reduce((sum, digit) => sum * radix + digit, 0)];

/** Red, green and blue. */
function levelsOf(bytes: number[]): number[] {
  const bits = 2 * bytes.length;
  return [0, 1, 2].map((part) => (wordOf(bytes) >> (part * bits)) & ((1 << bits) - 1));
}

const inEightBits = (bytes: number[]): number[] => levelsOf(bytes).map((level) => level * (bytes.length > 1 ? 17 : 85));

function pixelsOfRow(bytes: number[]): number[] {
  const tile = new Uint8Array(32);
  tile.set(bytes);
  return [...pixelsOfTiles(tile).subarray(0, 8)];
}

const NOTATIONS: Record<VideoChange['subject']['kind'], Notation[]> = {
  colour: [
    levelsOf,
    (bytes) => levelsOf(bytes).reverse(),
    inEightBits,
    (bytes) => asDigits(inEightBits(bytes), 256),
    (bytes) => asDigits(levelsOf(bytes), 16),
  ],
  tile: [(bytes) => asDigits(pixelsOfRow(bytes), 16), (bytes) => asDigits(pixelsOfRow(bytes), 10), pixelsOfRow],
  cell: [(bytes) => [wordOf(bytes) & 0x1ff]],
  sprite: [],
};

/** Any change also changes the checksum in the header, which ends the first 8, 16 or 32 KB. */
const isInHeader = (offset: number): boolean => [0x2000, 0x4000, 0x8000].includes((offset | 0x1f) + 1);

/** `bytes` are a colour, a cell, or one row of a tile. Returns the one of `lines` that it has changed, if any. */
export async function editComputedData(
  draft: Draft,
  { subject }: VideoChange,
  bytes: ChangedByte[],
  lines: SourceLine[],
): Promise<SourceLine | undefined> {
  const [was, now] = [bytes.map((byte) => byte.was ?? 0), bytes.map((byte) => byte.now)];
  const changed = bytes.filter((byte) => byte.was !== byte.now);
  const before = await draft.assemble();
  const kept = draft.changed;
  let found: { line: SourceLine; files: typeof kept } | undefined;
  for (const line of before ? lines : []) {
    const notations = [...NOTATIONS[subject.kind], (all: number[]) => [wordOf(all)], (all: number[]) => all];
    const text = draft.readLine(line);
    for (const guess of new Set(notations.flatMap((notation) => withNumbers(text, notation(was), notation(now))))) {
      draft.changed = new Map(kept);
      draft.writeLine(line, guess);
      const after = await draft.assemble();
      const offsets =
        after?.length === before!.length
          ? [...after.keys()].filter((at) => after[at] !== before![at] && !isInHeader(at))
          : [];
      const isRight =
        offsets.length === changed.length &&
        offsets.every((at, index) => after![at] === changed[index].now && before![at] === changed[index].was);
      // A line may have the same value twice. Unsaved edits may have moved the data, and then the first is taken.
      if (isRight && offsets[0] === changed[0].data!.offset) return line;
      if (isRight) found ??= { line, files: draft.changed };
    }
    draft.changed = kept;
  }
  draft.changed = found?.files ?? kept;
  return found?.line;
}
