// Starts the language server once there is WLA-DX source to serve.
import { createRequire } from 'node:module';
import * as vscode from 'vscode';
import type { Host } from '../host/host';
import { looksLikeWla } from '../project/detect/dialect';
import { isGameplayFile } from '../project/testing/test-files';
import type { Builds } from './builds';
import type { Client } from './language-client';
import { log, reportFailure } from './log';
import type { Problems } from './problems';
import type { Programs } from './programs';
import { isSegaDocument, showViews } from './project-detection';
import { isRomPath } from './source-text';

export class LanguageServerManager {
  private client: Client | undefined;
  private isStopped = false;
  private restarting = Promise.resolve();
  private readonly languages: string[];
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly host: Host,
    private readonly context: vscode.ExtensionContext,
    private readonly programs: Programs,
    private readonly builds: Builds,
    private readonly problems: Problems,
  ) {
    const contributed: { language: string }[] = context.extension.packageJSON.contributes.breakpoints;
    this.languages = contributed.map(({ language }) => language);
    const { workspace } = vscode;
    this.subscriptions = vscode.Disposable.from(
      workspace.onDidOpenTextDocument((document) => this.startIfNeeded(document)),
      workspace.onDidSaveTextDocument((document) => this.startIfNeeded(document)),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (this.client || !this.languages.includes(document.languageId)) return;
        const changedText = ({ range, text }: vscode.TextDocumentContentChangeEvent): string =>
          `${document.lineAt(Math.min(range.start.line, document.lineCount - 1)).text}\n${text}`;
        if (contentChanges.map(changedText).some(looksLikeWla)) void this.startIfNeeded(document);
      }),
      // The server is given the folders and the limits of trust only when it starts.
      workspace.onDidGrantWorkspaceTrust(() => this.restart()),
      workspace.onDidChangeWorkspaceFolders(() => this.restart()),
      vscode.commands.registerCommand('mode4.restartLanguageServer', () => this.restart()),
      programs.onDidChoose(() => this.client?.update()),
      builds.onDidBuild(() => {
        if (this.builtPrograms().length > 0) this.start();
        this.client?.update();
      }),
    );
  }

  serveOpenDocuments(): void {
    for (const document of vscode.workspace.textDocuments) void this.startIfNeeded(document);
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    this.subscriptions.dispose();
    await this.client?.stop();
  }

  private restart(): Promise<void> {
    return (this.restarting = this.restarting.then(async () => {
      if (!this.client) return;
      await this.client.stop();
      this.client = undefined;
      this.start();
    }));
  }

  private builtPrograms(): Builds['requests'] {
    return this.builds.requests.filter(({ program }) => !isRomPath(program));
  }

  private async startIfNeeded(document: vscode.TextDocument): Promise<void> {
    if (this.client || document.uri.scheme !== 'file') return;
    const isServed = this.languages.includes(document.languageId);
    const isWla = isGameplayFile(document.uri.fsPath) || (isServed && looksLikeWla(document.getText()));
    if (isWla ? await isSegaDocument(this.host, document) : isServed && (await this.builds.wlaEntryOf(document)))
      this.start();
  }

  private start(): void {
    if (this.client || this.isStopped) return;
    log().info('Starting the language server.');
    void showViews();
    const script = this.context.asAbsolutePath('dist/language-client.js');
    const { startClient }: typeof import('./language-client') = createRequire(script)(script);
    this.client = startClient({
      serverScript: this.context.asAbsolutePath('dist/language-server.js'),
      languages: this.languages,
      readableFolders: this.host.trust.readableFolders,
      log: log(),
      onCrash: (message) => reportFailure('warning', message),
      choices: () => ({ chosen: this.programs.chosen, built: this.builtPrograms() }),
      onDiagnostics: (uri, diagnostics) => this.problems.reportedByServer(uri, diagnostics),
    });
  }
}
