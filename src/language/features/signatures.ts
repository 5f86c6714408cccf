import type { Position, SignatureHelp } from 'vscode-languageserver';
import { Kind } from '../../asm/index/source-index';
import type { View } from '../view';
import { commentOf, parametersOf } from './describe-symbol';
import { contextAt } from './line-context';
import { markdown } from './markdown';

/** For macros, and for functions of the program's own. */
export function signatureHelp({ model, text }: View, position: Position): SignatureHelp | null {
  const { head, operands = [], call } = contextAt(text, position) ?? {};
  if (head === undefined) return null;
  const inner = call && model.named(call.name, [Kind.Function, Kind.Macro]);
  const symbol = inner ?? model.named(head, [Kind.Macro]);
  const names = symbol ? parametersOf(model, symbol) : [];
  if (!symbol || names.length === 0) return null;
  const isFunction = symbol.kind === Kind.Function;
  let end = symbol.fullName.length - 1;
  const parameters = names.map((name) => ({ label: [end + 2, (end += 2 + name.length)] as [number, number] }));
  const label = isFunction ? `${symbol.fullName}(${names.join(', ')})` : `${symbol.fullName} ${names.join(', ')}`;
  const comment = commentOf(model, symbol);
  return {
    signatures: [{ label, parameters, ...(comment && { documentation: markdown(comment) }) }],
    activeSignature: 0,
    activeParameter: inner ? call!.argument : operands.length - 1,
  };
}
