// Where in a statement the cursor is. The line is being typed, so only its tokens are used.
import type { Position } from 'vscode-languageserver';
import { isMnemonic } from '../../asm/instructions/forms';
import { Token } from '../../asm/syntax/source';
import { readable } from '../../asm/syntax/source-text';
import { codeOf } from '../../base/line-layout';
import { lex, type Text } from '../text';

export interface LineContext {
  /** The name, or the start of one, that ends at the cursor. */
  typed: string;
  /** The statement's instruction, directive or macro; absent while that is what is being typed. */
  head: string | undefined;
  /** The last is the one at the cursor, without `typed`. */
  operands: string[];
  /** What has been typed of a string that is still open. */
  openText: string | undefined;
  /** The innermost function whose brackets are open, and which argument the cursor is in. */
  call: { name: string; argument: number } | undefined;
}

const MAX_LINE_LENGTH = 4000;

/** Undefined in a comment. */
export function contextAt(text: Text, { line, character }: Position): LineContext | undefined {
  const before = text.line(line).slice(0, character);
  if (before.length > MAX_LINE_LENGTH || codeOf(before) !== before) return undefined;
  const [typed] = /[$%]?[\w.@\u0080-\uffff]*$/.exec(before.slice(-200))!;
  const source = lex(before.slice(0, before.length - typed.length));
  const { kinds } = source;
  const end = kinds.length - 2;
  let at = kinds.lastIndexOf(Token.End, Math.max(end - 1, 0)) + 1;
  if (/\s\\\s+$/.test(source.text)) at = end;
  while (kinds[at] === Token.Plus || kinds[at] === Token.Minus || kinds[at] === Token.Colon) at++;
  const next = source.wordAt(at + 1);
  const isBareLabel =
    source.isInFirstColumn(at) && (next[0] === '.' || isMnemonic(next)) && source.wordAt(at)[0] !== '.';
  if (kinds[at + 1] === Token.Colon && source.isAttached(at + 1)) at += 2;
  else if (isBareLabel) at++;

  const last = source.kinds[end - 1] === Token.Invalid ? source.textOf(end - 1) : '';
  const openText = last[0] === '"' ? readable(last.slice(1)) + typed : undefined;
  if (at >= end) return { typed, head: undefined, operands: [], openText, call: undefined };
  const operands = [''];
  const calls: NonNullable<LineContext['call']>[] = [];
  for (let token = at + 1; token < end; token++) {
    const kind = kinds[token];
    if (kind === Token.Open)
      calls.push({ name: source.isAttached(token) ? source.textOf(token - 1) : '', argument: 0 });
    else if (kind === Token.Close) calls.pop();
    if (kind !== Token.Comma) operands[operands.length - 1] += source.textOf(token);
    else if (calls.length > 0) calls.at(-1)!.argument++;
    else operands.push('');
  }
  return {
    typed,
    head: readable(source.textOf(at)),
    operands,
    openText,
    call: calls.findLast(({ name }) => /^\w/.test(name)),
  };
}
