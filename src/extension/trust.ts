// Restricted Mode. The limits themselves are enforced by the host.
import * as vscode from 'vscode';
import type { Host } from '../host/host';

/** Keeps the limits in step with the workspace. It must come before anything that reads a file or starts a worker. */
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

/** For a command whose whole purpose is to write: says so at the start, with the way out, if it may not. */
export function mayWrite(what: string): boolean {
  if (vscode.workspace.isTrusted) return true;
  void vscode.window
    .showWarningMessage(`Mode 4 cannot write ${what}, as the workspace is not trusted.`, 'Manage Workspace Trust')
    .then((chosen) => chosen && vscode.commands.executeCommand('workbench.trust.manage'));
  return false;
}

/** What lies outside is not even looked at, so to the assembler it is missing. */
export function explainRestriction(diagnostic: vscode.Diagnostic): vscode.Diagnostic {
  if (!vscode.workspace.isTrusted && diagnostic.code === 'missing-file') {
    diagnostic.message += ' Files outside the workspace are not read until it is trusted.';
  }
  return diagnostic;
}
