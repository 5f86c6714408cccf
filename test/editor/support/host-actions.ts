// Functions that `Editor` runs in the extension host.
import type * as api from 'vscode';
import type { HostAction } from './driver';

/** Opens a file in the first group as the Explorer would, or moves the cursor of the active editor to a line. */
export const showFile: HostAction<{ path?: string; line?: number }, void> = async (vscode, { path, line }) => {
  if (path !== undefined) {
    await vscode.commands.executeCommand('vscode.open', vscode.Uri.file(path), { viewColumn: 1, preview: false });
    return;
  }
  const { document, viewColumn } = vscode.window.activeTextEditor!;
  const selection = new vscode.Range(line! - 1, 0, line! - 1, 0);
  await vscode.window.showTextDocument(document, { viewColumn, selection, preview: false });
};

/** Undoes what a test has done to the window, once its sessions have ended. */
export const clearWindow = async ({ commands, window, workspace }: typeof api) => {
  for (const document of workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await window.showTextDocument(document);
    await commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  }
  for (const id of [
    'workbench.action.closeQuickOpen',
    'testing.stopContinuousRun',
    'testing.cancelRun',
    'testing.coverage.close',
    'testing.clearTestResults',
    'workbench.debug.viewlet.action.removeAllBreakpoints',
    'workbench.debug.viewlet.action.removeAllWatchExpressions',
    'workbench.action.closeAllGroups',
    'workbench.action.closePanel',
    'workbench.view.explorer',
    'workbench.files.action.collapseExplorerFolders',
    'notifications.clearAll',
  ]) {
    await commands.executeCommand(id);
  }
};

/** VS Code keeps a document for some minutes after its editor has closed. This gives each the text that is on disk. */
export const reloadDocuments = async ({ commands, window, workspace }: typeof api) => {
  for (const document of workspace.textDocuments.filter(({ uri }) => uri.scheme === 'file')) {
    const bytes = await workspace.fs.readFile(document.uri).then(undefined, () => undefined);
    if (!bytes || Buffer.from(document.getText()).equals(bytes)) continue;
    await window.showTextDocument(document);
    await commands.executeCommand('workbench.action.files.revert');
    await commands.executeCommand('workbench.action.closeActiveEditor');
  }
  await commands.executeCommand('workbench.files.action.refreshFilesExplorer');
};

export const launchConfigurations = ({ workspace }: typeof api) =>
  workspace.getConfiguration('launch', workspace.workspaceFolders![0]).get('configurations', []);
