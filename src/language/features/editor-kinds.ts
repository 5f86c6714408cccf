import { CompletionItemKind as Item, SymbolKind } from 'vscode-languageserver';
import { Kind } from '../../asm/index/source-index';

/** How the editor shows each kind of symbol: in an outline, in a completion list, and as a semantic token. */
export const EDITOR_KINDS: Record<Kind, { symbol: SymbolKind; item: Item; token?: string }> = {
  [Kind.Code]: { symbol: SymbolKind.Function, item: Item.Function, token: 'function' },
  [Kind.Data]: { symbol: SymbolKind.Array, item: Item.Reference, token: 'variable' },
  [Kind.Variable]: { symbol: SymbolKind.Variable, item: Item.Variable, token: 'variable' },
  [Kind.Constant]: { symbol: SymbolKind.Constant, item: Item.Constant, token: 'enumMember' },
  [Kind.Macro]: { symbol: SymbolKind.Method, item: Item.Method, token: 'macro' },
  [Kind.Structure]: { symbol: SymbolKind.Struct, item: Item.Struct, token: 'struct' },
  [Kind.Field]: { symbol: SymbolKind.Field, item: Item.Field, token: 'property' },
  [Kind.Parameter]: { symbol: SymbolKind.TypeParameter, item: Item.TypeParameter, token: 'parameter' },
  [Kind.Function]: { symbol: SymbolKind.Operator, item: Item.Operator, token: 'macro' },
  [Kind.Anonymous]: { symbol: SymbolKind.Null, item: Item.Text },
};
