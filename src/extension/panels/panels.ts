import type { MessagePort } from 'node:worker_threads';
import * as vscode from 'vscode';
import * as is from '../../adapter/views/check-messages';
import { type Control, CONTROLS } from '../../adapter/views/screen-messages';
import { showViews } from '../relevance';
import { controlSession } from './controls';
import { askForBreakpoint, copyText, showNotice } from './editor-actions';
import { MEMORY_VIEW_ID, MemoryView } from './memory-view';
import { SCREEN_VIEW_TYPE } from './screen-group';
import { type ScreenOwner, ScreenPanel } from './screen-panel';
import { SessionLink } from './session-link';

const MUTED_KEY = 'screen.muted';

/** What VS Code passes to a command in the context menu of the Variables view. */
const isVariableContext = is.shape({ variable: is.shape({ memoryReference: is.text }) });
const isContinueRequest = is.shape({ command: is.oneOf(['continue']) });

/** The screens and the memory view, the commands that go with them, and which session each one shows. */
export class Panels implements vscode.Disposable, ScreenOwner {
  readonly extensionUri: vscode.Uri;
  private readonly links = new Set<SessionLink>();
  private readonly screens = new Set<ScreenPanel>();
  private readonly memory: MemoryView;
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly context: vscode.ExtensionContext) {
    this.extensionUri = context.extensionUri;
    this.memory = new MemoryView(context.extensionUri);
    const { registerCommand } = vscode.commands;
    this.subscriptions = [
      registerCommand('mode4.showScreen', () => this.showScreen(this.currentLink())),
      registerCommand('mode4.showMemory', (target?: unknown) => this.showMemory(target)),
      registerCommand('mode4.showVariableInMemory', (target?: unknown) => this.showMemory(target)),
      registerCommand('mode4.goToLastWriteOfByte', (byte?: unknown) => this.memory.goToLastWrite(byte)),
      registerCommand('mode4.addBreakpoint', askForBreakpoint),
      ...CONTROLS.map((control) =>
        registerCommand(`mode4.${control}`, (argument?: unknown) =>
          this.control(control, this.currentLink(), argument),
        ),
      ),
      vscode.window.registerWebviewViewProvider(MEMORY_VIEW_ID, this.memory),
      vscode.window.registerWebviewPanelSerializer(SCREEN_VIEW_TYPE, {
        deserializeWebviewPanel: async (panel) => this.restore(panel),
      }),
      vscode.workspace.onDidChangeConfiguration(
        (change) => change.affectsConfiguration('mode4') && this.sendSettings(),
      ),
      vscode.debug.onDidChangeActiveDebugSession(() => this.sessionsChanged()),
      vscode.debug.registerDebugAdapterTrackerFactory('sms', { createDebugAdapterTracker: ({ id }) => this.track(id) }),
    ];
  }

  /** Shows a session, whose feed is at the other end of `port`, until the result is disposed. */
  attach(sessionId: string, port: MessagePort): vscode.Disposable {
    const link = new SessionLink(sessionId, port);
    link.onMessage((message) => {
      if (message.kind === 'notice') showNotice(message.severity, message.text);
      if (message.kind === 'copy') void copyText(message.text);
    });
    this.links.add(link);
    // A ROM's tab is where the user put it, and takes the focus only as any opened file does.
    const screen = this.screenOf(sessionId);
    if (screen?.isRomTab) screen.show(link);
    else this.showScreen(link);
    this.sessionsChanged();
    return new vscode.Disposable(() => {
      this.links.delete(link);
      this.screenOf(sessionId)?.show(undefined);
      this.sessionsChanged();
      link.dispose();
    });
  }

  /** Makes a screen of a ROM's tab. */
  adopt(panel: vscode.WebviewPanel, playAgain: () => void): ScreenPanel {
    const screen = new ScreenPanel(panel, this, playAgain);
    this.screens.add(screen);
    return screen;
  }

  get muted(): boolean {
    return this.context.globalState.get(MUTED_KEY, false);
  }

  /** `argument` comes from a keybinding or another extension, and stands in for the quick pick. */
  async control(control: Control, link: SessionLink | undefined, argument?: unknown): Promise<void> {
    if (control === 'configureKeys') {
      await vscode.commands.executeCommand('workbench.action.openSettings', 'mode4.keys');
    } else if (control === 'toggleMute') {
      const stored = this.context.globalState.update(MUTED_KEY, !this.muted);
      this.sendSettings();
      await stored;
    } else if (link) {
      await controlSession(link, control, argument);
    } else {
      void vscode.window.showInformationMessage('No game is running. Open an assembly file or a ROM and press F5.');
    }
  }

  closed(screen: ScreenPanel): void {
    this.screens.delete(screen);
  }

  /** The screens stay open, so that VS Code restores them with the window. */
  dispose(): void {
    for (const item of [...this.subscriptions, ...this.links]) item.dispose();
  }

  /** A webview takes about as long to load as a session's worker, so the two start together. */
  private track(sessionId: string): vscode.DebugAdapterTracker {
    if (!this.screenOf(sessionId)) (this.screenOf(undefined) ?? this.openScreen()).reserve(sessionId);
    return {
      onWillReceiveMessage: (message: unknown) => isContinueRequest(message) && this.continued(sessionId),
      onWillStopSession: () => this.screenOf(sessionId)?.show(undefined),
    };
  }

  private showScreen(link: SessionLink | undefined): void {
    const existing = this.screenOf(link?.sessionId) ?? this.screenOf(undefined);
    existing?.focus();
    const screen = existing ?? this.openScreen();
    if (screen.link !== link) screen.show(link);
  }

  private openScreen(): ScreenPanel {
    const screen = ScreenPanel.open(this);
    this.screens.add(screen);
    return screen;
  }

  /** A screen from before the window was reloaded comes back when its tab is first seen, which may be too late. */
  private restore(panel: vscode.WebviewPanel): void {
    if ([...this.screens].some((screen) => !screen.isRomTab)) panel.dispose();
    else this.screens.add(new ScreenPanel(panel, this));
  }

  private async showMemory(target: unknown): Promise<void> {
    await showViews();
    if (isVariableContext(target)) return this.memory.reveal(target.variable.memoryReference);
    return this.memory.reveal(is.text(target) ? target : undefined);
  }

  private continued(sessionId: string): void {
    if (vscode.workspace.getConfiguration('mode4').get('screen.focusOnContinue'))
      this.screenOf(sessionId)?.resumePlay();
  }

  private sessionsChanged(): void {
    this.memory.show(this.debuggedLink());
    void vscode.commands.executeCommand('setContext', 'mode4.hasSession', this.links.size > 0);
  }

  private sendSettings(): void {
    for (const screen of this.screens) screen.sendSettings();
  }

  /** Without a session, a screen that is free for one. */
  private screenOf(sessionId: string | undefined): ScreenPanel | undefined {
    return [...this.screens].find((screen) => screen.sessionId === sessionId && (sessionId || !screen.isRomTab));
  }

  /** The session chosen in the debug views, or else the newest. */
  private debuggedLink(): SessionLink | undefined {
    const links = [...this.links];
    return links.find((link) => link.sessionId === vscode.debug.activeDebugSession?.id) ?? links.at(-1);
  }

  /** The session that a command is meant for. */
  private currentLink(): SessionLink | undefined {
    return [...this.screens].find((screen) => screen.active)?.link ?? this.debuggedLink();
  }
}
