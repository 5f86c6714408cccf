// Converts tokens to lines and columns, including names that arrive through a macro's argument.
import type { Site } from '../syntax/cursor';
import { type Source, Token } from '../syntax/source';
import type { Extent, Position } from './source-index';

/** A place in a file's text. */
export interface TextLocation {
  source: Source;
  offset: number;
}

const NAME_CHARACTER = /[\w.@?\x80-\xff]/;
const MAX_CALLS = 16;

/** Pasted text maps back to the tokens that it was made from. */
export function locationOf({ source, at }: Pick<Site, 'source' | 'at'>): TextLocation {
  const { origin } = source;
  return origin ? locationOf({ source: origin.source, at: origin.from }) : { source, offset: source.offsets[at] };
}

function wordAmong(source: Source, from: number, to: number, word: string): TextLocation | undefined {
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

/** Where a name is written: at the site, in the rest of its statement, or in the macro calls that led there. */
export function findWritten({ source, at, call }: Site, word: string): TextLocation | undefined {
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
  let location = origin
    ? wordAmong(origin.source, origin.from, origin.to, word)
    : wordAmong(source, at, source.statementEnd(at), word);
  for (let depth = 0; !location && call?.macro !== undefined && depth < MAX_CALLS; call = call.call, depth++) {
    if (!call.source.origin) location = wordAmong(call.source, call.at + 1, call.to!, word);
  }
  return location;
}

export class Positions {
  readonly files: string[] = [];
  private readonly numbers = new Map<string, number>();

  fileNumber(path: string): number {
    let number = this.numbers.get(path);
    if (number === undefined) this.numbers.set(path, (number = this.files.push(path) - 1));
    return number;
  }

  /** A unique number for a location. */
  keyOf({ source, offset }: TextLocation): number {
    return this.fileNumber(source.path) * 2 ** 28 + offset;
  }

  positionOf({ source, offset }: TextLocation): Position {
    const line = source.lineAtOffset(offset) - 1;
    const column = source.widthOf(source.lineStarts[line], offset);
    return { file: this.fileNumber(source.path), line, column };
  }

  extentOf(location: TextLocation, size: number): Extent {
    const { source, offset } = location;
    const { file, line, column } = this.positionOf(location);
    return { file, line, column, length: source.widthOf(offset, offset + size) };
  }
}
