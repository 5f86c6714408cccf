// A file's text, and what the assembler's lexer alone finds in it.
import type { Range } from 'vscode-languageserver';
import { tokenize } from '../asm/syntax/lexer';
import { BRANCH } from '../asm/syntax/skipping';
import { type Source, Token } from '../asm/syntax/source';
import { readable, toByteString } from '../asm/syntax/source-text';
import { codeOf } from '../base/line-layout';

/** From a directive to the one that closes it, or to the line before the next branch. */
export interface Block {
  directive: string;
  /** What follows the directive. */
  name: string;
  line: number;
  lastLine: number;
}

const CLOSERS = new Map([
  ...[...BRANCH.opens].map((opener): [string, string] => [opener, '.endif']),
  ...Object.entries({
    ...{ '.else': '.endif', '.elif': '.endif', '.rept': '.endr', '.repeat': '.endr', '.while': '.endr' },
    ...{ '.macro': '.endm', '.section': '.ends', '.ramsection': '.ends', '.struct': '.endst', '.enum': '.ende' },
    ...{ '.union': '.endu', '.memorymap': '.endme', '.rombankmap': '.endro', '.smsheader': '.endsms' },
    ...{ '.asciitable': '.enda', '.asctable': '.enda', '.block': '.endb', '.endasm': '.asm', '.dstruct': '.endst' },
  }),
]);

export function lex(text: string): Source {
  const bytes = toByteString(text);
  return tokenize('', bytes, bytes.length + 2)!;
}

export const rangeOf = (line: number, column: number, length: number): Range => ({
  start: { line, character: column },
  end: { line, character: column + length },
});

/** The columns of some tokens of one line that was lexed by itself. */
export function tokenRange(source: Source, line: number, from: number, to = from + 1): Range {
  const { column, endColumn } = source.spanOf(from, to);
  return rangeOf(line, column - 1, endColumn - column);
}

function blocksOf(source: Source): Block[] {
  const blocks: Block[] = [];
  const open: Block[] = [];
  for (let at = 0; at < source.kinds.length; at++) {
    const directive = source.wordAt(at);
    if (directive[0] !== '.' || directive === '.db' || directive === '.dw') continue;
    const line = source.lineOf(at) - 1;
    const isBranch = BRANCH.divides!.has(directive);
    const closed = open.findLastIndex((block) => CLOSERS.get(block.directive) === (isBranch ? '.endif' : directive));
    if (closed >= 0) open.splice(closed)[0].lastLine = isBranch ? line - 1 : line;
    const hasBody = directive !== '.dstruct' || source.wordAt(source.statementEnd(at) - 1) === 'values';
    if (!CLOSERS.has(directive) || !hasBody) continue;
    const name = source.kinds[at + 1] > Token.EndOfFile ? readable(source.textOf(at + 1)).replace(/^"|"$/g, '') : '';
    open.push({ directive, name, line, lastLine: -1 });
    blocks.push(open.at(-1)!);
  }
  return blocks.filter(({ line, lastLine }) => lastLine >= line);
}

export class Text {
  private splitLines: string[] | undefined;
  private foundBlocks: Block[] | undefined;

  constructor(readonly whole: string) {}

  get lines(): string[] {
    return (this.splitLines ??= this.whole.split(/\r\n?|\n/));
  }

  /** In the order of their first lines. Those that are never closed are left out. */
  get blocks(): Block[] {
    return (this.foundBlocks ??= blocksOf(lex(this.lines.join('\n'))));
  }

  line(number: number): string {
    return this.lines[number] ?? '';
  }

  linesRange(first: number, last: number): Range {
    return { start: { line: first, character: 0 }, end: { line: last, character: this.line(last).length } };
  }

  /** The comment lines right above a line, and then its own comment. */
  commentOf(line: number): string {
    const comments: string[] = [];
    const blockStart = this.blockCommentBefore(line);
    for (let above = line - 1; above >= 0 && comments.length < 40; above--) {
      const pattern =
        above >= blockStart ? /^\s*(?:\/\*+|\*+(?!\/))? ?(.*?)(?:\*+\/\s*)?$/ : /^\s{0,8}(?:;+|\/\/) ?(.*)/;
      const comment = pattern.exec(this.line(above).slice(0, 400));
      if (!comment) break;
      comments.unshift(comment[1]);
    }
    comments.push(
      this.line(line)
        .slice(codeOf(this.line(line)).length)
        .replace(/^(;+|\/\/)\s*/, ''),
    );
    // Separator lines such as `;-----` are dropped.
    return comments
      .map((comment) => comment.trimEnd())
      .filter((comment) => !/^[\s=*#;~_+-]+$/.test(comment))
      .join('\n')
      .trim();
  }

  /** Where a block comment that ends right above the line starts; else the line itself. */
  private blockCommentBefore(line: number): number {
    if (!/\*\/\s*$/.test(this.line(line - 1))) return line;
    for (let above = line - 1; above >= Math.max(line - 40, 0); above--) {
      if (/^\s*\/\*/.test(this.line(above))) return above;
    }
    return line;
  }
}

/** Which lines two versions of a text have in common at their start and at their end. */
export class LineMap {
  private readonly head: number;
  private readonly tail: number;

  constructor(
    private readonly before: Text,
    private readonly after: Text,
  ) {
    let [head, tail] = [before === after ? Infinity : 0, 0];
    if (before !== after) {
      const [old, now] = [before.lines, after.lines];
      const most = Math.min(old.length, now.length);
      while (head < most && old[head] === now[head]) head++;
      while (head + tail < most && old[old.length - 1 - tail] === now[now.length - 1 - tail]) tail++;
    }
    this.head = head;
    this.tail = tail;
  }

  /** Undefined for a line that may have changed. */
  forward(line: number): number | undefined {
    return this.map(line, this.before, this.after);
  }

  back(line: number): number | undefined {
    return this.map(line, this.after, this.before);
  }

  /** As `back`, but a changed line counts as the first that changed. */
  nearestBack(line: number): number {
    return this.back(line) ?? this.head;
  }

  private map(line: number, from: Text, to: Text): number | undefined {
    if (line < this.head) return line;
    const moved = line + to.lines.length - from.lines.length;
    if (line >= from.lines.length - this.tail) return moved;
    // Between edits that are far apart, a line is where it was or has moved with the end.
    return [line, moved].find((other) => other >= this.head && to.lines[other] === from.lines[line]);
  }
}
