// Cuts a line of a script into parts that know their columns.
import type { Span } from '../../base/diagnostic';
import { UserError } from '../../base/errors';
import type { Written } from '../../debugger/script/commands';

export const mistake = ({ span }: { span: Span }, message: string, remedy?: string): UserError =>
  new UserError(message, { remedy, span });

/** Without the spaces around it. */
export function partOf({ text, span }: Written, from: number, to?: number): Written {
  const part = text.slice(from, to);
  const trimmed = part.trim();
  const column = span.column + Math.min(from, text.length) + (trimmed ? part.indexOf(trimmed) : 0);
  return { text: trimmed, span: { ...span, column, endColumn: column + trimmed.length } };
}

/** Spaces or commas divide them. */
export const wordsOf = (list: Written): Written[] =>
  [...list.text.matchAll(/[^\s,]+/g)].map(({ index, 0: word }) => partOf(list, index, index + word.length));

export const unquoted = (name: Written): Written => (/^".*"$/s.test(name.text) ? partOf(name, 1, -1) : name);

/** A `#` begins a comment, except in quotes, and in an expression's `_loop#2`: the second of several labels. */
export function withoutComment(line: Written): Written {
  const hasExpression = /^\s*(until|set|assert|print)\b/i.test(line.text);
  for (const { index, 0: token } of line.text.matchAll(/"[^"]*"|'\\?.'|\w+(?:#\d+)?|#/g)) {
    if (token === '#') return partOf(line, 0, index);
    if (/^\w+#/.test(token) && (!hasExpression || /^\d/.test(token)))
      return partOf(line, 0, index + token.indexOf('#'));
  }
  return partOf(line, 0);
}
