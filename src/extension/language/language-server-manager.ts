// Starts the language server once there is WLA-DX source to serve.
import { createRequire } from 'node:module';
import * as vscode from 'vscode';
import { looksLikeWla } from '../../project/detect/dialect';
import { isRomName } from '../../project/rom/rom-file';
import { playsProgram } from '../../project/testing/test-files';
import type { Client } from './language-client';
import { log, reportFailure } from '../log';
import { isSegaDocument, showViews, sourceLanguages } from '../project/project-detection';
import type { Services } from '../services';
import type { ProgramRequest } from '../../project/program';

export class LanguageServerManager {
  private client: Client | undefined;
  private isStopped = false;
  private restarting = Promise.resolve();
  private readonly languages: string[];
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly services: Services) {
    const { context, programs, builds } = services;
    this.languages = sourceLanguages(context);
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
      programs.targets.onDidChoose(() => this.client?.update()),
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

  private builtPrograms(): ProgramRequest[] {
    // The server follows the status bar, whichever target was built last.
    const requests = this.services.builds.requests.map((request) => ({ ...request, target: undefined }));
    return requests.filter(({ program }) => !isRomName(program) && !/\.c$/i.test(program));
  }

  private async startIfNeeded(document: vscode.TextDocument): Promise<void> {
    if (this.client || document.uri.scheme !== 'file') return;
    const isServed = this.languages.includes(document.languageId);
    const isWla = playsProgram(document.uri.fsPath) || (isServed && looksLikeWla(document.getText()));
    const { host, builds } = this.services;
    if (isWla ? await isSegaDocument(host, document) : isServed && (await builds.wlaEntryOf(document))) this.start();
  }

  private start(): void {
    if (this.client || this.isStopped) return;
    log().info('Starting the language server.');
    void showViews();
    const { host, context, programs, problems } = this.services;
    const script = context.asAbsolutePath('dist/language-client.js');
    const { startClient }: typeof import('./language-client') = createRequire(script)(script);
    this.client = startClient({
      serverScript: context.asAbsolutePath('dist/language-server.js'),
      languages: this.languages,
      readableFolders: host.trust.readableFolders,
      log: log(),
      notes: this.services.notes,
      onCrash: (message) => reportFailure('warning', message),
      choices: () => ({ chosen: programs.chosen, built: this.builtPrograms(), targets: programs.targets.choices }),
      onDiagnostics: (uri, diagnostics) => problems.reportedByServer(uri, diagnostics),
    });
  }
}
