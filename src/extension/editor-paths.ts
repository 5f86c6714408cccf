import * as vscode from 'vscode';
import { FileSet } from '../host/file-map';
import type { Host } from '../host/host';
import { Spellings } from '../host/spellings';

const pathsOf = (items: readonly { uri: vscode.Uri }[]): string[] =>
  items.flatMap(({ uri }) => (uri.scheme === 'file' ? uri.fsPath : []));

/** By host, with the editor's paths that it was made from. Making one reads the disk for each open file. */
const caches = new WeakMap<Host, { paths: string; spellings: Spellings }>();

/**
 * The editor's URI for a path from a build: that of its open document, or else one inside its
 * workspace folder. Any other URI of the same file would open a second tab.
 */
export function uriOf(host: Host, path: string): vscode.Uri {
  const uri = vscode.Uri.file(path);
  const [roots, open] = [pathsOf(vscode.workspace.workspaceFolders ?? []), pathsOf(vscode.workspace.textDocuments)];
  if (open.includes(uri.fsPath)) return uri;
  const paths = JSON.stringify([roots, open]);
  let cache = caches.get(host);
  if (cache?.paths !== paths) {
    caches.set(host, (cache = { paths, spellings: new Spellings(host) }));
    for (const root of roots) cache.spellings.addRoot(root);
    for (const file of open) cache.spellings.addFile(file);
  }
  return vscode.Uri.file(cache.spellings.of(uri.fsPath));
}

/** The files that have unsaved changes. */
export const editedFiles = (host: Host): FileSet =>
  new FileSet(pathsOf(vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)), host.files.keyOf);
