import * as vscode from 'vscode';
import { basename, dirname } from '../../base/paths';
import { type CheckId, isCheckId } from '../../core/checks';
import type { Finding } from '../../debugger/checks/findings';
import { TextVersion } from '../../debugger/source/line-diff';
import { shownFindings } from '../../debugger/source/shown-analyses';
import type { Host } from '../../host/host';
import { diagnosticsByFile } from '../project/problems';
import { registerQuickFix } from '../quick-fix';
import { isSourcePath } from '../source-text';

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

/** The checks whose cause is on the lines that they name. That of another may be anywhere, as a missing write is. */
const LOCAL_CHECKS: CheckId[] = ['vram-too-fast', 'write-to-rom', 'bank-switched-under-pc', 'sms1-differs'];

interface Reported {
  findings: Finding[];
  /** Once the session has ended: the text of each file that the findings name, as it was then. */
  texts?: Map<string, TextVersion>;
}

const filesOf = (finding: Finding): string[] => [finding, ...(finding.notes ?? [])].map(({ span }) => span.file);

/**
 * Shows the hardware checks' findings in Problems. After a session ends, each stays until its code is changed, a file
 * that may hold its cause is saved, or a game is started.
 */
export function registerFindings(host: Host): vscode.Disposable[] {
  const collection = vscode.languages.createDiagnosticCollection('mode4 checks');
  const bySession = new Map<string, Reported>();
  const ended = (): Reported[] => [...bySession.values()].filter(({ texts }) => texts);
  /** For changes that other tools make, while there are findings of ended sessions. */
  let watchers: vscode.Disposable[] = [];

  function textOf(file: string): TextVersion {
    const open = vscode.workspace.textDocuments.find(
      ({ uri }) => uri.scheme === 'file' && host.files.isSame(uri.fsPath, file),
    );
    return new TextVersion(open?.getText() ?? host.files.tryReadText(file));
  }

  /** A running session follows the changes itself. */
  function shown({ findings, texts }: Reported): Finding[] {
    if (!texts) return findings;
    const now = new Map([...texts.keys()].map((file) => [file, textOf(file)]));
    return shownFindings(findings, {
      built: (file) => texts.get(file)!,
      shown: (file) => now.get(file)!,
      fromBuild: ({ file, line }) => texts.get(file)!.lineIn(now.get(file)!, line),
    });
  }

  function update(): void {
    const byFile = diagnosticsByFile(host, [...bySession.values()].flatMap(shown));
    collection.forEach((uri) => byFile.has(uri.fsPath) || collection.delete(uri));
    for (const [file, diagnostics] of byFile) collection.set(vscode.Uri.file(file), diagnostics);
  }

  function onEnded(session: Reported): void {
    const files = [...new Set(session.findings.flatMap(filesOf))];
    session.texts = new Map(files.map((file) => [file, textOf(file)]));
    for (const file of files) {
      const watcher = vscode.workspace.createFileSystemWatcher(
        new vscode.RelativePattern(dirname(file), basename(file)),
      );
      watchers.push(watcher, watcher.onDidChange(update), watcher.onDidCreate(update), watcher.onDidDelete(update));
    }
  }

  function forgetEnded(): void {
    for (const [id, { texts }] of bySession) if (texts) bySession.delete(id);
    vscode.Disposable.from(...watchers).dispose();
    watchers = [];
  }

  function onSaved(path: string): void {
    const isOfProgram = isSourcePath(path) || /(\.[ch]|mode4\.json)$/i.test(path);
    const mayBeFixed = (finding: Finding): boolean =>
      (isOfProgram && !LOCAL_CHECKS.includes(finding.code)) ||
      filesOf(finding).some((file) => host.files.isSame(file, path));
    for (const session of ended()) session.findings = session.findings.filter((finding) => !mayBeFixed(finding));
    update();
  }

  return [
    collection,
    { dispose: forgetEnded },
    vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event, body }) => {
      if (session.type !== 'sms' || event !== 'sms/findings') return;
      bySession.set(session.id, body);
      update();
    }),
    vscode.debug.onDidTerminateDebugSession(({ id }) => bySession.has(id) && onEnded(bySession.get(id)!)),
    vscode.debug.onDidStartDebugSession(({ type }) => {
      if (type !== 'sms') return;
      forgetEnded();
      update();
    }),
    vscode.workspace.onDidChangeTextDocument(({ document: { uri } }) => {
      const files = uri.scheme === 'file' ? ended().flatMap(({ texts }) => [...texts!.keys()]) : [];
      if (files.some((file) => host.files.isSame(file, uri.fsPath))) update();
    }),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => ended().length > 0 && onSaved(uri.fsPath)),
    registerQuickFix(isCheckId, ignoreCheckAction),
  ];
}
