import type { Span } from '../diagnostic';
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
  /** What stands between the quotes, with its escapes as written. */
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

/** A file as tokens. It holds nothing of any build, so it is kept for as long as the file is unchanged. */
export class Source {
  /** Where skipping ahead from a token has led before. */
  readonly skips = new Map<number, number>();
  /** Text that was pasted together in this file, as tokens. */
  readonly snippets = new Map<string, Source>();
  /** For pasted text: the tokens in a real file that it stands for. */
  origin: { source: Source; from: number; to: number } | undefined = undefined;
  private lineStarts: number[] | undefined = undefined;

  constructor(
    readonly path: string,
    readonly text: string,
    readonly kinds: Uint8Array,
    /** An integer's value, or an index into `names`. */
    readonly values: Int32Array,
    readonly offsets: Int32Array,
    readonly names: string[],
    readonly lowerNames: string[],
  ) {}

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

  /** The text of the tokens from `from` up to, but not including, `to`. */
  textOf(from: number, to = from + 1): string {
    return to > from ? this.text.slice(this.offsets[from], this.endOffset(to - 1)) : '';
  }

  lineOf(at: number): number {
    if (this.origin) return this.origin.source.lineOf(this.origin.from);
    const starts = (this.lineStarts ??= findLineStarts(this.text));
    const offset = this.offsets[at];
    let low = 0;
    for (let high = starts.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  spanOf(from: number, to = from + 1): Span {
    if (this.origin) return this.origin.source.spanOf(this.origin.from, this.origin.to);
    const line = this.lineOf(from);
    const start = this.offsets[from];
    const column = readable(this.text.slice(this.lineStarts![line - 1], start)).length + 1;
    const width = readable(this.textOf(from, to).split('\n', 1)[0]).length;
    return { file: this.path, line, column, endColumn: column + Math.max(width, 1) };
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

function findLineStarts(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return starts;
}
