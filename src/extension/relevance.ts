// Keeps Mode 4 out of projects that are for something else. Nothing here starts a worker.
import * as vscode from 'vscode';
import type { Host } from '../host/host';
import { Evidence, evidenceOfFile, isSegaSource, speaksForSega } from '../project/detect/sega-project';

export const LANGUAGE = 'wla-z80';
const FILES_SAMPLED = 40;

let settle = (): void => {};
/** Settles once this window is known to hold a Sega project. */
export const windowIsOurs = new Promise<void>((resolve) => (settle = resolve));
export const markAsOurs = (): void => settle();

/** The Memory tab and our tests stay out of a window until it has had to do with this console. */
export function showViews(): Thenable<unknown> {
  markAsOurs();
  return vscode.commands.executeCommand('setContext', 'mode4.active', true);
}

/** Whether a workspace folder has a ROM, a mode4.json or source for a Sega console. */
export async function holdsOurFiles(host: Host, folder: vscode.WorkspaceFolder): Promise<boolean> {
  const find = (names: string, limit: number): Thenable<vscode.Uri[]> =>
    vscode.workspace.findFiles(new vscode.RelativePattern(folder, `**/${names}`), '**/node_modules', limit);
  const decisive = await find('{mode4.json,*.sms,*.gg,*.sg,*.SMS,*.GG,*.SG}', 1);
  const files = decisive.length > 0 ? decisive : await find('*.{asm,s,z80,wla,ASM,S,Z80}', FILES_SAMPLED);
  const isOurs = speaksForSega(Math.min(Evidence.None, ...files.map(({ fsPath }) => evidenceOfFile(host, fsPath))));
  if (isOurs) markAsOurs();
  return isOurs;
}

/** Undefined if neither the file nor those near it tell. */
function judge(host: Host, document: vscode.TextDocument): boolean | undefined {
  const path = document.uri.fsPath;
  const root = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path))?.uri.fsPath;
  return isSegaSource(host, path, document.getText(), root);
}

/** A file has our language only if the user or `assignLanguage` chose it. Any other is judged by its project. */
export async function mayBeOurs(host: Host, document: vscode.TextDocument): Promise<boolean> {
  if (document.languageId === LANGUAGE) return true;
  const folder = vscode.workspace.getWorkspaceFolder(document.uri);
  return judge(host, document) ?? (!!folder && holdsOurFiles(host, folder));
}
