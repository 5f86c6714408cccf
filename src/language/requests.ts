// Translates between the protocol's requests and the features.
import * as lsp from 'vscode-languageserver';
import { isPlayScript, playsProgram } from '../project/testing/test-files';
import type { AnalysisTarget } from './analysis/service';
import { colourPresentations, documentColours } from './art/colours';
import { APPLY_EDIT, type ClientSupport } from './client-support';
import { pathOf } from './client-uris';
import { completions, type ItemData, resolveCompletion } from './features/completion';
import { toProtocol } from './features/diagnostics';
import { hover } from './features/hover';
import * as navigation from './features/navigation';
import * as outline from './features/outline';
import { scriptCompletions, scriptHover } from './features/play-script';
import { quickFixes } from './features/quick-fixes';
import { prepareRename, rename } from './features/rename';
import { signatureHelp } from './features/signatures';
import { costOf, inlayHints } from './features/timing';
import { COST, type CostParams } from './protocol';
import type { LanguageServer } from './server';
import type { Text } from './text';
import { rangeOfExtent, type View } from './view';

type DocumentParams = { textDocument: { uri: string } };

const SHORT_WAIT_MS = 25;
const NEW_LINE_WAIT_MS = 300;

export function capabilitiesFor({ has, takesCodeActions }: ClientSupport): lsp.ServerCapabilities {
  const fixesByCommand = !takesCodeActions && !!has.workspace?.applyEdit;
  return {
    // Every client must support this one.
    positionEncoding: lsp.PositionEncodingKind.UTF16,
    textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
    hoverProvider: true,
    completionProvider: { resolveProvider: true, triggerCharacters: ['.', '@', '"', '/'] },
    signatureHelpProvider: { triggerCharacters: [' ', ',', '('] },
    definitionProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
    renameProvider: has.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    documentSymbolProvider: true,
    workspaceSymbolProvider: true,
    callHierarchyProvider: true,
    foldingRangeProvider: true,
    documentLinkProvider: {},
    semanticTokensProvider: { legend: outline.TOKEN_LEGEND, full: true },
    codeActionProvider: takesCodeActions ? { codeActionKinds: [lsp.CodeActionKind.QuickFix] } : fixesByCommand,
    ...(fixesByCommand && { executeCommandProvider: { commands: [APPLY_EDIT] } }),
    inlayHintProvider: true,
    colorProvider: true,
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  };
}

export function answerRequests(connection: lsp.Connection, server: LanguageServer): void {
  const { workspace } = server;
  const { languages } = connection;
  /** Makes a handler that waits, and then answers from the document's view. */
  const after =
    (wait: (params: DocumentParams) => Promise<void>) =>
    <Params extends DocumentParams, Result>(answer: (view: View, params: Params) => Result) =>
    async (params: Params): Promise<Awaited<Result> | null> => {
      await wait(params);
      const view = server.viewOf(params.textDocument.uri);
      return view ? await answer(view, params) : null;
    };
  /** Answers once every edit so far has been assembled. */
  const settled = after(() => workspace.settled());
  /** Answers within the time, from the last assembly if another is under way. */
  const within = (ms: number): typeof settled =>
    after(({ textDocument }) => workspace.ready(pathOf(textDocument.uri) ?? '', ms));
  const immediate = within(SHORT_WAIT_MS);
  /** A gameplay test or a script has names in it, but is not assembly source. */
  const inSource =
    <Params extends DocumentParams, Result>(answer: (view: View, params: Params) => Result) =>
    (view: View, params: Params): Result | null =>
      playsProgram(view.path) ? null : answer(view, params);
  const targetOf = ({ path }: View): AnalysisTarget => workspace.programOf(path)!.target;
  /** Versions are taken before the work starts, as the user may type meanwhile. */
  const editMaker = ({ files }: View): ((edits: Iterable<[string, lsp.TextEdit[]]>) => lsp.WorkspaceEdit) => {
    const uris = [...workspace.texts.keys()].map((path) => files.uriOf(path));
    const versions = new Map(uris.map((uri) => [uri, server.versionOf(uri)]));
    return (byPath) =>
      server.client.edit(
        [...byPath].map(([path, edits]) => ({
          uri: files.uriOf(path),
          version: versions.get(files.uriOf(path)),
          edits,
        })),
      );
  };

  /** A script is served even if its program has no assembly source, or does not build. */
  const scriptAt = ({ textDocument }: DocumentParams): { path: string; text: Text } | undefined => {
    const path = pathOf(textDocument.uri) ?? '';
    const text = isPlayScript(path) ? server.textOf(path) : undefined;
    return text && { path, text };
  };

  connection.onHover((params) => {
    const script = scriptAt(params);
    const onKeyword = script && scriptHover(script.text, params.position);
    if (onKeyword) return server.client.hover(onKeyword);
    // The last assembly has no data for a line that has changed since.
    const isNew = server.viewOf(params.textDocument.uri)?.lineMap.back(params.position.line) === undefined;
    const handler = isNew ? within(NEW_LINE_WAIT_MS) : immediate;
    return handler((view) => server.client.hover(hover(view, params.position)))(params);
  });
  connection.onCompletion(async (params) => {
    const { position } = params;
    const script = scriptAt(params);
    if (!script) return immediate(inSource((view) => server.client.completions(completions(view, position))))(params);
    const list = await scriptCompletions(script.text, position, async (expression, onlyCode) => {
      await workspace.settled();
      const target = workspace.programOf(script.path)?.target;
      return target ? workspace.thread.call('namesInScript', target, expression, onlyCode) : { names: [], typed: 0 };
    });
    return server.client.completions(list);
  });
  connection.onCompletionResolve((item) => {
    const path = (item.data as Partial<ItemData> | undefined)?.path;
    const view = path === undefined ? undefined : server.viewOf(server.uriOf(path));
    return view ? server.client.completionItem(resolveCompletion(view, item)) : item;
  });
  connection.onSignatureHelp(
    immediate(inSource((view, { position }) => server.client.signatures(signatureHelp(view, position)))),
  );
  connection.onDocumentHighlight(immediate((view, { position }) => navigation.highlights(view, position)));
  connection.onDefinition(
    settled((view, { position }) => {
      const [origin] = view.occurrencesAt(position);
      return server.client.definitions(navigation.definitions(view, position), origin && rangeOfExtent(origin));
    }),
  );
  connection.onReferences(
    settled((view, { position, context }) =>
      navigation.references(view, position, context?.includeDeclaration, (places, name) =>
        workspace.thread.call('otherUses', targetOf(view), places, name),
      ),
    ),
  );
  connection.onPrepareRename(settled((view, { position }) => prepareRename(view, position)));
  connection.onRenameRequest(
    settled(async (view, { position, newName }) => {
      const editOf = editMaker(view);
      return editOf(
        await rename(view, position, newName, (...args) =>
          workspace.thread.call('planRename', targetOf(view), ...args),
        ),
      );
    }),
  );
  connection.onCodeAction(
    settled(async (view, { range, context }) => {
      const only = context?.only;
      if (only?.length && !only.some((kind) => kind === '' || kind === lsp.CodeActionKind.QuickFix)) return [];
      const editOf = editMaker(view);
      const { target, diagnostics } = workspace.programOf(view.path)!;
      const fixes = await quickFixes(server.workspace.host, diagnostics, view, range, (text) =>
        workspace.thread.call('diagnosticsWith', target, view.path, text),
      );
      return fixes.map(({ title, diagnostic, isPreferred, range, newText }) =>
        server.client.codeAction({
          title,
          kind: lsp.CodeActionKind.QuickFix,
          diagnostics: [toProtocol(diagnostic, server)],
          isPreferred,
          edit: editOf([[view.path, [{ range, newText }]]]),
        }),
      );
    }),
  );
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command === APPLY_EDIT && edit) await connection.workspace.applyEdit({ edit });
    return null;
  });
  connection.onDocumentSymbol(
    settled(
      inSource((view, { textDocument }) =>
        server.client.documentSymbols(outline.documentSymbols(view), textDocument.uri),
      ),
    ),
  );
  connection.onFoldingRanges(settled(inSource((view) => server.client.foldingRanges(outline.foldingRanges(view)))));
  connection.onDocumentLinks(settled(navigation.documentLinks));
  connection.onDocumentColor(settled(inSource(documentColours)));
  connection.onColorPresentation(settled((view, { color, range }) => colourPresentations(view, color, range)));
  connection.onWorkspaceSymbol(async ({ query = '' }) => {
    await workspace.settled();
    const programs = [...workspace.programs.values()];
    const models = programs.flatMap(({ model }) => model ?? []);
    return server.client.workspaceSymbols(outline.workspaceSymbols(models, query, server));
  });
  connection.onRequest(
    COST,
    settled((view, { range }: CostParams) => costOf(view, range)),
  );
  languages.inlayHint.on(settled((view, { range }) => inlayHints(view, range, server.settings.inlayHints)));
  languages.semanticTokens.on(async (params) => (await settled(outline.semanticTokens)(params)) ?? { data: [] });
  languages.callHierarchy.onPrepare(settled((view, { position }) => navigation.prepareCallHierarchy(view, position)));
  languages.callHierarchy.onIncomingCalls(({ item }) =>
    settled((view) => navigation.incomingCalls(view, item))({ textDocument: item }),
  );
  languages.callHierarchy.onOutgoingCalls(({ item }) =>
    settled((view) => navigation.outgoingCalls(view, item))({ textDocument: item }),
  );
}
