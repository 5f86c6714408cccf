import * as vscode from 'vscode';
import * as v from 'valibot';
import { InspectorUpdateSchema } from '../../views/inspector-messages';
import { type FromScreen, FromScreenSchema, ScreenUpdateSchema, type ToScreen } from '../../views/screen-messages';
import { SAMPLE_RATE } from '../../core/config';
import type { Host } from '../../host/host';
import { handlePageRequest } from './page-requests';
import type { Panels } from './panels';
import { keyBindings, type KeySetting } from './key-settings';
import { columnForScreen, GroupSizer, isScreenGroupActive, lockScreenGroup, SCREEN_VIEW_TYPE } from './screen-group';
import type { SessionLink } from './session-link';
import { loadPage } from './webview-page';

const TITLE = 'Screen';
/** A game that stops again sooner than this leaves the focus in the code. The screen and the stop would race for it. */
const PICTURES_BEFORE_FOCUS = 4;

/** One screen. It outlives the session that it shows, and waits for the next. */
export class ScreenPanel {
  private readonly subscriptions: vscode.Disposable[];
  private readonly sizer = new GroupSizer();
  /** The session that it shows. Set by `show`. */
  link: SessionLink | undefined;
  /** The id of the session that has or is about to have this screen. */
  sessionId: string | undefined;
  private feedSubscription: vscode.Disposable | undefined;
  private reason: string | undefined;
  private isExpecting = false;
  private ready = false;
  private closed = false;
  private wantsLock = false;
  private wantsWidth = false;
  /** The screen has the focus, or lost it only because a stop opened the code. */
  private playing = false;
  /** Counts down after a Continue. */
  private picturesUntilFocus = 0;

  static open(host: Host, owner: Panels, preserveFocus = false): ScreenPanel {
    // Kept alive while hidden, so that the sound goes on and the picture is back at once.
    const options = { retainContextWhenHidden: true };
    const panel = vscode.window.createWebviewPanel(
      SCREEN_VIEW_TYPE,
      TITLE,
      { viewColumn: columnForScreen(), preserveFocus },
      options,
    );
    const screen = new ScreenPanel(host, panel, owner);
    screen.wantsLock = screen.wantsWidth = screen.playing = true;
    return screen;
  }

  /** `playAgain` makes it a ROM's own tab, which keeps its name and place, and shows no other game. */
  constructor(
    private readonly host: Host,
    readonly panel: vscode.WebviewPanel,
    private readonly owner: Panels,
    private readonly playAgain?: () => void,
  ) {
    this.updateTitle();
    this.subscriptions = [
      panel.webview.onDidReceiveMessage(
        (message: unknown) => v.is(FromScreenSchema, message) && this.onMessage(message),
      ),
      panel.onDidChangeViewState(() => this.onViewState()),
      vscode.window.tabGroups.onDidChangeTabs(() => this.arrangeGroup()),
      vscode.window.tabGroups.onDidChangeTabGroups(() => this.arrangeGroup()),
      panel.onDidDispose(() => this.onClosed()),
    ];
    loadPage(panel.webview, owner.extensionUri, 'screen');
  }

  get isRomTab(): boolean {
    return this.playAgain !== undefined;
  }

  /** Says that a game is on its way, before it has a session. */
  expectGame(): void {
    this.isExpecting = true;
    this.sendSession();
  }

  /** Waits for a session that is starting. */
  reserve(sessionId: string): void {
    this.sessionId = sessionId;
    this.isExpecting = false;
    this.reason = undefined;
    this.sendSession();
  }

  /** Shows this session from now on, or none. */
  show(link: SessionLink | undefined): void {
    this.release();
    this.isExpecting = false;
    this.sessionId = link?.session.id;
    this.link = link;
    this.feedSubscription = link?.onMessage((message) => {
      if (message.kind === 'status') this.updateTitle();
      if (message.kind === 'status' && !message.status.running) this.picturesUntilFocus = 0;
      if (message.kind === 'output' && message.picture) this.countPicture();
      if (v.is(ScreenUpdateSchema, message) || v.is(InspectorUpdateSchema, message)) this.post(message);
    });
    this.updateTitle();
    this.sendSession();
  }

  /** Shows why there is no game. */
  explain(reason: string | undefined): void {
    this.reason = reason;
    if (!this.closed) this.show(undefined);
  }

  focus(): void {
    this.wantsLock = !this.isRomTab;
    this.playing = true;
    // One that was opened a moment ago may not be in its group yet.
    this.panel.reveal(this.isExpecting ? this.panel.viewColumn : undefined);
    this.arrangeGroup();
  }

  /** Returns the focus to the game once it runs on, if a stop moved it to the code. */
  resumePlay(): void {
    this.picturesUntilFocus = PICTURES_BEFORE_FOCUS;
  }

  private countPicture(): void {
    if (this.picturesUntilFocus === 0 || --this.picturesUntilFocus > 0) return;
    if (this.playing && this.panel.visible && !this.panel.active) this.panel.reveal();
  }

  sendSettings(): void {
    const settings = vscode.workspace.getConfiguration('mode4');
    const defaultKeys = settings.inspect<KeySetting>('keys')?.defaultValue ?? {};
    const percent = Number(settings.get('screen.volume'));
    // Of several games, a hidden one is heard only while it is the current one.
    const inBackground = !this.panel.visible && this.link !== undefined && this.link !== this.owner.games.current;
    this.post({
      kind: 'settings',
      keys: keyBindings(settings.get<KeySetting>('keys', {}), defaultKeys),
      volume: Number.isFinite(percent) ? Math.min(1, Math.max(0, percent / 100)) : 1,
      keysSeen: this.owner.keysSeen,
      muted: this.owner.muted || inBackground,
      visible: this.panel.visible,
    });
  }

  private onMessage(message: FromScreen): void {
    switch (message.kind) {
      case 'ready':
        // Also after a reload, as when the panel moves to another window.
        this.ready = true;
        this.forgetPage();
        this.sendSettings();
        return this.sendSession();
      case 'needsWidth':
        if (this.panel.viewColumn !== undefined && !this.isRomTab) this.sizer.fit(this.panel.viewColumn, message.width);
        return;
      default:
        if (message.kind === 'play' && this.playAgain) return this.playAgain();
        return handlePageRequest(this.host, this.owner, { page: this, link: this.link }, message);
    }
  }

  private onViewState(): void {
    if (this.panel.active) this.playing = true;
    else if (this.link?.status?.running) this.playing = false;
    this.arrangeGroup();
    this.owner.viewStateChanged(this);
    this.sendSettings();
  }

  private onClosed(): void {
    this.closed = true;
    this.release();
    for (const subscription of this.subscriptions) subscription.dispose();
    this.owner.screens.delete(this);
  }

  /** A panel's group is known only some time after it was opened or revealed. */
  private arrangeGroup(): void {
    if (this.wantsLock && isScreenGroupActive()) {
      this.wantsLock = false;
      void lockScreenGroup(() => this.closed);
    }
    if (this.wantsWidth && !this.wantsLock && this.panel.viewColumn !== undefined) {
      this.wantsWidth = false;
      this.sizer.giveDefaultWidth(this.panel.viewColumn);
    }
  }

  private sendSession(): void {
    const idle = { starting: this.isExpecting || this.sessionId !== undefined, reason: this.reason };
    this.post(this.link ? { kind: 'attached', sampleRate: SAMPLE_RATE } : { kind: 'detached', ...idle });
    if (this.link?.status) this.post({ kind: 'status', status: this.link.status });
  }

  private updateTitle(): void {
    if (this.isRomTab) return;
    const name = this.link?.status && this.link.name;
    this.panel.title = name === undefined ? TITLE : `${TITLE}: ${name}`;
  }

  private release(): void {
    this.feedSubscription?.dispose();
    this.forgetPage();
    this.link = undefined;
  }

  private forgetPage(): void {
    this.link?.send({ kind: 'forgetScreen' });
    this.link?.inspectors.leave(this);
  }

  post(message: ToScreen): void {
    if (this.ready) void this.panel.webview.postMessage(message);
  }
}
