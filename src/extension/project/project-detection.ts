// Detects Sega projects, so that Mode 4 stays out of other ones. Nothing here starts a worker.
import * as vscode from 'vscode';
import type { Host } from '../../host/host';
import { Evidence, evidenceOfFile, isSegaSource, suggestsSega } from '../../project/detect/sega-project';

export const LANGUAGE = 'wla-z80';
const FILES_SAMPLED = 40;

/** The languages in which package.json allows breakpoints. */
export const sourceLanguages = ({ extension }: vscode.ExtensionContext): string[] =>
  extension.packageJSON.contributes.breakpoints.map(({ language }: { language: string }) => language);

let resolveFound = (): void => {};
/** Resolves once this window is known to hold a Sega project. */
export const segaProjectFound = new Promise<void>((resolve) => (resolveFound = resolve));
export const markSegaProjectFound = (): void => resolveFound();

/** The Memory tab and the tests are hidden until the window has used Mode 4. */
export function showViews(): Thenable<unknown> {
  markSegaProjectFound();
  return vscode.commands.executeCommand('setContext', 'mode4.active', true);
}

/** Whether a workspace folder has a ROM, a mode4.json, or source or a build script for a Sega console. */
export async function hasSegaFiles(host: Host, folder: vscode.WorkspaceFolder): Promise<boolean> {
  const find = (names: string, limit: number): Thenable<vscode.Uri[]> =>
    vscode.workspace.findFiles(new vscode.RelativePattern(folder, `**/${names}`), '**/node_modules', limit);
  const projectFiles = await find('{mode4.json,*.sms,*.gg,*.sg,*.SMS,*.GG,*.SG}', 1);
  const files = projectFiles.length > 0 ? projectFiles : await find('*.{asm,s,z80,wla,ASM,S,Z80}', FILES_SAMPLED);
  const evidenceOf = ({ fsPath }: vscode.Uri): Evidence => evidenceOfFile(host, fsPath);
  // A project in C has only its script to show what it is for.
  const hasKitScript = async (): Promise<boolean> =>
    (await find('{[Mm]akefile,*.mk,*.bat,*.BAT,*.cmd,*.sh}', FILES_SAMPLED)).some(
      (uri) => evidenceOf(uri) === Evidence.Sega,
    );
  const isSega = suggestsSega(Math.min(Evidence.None, ...files.map(evidenceOf))) || (await hasKitScript());
  if (isSega) markSegaProjectFound();
  return isSega;
}

/** Undefined if neither the file nor the files near it show which machine it is for. */
function detectFromFile(host: Host, document: vscode.TextDocument): boolean | undefined {
  const path = document.uri.fsPath;
  const root = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path))?.uri.fsPath;
  return isSegaSource(host, path, document.getText(), root);
}

/** A file has our language only if the user or `assignLanguage` chose it. For any other file, its project decides. */
export async function isSegaDocument(host: Host, document: vscode.TextDocument): Promise<boolean> {
  if (document.languageId === LANGUAGE) return true;
  const folder = vscode.workspace.getWorkspaceFolder(document.uri);
  return detectFromFile(host, document) ?? (!!folder && hasSegaFiles(host, folder));
}
