// The editor's side of the language server. It is a bundle of its own, loaded only where there is WLA-DX source.
import * as vscode from 'vscode';
import { CloseAction, LanguageClient, State, TransportKind } from 'vscode-languageclient/node';
import { COST, type Cost, type CostParams, type ProgramChoices, PROGRAMS } from '../language/protocol';
import { explainRestriction } from './trust';

export interface ClientOptions {
  serverScript: string;
  /** The languages in which a WLA-DX file may be open. */
  languages: string[];
  /** Given for an untrusted workspace. */
  readableFolders?: string[];
  log: vscode.OutputChannel;
  crashed(message: string): void;
  choices(): ProgramChoices;
  reported(uri: vscode.Uri, diagnostics: vscode.Diagnostic[]): void;
}

export interface Client {
  /** Tells the server of `choices` again. */
  update(): void;
  stop(): Promise<void>;
}

const SELECTION_DELAY_MS = 100;

/** Shows in the status bar what the selected lines cost. */
function showCost(client: LanguageClient, selector: vscode.DocumentSelector): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('mode4.cost', vscode.StatusBarAlignment.Right, 101);
  item.name = 'Mode 4: Cycles of the Selection';
  item.tooltip = 'The selected lines, run once from top to bottom. A range goes from no branch taken to all of them.';
  let timer: NodeJS.Timeout | undefined;
  let latest = 0;
  async function update(turn: number): Promise<void> {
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
    if (turn !== latest) return;
    if (!cost) return item.hide();
    item.text = `$(watch) ${cost.summary}`;
    item.accessibilityInformation = { label: `Selection: ${cost.summary}` };
    item.show();
  }
  const later = (): void => {
    clearTimeout(timer);
    timer = setTimeout(update, SELECTION_DELAY_MS, ++latest);
  };
  return vscode.Disposable.from(
    item,
    vscode.window.onDidChangeTextEditorSelection(later),
    vscode.window.onDidChangeActiveTextEditor(later),
    { dispose: () => clearTimeout(timer) },
  );
}

export function startClient({
  serverScript,
  languages,
  readableFolders,
  log,
  crashed,
  choices,
  reported,
}: ClientOptions): Client {
  const documentSelector = languages.map((language) => ({ scheme: 'file', language }));
  const client: LanguageClient = new LanguageClient(
    'mode4',
    'Mode 4 Language Server',
    { module: serverScript, transport: TransportKind.stdio },
    {
      documentSelector: [...documentSelector, { scheme: 'file', pattern: '**/*.gameplay.json' }],
      outputChannel: log,
      diagnosticCollectionName: 'mode4-source',
      synchronize: { configurationSection: 'mode4' },
      initializationOptions: () => ({
        inlayHints: vscode.workspace.getConfiguration('mode4').get('inlayHints'),
        readableFolders,
      }),
      middleware: {
        handleDiagnostics(uri, diagnostics, next) {
          next(uri, diagnostics.map(explainRestriction));
          reported(uri, diagnostics);
        },
      },
      errorHandler: {
        error: (...args) => usual.error(...args),
        async closed() {
          // The new server reports afresh, and would never take back what the old one said.
          forgetDiagnostics();
          const decision = await usual.closed();
          crashed(
            decision.action === CloseAction.Restart
              ? "Mode 4's language server stopped, and has been started again."
              : `Mode 4's language server keeps stopping. "Mode 4: Restart Language Server" tries again.`,
          );
          return { ...decision, handled: true };
        },
      },
    },
  );
  const usual = client.createDefaultErrorHandler();
  const forgetDiagnostics = (): void => {
    client.diagnostics?.forEach((uri) => reported(uri, []));
    client.diagnostics?.clear();
  };
  const update = (): void => {
    if (client.isRunning()) client.sendNotification(PROGRAMS, choices()).catch(() => {});
  };
  const subscriptions = vscode.Disposable.from(
    client.onDidChangeState(({ newState }) => newState === State.Running && update()),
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
