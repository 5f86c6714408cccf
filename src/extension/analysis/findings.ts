import * as vscode from 'vscode';
import { isCheckId } from '../../core/checks';
import type { Finding } from '../../debugger/checks/findings';
import type { Host } from '../../host/host';
import { editedFiles } from '../editor-paths';
import { diagnosticsByFile } from '../problems';
import { registerQuickFix } from '../quick-fix';

const IGNORE = 'mode4-ignore';

function ignoreCheckAction(document: vscode.TextDocument, diagnostic: vscode.Diagnostic): vscode.CodeAction {
  const action = new vscode.CodeAction(`Silence ${diagnostic.code} on this line`, vscode.CodeActionKind.QuickFix);
  const { text, range } = document.lineAt(diagnostic.range.start.line);
  const comment = /\.[ch]$/i.test(document.fileName) ? '//' : ';';
  const addition = text.includes(IGNORE) ? `, ${diagnostic.code}` : ` ${comment} ${IGNORE} ${diagnostic.code}`;
  action.diagnostics = [diagnostic];
  action.edit = new vscode.WorkspaceEdit();
  action.edit.insert(document.uri, range.end, addition);
  return action;
}

/**
 * Shows the hardware checks' findings in Problems. After a session ends, its findings stay until their
 * file is saved or a game is started.
 */
export function registerFindings(host: Host): vscode.Disposable[] {
  const collection = vscode.languages.createDiagnosticCollection('mode4 checks');
  const bySession = new Map<string, { findings: Finding[]; ended?: boolean }>();

  function forgetEnded(isStale: (file: string) => boolean): void {
    for (const [id, session] of bySession) {
      if (!session.ended) continue;
      session.findings = session.findings.filter(({ span }) => !isStale(span.file));
      if (session.findings.length === 0) bySession.delete(id);
    }
    update();
  }

  function update(): void {
    const findings = [...bySession.values()].flatMap((each) => each.findings);
    const byFile = diagnosticsByFile(host, findings);
    // A live session gives the lines of unsaved text. An ended session's markers have moved with their lines, and would jump back.
    const edited = editedFiles(host);
    for (const { ended, findings } of bySession.values()) {
      if (!ended) for (const { span } of findings) edited.delete(span.file);
    }
    collection.forEach((uri) => byFile.has(uri.fsPath) || collection.delete(uri));
    for (const [file, diagnostics] of byFile) {
      if (!edited.has(file)) collection.set(vscode.Uri.file(file), diagnostics);
    }
  }

  return [
    collection,
    vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event, body }) => {
      if (session.type !== 'sms' || event !== 'sms/findings') return;
      bySession.set(session.id, body);
      update();
    }),
    vscode.debug.onDidTerminateDebugSession(({ id }) => {
      const session = bySession.get(id);
      if (session) session.ended = true;
    }),
    vscode.debug.onDidStartDebugSession(({ type }) => type === 'sms' && forgetEnded(() => true)),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => forgetEnded((file) => host.files.isSame(file, uri.fsPath))),
    registerQuickFix(isCheckId, ignoreCheckAction),
  ];
}
