// Follows the editor's files and settings, and publishes diagnostics. Requests are handled in requests.ts.
import * as lsp from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { version } from '../../package.json';
import type { Host } from '../host/host';
import type { ProgramRequest } from '../project/program';
import { playsProgram } from '../project/testing/test-files';
import { Supervisor } from '../host/supervisor';
import type { Analyser } from './analysis/analyser';
import { ClientSupport } from './client-support';
import { ClientUris, pathOf } from './client-uris';
import { diagnosticsOf } from './features/diagnostics';
import { type ProgramChoices, PROGRAMS, type Settings } from './protocol';
import { answerRequests, capabilitiesFor } from './requests';
import { isSegaSource } from '../project/detect/sega-project';
import { Text } from './text';
import { type OpenFiles, View } from './view';
import { Workspace } from './workspace';

/** What a build, a running game or version control writes. */
const IGNORED_FILES = /[\\/](\.git|node_modules)[\\/]|\.(sym|sav|state\d*|tmp|log)$/i;

/** Lua has one value for an empty list and an empty object, so a client that is written in it may send either. */
const listOf = <T>(value: T[] | null | undefined): T[] => (Array.isArray(value) ? value : []);

const withLists = (request: ProgramRequest): ProgramRequest => ({
  ...request,
  defines: { ...request.defines },
  includeDirs: listOf(request.includeDirs),
});

export class LanguageServer implements OpenFiles {
  readonly workspace: Workspace;
  private readonly uris: ClientUris;
  /** What was last published for each URI. */
  private readonly shown = new Map<string, string>();
  private readonly documents = new lsp.TextDocuments(TextDocument);
  /** The URIs of the documents that the server ignores. */
  private readonly foreign = new Set<string>();
  private readonly failures = new Set<string>();
  settings: Settings = { inlayHints: 'cyclesAndBytes' };
  client = new ClientSupport({});

  constructor(
    private readonly host: Host,
    private readonly connection: lsp.Connection,
    workerScript: string,
  ) {
    this.uris = new ClientUris(host, (path) => this.workspace.fileKey(path));
    const thread: Supervisor<Analyser> = new Supervisor(host, {
      name: 'assembler',
      script: workerScript,
      // An assembly makes many short-lived objects, which a large young generation never has to move.
      maxYoungGenerationSizeMb: 96,
      onStart: () => {
        thread.notify('setTargets', this.workspace.targets);
        for (const [path, text] of this.workspace.texts) thread.notify('setText', path, text.whole);
      },
      onExit: (crash) => crash && connection.console.error(`The assembler has stopped: ${crash.stack}`),
    });
    this.workspace = new Workspace(host, thread, {
      changed: () => this.publish(),
      modelsUpdated: () => this.refresh(),
      failed: (cause) => this.report(cause),
    });
    this.listenToEditor();
    answerRequests(connection, this);
    this.documents.listen(connection);
  }

  uriOf(path: string): string {
    return this.uris.uriOf(path);
  }

  textOf(path: string): Text | undefined {
    return this.workspace.texts.get(path);
  }

  versionOf(uri: string): number | undefined {
    return this.documents.get(uri)?.version;
  }

  private listenToEditor(): void {
    const { connection, documents, workspace } = this;
    connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
      // The editor starts the server again when these change.
      const readable = initializationOptions?.readableFolders;
      if (Array.isArray(readable)) this.host.trust.restrictTo(readable);
      this.client = new ClientSupport(capabilities ?? {});
      const uris = listOf(workspaceFolders).map(({ uri }) => uri);
      this.addFolders(uris.length > 0 ? uris : [rootUri ?? '']);
      this.configure(initializationOptions);
      workspace.thread.keepAlive();
      return { capabilities: capabilitiesFor(this.client), serverInfo: { name: 'Mode 4', version } };
    });
    connection.onInitialized(() => {
      const { didChangeWatchedFiles, didChangeConfiguration, workspaceFolders } = this.client.has.workspace ?? {};
      const watching = { watchers: [{ globPattern: '**/*' }] };
      if (didChangeWatchedFiles?.dynamicRegistration)
        connection.client.register(lsp.DidChangeWatchedFilesNotification.type, watching).catch(() => {});
      if (didChangeConfiguration?.dynamicRegistration)
        connection.client.register(lsp.DidChangeConfigurationNotification.type, { section: 'mode4' }).catch(() => {});
      if (workspaceFolders) {
        connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
          const gone = listOf(removed).map(({ uri }) => pathOf(uri));
          workspace.folders = workspace.folders.filter((folder) => !gone.includes(folder));
          this.addFolders(listOf(added).map(({ uri }) => uri));
        });
      }
      void this.pullSettings();
    });
    connection.onDidChangeConfiguration(({ settings }) => {
      this.configure(settings?.mode4);
      if (settings?.mode4) this.refresh();
      else void this.pullSettings();
    });
    connection.onDidChangeWatchedFiles(({ changes }) => {
      for (const { uri, type } of listOf(changes)) {
        const path = pathOf(uri);
        if (path && !IGNORED_FILES.test(path)) workspace.fileChanged(path, type !== lsp.FileChangeType.Changed);
      }
    });
    connection.onNotification(PROGRAMS, ({ chosen, built, targets }: ProgramChoices) => {
      workspace.choose({ chosen: listOf(chosen), built: listOf(built).map(withLists) });
      workspace.chooseTargets({ byProject: { ...targets } });
    });
    const update = ({ uri }: TextDocument, text: Text | undefined): void => {
      const path = pathOf(uri);
      if (path === undefined || this.foreign.has(uri)) return;
      if (text) this.uris.use(path, uri);
      const otherDocument = text ? undefined : documents.get(this.uris.close(path, uri) ?? '');
      if (otherDocument) return update(otherDocument, new Text(otherDocument.getText()));
      // Each version of a file gets an answer, even if it is the same as the last.
      if (text) this.shown.set(uri, '');
      workspace.setText(path, text);
    };
    documents.onDidOpen(({ document }) => {
      if (this.isForeign(document)) this.foreign.add(document.uri);
      else this.foreign.delete(document.uri);
    });
    documents.onDidChangeContent(({ document }) => update(document, new Text(document.getText())));
    documents.onDidClose(({ document }) => update(document, undefined));
    // An editor that watches no files still gets what changed outside it, on each save.
    documents.onDidSave(({ document }) => workspace.fileChanged(pathOf(document.uri) ?? '', true));
  }

  /** A client may send every assembly file of a workspace. One with our language id is always served. */
  private isForeign(document: TextDocument): boolean {
    const path = pathOf(document.uri);
    if (path === undefined || document.languageId === 'wla-z80' || playsProgram(path)) return false;
    const root = this.workspace.folders.find((folder) => this.host.files.isInside(path, folder));
    return isSegaSource(this.host, path, document.getText(), root) === false;
  }

  private addFolders(uris: string[]): void {
    this.workspace.folders.push(...uris.flatMap((uri) => pathOf(uri) ?? []));
    for (const uri of uris) this.uris.addRoot(uri);
  }

  private configure(given: Partial<Settings> | undefined): void {
    const style = given?.inlayHints;
    if (style === 'cycles' || style === 'cyclesAndBytes' || style === 'off') this.settings = { inlayHints: style };
    if (given) this.workspace.chooseTargets({ usual: typeof given.target === 'string' ? given.target : undefined });
  }

  /** A client that answers this request need not send the settings with its notification. */
  private async pullSettings(): Promise<void> {
    if (!this.client.has.workspace?.configuration) return;
    const before = this.settings.inlayHints;
    this.configure(await this.connection.workspace.getConfiguration('mode4').catch(() => undefined));
    if (this.settings.inlayHints !== before) this.refresh();
  }

  viewOf(uri: string): View | undefined {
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
      const converted = diagnostics.map((diagnostic) => this.client.diagnostic(diagnostic));
      void this.connection.sendDiagnostics({ uri, version: this.versionOf(uri), diagnostics: converted });
    }
  }

  /** An edit in one file changes the colours and the hints of others. */
  private refresh(): void {
    const { inlayHint, semanticTokens } = this.client.has.workspace ?? {};
    const ask = (method: string): void => void this.connection.sendRequest(method).catch(() => {});
    if (inlayHint?.refreshSupport) ask(lsp.InlayHintRefreshRequest.method);
    if (semanticTokens?.refreshSupport) ask(lsp.SemanticTokensRefreshRequest.method);
  }

  private report(cause: string): void {
    const message = `Internal error in Mode 4 while checking the source (${cause}). It tries again at the next edit. Please report this, with the program that causes it.`;
    this.connection.console.error(message);
    if (!this.failures.has(cause))
      void this.connection.sendNotification(lsp.ShowMessageNotification.type, { type: lsp.MessageType.Error, message });
    this.failures.add(cause);
  }
}
