// Keeps Mode 4 out of projects that are for something else. Nothing here starts a worker.
import { dirname, extname } from 'node:path';
import * as vscode from 'vscode';
import { readStart } from '../project/files/read-file';
import { decodeText } from '../project/files/text';
import { processorOf, SAMPLE_SIZE } from './processor';

const FILES_SAMPLED = 40;

/** The Memory tab stays out of a window until it has had to do with this console. */
export const showViews = (): Thenable<unknown> => vscode.commands.executeCommand('setContext', 'mode4.active', true);

/** Whether a workspace folder, or the top of any other, has a ROM, a mode4.json or Z80 source. */
export async function holdsOurFiles(folder: vscode.WorkspaceFolder | string): Promise<boolean> {
  const depth = typeof folder === 'string' ? '' : '**/';
  const find = (names: string, limit: number): Thenable<vscode.Uri[]> =>
    vscode.workspace.findFiles(new vscode.RelativePattern(folder, depth + names), '**/node_modules', limit);
  const isZ80 = ({ fsPath }: vscode.Uri): boolean => {
    const start = readStart(fsPath, SAMPLE_SIZE);
    return typeof start !== 'string' && processorOf(decodeText(start)) === 'z80';
  };
  return (
    (await find('*.{asm,s,z80,wla,ASM,S,Z80}', FILES_SAMPLED)).some(isZ80) ||
    (await find('{mode4.json,*.sms,*.gg,*.sg,*.SMS,*.GG,*.SG}', 1)).length > 0
  );
}

/** A file that says nothing of its processor is judged by the company that it keeps. */
export async function mayBeOurs(document: vscode.TextDocument): Promise<boolean> {
  const processor = processorOf(document.getText());
  if (processor !== 'unknown') return processor === 'z80';
  return holdsOurFiles(vscode.workspace.getWorkspaceFolder(document.uri) ?? dirname(document.uri.fsPath));
}

/** The language that a file would have without Mode 4. */
function otherLanguageOf(path: string): string {
  const languages: { id: string; extensions?: string[] }[] = vscode.extensions.all.flatMap(
    ({ packageJSON }) => packageJSON.contributes?.languages ?? [],
  );
  const ending = extname(path).toLowerCase();
  const claims = languages.filter(({ extensions }) => extensions?.some((each) => each.toLowerCase() === ending));
  return claims.findLast(({ id }) => id !== 'wla-z80')?.id ?? 'plaintext';
}

/**
 * A language is given by the extension alone, so ours gets source for every processor. Such a file is handed back
 * as it opens, and only then, so that the user can still choose ours.
 */
export function releaseOtherSource(): vscode.Disposable {
  const seen = new Set<string>();
  const consider = (document: vscode.TextDocument): void => {
    if (seen.has(document.uri.toString())) return;
    seen.add(document.uri.toString());
    if (document.languageId !== 'wla-z80' || document.isUntitled || processorOf(document.getText()) !== 'other') return;
    const associations = vscode.workspace.getConfiguration('files', document).get('associations', {});
    if (Object.values(associations).includes('wla-z80')) return;
    void vscode.languages.setTextDocumentLanguage(document, otherLanguageOf(document.uri.fsPath));
  };
  vscode.workspace.textDocuments.forEach(consider);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(consider),
    // A change of language closes and opens the document too.
    vscode.workspace.onDidCloseTextDocument((document) => document.isClosed && seen.delete(document.uri.toString())),
  );
}
