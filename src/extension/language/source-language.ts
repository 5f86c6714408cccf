// Assigns our language to files. package.json cannot, because source for other machines has the same extensions.
import * as vscode from 'vscode';
import type { Host } from '../../host/host';
import type { Builds } from '../project/builds';
import { LANGUAGE, markSegaProjectFound, isSegaDocument } from '../project/project-detection';
import { isSourcePath } from '../source-text';

/** An unrecognised file is checked again after typing has paused this long. */
const TYPING_PAUSE_MS = 300;

/** Only workspace associations count. One in the user's settings was probably chosen for another machine. */
function hasAssociation(document: vscode.TextDocument): boolean {
  const setting = vscode.workspace.getConfiguration('files', document).inspect<object>('associations');
  return Object.keys(setting?.workspaceValue ?? {}).some((glob) => {
    const pattern = glob.includes('/') ? glob : `**/${glob}`;
    return vscode.languages.match({ pattern }, document) > 0;
  });
}

/**
 * Switches a Sega project's source to our language, unless the user has chosen one for it. `usable` has the other
 * extensions' languages that we serve and can set breakpoints in, so a file in one of those keeps it.
 */
export function assignLanguage(host: Host, usable: string[], builds: Builds): vscode.Disposable {
  /** The language that each open file began with, or undefined once that has been changed by anyone. */
  const firstLanguages = new Map<string, string | undefined>();
  let timer: NodeJS.Timeout | undefined;

  function isUndecided(document: vscode.TextDocument): boolean {
    const { uri, languageId } = document;
    if (document.isClosed || document.isUntitled || !isSourcePath(uri.fsPath)) return false;
    const key = uri.toString();
    const isFirst = !firstLanguages.has(key) || firstLanguages.get(key) === languageId;
    firstLanguages.set(key, isFirst ? languageId : undefined);
    return isFirst && !usable.includes(languageId) && !hasAssociation(document);
  }

  async function assignIfSega(document: vscode.TextDocument): Promise<void> {
    if (!isUndecided(document)) return;
    // Another extension's file is taken only if we can assemble it.
    const isSega = await (document.languageId === 'plaintext'
      ? isSegaDocument(host, document)
      : builds.wlaEntryOf(document));
    if (isSega) markSegaProjectFound();
    if (isSega && isUndecided(document)) await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
  }

  const assignAll = (): void => vscode.workspace.textDocuments.forEach((document) => void assignIfSega(document));
  assignAll();
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(assignIfSega),
    // One file may show what the others are for.
    vscode.workspace.onDidSaveTextDocument(({ uri }) =>
      /\.json$/i.test(uri.path) || isSourcePath(uri.path) ? assignAll() : undefined,
    ),
    vscode.workspace.onDidChangeWorkspaceFolders(assignAll),
    vscode.window.onDidChangeActiveTextEditor((editor) => editor && assignIfSega(editor.document)),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document.languageId !== 'plaintext' || !isUndecided(document)) return;
      clearTimeout(timer);
      timer = setTimeout(() => void assignIfSega(document), TYPING_PAUSE_MS);
    }),
    // A change of language closes and opens the document too.
    vscode.workspace.onDidCloseTextDocument(({ uri, isClosed }) => isClosed && firstLanguages.delete(uri.toString())),
    { dispose: () => clearTimeout(timer) },
  );
}
