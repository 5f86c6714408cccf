// The questions and messages of the Export as Web Page command. The build worker writes the page.
import * as vscode from 'vscode';
import { fullText } from '../../base/diagnostic';
import { escapeMarkup } from '../escape-markup';
import { showWarning } from '../log';
import type { BuildReport } from '../workers/build-worker';

const FORMS = [
  { extension: 'html', label: 'HTML File', detail: 'One file, to open in a browser or put on any web site' },
  { extension: 'zip', label: 'Zip for itch.io', detail: 'The same page as index.html, ready to upload' },
] as const;

/** A caller that gives the extension is asked nothing. */
export async function askForPageForm(given: unknown): Promise<'html' | 'zip' | undefined> {
  const options = { title: 'Export as Web Page', placeHolder: 'Select what to write' };
  const form =
    FORMS.find(({ extension }) => extension === given) ?? (await vscode.window.showQuickPick(FORMS, options));
  return form?.extension;
}

export async function showExportedPage({ page, diagnostics }: BuildReport): Promise<void> {
  if (!page) return;
  // These are notifications too, because the next build clears Problems.
  for (const each of diagnostics) if (/^(page-|kept-copy$)/.test(each.code)) showWarning(fullText(each));
  const uri = vscode.Uri.file(page);
  // The user's browser cannot open a file of a remote machine.
  const canOpen = page.endsWith('.html') && !vscode.env.remoteName;
  const actions = [...(canOpen ? ['Open in Browser'] : []), 'Reveal'];
  const message = escapeMarkup(`Exported ${vscode.workspace.asRelativePath(uri)}.`);
  const action = await vscode.window.showInformationMessage(message, ...actions);
  if (action === 'Reveal') await vscode.commands.executeCommand('revealInExplorer', uri);
  else if (action) await vscode.env.openExternal(uri);
}
