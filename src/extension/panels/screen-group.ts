// The editor group that holds the screen: its own, locked, and wide enough.
import * as vscode from 'vscode';
import { type EditorLayout, shareOf, SIDE_BY_SIDE, widened, type WidthIn } from './editor-layout';

export const SCREEN_VIEW_TYPE = 'mode4.screen';

/** A change of share smaller than this is rounding, not a resize by the user. */
const SHARE_TOLERANCE = 0.01;

function holdsOnlyScreens(group: vscode.TabGroup): boolean {
  const isScreen = ({ input }: vscode.Tab): boolean =>
    input instanceof vscode.TabInputWebview && input.viewType.endsWith(SCREEN_VIEW_TYPE);
  return group.tabs.length > 0 && group.tabs.every(isScreen);
}

/** Where a new screen goes: with the other screens, or else in a group of its own after the code. */
export function columnForScreen(): vscode.ViewColumn {
  const groups = vscode.window.tabGroups.all;
  const shared = groups.find(holdsOnlyScreens);
  if (shared) return shared.viewColumn;
  const lastIsEmpty = groups.at(-1)?.tabs.length === 0;
  if (lastIsEmpty && groups.length === 1) {
    // VS Code would put the screen in the only group, and leave no place on its left for the code.
    void vscode.commands.executeCommand('vscode.setEditorLayout', { orientation: SIDE_BY_SIDE, groups: [{}, {}] });
    return vscode.ViewColumn.Two;
  }
  return lastIsEmpty ? groups.length : groups.length + 1;
}

/** The debugger opens source in the active group unless that is locked, which would cover the screen. */
export function lockIfActive(): boolean {
  if (!holdsOnlyScreens(vscode.window.tabGroups.activeTabGroup)) return false;
  void vscode.commands.executeCommand('workbench.action.lockEditorGroup');
  return true;
}

/** Keeps a screen's group wide enough, until the user sizes it. */
export class GroupSizer {
  private share: number | undefined;
  private work = Promise.resolve();

  widen(viewColumn: vscode.ViewColumn, width: WidthIn): void {
    // A screen that cannot be widened still works.
    this.work = this.work.then(() => this.apply(viewColumn, width)).catch(() => undefined);
  }

  private async apply(viewColumn: vscode.ViewColumn, width: WidthIn): Promise<void> {
    const layout = await vscode.commands.executeCommand<EditorLayout>('vscode.getEditorLayout');
    if (this.share !== undefined && Math.abs(shareOf(layout, viewColumn) - this.share) > SHARE_TOLERANCE) return;
    const wider = widened(layout, viewColumn, width(layout));
    this.share = shareOf(wider ?? layout, viewColumn);
    if (wider) await vscode.commands.executeCommand('vscode.setEditorLayout', wider);
  }
}
