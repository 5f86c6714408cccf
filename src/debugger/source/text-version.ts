import { LineDiff, splitLines, type MovedLine } from './line-diff';

type LineMover = (line: number) => MovedLine;

const unchanged: LineMover = (line) => ({ line, fate: 'kept' });

/** One version of a file's text. It is compared with any other version at most once. */
export class TextVersion {
  private readonly movers = new WeakMap<TextVersion, LineMover>();
  private split?: string[];

  /** A file that cannot be read has no text, and its lines are taken to be unchanged. */
  constructor(readonly text: string | undefined) {}

  get lines(): string[] {
    return (this.split ??= splitLines(this.text ?? ''));
  }

  /** Where a line of this version is in another. */
  lineIn(other: TextVersion, line: number): MovedLine {
    return (this.movers.get(other) ?? this.compareWith(other))(line);
  }

  private compareWith(other: TextVersion): LineMover {
    const [before, after] = [this.text, other.text];
    const diff = before !== after && before !== undefined && after !== undefined && new LineDiff(before, after);
    const forward = diff ? diff.forward.bind(diff) : unchanged;
    this.movers.set(other, forward);
    other.movers.set(this, diff ? diff.backward.bind(diff) : unchanged);
    return forward;
  }
}
