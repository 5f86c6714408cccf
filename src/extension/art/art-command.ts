import * as vscode from 'vscode';
import { FileMap } from '../../host/file-map';
import type { Host } from '../../host/host';
import { ArtPanel } from './art-panel';

async function choosePicture(): Promise<vscode.Uri | undefined> {
  const active = (vscode.window.tabGroups.activeTabGroup.activeTab?.input as { uri?: vscode.Uri } | undefined)?.uri;
  if (active && /\.(png|bmp|ase|aseprite)$/i.test(active.path)) return active;
  const chosen = await vscode.window.showOpenDialog({
    title: 'Convert a Picture to Tiles',
    filters: { Pictures: ['png', 'bmp', 'aseprite', 'ase'] },
    defaultUri: vscode.workspace.workspaceFolders?.[0].uri,
  });
  return chosen?.[0];
}

export function registerArtCommand(host: Host, context: vscode.ExtensionContext): vscode.Disposable {
  const open = new FileMap<ArtPanel>([], host.files.keyOf);
  const command = vscode.commands.registerCommand('mode4.convertPicture', async (given?: unknown) => {
    const picture = given instanceof vscode.Uri ? given : await choosePicture();
    if (!picture) return;
    const existing = open.get(picture.fsPath);
    if (existing) return existing.panel.reveal();
    const created = new ArtPanel(host, context, picture);
    open.set(picture.fsPath, created);
    created.panel.onDidDispose(() => open.delete(picture.fsPath));
  });
  return vscode.Disposable.from(command, { dispose: () => [...open.values()].forEach(({ panel }) => panel.dispose()) });
}
