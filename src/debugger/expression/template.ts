import { UserError, attempt } from '../../base/errors';
import { formatNumber } from '../../base/format';
import { typedItem } from '../inspect/c-variables';
import { compile } from './compile';
import type { Context, Term } from './term';
import { checkShown } from './warnings';

function show(term: Term, context: Context): string {
  const text = attempt(() =>
    term.type ? typedItem(context, '', '', term).value : (term.text ?? formatNumber(term.value(), term.size)),
  );
  return text instanceof UserError ? `<${text.message}>` : text;
}

/** Text with expressions in it. `placeholder` has one group: the expression. */
export function compileTemplate(text: string, placeholder: RegExp, context: Context): () => string {
  const parts = text.split(placeholder).map((part, index) => (index % 2 === 0 ? part : compile(part, context)));
  for (const part of parts) if (typeof part !== 'string') checkShown(part, context);
  return () => parts.map((part) => (typeof part === 'string' ? part : show(part, context))).join('');
}
