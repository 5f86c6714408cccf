import * as vscode from 'vscode';
import type { Exported, ExportOptions, ExportRequest, ToFeed } from '../../views/feed-messages';
import { attempt, UserError } from '../../base/errors';
import type { Host } from '../../host/host';
import { describeBackup } from '../../host/output/backups';
import type { OutputKind } from '../../host/output/file-kinds';
import { nextCapturePath } from '../../project/captures/capture-paths';
import { escapeMarkup } from '../escape-markup';
import { mayWrite } from '../trust';
import type { SessionLink } from './session-link';

type ExportKind = ExportRequest['what'];

const FILES: Record<ExportKind, { title: string; suffix: string; extension: string; kind: OutputKind }> = {
  screen: { title: 'Screenshot', suffix: '', extension: 'png', kind: 'screenshot' },
  tiles: { title: 'Tiles', suffix: '-tiles', extension: 'png', kind: 'tile sheet' },
  tilemap: { title: 'Tilemap', suffix: '-tilemap', extension: 'png', kind: 'tile sheet' },
  wav: { title: 'Sound', suffix: '', extension: 'wav', kind: 'sound' },
  vgm: { title: 'Sound', suffix: '', extension: 'vgm', kind: 'sound log' },
};

let lastId = 0;

/** Undefined if the session ends first. */
export async function exportWithProgress(
  link: SessionLink,
  title: string,
  location: vscode.ProgressLocation,
  requestWith: (id: number) => ToFeed,
): Promise<Exported | undefined> {
  const id = ++lastId;
  return vscode.window.withProgress({ location, title, cancellable: true }, (progress, token) => {
    let shown = 0;
    token.onCancellationRequested(() => link.send({ kind: 'cancelExport', id }));
    return link.request(requestWith(id), (message) => {
      if (message.kind === 'exporting' && message.id === id) {
        progress.report({ increment: (message.share - shown) * 100 });
        shown = message.share;
      }
      return message.kind === 'exported' && message.id === id ? message : undefined;
    });
  });
}

/** Writes `game-1.png`, `game-2.png` and so on in the captures folder, so that play is not interrupted by a dialog. */
export async function exportFile(
  host: Host,
  link: SessionLink,
  what: ExportKind,
  options: ExportOptions,
): Promise<void> {
  const { title, suffix, extension } = FILES[what];
  if (!mayWrite(`the ${title.toLowerCase()}`)) return;
  const location = extension === 'png' ? vscode.ProgressLocation.Window : vscode.ProgressLocation.Notification;
  const exported = await exportWithProgress(link, `Exporting the ${title.toLowerCase()}`, location, (id) => ({
    ...options,
    kind: 'export',
    id,
    what,
  }));
  if (!exported?.data) return;
  void saveAs(host, what, exported.data, nextCapturePath(host.files, exported.romPath, extension, suffix));
}

async function saveAs(host: Host, what: ExportKind, data: Uint8Array, file: string): Promise<void> {
  const { title, kind } = FILES[what];
  const uri = vscode.Uri.file(file);
  const backups = attempt(() => host.outputs.write([{ kind, path: file, data }], []));
  if (backups instanceof UserError) {
    const message = escapeMarkup(backups.diagnostic.message);
    if (!(await vscode.window.showWarningMessage(message, 'Save Elsewhere...'))) return;
    const chosen = await vscode.window.showSaveDialog({ defaultUri: uri });
    return chosen && saveAs(host, what, data, chosen.fsPath);
  }
  await showSaved(title, file, backups.map(describeBackup));
}

export async function showSaved(title: string, file: string, notes: string[] = []): Promise<void> {
  const uri = vscode.Uri.file(file);
  const message = escapeMarkup([`${title} saved as ${vscode.workspace.asRelativePath(uri)}.`, ...notes].join(' '));
  if (await vscode.window.showInformationMessage(message, 'Open')) {
    await vscode.commands.executeCommand(file.endsWith('.vgm') ? 'revealInExplorer' : 'vscode.open', uri);
  }
}
