// The editor group that holds the screen: its own, locked, and wide enough.
import * as vscode from 'vscode';
import { defaultWidth, type EditorLayout, resized, shareOf, SIDE_BY_SIDE, totalWidth } from './editor-layout';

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

export const isScreenGroupActive = (): boolean => holdsOnlyScreens(vscode.window.tabGroups.activeTabGroup);

/** The debugger opens source in the active group unless that is locked, which would cover the screen. */
export async function lockScreenGroup(isScreenClosed: () => boolean): Promise<void> {
  await vscode.commands.executeCommand('workbench.action.lockEditorGroup');
  // The command takes whichever group is active when it arrives. If the screen closed meanwhile, that was the code's.
  if (isScreenClosed() && !isScreenGroupActive())
    await vscode.commands.executeCommand('workbench.action.unlockEditorGroup');
}

/** Widens a screen's group as far as its page needs, and gives the room back afterwards, until the user sizes it. */
export class GroupSizer {
  private shares: { first: number; last: number } | undefined;
  private isNew = false;
  private needed = 0;
  private work = Promise.resolve();

  /** For a group that was made for the screen. One that was restored with the window has the user's size. */
  giveDefaultWidth(viewColumn: vscode.ViewColumn): void {
    this.isNew = true;
    this.fit(viewColumn, this.needed);
  }

  fit(viewColumn: vscode.ViewColumn, needed: number): void {
    this.needed = needed;
    // A screen that cannot be sized still works.
    this.work = this.work.then(() => this.apply(viewColumn)).catch(() => undefined);
  }

  private async apply(viewColumn: vscode.ViewColumn): Promise<void> {
    const layout = await vscode.commands.executeCommand<EditorLayout>('vscode.getEditorLayout');
    const share = shareOf(layout, viewColumn);
    const { first, last } = this.shares ?? { first: share, last: share };
    if (Math.abs(share - last) > SHARE_TOLERANCE) return;
    const least = Math.round(first * totalWidth(layout));
    const widths = [least, this.needed, this.isNew ? defaultWidth(layout) : 0].filter((width) => width >= least);
    const next = resized(layout, viewColumn, widths);
    this.shares = { first, last: shareOf(next ?? layout, viewColumn) };
    if (next) await vscode.commands.executeCommand('vscode.setEditorLayout', next);
  }
}
