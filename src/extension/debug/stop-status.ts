import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { escapeMarkup } from '../escape-markup';

type Stop = Dap.StoppedEvent['body'];

/** Before VS Code's own items of the debugger, as a narrow status bar hides its last items. */
const PRIORITY = 1000;

/** The heading of the Call Stack view has room for about 20 letters. */
export function withShortDescription(stop: Stop): Stop {
  const cause = stop.reason.replace(/.* /, '');
  return { ...stop, description: cause === 'pause' || cause === 'goto' ? 'Paused' : `Paused on ${cause}` };
}

/** Shows in the status bar why the active session has stopped, and the cycles since its last stop. */
export class StopStatus implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left, PRIORITY);
  private readonly subscription = vscode.debug.onDidChangeActiveDebugSession(() => this.show(this.stop));
  private stop?: Stop;

  constructor(private readonly session: vscode.DebugSession) {
    this.item.name = 'Mode 4: Stop';
    this.item.command = 'workbench.debug.action.focusCallStackView';
  }

  /** Without a stop, the program runs. */
  show(stop: Stop | undefined): void {
    const { item } = this;
    this.stop = stop;
    if (!stop?.description || vscode.debug.activeDebugSession?.id !== this.session.id) return item.hide();
    item.text = `$(debug-pause) ${escapeMarkup(stop.description)}`;
    item.tooltip = [stop.description, stop.text].filter((part) => part).join('\n');
    item.accessibilityInformation = { label: stop.description };
    item.show();
  }

  dispose(): void {
    this.subscription.dispose();
    this.item.dispose();
  }
}
