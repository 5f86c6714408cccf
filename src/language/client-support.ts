// Features answer in the protocol's richest form. This converts each answer to fit the client's capabilities.
import * as lsp from 'vscode-languageserver';
import { plainText } from './features/markdown';

/** For a client without support for code action literals: applies the edit that is its argument. */
export const APPLY_EDIT = 'mode4.applyEdit';

/** Kinds from after the protocol's first version, which a client must name, and the nearest of the first ones. */
const OLDER_ITEM_KINDS = new Map<lsp.CompletionItemKind | undefined, lsp.CompletionItemKind>([
  [lsp.CompletionItemKind.Folder, lsp.CompletionItemKind.File],
  [lsp.CompletionItemKind.Constant, lsp.CompletionItemKind.Value],
  [lsp.CompletionItemKind.Struct, lsp.CompletionItemKind.Class],
  [lsp.CompletionItemKind.Operator, lsp.CompletionItemKind.Function],
  [lsp.CompletionItemKind.TypeParameter, lsp.CompletionItemKind.Variable],
]);
const OLDER_SYMBOL_KINDS = new Map<lsp.SymbolKind, lsp.SymbolKind>([
  [lsp.SymbolKind.Struct, lsp.SymbolKind.Class],
  [lsp.SymbolKind.Operator, lsp.SymbolKind.Function],
]);

const holds = <T>(list: readonly T[] | undefined, item: T): boolean => Array.isArray(list) && list.includes(item);

function symbolKindFor(kind: lsp.SymbolKind, known: lsp.SymbolKind[] | undefined): lsp.SymbolKind {
  if (kind <= lsp.SymbolKind.Array || holds(known, kind)) return kind;
  return OLDER_SYMBOL_KINDS.get(kind) ?? lsp.SymbolKind.Variable;
}

/** `formats` is in the client's order of preference. */
function markupFor(content: lsp.MarkupContent, formats: lsp.MarkupKind[] | undefined): lsp.MarkupContent {
  if (formats?.[0] === lsp.MarkupKind.Markdown) return content;
  return { kind: lsp.MarkupKind.PlainText, value: plainText(content.value) };
}

/** A client that names no format may know only strings. */
function documentationFor(
  content: string | lsp.MarkupContent | undefined,
  formats: lsp.MarkupKind[] | undefined,
): string | lsp.MarkupContent | undefined {
  if (typeof content !== 'object') return content;
  return formats?.length ? markupFor(content, formats) : plainText(content.value);
}

export class ClientSupport {
  private readonly text: lsp.TextDocumentClientCapabilities;

  constructor(readonly has: lsp.ClientCapabilities) {
    this.text = has.textDocument ?? {};
  }

  get takesCodeActions(): boolean {
    return !!this.text.codeAction?.codeActionLiteralSupport;
  }

  hover(hover: lsp.Hover | null): lsp.Hover | null {
    const formats = this.text.hover?.contentFormat;
    return hover && { ...hover, contents: markupFor(hover.contents as lsp.MarkupContent, formats) };
  }

  completions(list: lsp.CompletionList | null): lsp.CompletionList | null {
    return list && { ...list, items: list.items.map((item) => this.completionItem(item)) };
  }

  completionItem(item: lsp.CompletionItem): lsp.CompletionItem {
    const { completionItem, completionItemKind } = this.text.completion ?? {};
    const kind = holds(completionItemKind?.valueSet, item.kind!) ? item.kind : OLDER_ITEM_KINDS.get(item.kind);
    const documentation = documentationFor(item.documentation, completionItem?.documentationFormat);
    const shown = { ...item, kind: kind ?? item.kind, documentation };
    if (item.insertTextFormat !== lsp.InsertTextFormat.Snippet || completionItem?.snippetSupport) return shown;
    // The one tab stop that we write is for the offset in `(ix+d)`.
    const textEdit = item.textEdit && { ...item.textEdit, newText: item.textEdit.newText.replace('$1', '0') };
    return { ...shown, insertTextFormat: undefined, textEdit };
  }

  signatures(help: lsp.SignatureHelp | null): lsp.SignatureHelp | null {
    const { documentationFormat, parameterInformation } = this.text.signatureHelp?.signatureInformation ?? {};
    const signatures = help?.signatures.map(({ label, documentation, parameters }) => ({
      label,
      documentation: documentationFor(documentation, documentationFormat),
      parameters: parameters?.map((parameter) =>
        typeof parameter.label === 'string' || parameterInformation?.labelOffsetSupport
          ? parameter
          : { label: label.slice(...parameter.label) },
      ),
    }));
    return help && { ...help, signatures: signatures! };
  }

  /** `origin` is the name that was asked about, which may be a part of what the editor takes for a word. */
  definitions(locations: lsp.Location[], origin: lsp.Range | undefined): lsp.Location[] | lsp.LocationLink[] {
    if (!this.text.definition?.linkSupport) return locations;
    return locations.map(({ uri, range }) => lsp.LocationLink.create(uri, range, range, origin));
  }

  documentSymbols(symbols: lsp.DocumentSymbol[], uri: string): lsp.DocumentSymbol[] | lsp.SymbolInformation[] {
    const { hierarchicalDocumentSymbolSupport, symbolKind } = this.text.documentSymbol ?? {};
    const nested = (symbol: lsp.DocumentSymbol): lsp.DocumentSymbol => ({
      ...symbol,
      kind: symbolKindFor(symbol.kind, symbolKind?.valueSet),
      children: symbol.children?.map(nested),
    });
    const flat = (list: lsp.DocumentSymbol[], containerName?: string): lsp.SymbolInformation[] =>
      list.flatMap(({ name, kind, range, children = [] }) => [
        { name, kind, location: { uri, range }, containerName },
        ...flat(children, name),
      ]);
    return hierarchicalDocumentSymbolSupport ? symbols.map(nested) : flat(symbols.map(nested));
  }

  workspaceSymbols(symbols: lsp.SymbolInformation[]): lsp.SymbolInformation[] {
    const known = this.has.workspace?.symbol?.symbolKind?.valueSet;
    return symbols.map((symbol) => ({ ...symbol, kind: symbolKindFor(symbol.kind, known) }));
  }

  foldingRanges(ranges: lsp.FoldingRange[]): lsp.FoldingRange[] {
    const limit = this.text.foldingRange?.rangeLimit ?? Infinity;
    if (ranges.length <= limit) return ranges;
    return ranges.toSorted((a, b) => b.endLine - b.startLine - (a.endLine - a.startLine)).slice(0, limit);
  }

  /** With versions, the client refuses an edit to a file that has changed meanwhile. */
  edit(files: { uri: string; version: number | undefined; edits: lsp.TextEdit[] }[]): lsp.WorkspaceEdit {
    if (!this.has.workspace?.workspaceEdit?.documentChanges)
      return { changes: Object.fromEntries(files.map(({ uri, edits }) => [uri, edits])) };
    return {
      documentChanges: files.map(({ uri, version = null, edits }) => ({ textDocument: { uri, version }, edits })),
    };
  }

  codeAction(action: lsp.CodeAction): lsp.CodeAction | lsp.Command {
    if (!this.takesCodeActions) return lsp.Command.create(action.title, APPLY_EDIT, action.edit);
    return {
      ...action,
      diagnostics: action.diagnostics?.map((diagnostic) => this.diagnostic(diagnostic)),
      isPreferred: this.text.codeAction?.isPreferredSupport ? action.isPreferred : undefined,
    };
  }

  diagnostic({ relatedInformation, tags, ...diagnostic }: lsp.Diagnostic): lsp.Diagnostic {
    const support = this.text.publishDiagnostics;
    const known = tags?.filter((tag) => holds(support?.tagSupport?.valueSet, tag));
    const tagged = known?.length ? { ...diagnostic, tags: known } : diagnostic;
    if (!relatedInformation || support?.relatedInformation) return { ...tagged, relatedInformation };
    const notes = relatedInformation.map(({ location: { uri, range }, message }) => {
      return `${decodeURIComponent(uri.slice(uri.lastIndexOf('/') + 1))}:${range.start.line + 1}: ${message}`;
    });
    return { ...tagged, message: [diagnostic.message, ...notes].join('\n') };
  }
}
