import * as vscode from 'vscode';
import * as v from 'valibot';
import { assertNever } from '../../base/errors';
import type { Profile } from '../../debugger/profile/profile-messages';
import type { Host } from '../../host/host';
import { asText } from '../as-text';
import { fileToWrite, offerToOpen } from '../debug-commands';
import { openSource } from '../panels/editor-actions';
import { type Games, NO_GAME } from '../panels/games';
import type { GameSession, SessionLink } from '../panels/session-link';
import { loadPage } from '../panels/webview-page';
import { LineCosts } from './line-costs';
import {
  FromProfileViewSchema,
  type FromProfileView,
  type ShownProfile,
  type ToProfileView,
} from '../../views/profile-messages';

const VIEW_ID = 'mode4.profile';
const REFRESH_MS = 700;
/** A profile begins this far back, so that it has something to show at once. */
const FIRST_FRAMES = 600;

interface Subject {
  game: SessionLink;
  firstFrame: number;
  whole?: Profile;
  frame?: Profile;
}

const profileOfFrame = (session: GameSession, frame: number): Thenable<Profile> =>
  session.customRequest('sms/profile', { firstFrame: frame, lastFrame: frame });

const withoutLines = (profile: Profile): ShownProfile => ({ ...profile, lines: undefined }) as ShownProfile;

/** The profile in the bottom panel, and each line's cost in the editor. The game is profiled only while it is in sight. */
export class ProfileView implements vscode.WebviewViewProvider, vscode.Disposable {
  /** Set while a page is listening. */
  private webview?: vscode.Webview;
  private subject?: Subject;
  private showsLines = true;
  private refreshing = false;
  private timer?: NodeJS.Timeout;
  private readonly lineCosts: LineCosts;
  private readonly subscriptions = [
    vscode.window.registerWebviewViewProvider(VIEW_ID, this),
    vscode.commands.registerCommand('mode4.showProfile', () => vscode.commands.executeCommand(`${VIEW_ID}.focus`)),
    vscode.commands.registerCommand('mode4.exportProfile', (path?: unknown) => this.reporting(this.export(path))),
  ];

  constructor(
    private readonly host: Host,
    private readonly extensionUri: vscode.Uri,
    private readonly games: Games,
  ) {
    this.lineCosts = new LineCosts(host);
    this.subscriptions.push(games.onDidChange(() => this.followGame()));
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    const pageGone = (): void => {
      this.webview = undefined;
      this.show();
    };
    view.onDidDispose(pageGone);
    view.onDidChangeVisibility(() => view.visible || pageGone());
    view.webview.onDidReceiveMessage((message: unknown) => {
      if (!v.is(FromProfileViewSchema, message) || !view.visible) return;
      this.webview = view.webview;
      void this.reporting(this.handle(message));
    });
    loadPage(view.webview, this.extensionUri, 'profile');
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(this.lineCosts, ...this.subscriptions).dispose();
  }

  private async handle(message: FromProfileView): Promise<void> {
    const { subject } = this;
    switch (message.kind) {
      case 'ready':
        // What was played while nobody looked is not caught up on.
        this.subject = undefined;
        return this.followGame();
      case 'choose':
        return subject && this.choose(subject, message.frame);
      case 'chooseGame':
        return vscode.commands.executeCommand('mode4.chooseGame');
      case 'clear':
        if (subject) this.subject = { game: subject.game, firstFrame: Number.MAX_SAFE_INTEGER };
        return this.refresh();
      case 'export':
        return this.export(undefined);
      case 'showLines':
        this.showsLines = message.on;
        return this.show();
      case 'open':
        return openSource(this.host, message.file, message.line);
      default:
        return assertNever(message);
    }
  }

  private followGame(): void {
    const game = this.games.current;
    if (game !== this.subject?.game) this.subject = game && { game, firstFrame: -FIRST_FRAMES };
    this.show();
    void this.refresh();
  }

  private async refresh(): Promise<void> {
    const { subject } = this;
    clearTimeout(this.timer);
    if (!subject || !this.webview || this.refreshing) return;
    this.refreshing = true;
    // A session that is starting, ending or being rewound has no answer now, and is asked again.
    const whole: Profile | undefined = await subject.game.session
      .customRequest('sms/profile', { firstFrame: subject.firstFrame })
      .then(undefined, () => undefined);
    this.refreshing = false;
    this.timer = setTimeout(() => void this.refresh(), REFRESH_MS);
    if (!whole || subject !== this.subject || JSON.stringify(whole) === JSON.stringify(subject.whole)) return;
    Object.assign(subject, { whole, firstFrame: whole.firstFrame });
    if (!whole.frames.some(({ frame }) => frame === subject.frame?.firstFrame)) subject.frame = undefined;
    // Its lines may have moved too.
    const chosen = subject.frame;
    const again =
      chosen && (await profileOfFrame(subject.game.session, chosen.firstFrame).then(undefined, () => chosen));
    if (subject.frame === chosen) subject.frame = again;
    this.show();
  }

  private async choose(subject: Subject, frame: number | undefined): Promise<void> {
    const { session } = subject.game;
    subject.frame = undefined;
    if (frame !== undefined) {
      await session.customRequest('sms/goToFrame', { frame });
      subject.frame = await profileOfFrame(session, frame);
    }
    this.show();
  }

  /** What is on view; else all that has been played. */
  private async export(given: unknown): Promise<void> {
    const { game = this.games.current, whole, frame } = (this.webview && this.subject) ?? {};
    if (!game) throw new Error(NO_GAME);
    const { session } = game;
    const path = await fileToWrite(session, given, 'play.cpuprofile', 'Export Profile');
    if (!path) return;
    const range = { firstFrame: (frame ?? whole)?.firstFrame, lastFrame: frame?.firstFrame };
    await session.customRequest('sms/exportProfile', { path, ...range });
    offerToOpen(`The profile of ${game.name} is in ${vscode.workspace.asRelativePath(path)}.`, path);
  }

  private show(): void {
    const { webview, subject, showsLines } = this;
    const { whole, frame } = subject ?? {};
    this.lineCosts.show(webview && showsLines ? (frame ?? whole) : undefined);
    const game = subject?.game.name ?? '';
    const message: ToProfileView = whole
      ? { kind: 'profile', game, whole: withoutLines(whole), frame: frame && withoutLines(frame), showsLines }
      : subject
        ? { kind: 'working', game }
        : { kind: 'idle' };
    void webview?.postMessage(message);
  }

  private reporting(work: Promise<void>): Promise<unknown> {
    return work.catch((error: Error) => void vscode.window.showErrorMessage(asText(error.message)));
  }
}
