import type { Span } from '../../base/diagnostic';
import { firstIndex } from '../../base/lists';
import { readable } from './source-text';

export const enum Token {
  /** The end of a statement: a line end, or ` \ ` between two statements. */
  End,
  EndOfFile,
  Integer,
  /** A number with a fraction, or too large for 32 bits. Its digits are in `names`. */
  Real,
  Name,
  /** A name with `\1`, `\@` or `{}` in it. */
  Template,
  /** `\1` on its own. The value is the number. */
  Argument,
  /** The text between the quotes, with its escapes as written. */
  Text,
  /** `{ "..." }`, in which `{}` is substituted. */
  BracedText,
  /** Not a token of the language. It is an error only if it is assembled. */
  Invalid,
  Comma,
  Colon,
  Open,
  Close,
  Assign,
  Bang,
  // Binary operators from here on.
  LogicalOr,
  LogicalAnd,
  Bar,
  Tilde,
  Ampersand,
  Equal,
  NotEqual,
  Less,
  Greater,
  LessOrEqual,
  GreaterOrEqual,
  ShiftLeft,
  ShiftRight,
  Plus,
  Minus,
  Star,
  Slash,
  Hash,
  Caret,
}

const TOKEN_TEXT = /'\\?.'|[$%]?[\w.]+|[<>=!]=|<<|>>|&&|\|\||\\\d+|.?/y;

/** A file as tokens. It holds no build state, so it is cached for as long as the file is unchanged. */
export class Source {
  /** The cached results of `findBlockEnd`. */
  readonly skips = new Map<number, number>();
  /** Text that was pasted together in this file, as tokens. */
  readonly snippets = new Map<string, Source>();
  /** For pasted text: the tokens in a real file that it was made from. */
  origin: { source: Source; from: number; to: number } | undefined = undefined;
  readonly lowerNames: string[];
  private lastLine = 1;
  private isAscii: boolean | undefined = undefined;

  constructor(
    readonly path: string,
    readonly text: string,
    readonly kinds: Uint8Array,
    /** An integer's value, or an index into `names`. */
    readonly values: Int32Array,
    readonly offsets: Int32Array,
    readonly names: string[],
    /** The offset of each line, and last one past the end of the text. */
    readonly lineStarts: Int32Array,
  ) {
    this.lowerNames = names.map((name) => name.toLowerCase());
  }

  /** The token in lower case if it is a plain name, and otherwise empty. */
  wordAt(at: number): string {
    return this.kinds[at] === Token.Name ? this.lowerNames[this.values[at]] : '';
  }

  /** Whether the token touches the one before it. */
  isAttached(at: number): boolean {
    return this.text.charCodeAt(this.offsets[at] - 1) > 32;
  }

  isInFirstColumn(at: number): boolean {
    const offset = this.offsets[at];
    return offset === 0 || this.text.charCodeAt(offset - 1) === 10;
  }

  /** The token that ends the statement in which `at` lies. */
  statementEnd(at: number): number {
    while (this.kinds[at] > Token.EndOfFile) at++;
    return at;
  }

  /** The bracket that closes the one at `open`, or the end of the statement. */
  closingBracket(open: number): number {
    const { kinds } = this;
    let at = open;
    for (let depth = 0; kinds[at] > Token.EndOfFile; at++) {
      if (kinds[at] === Token.Open) depth++;
      else if (kinds[at] === Token.Close && --depth === 0) break;
    }
    return at;
  }

  /** The text of the tokens from `from` up to, but not including, `to`. */
  textOf(from: number, to = from + 1): string {
    return to > from ? this.text.slice(this.offsets[from], this.endOffset(to - 1)) : '';
  }

  lineOf(at: number): number {
    return this.origin ? this.origin.source.lineOf(this.origin.from) : this.lineAtOffset(this.offsets[at]);
  }

  /** Lines count from 1. */
  lineAtOffset(offset: number): number {
    const { lineStarts } = this;
    // Lines are mostly requested in order, so try the few after the last answer first.
    let line = this.lastLine;
    if (lineStarts[line - 1] <= offset) while (line < this.lastLine + 4 && lineStarts[line] <= offset) line++;
    if (lineStarts[line - 1] > offset || lineStarts[line] <= offset) line = linesUpTo(lineStarts, offset);
    return (this.lastLine = line);
  }

  spanOf(from: number, to = from + 1): Span {
    if (this.origin) return this.origin.source.spanOf(this.origin.from, this.origin.to);
    const line = this.lineOf(from);
    const start = this.offsets[from];
    const end = Math.min(to > from ? this.endOffset(to - 1) : start, this.lineStarts[line] - 1);
    const column = this.widthOf(this.lineStarts[line - 1], start) + 1;
    return { file: this.path, line, column, endColumn: column + Math.max(this.widthOf(start, end), 1) };
  }

  /** The width of a range in UTF-16 units, as an editor counts columns. */
  widthOf(start: number, end: number): number {
    this.isAscii ??= !/[\x80-\xff]/.test(this.text);
    return this.isAscii ? end - start : readable(this.text.slice(start, end)).length;
  }

  private endOffset(at: number): number {
    const offset = this.offsets[at];
    switch (this.kinds[at]) {
      case Token.End:
      case Token.EndOfFile:
        return offset;
      case Token.Name:
      case Token.Template:
      case Token.Invalid:
        return offset + this.names[this.values[at]].length;
      case Token.Text:
        return offset + this.names[this.values[at]].length + 2;
      case Token.BracedText:
        return this.text.lastIndexOf('}', this.offsets[at + 1] - 1) + 1;
      default:
        TOKEN_TEXT.lastIndex = offset;
        return offset + TOKEN_TEXT.exec(this.text)![0].length;
    }
  }
}

function linesUpTo(lineStarts: Int32Array, offset: number): number {
  return firstIndex(lineStarts, (start) => start > offset);
}
