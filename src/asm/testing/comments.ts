import type { Span } from '../../base/diagnostic';
import { addTo, firstIndex } from '../lists';
import { Token, type Source } from '../syntax/source';
import { readable } from '../syntax/source-text';

export type TestComment =
  { kind: 'assert' | 'misplaced'; expression: string; span: Span } | { kind: 'timeout'; frames: number };

/** Line comments, and all that could hide the start of one. */
const COMMENT = /"(?:[^"\\\n]|\\.)*"|'\\?.'|\/\*[^]*?\*\/|^\*.*|(;+|\/\/)(.*)/gm;
const ASSERTION = /^\s*assert(?![\w-]):?((?:'\\?.'|(?!;|\/\/).)*)/i;
const TIMEOUT = /^\s*timeout:?\s+(\d{1,9})\s+frames?\s*(;|$)/i;

const known = new WeakMap<Source, Map<number, TestComment[]>>();

/** The comments that speak to the test runner, by the first token after each. */
export function testCommentsOf(source: Source): Map<number, TestComment[]> {
  let comments = known.get(source);
  if (!comments) known.set(source, (comments = scan(source)));
  return comments;
}

function scan({ text, path, kinds, offsets }: Source): Map<number, TestComment[]> {
  const comments = new Map<number, TestComment[]>();
  if (!/assert|timeout/i.test(text)) return comments;
  let [line, lineStart] = [1, 0];
  for (const { 1: opener, 2: raw, index } of text.matchAll(COMMENT)) {
    if (!opener || !/assert|timeout/i.test(raw)) continue;
    for (let end; (end = text.indexOf('\n', lineStart)) >= 0 && end < index; line++) lineStart = end + 1;
    const [before, content] = [readable(text.slice(lineStart, index)), readable(raw).trimEnd()];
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
