// The debugger's expressions that are written in source: assertions, and the `%...%` parts of debug messages.
import type { Macro } from '../assembling/calls';
import { type Source, Token } from '../syntax/source';
import { testCommentsOf } from '../testing/comments';
import { statementsIn, type WrittenStatement } from './passed-over';
import { lineStartOf, wordAt } from './places';
import type { Recorder } from './recorder';
import { Role } from './source-index';

/** Offsets into a file's text. */
export interface TextRange {
  from: number;
  to: number;
}

export interface DebugExpression extends TextRange {
  statement: WrittenStatement;
  role: Role.Assertion | Role.Message;
}

export interface WrittenName {
  /** What it means: for the `x` of `Enemies[1].x`, that is `Enemies.x`. */
  name: string;
  written: string;
  offset: number;
  /** It follows an `@`, so it may be a child label. */
  mayBeChild: boolean;
}

const MESSAGE_MARKER = 0x6464;
const IN_MESSAGE = new Set(['jr', '.db', '.dw', '.byte', '.byt', '.word']);
/** Characters and numbers, which hide letters; a name, with any `@@` that makes it a qualifier; brackets. */
const PIECE = /'\\?.'|[$\\]\w+|\d\w*|([A-Za-z_]\w*(?:[.@]\w+)*)(\s*@@)?|\[|\](?:\s*\.([A-Za-z_][\w.]*))?/g;
const PROSE = /\w\s+\w/;

/** `start` is the offset of `text` in its file. */
export function namesInExpression(text: string, start: number): WrittenName[] {
  const names: WrittenName[] = [];
  const arrays: string[] = [];
  let latest = '';
  for (const { 0: piece, 1: name, 2: qualifies, 3: field, index } of text.matchAll(PIECE)) {
    if (piece === '[') arrays.push(latest);
    else if (piece[0] === ']') {
      latest = (arrays.pop() ?? '') + (field ? `.${field}` : '');
      const offset = start + index + piece.length - (field?.length ?? 0);
      if (field) names.push({ name: latest, written: field, offset, mayBeChild: false });
    } else if (name && !qualifies) {
      names.push({ name, written: name, offset: start + index, mayBeChild: text[index - 1] === '@' });
      latest = name;
    }
  }
  return names;
}

/** By the token that follows them. */
function assertionsIn(source: Source): Map<number, TextRange[]> {
  const ranges = new Map<number, TextRange[]>();
  for (const [next, comments] of testCommentsOf(source)) {
    const found = comments.flatMap((comment) => {
      if (comment.kind === 'timeout' || (comment.kind === 'misplaced' && PROSE.test(comment.expression))) return [];
      const start = lineStartOf(source, comment.span.line - 1);
      const [line] = source.text.slice(start, start + 10_000).split('\n', 1);
      const match = /(?:;|\/\/)\s*assert\b:?((?:'\\?.'|(?!;|\/\/).)*)/i.exec(line);
      if (!match) return [];
      const to = start + match.index + match[0].length;
      return { from: to - match[1].length, to };
    });
    ranges.set(next, found);
  }
  return ranges;
}

/** The instruction or directive of a statement, after any label. */
function headOf(source: Source, start: number): number {
  let at = start;
  while (source.kinds[at] === Token.Plus || source.kinds[at] === Token.Minus) at++;
  if (source.kinds[at + 1] === Token.Colon) at++;
  return source.kinds[at] === Token.Colon ? at + 1 : at;
}

function startsMessage(source: Source, at: number): boolean {
  const word = wordAt(source, at);
  if (word === 'ld') return wordAt(source, at + 1) === 'd' && wordAt(source, at + 3) === 'd';
  return word === '.dw' && source.kinds[at + 1] === Token.Integer && source.values[at + 1] === MESSAGE_MARKER;
}

/** The names, in lower case, of the macros that write a message or call one that does. */
export function messageMacrosOf(macros: Iterable<Macro>): Set<string> {
  const names = new Set<string>();
  for (let known = -1; known < names.size;) {
    known = names.size;
    for (const { name, site, start, end } of macros) {
      for (let at = start; at < end && !names.has(name.toLowerCase()); at++) {
        if (startsMessage(site.source, at) || names.has(wordAt(site.source, at))) names.add(name.toLowerCase());
      }
    }
  }
  return names;
}

function placeholdersIn(source: Source, head: number): TextRange[] {
  const ranges: TextRange[] = [];
  for (let at = head; source.kinds[at] > Token.EndOfFile; at++) {
    if (source.kinds[at] !== Token.Text && source.kinds[at] !== Token.BracedText) continue;
    for (const { 0: placeholder, index } of source.textOf(at).matchAll(/%[^%]*%/g)) {
      const from = source.offsets[at] + index;
      ranges.push({ from: from + 1, to: from + placeholder.length - 1 });
    }
  }
  return ranges;
}

export function debugExpressionsIn(
  source: Source,
  recorder: Recorder,
  macros: Iterable<Macro>,
  messageMacros: Set<string>,
): DebugExpression[] {
  const assertions = assertionsIn(source);
  const mayHaveMessages = /"[^"\n%]*%[^"\n]*%/.test(source.text);
  if (assertions.size === 0 && !mayHaveMessages) return [];
  const messages = new Map<number, TextRange[]>();
  let isInMessage = false;
  const statements = statementsIn(source, recorder, macros, (start) => {
    if (!mayHaveMessages) return assertions.has(start);
    const head = headOf(source, start);
    const word = wordAt(source, head);
    // A message's `jr` leads to the label that ends it.
    isInMessage = startsMessage(source, head) || (isInMessage && head === start && IN_MESSAGE.has(word));
    if (isInMessage || messageMacros.has(word)) messages.set(start, placeholdersIn(source, head));
    return assertions.has(start) || messages.has(start);
  });
  return statements.flatMap((statement): DebugExpression[] => [
    ...(assertions.get(statement.start) ?? []).map((range) => ({ ...range, statement, role: Role.Assertion as const })),
    ...(messages.get(statement.start) ?? []).map((range) => ({ ...range, statement, role: Role.Message as const })),
  ]);
}
