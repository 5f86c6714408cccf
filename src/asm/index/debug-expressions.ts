// The debugger's expressions that are written in source: assertions, and the `%...%` parts of debug messages.
import type { Macro } from '../assembling/call-stack';
import type { Range } from '../linking/bank-space';
import { type Source, Token } from '../syntax/source';
import { testCommentsOf } from '../testing/comments';
import { statementsIn, type WrittenStatement } from './unassembled';
import type { Recorder } from './recorder';
import { Role } from './source-index';

/** Offsets into a file's text. */
export type TextRange = Range;

export interface DebugExpression extends TextRange {
  statement: WrittenStatement;
  role: Role.Assertion | Role.Message;
}

export interface WrittenName {
  /** The name that it refers to: for the `x` of `Enemies[1].x`, that is `Enemies.x`. */
  name: string;
  written: string;
  offset: number;
  /** It follows an `@`, so it may be a child label. */
  mayBeChild: boolean;
}

const MESSAGE_MARKER = 0x6464;
const TEXT_DIRECTIVES = ['.db', '.byte', '.byt'];
const IN_MESSAGE = new Set(['jr', '.dw', '.word', ...TEXT_DIRECTIVES]);
const DEFINERS = ['.define', '.def', '.equ', '.redefine', '.redef'];
/** Matches a character or number (so its letters are not a name), a name with any `@@` qualifier, or a bracket. */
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

/** The ranges of assertions, keyed by the token that follows them. */
function assertionsIn(source: Source): Map<number, TextRange[]> {
  const ranges = new Map<number, TextRange[]>();
  for (const [next, comments] of testCommentsOf(source)) {
    const found = comments.flatMap((comment) => {
      if (comment.kind === 'timeout' || (comment.kind === 'misplaced' && PROSE.test(comment.expression))) return [];
      const start = source.lineStarts[comment.span.line - 1];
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
  const word = source.wordAt(at);
  if (word === 'ld') return source.wordAt(at + 1) === 'd' && source.wordAt(at + 3) === 'd';
  return word === '.dw' && source.kinds[at + 1] === Token.Integer && source.values[at + 1] === MESSAGE_MARKER;
}

/** The names, in lower case, of the macros that write a message or call one that does. */
function messageMacrosOf(macros: Iterable<Macro>): Set<string> {
  const names = new Set<string>();
  for (let known = -1; known < names.size;) {
    known = names.size;
    for (const { name, site, start, end } of macros) {
      for (let at = start; at < end && !names.has(name.toLowerCase()); at++) {
        if (startsMessage(site.source, at) || names.has(site.source.wordAt(at))) names.add(name.toLowerCase());
      }
    }
  }
  return names;
}

function placeholdersIn(source: Source, start: number): TextRange[] {
  const ranges: TextRange[] = [];
  for (let at = start; source.kinds[at] > Token.EndOfFile; at++) {
    if (source.kinds[at] !== Token.Text && source.kinds[at] !== Token.BracedText) continue;
    for (const { 0: placeholder, index } of source.textOf(at).matchAll(/%[^%]*%/g)) {
      const from = source.offsets[at] + index;
      ranges.push({ from: from + 1, to: from + placeholder.length - 1 });
    }
  }
  return ranges;
}

/** The first tokens of the statements that hold a message's text, or pass it to a macro. */
function messageStatementsIn(source: Source, messageMacros: Set<string>): number[] {
  if (messageMacros.size === 0 && !/6464|25700|ld\s+d\s*,\s*d\b/i.test(source.text)) return [];
  const starts: number[] = [];
  let [isInMessage, hasText] = [false, false];
  for (let start = 0; start < source.kinds.length; start = source.statementEnd(start) + 1) {
    if (source.kinds[start] === Token.End) continue;
    const head = headOf(source, start);
    const word = source.wordAt(head);
    // A message's `jr` leads to the label after its text.
    if (startsMessage(source, head)) [isInMessage, hasText] = [true, false];
    else if ((head > start && hasText) || (word !== '' && !IN_MESSAGE.has(word))) isInMessage = false;
    const isText = isInMessage && TEXT_DIRECTIVES.includes(word);
    hasText ||= isText && source.kinds[head + 1] !== Token.Integer;
    if (isText || messageMacros.has(word)) starts.push(start);
  }
  return starts;
}

export function debugExpressionsIn(sources: Source[], recorder: Recorder, macros: Set<Macro>): DebugExpression[] {
  const messageMacros = messageMacrosOf(macros);
  const messages = new Map(sources.map((source) => [source, new Set(messageStatementsIn(source, messageMacros))]));
  const named = new Set<string>();
  for (const [source, starts] of messages) {
    for (const start of starts) {
      for (let at = start + 1; source.kinds[at] > Token.EndOfFile; at++)
        if (source.kinds[at] === Token.Name) named.add(source.textOf(at));
    }
  }
  return sources.flatMap((source) => {
    const [assertions, starts] = [assertionsIn(source), messages.get(source)!];
    if (assertions.size + starts.size + named.size === 0) return [];
    const isMessage = (start: number): boolean =>
      starts.has(start) || (DEFINERS.includes(source.wordAt(start)) && named.has(source.textOf(start + 1)));
    const statements = statementsIn(source, recorder, macros, (start) => assertions.has(start) || isMessage(start));
    return statements.flatMap((statement): DebugExpression[] => {
      const { start } = statement;
      const placeholders = isMessage(start) ? placeholdersIn(source, start) : [];
      return [
        ...(assertions.get(start) ?? []).map((range) => ({ ...range, statement, role: Role.Assertion as const })),
        ...placeholders.map((range) => ({ ...range, statement, role: Role.Message as const })),
      ];
    });
  });
}
