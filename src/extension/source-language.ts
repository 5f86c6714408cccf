// The manifest gives our language to no file, since other machines' source has the same extensions. It is given here.
import * as vscode from 'vscode';
import type { Host } from '../host/host';
import type { Builds } from './builds';
import { LANGUAGE, markAsOurs, mayBeOurs } from './relevance';
import { isSourcePath } from './source-text';

/** A file that has yet to show what it is for is looked at again after typing has paused this long. */
const TYPING_PAUSE_MS = 300;

/** Only the workspace's own count. One for all of a user's projects was chosen for some other machine. */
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

  async function consider(document: vscode.TextDocument): Promise<void> {
    if (!isUndecided(document)) return;
    // Another extension's file is taken only if we can assemble it.
    const isOurs = await (document.languageId === 'plaintext'
      ? mayBeOurs(host, document)
      : builds.wlaEntryOf(document));
    if (isOurs) markAsOurs();
    if (isOurs && isUndecided(document)) await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
  }

  const considerAll = (): void => vscode.workspace.textDocuments.forEach((document) => void consider(document));
  considerAll();
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(consider),
    // One file may show what the others are for.
    vscode.workspace.onDidSaveTextDocument(({ uri }) =>
      /\.json$/i.test(uri.path) || isSourcePath(uri.path) ? considerAll() : undefined,
    ),
    vscode.window.onDidChangeActiveTextEditor((editor) => editor && consider(editor.document)),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document.languageId !== 'plaintext' || !isUndecided(document)) return;
      clearTimeout(timer);
      timer = setTimeout(() => void consider(document), TYPING_PAUSE_MS);
    }),
    // A change of language closes and opens the document too.
    vscode.workspace.onDidCloseTextDocument(({ uri, isClosed }) => isClosed && firstLanguages.delete(uri.toString())),
    { dispose: () => clearTimeout(timer) },
  );
}
