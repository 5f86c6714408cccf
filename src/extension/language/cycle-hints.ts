// The language server's inlay hints, drawn as notes. VS Code's own have a box, and cannot give way to other notes.
import * as vscode from 'vscode';
import { InlayHintRefreshRequest, InlayHintRequest, type LanguageClient } from 'vscode-languageclient/node';
import type { LineNotes } from '../line-notes';

const DELAY_MS = 120;
/** Lines beyond those in sight, so that scrolling finds its hints there. */
const MARGIN_LINES = 150;

function isEnabled(document: vscode.TextDocument): boolean {
  const setting = vscode.workspace.getConfiguration('editor', document).get('inlayHints.enabled');
  return setting !== false && !String(setting).startsWith('off');
}

/** Call `onStarted` each time that the server has started. */
export function showCycleHints(
  client: LanguageClient,
  selector: vscode.DocumentSelector,
  notes: LineNotes,
): vscode.Disposable & { onStarted(): void } {
  const [lineStyle, totalStyle] = ['editorLineNumber.foreground', 'editorCodeLens.foreground'].map((colour) =>
    notes.createStyle({ after: { color: new vscode.ThemeColor(colour) } }),
  );
  let timer: NodeJS.Timeout | undefined;

  async function update(document: vscode.TextDocument): Promise<void> {
    if (!vscode.languages.match(selector, document) || !isEnabled(document)) return notes.set('cycles', document, []);
    const { version } = document;
    const lines = vscode.window.visibleTextEditors
      .filter((editor) => editor.document === document)
      .flatMap(({ visibleRanges }) => visibleRanges.flatMap(({ start, end }) => [start.line, end.line]));
    const range = {
      start: { line: Math.max(0, Math.min(document.lineCount, ...lines) - MARGIN_LINES), character: 0 },
      end: { line: Math.max(0, ...lines) + MARGIN_LINES, character: 0 },
    };
    const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    const hints = await client.sendRequest(InlayHintRequest.type, { textDocument, range }).catch(() => null);
    if (document.version !== version || !client.isRunning()) return;
    const shown = (hints ?? []).map(({ position, label, tooltip, data }) => ({
      line: position.line,
      text: String(label).slice(data.padding),
      style: data.isTotal ? totalStyle : lineStyle,
      isTotal: data.isTotal,
      hover: data.isTotal ? String(tooltip) : undefined,
    }));
    notes.set('cycles', document, shown);
  }

  function schedule(): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const documents = new Set(vscode.window.visibleTextEditors.map(({ document }) => document));
      if (client.isRunning()) for (const document of documents) void update(document);
    }, DELAY_MS);
  }

  const scheduleFor = (document: vscode.TextDocument): void =>
    void (vscode.languages.match(selector, document) && schedule());
  const subscriptions = vscode.Disposable.from(
    vscode.window.onDidChangeVisibleTextEditors(schedule),
    vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => scheduleFor(textEditor.document)),
    vscode.workspace.onDidChangeTextDocument(({ document }) => scheduleFor(document)),
    vscode.workspace.onDidOpenTextDocument(scheduleFor),
    vscode.workspace.onDidChangeConfiguration(schedule),
  );
  return {
    onStarted() {
      client.onRequest(InlayHintRefreshRequest.type, schedule);
      schedule();
    },
    dispose() {
      clearTimeout(timer);
      subscriptions.dispose();
      notes.clear('cycles');
    },
  };
}
