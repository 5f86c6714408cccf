import type { Span } from '../../base/diagnostic';
import { addTo, firstIndex } from '../../base/lists';
import { Token, type Source } from '../syntax/source';
import { readable } from '../syntax/source-text';

export type TestComment =
  { kind: 'assert' | 'misplaced'; expression: string; span: Span } | { kind: 'timeout'; frames: number };

/** Line comments, and the strings and block comments that could contain a comment marker. */
const COMMENT = /"(?:[^"\\\n]|\\.)*"|'\\?.'|\/\*[^]*?\*\/|^\*.*|(;+|\/\/)(.*)/gm;
const ASSERTION = /^\s*assert(?![\w-]):?((?:'\\?.'|(?!;|\/\/).)*)/i;
const TIMEOUT = /^\s*timeout:?\s+(\d{1,9})\s+frames?\s*(;|$)/i;

const cache = new WeakMap<Source, Map<number, TestComment[]>>();

/** The comments for the test runner, keyed by the first token after each. */
export function testCommentsOf(source: Source): Map<number, TestComment[]> {
  let comments = cache.get(source);
  if (!comments) cache.set(source, (comments = scan(source)));
  return comments;
}

function scan(source: Source): Map<number, TestComment[]> {
  const { text, path, kinds, offsets } = source;
  const comments = new Map<number, TestComment[]>();
  if (!/assert|timeout/i.test(text)) return comments;
  for (const { 1: opener, 2: raw, index } of text.matchAll(COMMENT)) {
    if (!opener || !/assert|timeout/i.test(raw)) continue;
    const line = source.lineAtOffset(index);
    const [before, content] = [readable(text.slice(source.lineStarts[line - 1], index)), readable(raw).trimEnd()];
    let next = firstIndex(offsets, (offset) => offset > index);
    while (kinds[next] === Token.End) next++;

    const frames = TIMEOUT.exec(content)?.[1];
    if (frames) addTo(comments, next, { kind: 'timeout', frames: Number(frames) });
    const expression = ASSERTION.exec(content)?.[1].trim();
    if (expression === undefined) continue;
    const column = before.length + 1;
    const span = { file: path, line, column, endColumn: column + opener.length + content.length };
    const kind = before.trim() === '' && opener !== '//' ? 'assert' : 'misplaced';
    addTo(comments, next, { kind, expression, span });
  }
  return comments;
}
