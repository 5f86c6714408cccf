// Translates between the Language Server Protocol and the features.
import * as lsp from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { version } from '../../package.json';
import type { AnalysisThread } from './analysis/thread';
import { colourPresentations, documentColours } from './art/colours';
import { ClientUris, pathOf } from './client-uris';
import { completions, type ItemData, resolveCompletion } from './features/completion';
import { diagnosticsOf } from './features/diagnostics';
import { hover } from './features/hover';
import * as navigation from './features/navigation';
import * as outline from './features/outline';
import { quickFixes } from './features/quick-fixes';
import { prepareRename, rename } from './features/rename';
import { signatureHelp } from './features/signatures';
import { costOf, inlayHints } from './features/timing';
import { COST, type CostParams, type ProgramChoices, PROGRAMS, type Settings } from './protocol';
import { Text } from './text';
import { type OpenFiles, View } from './view';
import { Workspace } from './workspace';

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  completionProvider: { resolveProvider: true, triggerCharacters: ['.', '@', '"', '/'] },
  signatureHelpProvider: { triggerCharacters: [' ', ',', '('] },
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  callHierarchyProvider: true,
  foldingRangeProvider: true,
  documentLinkProvider: {},
  semanticTokensProvider: { legend: outline.TOKEN_LEGEND, full: true },
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
  inlayHintProvider: true,
  colorProvider: true,
};

const MOMENT_MS = 25;
const NEW_LINE_PATIENCE_MS = 300;

/** What a build, a running game or version control writes. */
const NEVER_AN_INPUT = /[\\/](\.git|node_modules)[\\/]|\.(sym|sav|state\d*|tmp|log)$/i;

type About = { textDocument: { uri: string } };

export class LanguageServer implements OpenFiles {
  private readonly workspace: Workspace;
  private readonly uris = new ClientUris((path) => this.workspace.fileKey(path));
  /** What was last published for each URI. */
  private readonly shown = new Map<string, string>();
  private readonly documents = new lsp.TextDocuments(TextDocument);
  private readonly failures = new Set<string>();
  private settings: Settings = { inlayHints: 'cyclesAndBytes' };
  private client: lsp.ClientCapabilities = {};

  constructor(
    private readonly connection: lsp.Connection,
    thread: AnalysisThread,
  ) {
    this.workspace = new Workspace(thread, {
      changed: () => this.publish(),
      renewed: () => this.refresh(),
      failed: (cause) => this.report(cause),
    });
    this.followEditor();
    this.answerRequests();
    this.documents.listen(connection);
  }

  uriOf(path: string): string {
    return this.uris.uriOf(path);
  }

  textOf(path: string): Text | undefined {
    return this.workspace.texts.get(path);
  }

  private followEditor(): void {
    const { connection, documents, workspace } = this;
    connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
      this.client = capabilities;
      const roots = workspaceFolders?.map(({ uri }) => uri) ?? [rootUri ?? ''];
      workspace.folders = roots.flatMap((uri) => pathOf(uri) ?? []);
      for (const uri of roots) this.uris.addRoot(uri);
      this.configure(initializationOptions);
      workspace.thread.start();
      return { capabilities: CAPABILITIES, serverInfo: { name: 'Mode 4', version } };
    });
    connection.onInitialized(() => {
      if (!this.client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
      const watching = { watchers: [{ globPattern: '**/*' }] };
      connection.client.register(lsp.DidChangeWatchedFilesNotification.type, watching).catch(() => {});
    });
    connection.onDidChangeConfiguration(({ settings }) => {
      this.configure(settings?.mode4);
      this.refresh();
    });
    connection.onDidChangeWatchedFiles(({ changes }) => {
      for (const { uri, type } of changes) {
        const path = pathOf(uri);
        if (path && !NEVER_AN_INPUT.test(path)) workspace.fileChanged(path, type !== lsp.FileChangeType.Changed);
      }
    });
    connection.onNotification(PROGRAMS, ({ chosen = [], built = [] }: ProgramChoices) =>
      workspace.choose({ chosen, built }),
    );
    const update = ({ uri }: TextDocument, text: Text | undefined): void => {
      const path = pathOf(uri);
      if (path === undefined) return;
      if (text) this.uris.use(path, uri);
      const twin = text ? undefined : documents.get(this.uris.close(path, uri) ?? '');
      if (twin) return update(twin, new Text(twin.getText()));
      // Each version of a file gets an answer, even if it is the same as the last.
      if (text) this.shown.set(uri, '');
      workspace.setText(path, text);
    };
    documents.onDidChangeContent(({ document }) => update(document, new Text(document.getText())));
    documents.onDidClose(({ document }) => update(document, undefined));
    // An editor that watches no files still gets what changed outside it, on each save.
    documents.onDidSave(({ document }) => workspace.fileChanged(pathOf(document.uri) ?? '', true));
  }

  private configure(given: Partial<Settings> | undefined): void {
    const style = given?.inlayHints;
    if (style === 'cycles' || style === 'cyclesAndBytes' || style === 'off') this.settings = { inlayHints: style };
  }

  private answerRequests(): void {
    const { connection, workspace } = this;
    const { languages } = connection;
    /** Answers once every edit so far has been assembled. */
    const settled =
      <Params extends About, Result>(answer: (view: View, params: Params) => Result) =>
      async (params: Params): Promise<Awaited<Result> | null> => {
        await workspace.settled();
        const view = this.viewOf(params.textDocument.uri);
        return view ? await answer(view, params) : null;
      };
    /** Answers at once, from the last assembly if another is under way. */
    const prompt =
      <Params extends About, Result>(answer: (view: View, params: Params) => Result) =>
      async (params: Params): Promise<Result | null> => {
        await workspace.ready(pathOf(params.textDocument.uri) ?? '', MOMENT_MS);
        const view = this.viewOf(params.textDocument.uri);
        return view ? answer(view, params) : null;
      };

    connection.onHover(async (params) => {
      const { uri } = params.textDocument;
      // The last assembly knows nothing of a line that has changed since.
      const isNew = this.viewOf(uri)?.drift.back(params.position.line) === undefined;
      await workspace.ready(pathOf(uri) ?? '', isNew ? NEW_LINE_PATIENCE_MS : MOMENT_MS);
      const view = this.viewOf(uri);
      return view ? hover(view, params.position) : null;
    });
    connection.onCompletion(prompt((view, { position }) => completions(view, position)));
    connection.onCompletionResolve((item) => {
      const view = item.data && this.viewOf(this.uriOf((item.data as ItemData).path));
      return view ? resolveCompletion(view, item) : item;
    });
    connection.onSignatureHelp(prompt((view, { position }) => signatureHelp(view, position)));
    connection.onDocumentHighlight(prompt((view, { position }) => navigation.highlights(view, position)));
    connection.onDefinition(settled((view, { position }) => navigation.definitions(view, position)));
    connection.onReferences(
      settled((view, { position, context }) => navigation.references(view, position, context?.includeDeclaration)),
    );
    connection.onPrepareRename(settled((view, { position }) => prepareRename(view, position)));
    connection.onRenameRequest(
      settled((view, { position, newName }) => {
        const { subject } = workspace.programOf(view.path)!;
        return rename(view, position, newName, (texts) => workspace.thread.call('harmOf', subject, texts));
      }),
    );
    connection.onDocumentSymbol(settled(outline.documentSymbols));
    connection.onFoldingRanges(settled(outline.foldingRanges));
    connection.onDocumentLinks(settled(navigation.documentLinks));
    connection.onDocumentColor(settled(documentColours));
    connection.onColorPresentation(settled((view, { color, range }) => colourPresentations(view, color, range)));
    connection.onCodeAction(
      settled(({ path, files }, { range }) => quickFixes(workspace.programOf(path)!.diagnostics, path, range, files)),
    );
    connection.onWorkspaceSymbol(async ({ query }) => {
      await workspace.settled();
      const models = [...workspace.programs.values()].flatMap(({ model }) => model ?? []);
      return outline.workspaceSymbols(models, query, this);
    });
    connection.onRequest(
      COST,
      settled((view, { range }: CostParams) => costOf(view, range)),
    );
    languages.inlayHint.on(settled((view, { range }) => inlayHints(view, range, this.settings.inlayHints)));
    languages.semanticTokens.on(async (params) => (await settled(outline.semanticTokens)(params)) ?? { data: [] });
    languages.callHierarchy.onPrepare(settled((view, { position }) => navigation.prepareCallHierarchy(view, position)));
    languages.callHierarchy.onIncomingCalls(({ item }) =>
      settled((view) => navigation.incomingCalls(view, item))({ textDocument: item }),
    );
    languages.callHierarchy.onOutgoingCalls(({ item }) =>
      settled((view) => navigation.outgoingCalls(view, item))({ textDocument: item }),
    );
  }

  private viewOf(uri: string): View | undefined {
    const path = pathOf(uri) ?? '';
    const model = this.workspace.programOf(path)?.model;
    const file = model?.fileNumber(path);
    return model && file !== undefined ? new View(model, file, this.filesFor(path, uri)) : undefined;
  }

  /** For a file that is open twice, answers name the document that asked, unless the other has different text. */
  private filesFor(path: string, uri: string): OpenFiles {
    const latest = this.uriOf(path);
    if (latest === uri || this.documents.get(uri)?.getText() !== this.documents.get(latest)?.getText()) return this;
    return {
      uriOf: (other) => (this.uriOf(other) === latest ? uri : this.uriOf(other)),
      textOf: (other) => this.textOf(other),
    };
  }

  private publish(): void {
    const byFile = [...diagnosticsOf(this.workspace, this)];
    const lists = new Map(byFile.flatMap(([path, list]) => this.uris.allOf(path).map((uri) => [uri, list])));
    // Lists are cleared first, since a client may take two URIs for the same file.
    for (const uri of new Set([...[...this.shown.keys()].filter((old) => !lists.has(old)), ...lists.keys()])) {
      const diagnostics = lists.get(uri) ?? [];
      const summary = JSON.stringify(diagnostics);
      if (this.shown.get(uri) === summary) continue;
      if (lists.has(uri)) this.shown.set(uri, summary);
      else this.shown.delete(uri);
      void this.connection.sendDiagnostics({ uri, version: this.documents.get(uri)?.version, diagnostics });
    }
  }

  /** An edit in one file changes the colours and the hints of others. */
  private refresh(): void {
    const { inlayHint, semanticTokens } = this.client.workspace ?? {};
    const ask = (method: string): void => void this.connection.sendRequest(method).catch(() => {});
    if (inlayHint?.refreshSupport) ask(lsp.InlayHintRefreshRequest.method);
    if (semanticTokens?.refreshSupport) ask(lsp.SemanticTokensRefreshRequest.method);
  }

  private report(cause: string): void {
    const message = `Mode 4 failed while checking the source (${cause}). It tries again at the next edit. Please report this, with the program that causes it.`;
    this.connection.console.error(message);
    if (!this.failures.has(cause))
      void this.connection.sendNotification(lsp.ShowMessageNotification.type, { type: lsp.MessageType.Error, message });
    this.failures.add(cause);
  }
}
