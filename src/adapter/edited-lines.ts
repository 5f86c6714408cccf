import { diffArrays } from 'diff';
import { MAX_FILE_SIZE } from '../project/files/disk';
import { readFile } from '../project/files/read-file';
import { decodeText } from '../project/files/text';
import type { DebugData } from '../symbols/debug-data';
import { expansionsOf, type SourceLine } from '../symbols/line-map';

export function readText(file: string): string | undefined {
  const bytes = readFile(file, MAX_FILE_SIZE);
  return typeof bytes === 'string' ? undefined : decodeText(bytes);
}

/** Where a line has gone. For one that was `removed`, that is the line after the gap. */
export interface MovedLine {
  line: number;
  fate: 'kept' | 'rewritten' | 'removed';
}

/** Texts further apart than this many lines are taken to have nothing in common. */
const MAX_EDITS = 2000;

const wordsOf = (line: string): string[] => line.replace(/;.*/, '').toLowerCase().match(/\w+/g) ?? [];

/** Which of `lines` is `line` rewritten: the one that shares the most of its words, and half at least. Else -1. */
function likestLine(line: string, lines: string[]): number {
  const words = wordsOf(line);
  const scores = lines.map(wordsOf).map((other) => {
    const shared = words.filter((word) => other.includes(word)).length;
    return shared / Math.max(words.length, other.length, 1);
  });
  const best = Math.max(0.5, ...scores);
  return scores.indexOf(best) === scores.lastIndexOf(best) ? scores.indexOf(best) : -1;
}

/** Follows the lines of one text into another. A text that cannot be read is taken to be unchanged. */
export function lineMover(from: string | undefined, to: string | undefined): (line: number) => MovedLine {
  if (from === to || from === undefined || to === undefined) return (line) => ({ line, fate: 'kept' });
  const [before, after] = [from, to].map((text) => text.split(/\r\n?|\n/));
  const changes = diffArrays(before, after, { maxEditLength: MAX_EDITS }) ?? [];
  return (line) => {
    let [old, now] = [1, 1];
    for (const [index, { added, removed, count }] of changes.entries()) {
      if (!added && line < old + count) {
        const replacement = changes[index + 1];
        if (removed && !(replacement?.added && replacement.count === count)) {
          const likest = likestLine(before[line - 1], replacement?.added ? replacement.value : []);
          return likest < 0 ? { line: now, fate: 'removed' } : { line: now + likest, fate: 'rewritten' };
        }
        return { line: now + line - old, fate: removed ? 'rewritten' : 'kept' };
      }
      if (!added) old += count;
      if (!removed) now += count;
    }
    return { line, fate: 'removed' };
  };
}

/** The source as it was built. The running program stays that, while the user edits and saves. */
export class BuiltSource {
  private readonly texts = new Map<string, string | undefined>();

  constructor({ emissions }: Pick<DebugData, 'emissions'>) {
    for (const emission of emissions) {
      for (const { file } of [emission, ...expansionsOf(emission)]) {
        if (!this.texts.has(file)) this.texts.set(file, readText(file));
      }
    }
  }

  textOf(file: string): string | undefined {
    return this.texts.get(file);
  }

  equals(other: BuiltSource): boolean {
    return this.texts.size === other.texts.size && [...this.texts].every(([file, text]) => other.textOf(file) === text);
  }

  /** Makes a function that follows lines of this build into newer texts, each of which it asks for once. */
  follower(newer: (file: string) => string | undefined): (line: SourceLine) => MovedLine {
    const movers = new Map<string, ReturnType<typeof lineMover>>();
    return ({ file, line }) => {
      const move = movers.get(file) ?? lineMover(this.textOf(file), newer(file));
      movers.set(file, move);
      return move(line);
    };
  }
}
