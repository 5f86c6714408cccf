// Cuts a line of a script into parts that know their columns.
import type { Span } from '../../base/diagnostic';
import { UserError } from '../../base/errors';
import type { Written } from '../../debugger/script/commands';

const TAKES_EXPRESSION = /^\s*(until|set|assert|print)\b/i;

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
  const hasExpression = TAKES_EXPRESSION.test(line.text);
  for (const { index, 0: token } of line.text.matchAll(/"[^"]*"|'\\?.'|\w+(?:#\d+)?|#/g)) {
    if (token === '#') return partOf(line, 0, index);
    if (/^\w+#/.test(token) && (!hasExpression || /^\d/.test(token)))
      return partOf(line, 0, index + token.indexOf('#'));
  }
  return partOf(line, 0);
}

/** What follows `until`. A program may have a name `within` or `at`, so before an operator either is part of the goal. */
export function untilParts(rest: Written): { isAt: boolean; goal: Written; within?: Written } {
  const limit = /(?:^|\s)within(?=\s+(?:[\w$]|-\d)|$)/i.exec(rest.text);
  const goal = partOf(rest, 0, limit?.index);
  const within = limit ? partOf(rest, limit.index + limit[0].length) : undefined;
  const isAt = /^at(\s+[\w$:@]|$)/i.test(goal.text);
  return { isAt, goal: isAt ? partOf(goal, 'at'.length) : goal, within };
}

/** The part of a line that may have the program's names in it, even if the line has a mistake. */
export function expressionPartOf(whole: Written): Written | undefined {
  const line = withoutComment(whole);
  const keyword = TAKES_EXPRESSION.exec(line.text)?.[1].toLowerCase();
  const rest = keyword === undefined ? undefined : partOf(line, keyword.length);
  return rest && keyword === 'until' ? untilParts(rest).goal : rest;
}

/** `index` counts from 0. */
export const wholeLine = (text: string, file: string, index: number): Written => ({
  text,
  span: { file, line: index + 1, column: 1, endColumn: text.length + 1 },
});
