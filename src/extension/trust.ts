// Restricted Mode. The limits themselves are enforced by the host.
import * as vscode from 'vscode';
import type { Host } from '../host/host';

/** Updates the limits when the workspace changes. Call it before anything reads a file or starts a worker. */
export function followTrust(host: Host, context: vscode.ExtensionContext): vscode.Disposable {
  const { workspace } = vscode;
  const update = (): void => {
    const folders = (workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === 'file');
    const library = context.asAbsolutePath('lib');
    host.trust.restrictTo(workspace.isTrusted ? undefined : [...folders.map(({ uri }) => uri.fsPath), library]);
  };
  update();
  return vscode.Disposable.from(
    workspace.onDidGrantWorkspaceTrust(update),
    workspace.onDidChangeWorkspaceFolders(update),
  );
}

/** For a command that only writes files. In an untrusted workspace, it shows a warning and returns false. */
export function mayWrite(what: string): boolean {
  if (vscode.workspace.isTrusted) return true;
  void vscode.window
    .showWarningMessage(`Mode 4 cannot write ${what} because the workspace is not trusted.`, 'Manage Workspace Trust')
    .then((chosen) => chosen && vscode.commands.executeCommand('workbench.trust.manage'));
  return false;
}

/** The assembler cannot see a file outside an untrusted workspace, so it reports the file as missing. */
export function explainRestriction(diagnostic: vscode.Diagnostic): vscode.Diagnostic {
  if (!vscode.workspace.isTrusted && diagnostic.code === 'missing-file') {
    diagnostic.message += ' Files outside the workspace are not read until it is trusted.';
  }
  return diagnostic;
}
