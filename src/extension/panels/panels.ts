import type { MessagePort } from 'node:worker_threads';
import * as vscode from 'vscode';
import * as v from 'valibot';
import { type Control, CONTROLS, type KeyLabels } from '../../views/screen-messages';
import type { Host } from '../../host/host';
import { registerCommands } from '../commands';
import { showViews } from '../project/project-detection';
import type { SourceApplier } from './apply-to-source';
import { controlSession } from './controls';
import { askForBreakpoint, copyText, showNotice } from './editor-actions';
import { Games, NO_GAME } from './games';
import { InspectorTabs } from './inspector-tabs';
import { MEMORY_VIEW_ID, MemoryView } from './memory-view';
import { SCREEN_VIEW_TYPE } from './screen-group';
import { ScreenPanel } from './screen-panel';
import { type GameSession, SessionLink } from './session-link';

const MUTED_KEY = 'screen.muted';
const KEYS_SEEN_KEY = 'screen.keysSeen';
/** A build that fails sooner than this does not flash a screen. */
const SLOW_BUILD_MS = 150;

/** What VS Code passes to a command in the context menu of the Variables view. */
const VariableContextSchema = v.object({ variable: v.object({ memoryReference: v.string() }) });
const ContinueRequestSchema = v.object({ command: v.picklist(['continue']) });

/** The screens, the inspectors' tabs and the memory view, the commands that go with them, and which session each one shows. */
export class Panels {
  readonly extensionUri: vscode.Uri;
  readonly games = new Games(() => [...this.screens].find((screen) => screen.panel.active)?.link);
  readonly screens = new Set<ScreenPanel>();
  private readonly memory: MemoryView;
  /** The screens are not among these, so that VS Code restores them with the window. */
  readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly host: Host,
    private readonly context: vscode.ExtensionContext,
    private readonly applier: SourceApplier,
  ) {
    this.extensionUri = context.extensionUri;
    this.memory = new MemoryView(context.extensionUri);
    const inspectors = new InspectorTabs(host, this);
    this.subscriptions = [
      inspectors.register(),
      ...registerCommands({
        showScreen: () => this.showScreen(this.games.current),
        showInspector: (name) => inspectors.show(name),
        showMemory: (target) => this.showMemory(target),
        showVariableInMemory: (target) => this.showMemory(target),
        goToLastWriteOfByte: (byte) => this.memory.goToLastWrite(byte),
        undoApplyToSource: () => applier.undo(),
        addBreakpoint: (given) => askForBreakpoint(given, this.games.isDebugging),
      }),
      ...CONTROLS.map((name) =>
        vscode.commands.registerCommand(`mode4.${name}`, (given) => this.control(name, this.games.current, given)),
      ),
      vscode.window.registerWebviewViewProvider(MEMORY_VIEW_ID, this.memory),
      vscode.window.registerWebviewPanelSerializer(SCREEN_VIEW_TYPE, {
        deserializeWebviewPanel: async (panel) => this.restore(panel),
      }),
      vscode.workspace.onDidChangeConfiguration(
        (change) => change.affectsConfiguration('mode4') && this.sendSettings(),
      ),
      this.games.onDidChange(() => this.gamesChanged()),
      this.games,
      vscode.debug.registerDebugAdapterTrackerFactory('sms', { createDebugAdapterTracker: ({ id }) => this.track(id) }),
    ];
  }

  /** Shows a session, whose feed is at the other end of `port`, until the result is disposed. */
  attach(session: GameSession, port: MessagePort): vscode.Disposable {
    const screen = this.screenOf(session.id);
    const link = new SessionLink(session, screen?.isRomTab ?? false, port);
    link.onMessage((message) => {
      // With several games running, a notice names its game.
      const prefix = this.games.all.length > 1 ? `${link.name}: ` : '';
      if (message.kind === 'notice') showNotice(message.severity, prefix + message.text);
      if (message.kind === 'copy') void copyText(message.text);
    });
    this.games.add(link);
    // A ROM's tab is where the user put it, and takes the focus only as any opened file does.
    if (screen?.isRomTab) screen.show(link);
    else this.showScreen(link);
    return new vscode.Disposable(() => {
      this.screenOf(session.id)?.show(undefined);
      link.dispose();
    });
  }

  /**
   * A new screen's page takes most of a second to load, so it loads during a slow build. The code keeps the focus, and
   * the screen goes again if the build fails.
   */
  async loadScreenDuring<T>(build: Promise<T>, succeeded: (result: T) => boolean): Promise<T> {
    let screen: ScreenPanel | undefined;
    const timer = setTimeout(() => {
      if ([...this.screens].some((other) => !other.isRomTab)) return;
      screen = this.openScreen(true);
      screen.expectGame();
    }, SLOW_BUILD_MS);
    let keep = false;
    try {
      const result = await build;
      keep = succeeded(result);
      return result;
    } finally {
      clearTimeout(timer);
      if (!keep && !screen?.sessionId) screen?.panel.dispose();
    }
  }

  /** Turns a ROM's tab into a screen. */
  adopt(panel: vscode.WebviewPanel, playAgain: () => void): ScreenPanel {
    const screen = new ScreenPanel(this.host, panel, this, playAgain);
    this.screens.add(screen);
    return screen;
  }

  get muted(): boolean {
    return this.context.globalState.get(MUTED_KEY, false);
  }

  get keysSeen(): KeyLabels {
    return this.context.globalState.get(KEYS_SEEN_KEY, {});
  }

  set keysSeen(labels: KeyLabels) {
    void this.context.globalState.update(KEYS_SEEN_KEY, labels);
    this.sendSettings();
  }

  /** When another editor covers the current ROM's tab, a visible game becomes the current one. */
  viewStateChanged(screen: ScreenPanel): void {
    if (screen.panel.active) this.games.choose(screen.link);
    else if (!screen.panel.visible && screen.isRomTab && screen.link === this.games.current)
      this.games.choose([...this.screens].find((other) => other.panel.visible && other.link)?.link);
  }

  /** `argument` comes from a keybinding or another extension, and replaces the quick pick. */
  async control(control: Control, link: SessionLink | undefined, argument?: unknown): Promise<void> {
    if (control === 'configureKeys') {
      await vscode.commands.executeCommand('workbench.action.openSettings', 'mode4.keys');
    } else if (control === 'toggleMute') {
      const stored = this.context.globalState.update(MUTED_KEY, !this.muted);
      this.sendSettings();
      await stored;
    } else if (link) {
      await (control === 'applyToSource'
        ? this.applier.apply(link)
        : controlSession(this.host, link, control, argument));
    } else {
      void vscode.window.showInformationMessage(NO_GAME);
    }
  }

  /** A webview takes about as long to load as a session's worker, so the two start together. */
  private track(sessionId: string): vscode.DebugAdapterTracker {
    if (!this.screenOf(sessionId)) (this.screenOf(undefined) ?? this.openScreen()).reserve(sessionId);
    return {
      onWillReceiveMessage: (message: unknown) => v.is(ContinueRequestSchema, message) && this.continued(sessionId),
      onWillStopSession: () => this.screenOf(sessionId)?.show(undefined),
    };
  }

  private showScreen(link: SessionLink | undefined): void {
    const existing = this.screenOf(link?.session.id) ?? this.screenOf(undefined);
    existing?.focus();
    const screen = existing ?? this.openScreen();
    if (screen.link !== link) screen.show(link);
  }

  private openScreen(preserveFocus = false): ScreenPanel {
    const screen = ScreenPanel.open(this.host, this, preserveFocus);
    this.screens.add(screen);
    return screen;
  }

  /** A screen from before the window was reloaded comes back when its tab is first seen, which may be too late. */
  private restore(panel: vscode.WebviewPanel): void {
    if ([...this.screens].some((screen) => !screen.isRomTab)) panel.dispose();
    else this.screens.add(new ScreenPanel(this.host, panel, this));
  }

  private async showMemory(target: unknown): Promise<void> {
    await showViews();
    this.games.choose(this.games.inDebugView(target));
    if (v.is(VariableContextSchema, target)) return this.memory.reveal(target.variable.memoryReference);
    return this.memory.reveal(typeof target === 'string' ? target : undefined);
  }

  private continued(sessionId: string): void {
    if (vscode.workspace.getConfiguration('mode4').get('screen.focusOnContinue'))
      this.screenOf(sessionId)?.resumePlay();
  }

  private gamesChanged(): void {
    this.memory.show(this.games.current);
    this.sendSettings();
    void vscode.commands.executeCommand('setContext', 'mode4.hasSession', this.games.current !== undefined);
  }

  private sendSettings(): void {
    for (const screen of this.screens) screen.sendSettings();
  }

  /** With no id, finds a screen that no session uses. */
  private screenOf(sessionId: string | undefined): ScreenPanel | undefined {
    return [...this.screens].find((screen) => screen.sessionId === sessionId && (sessionId || !screen.isRomTab));
  }
}
