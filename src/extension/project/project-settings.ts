import * as vscode from 'vscode';
import { UserError } from '../../base/errors';
import type { Host } from '../../host/host';
import { withAsset, type Declaration } from '../../project/assets/declare';
import { withSetting } from '../../project/edit-project-file';
import { PROJECT_FILE } from '../../project/project-file-name';
import { projectFilePlace } from '../../project/project-folders';
import { uriOf } from '../editor-paths';
import { showError } from '../log';
import { searchRootOf } from './programs';
import { registerQuickFix } from '../quick-fix';
import { mayWrite } from '../trust';

const USE_OLD_PRECEDENCE = 'mode4.useOldPrecedence';

/** Edits mode4.json in a visible editor, and creates it if it is missing. */
export async function editProjectFile(
  host: Host,
  path: string,
  change: (text: string) => string,
  textToReveal: string,
  column?: vscode.ViewColumn,
): Promise<void> {
  const uri = uriOf(host, path);
  await vscode.workspace.fs.stat(uri).then(undefined, () => vscode.workspace.fs.writeFile(uri, new Uint8Array()));
  const document = await vscode.workspace.openTextDocument(uri);
  const editor = await vscode.window.showTextDocument(document, column);
  const wasDirty = document.isDirty;
  const apply = (): Thenable<boolean> => {
    const after = change(document.getText());
    return editor.edit((edit) => edit.replace(new vscode.Range(0, 0, document.lineCount, 0), after));
  };
  // VS Code refuses an edit if it has just read a newer text from the disk.
  if (!(await apply()) && !(await apply())) {
    throw new UserError(`${PROJECT_FILE} was not changed, because something else is changing it.`, {
      remedy: 'Try again.',
    });
  }
  const place = document.positionAt(Math.max(0, document.getText().indexOf(textToReveal)));
  editor.selection = new vscode.Selection(place, place);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  if (!wasDirty) await document.save();
}

/** Goes through the editor, so that it can be undone and unsaved changes are kept. */
export function declareAsset(host: Host, declaration: Declaration): Promise<void> {
  const [source] = Object.values(declaration.settings);
  const change = (text: string): string => withAsset(text, declaration);
  return editProjectFile(host, declaration.path, change, JSON.stringify(source), vscode.ViewColumn.Beside);
}

export const projectFileFor = (host: Host, source: string): string =>
  projectFilePlace(host, source, searchRootOf(host, source));

async function useOldPrecedence(host: Host, source: string): Promise<void> {
  if (!mayWrite(PROJECT_FILE)) return;
  const change = (text: string): string => withSetting(text, ['oldPrecedence'], true);
  await editProjectFile(host, projectFileFor(host, source), change, '"oldPrecedence"').catch(showError);
}

function oldPrecedenceFix({ uri }: vscode.TextDocument, diagnostic: vscode.Diagnostic): vscode.CodeAction {
  const title = 'Build this project as WLA-DX 9.12 did';
  const action = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
  action.diagnostics = [diagnostic];
  action.command = { title, command: USE_OLD_PRECEDENCE, arguments: [uri.fsPath] };
  return action;
}

/** Offers the setting that a warning asks for. `created` is called when any program makes a mode4.json. */
export function registerProjectSettings(host: Host, created: () => void): vscode.Disposable[] {
  const watcher = vscode.workspace.createFileSystemWatcher(`**/${PROJECT_FILE}`, false, true, true);
  return [
    watcher,
    watcher.onDidCreate(created),
    vscode.commands.registerCommand(USE_OLD_PRECEDENCE, (source: string) => useOldPrecedence(host, source)),
    registerQuickFix((code) => code === 'shift-precedence', oldPrecedenceFix),
  ];
}
