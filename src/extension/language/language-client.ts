// The editor's side of the language server. It is a bundle of its own, loaded only where there is WLA-DX source.
import * as vscode from 'vscode';
import { CloseAction, LanguageClient, State, TransportKind } from 'vscode-languageclient/node';
import { COST, type Cost, type CostParams, type ProgramChoices, PROGRAMS } from '../../language/protocol';
import { showCycleHints } from './cycle-hints';
import type { LineNotes } from '../line-notes';
import { explainRestriction } from '../trust';

export interface ClientOptions {
  serverScript: string;
  /** The languages in which a WLA-DX file may be open. */
  languages: string[];
  /** Given for an untrusted workspace. */
  readableFolders?: string[];
  log: vscode.OutputChannel;
  notes: LineNotes;
  onCrash(message: string): void;
  choices(): ProgramChoices;
  onDiagnostics(uri: vscode.Uri, diagnostics: vscode.Diagnostic[]): void;
}

export interface Client {
  /** Sends `choices` to the server again. */
  update(): void;
  stop(): Promise<void>;
}

const SELECTION_DELAY_MS = 100;

/** Shows in the status bar what the selected lines cost. */
function showCost(client: LanguageClient, selector: vscode.DocumentSelector): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('mode4.cost', vscode.StatusBarAlignment.Right, 101);
  item.name = 'Mode 4: Selection Cycles';
  item.tooltip = 'The selected lines, run once from top to bottom. A range goes from no branch taken to all of them.';
  let timer: NodeJS.Timeout | undefined;
  let latest = 0;
  async function update(updateId: number): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    let cost: Cost | null = null;
    if (
      editor &&
      !editor.selection.isEmpty &&
      vscode.languages.match(selector, editor.document) &&
      client.isRunning()
    ) {
      const convert = client.code2ProtocolConverter;
      const params: CostParams = {
        textDocument: convert.asTextDocumentIdentifier(editor.document),
        range: convert.asRange(editor.selection),
      };
      cost = await client.sendRequest<Cost | null>(COST, params).catch(() => null);
    }
    if (updateId !== latest) return;
    if (!cost) return item.hide();
    item.text = `$(watch) ${cost.summary}`;
    item.accessibilityInformation = { label: `Selection: ${cost.summary}` };
    item.show();
  }
  const scheduleUpdate = (): void => {
    clearTimeout(timer);
    timer = setTimeout(update, SELECTION_DELAY_MS, ++latest);
  };
  return vscode.Disposable.from(
    item,
    vscode.window.onDidChangeTextEditorSelection(scheduleUpdate),
    vscode.window.onDidChangeActiveTextEditor(scheduleUpdate),
    { dispose: () => clearTimeout(timer) },
  );
}

export function startClient(options: ClientOptions): Client {
  const { serverScript, languages, readableFolders, log, onCrash, choices, onDiagnostics } = options;
  const documentSelector = languages.map((language) => ({ scheme: 'file', language }));
  const client: LanguageClient = new LanguageClient(
    'mode4',
    'Mode 4 Language Server',
    { module: serverScript, transport: TransportKind.stdio },
    {
      documentSelector: [
        ...documentSelector,
        { scheme: 'file', pattern: '**/*.gameplay.json' },
        { scheme: 'file', language: 'mode4-play' },
      ],
      outputChannel: log,
      diagnosticCollectionName: 'mode4-source',
      synchronize: { configurationSection: 'mode4' },
      initializationOptions: () => ({
        inlayHints: vscode.workspace.getConfiguration('mode4').get('inlayHints'),
        readableFolders,
      }),
      middleware: {
        provideInlayHints: () => [],
        handleDiagnostics(uri, diagnostics, next) {
          next(uri, diagnostics.map(explainRestriction));
          onDiagnostics(uri, diagnostics);
        },
      },
      errorHandler: {
        error: (...args) => defaultHandler.error(...args),
        async closed() {
          // The new server would never clear the old one's diagnostics.
          forgetDiagnostics();
          const decision = await defaultHandler.closed();
          onCrash(
            decision.action === CloseAction.Restart
              ? "Mode 4's language server stopped, and has been started again."
              : `Mode 4's language server keeps stopping. Run "Mode 4: Restart Language Server" to try again.`,
          );
          return { ...decision, handled: true };
        },
      },
    },
  );
  const defaultHandler = client.createDefaultErrorHandler();
  const forgetDiagnostics = (): void => {
    client.diagnostics?.forEach((uri) => onDiagnostics(uri, []));
    client.diagnostics?.clear();
  };
  const update = (): void => {
    if (client.isRunning()) client.sendNotification(PROGRAMS, choices()).catch(() => {});
  };
  const hints = showCycleHints(client, documentSelector, options.notes);
  const subscriptions = vscode.Disposable.from(
    client.onDidChangeState(({ newState }) => {
      if (newState !== State.Running) return;
      update();
      // After the client has registered its own handlers.
      setTimeout(() => client.isRunning() && hints.onStarted());
    }),
    hints,
    showCost(client, documentSelector),
  );
  // The client itself tells the user if it cannot start.
  const started = client.start().catch(() => {});
  return {
    update,
    async stop() {
      subscriptions.dispose();
      await started; // A client that is still starting refuses to stop.
      forgetDiagnostics();
      await client.dispose().catch(() => {});
    },
  };
}
