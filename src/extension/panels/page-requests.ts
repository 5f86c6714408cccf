import * as vscode from 'vscode';
import type { Host } from '../../host/host';
import type { InspectorPage } from '../../views/inspector-hub';
import type { FromScreen } from '../../views/screen-messages';
import { breakOnWrite, openAsset, openSource } from './editor-actions';
import type { Panels } from './panels';
import type { SessionLink } from './session-link';

interface Sender {
  page: InspectorPage & { panel: vscode.WebviewPanel };
  link: SessionLink | undefined;
}

/** Carries out what a screen and an inspector's tab can both ask for. */
export function handlePageRequest(host: Host, owner: Panels, { page, link }: Sender, message: FromScreen): void {
  /** The views name lines of the running build, which the user may have edited since. */
  async function openBuiltLine(path: string, line: number): Promise<void> {
    const shown = await link?.session.call('shownLine', path, line).catch(() => undefined);
    await openSource(host, path, shown ?? line, page.panel.viewColumn);
  }

  switch (message.kind) {
    case 'ready':
    case 'needsWidth':
      return;
    case 'play':
      return void vscode.commands.executeCommand('mode4.debug');
    case 'clicked':
      return owner.games.choose(link);
    case 'keysSeen':
      owner.keysSeen = message.labels;
      return;
    case 'control':
      owner.games.choose(link);
      return void owner.control(message.control, link, message.options);
    case 'openTab':
      owner.games.choose(link);
      return void vscode.commands.executeCommand('mode4.showInspector', message.inspector);
    case 'openSource':
      return void openBuiltLine(message.file, message.line);
    case 'openAsset':
      return void openAsset(host, message.file, page.panel.viewColumn);
    case 'breakOnWrite':
      return breakOnWrite(message.ranges);
    default:
      return link?.inspectors.fromPage(page, message);
  }
}
