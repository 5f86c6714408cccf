// From tokens to lines and columns, also where a name reached its place through a macro's argument.
import type { Site } from '../syntax/cursor';
import { type Source, Token } from '../syntax/source';
import { readable } from '../syntax/source-text';
import type { Extent, Position } from './source-index';

/** A place in a file's text. */
export interface Spot {
  source: Source;
  offset: number;
}

const NAME_CHARACTER = /[\w.@?\x80-\xff]/;
const MOST_CALLS = 16;

interface Lines {
  starts: number[];
  isAscii: boolean;
}

const linesBySource = new WeakMap<Source, Lines>();

function linesOf(source: Source): Lines {
  let lines = linesBySource.get(source);
  if (lines) return lines;
  const { text } = source;
  linesBySource.set(source, (lines = { starts: [0], isAscii: !/[\x80-\xff]/.test(text) }));
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lines.starts.push(at + 1);
  return lines;
}

export const lineCountOf = (source: Source): number => linesOf(source).starts.length;

/** Lines count from 0. */
export const lineStartOf = (source: Source, line: number): number => linesOf(source).starts[line];

/** The token in lower case if it is a plain name, and otherwise empty. */
export function wordAt({ kinds, lowerNames, values }: Source, at: number): string {
  return kinds[at] === Token.Name ? lowerNames[values[at]] : '';
}

/** Pasted text stands for the tokens that it was made from. */
export function spotOf({ source, at }: Pick<Site, 'source' | 'at'>): Spot {
  const { origin } = source;
  return origin ? spotOf({ source: origin.source, at: origin.from }) : { source, offset: source.offsets[at] };
}

function wordAmong(source: Source, from: number, to: number, word: string): Spot | undefined {
  for (let at = from; at < to; at++) {
    const kind = source.kinds[at];
    if (kind < Token.Name || kind > Token.BracedText || kind === Token.Argument) continue;
    const text = source.textOf(at);
    for (let index = text.indexOf(word); index >= 0; index = text.indexOf(word, index + 1)) {
      const [before, after] = [text[index - 1] ?? ' ', text[index + word.length] ?? ' '];
      const isWhole = !NAME_CHARACTER.test(before) && !NAME_CHARACTER.test(after) && after !== '\\' && after !== '{';
      if (isWhole) return { source, offset: source.offsets[at] + index };
    }
  }
  return undefined;
}

/** Where a name is spelt out: at the site, in the rest of its statement, or in the macro calls that led there. */
export function findWritten({ source, at, call }: Site, word: string): Spot | undefined {
  const { origin } = source;
  if (!origin && source.kinds[at] === Token.Name && source.names[source.values[at]] === word) {
    return { source, offset: source.offsets[at] };
  }
  if (word === '') return undefined;
  const braced = origin ? origin.source.textOf(origin.from).indexOf(`{${source.text.slice(1)}}`) : -1;
  if (origin && braced >= 0 && source.textOf(at) === word) {
    // Pasted text starts with a space, which stands where the brace does.
    return { source: origin.source, offset: origin.source.offsets[origin.from] + braced + source.offsets[at] };
  }
  let spot = origin
    ? wordAmong(origin.source, origin.from, origin.to, word)
    : wordAmong(source, at, source.statementEnd(at), word);
  for (let depth = 0; !spot && call?.macro !== undefined && depth < MOST_CALLS; call = call.call, depth++) {
    if (!call.source.origin) spot = wordAmong(call.source, call.at + 1, call.to!, word);
  }
  return spot;
}

export class Places {
  readonly files: string[] = [];
  private readonly numbers = new Map<string, number>();

  fileNumber(path: string): number {
    let number = this.numbers.get(path);
    if (number === undefined) this.numbers.set(path, (number = this.files.push(path) - 1));
    return number;
  }

  /** One number for a spot, to tell it from all others. */
  keyOf({ source, offset }: Spot): number {
    return this.fileNumber(source.path) * 2 ** 28 + offset;
  }

  positionOf({ source, offset }: Spot): Position {
    const { starts, isAscii } = linesOf(source);
    let line = 0;
    for (let high = starts.length; high - line > 1;) {
      const middle = (line + high) >> 1;
      if (starts[middle] <= offset) line = middle;
      else high = middle;
    }
    const column = isAscii ? offset - starts[line] : readable(source.text.slice(starts[line], offset)).length;
    return { file: this.fileNumber(source.path), line, column };
  }

  extentOf(spot: Spot, size: number): Extent {
    const { source, offset } = spot;
    const { file, line, column } = this.positionOf(spot);
    const length = linesOf(source).isAscii ? size : readable(source.text.slice(offset, offset + size)).length;
    return { file, line, column, length };
  }
}
