import * as vscode from 'vscode';
import * as v from 'valibot';
import { assertNever, UserError } from '../../base/errors';
import type { Profile } from '../../debugger/profile/profile-messages';
import type { Host } from '../../host/host';
import { askForOutputFile, offerToOpen } from '../debug/debug-commands';
import type { LineNotes } from '../line-notes';
import { showError } from '../log';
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

interface ProfiledGame {
  game: SessionLink;
  firstFrame: number;
  whole?: Profile;
  frame?: Profile;
}

const profileOfFrame = (session: GameSession, frame: number): Thenable<Profile> =>
  session.call('profile', { firstFrame: frame, lastFrame: frame });

const withoutLines = (profile: Profile): ShownProfile => ({ ...profile, lines: undefined }) as ShownProfile;

/** The profile in the bottom panel, and each line's cost in the editor. The game is profiled only while the view is visible. */
export class ProfileView implements vscode.WebviewViewProvider, vscode.Disposable {
  /** Set while a page is listening. */
  private webview?: vscode.Webview;
  private profiled?: ProfiledGame;
  private showsLines = true;
  private refreshing = false;
  private timer?: NodeJS.Timeout;
  private readonly lineCosts: LineCosts;
  private readonly subscriptions = [
    vscode.window.registerWebviewViewProvider(VIEW_ID, this),
    vscode.commands.registerCommand('mode4.showProfile', () => vscode.commands.executeCommand(`${VIEW_ID}.focus`)),
    vscode.commands.registerCommand('mode4.exportProfile', (path?: unknown) => this.export(path).catch(showError)),
  ];

  constructor(
    private readonly host: Host,
    private readonly extensionUri: vscode.Uri,
    private readonly games: Games,
    notes: LineNotes,
  ) {
    this.lineCosts = new LineCosts(host, notes);
    this.subscriptions.push(games.onDidChange(() => this.followGame()));
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    const onPageHidden = (): void => {
      this.webview = undefined;
      this.show();
    };
    view.onDidDispose(onPageHidden);
    view.onDidChangeVisibility(() => view.visible || onPageHidden());
    view.webview.onDidReceiveMessage((message: unknown) => {
      if (!v.is(FromProfileViewSchema, message) || !view.visible) return;
      this.webview = view.webview;
      this.handle(message).catch(showError);
    });
    loadPage(view.webview, this.extensionUri, 'profile');
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(this.lineCosts, ...this.subscriptions).dispose();
  }

  private async handle(message: FromProfileView): Promise<void> {
    const { profiled } = this;
    switch (message.kind) {
      case 'ready':
        // Frames that were played while the view was hidden are not profiled.
        this.profiled = undefined;
        return this.followGame();
      case 'choose':
        return profiled && this.choose(profiled, message.frame);
      case 'chooseGame':
        return vscode.commands.executeCommand('mode4.chooseGame');
      case 'clear':
        if (profiled) this.profiled = { game: profiled.game, firstFrame: Number.MAX_SAFE_INTEGER };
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
    if (game !== this.profiled?.game) this.profiled = game && { game, firstFrame: -FIRST_FRAMES };
    this.show();
    void this.refresh();
  }

  private async refresh(): Promise<void> {
    const { profiled } = this;
    clearTimeout(this.timer);
    if (!profiled || !this.webview || this.refreshing) return;
    this.refreshing = true;
    // A session that is starting, ending or being rewound has no answer now, and is asked again.
    const whole: Profile | undefined = await profiled.game.session
      .call('profile', { firstFrame: profiled.firstFrame })
      .then(undefined, () => undefined);
    this.refreshing = false;
    this.timer = setTimeout(() => void this.refresh(), REFRESH_MS);
    if (!whole || profiled !== this.profiled || JSON.stringify(whole) === JSON.stringify(profiled.whole)) return;
    Object.assign(profiled, { whole, firstFrame: whole.firstFrame });
    if (!whole.frames.some(({ frame }) => frame === profiled.frame?.firstFrame)) profiled.frame = undefined;
    // Its lines may have moved too.
    const chosen = profiled.frame;
    const again =
      chosen && (await profileOfFrame(profiled.game.session, chosen.firstFrame).then(undefined, () => chosen));
    if (profiled.frame === chosen) profiled.frame = again;
    this.show();
  }

  private async choose(profiled: ProfiledGame, frame: number | undefined): Promise<void> {
    const { session } = profiled.game;
    profiled.frame = undefined;
    if (frame !== undefined) {
      await session.call('goToFrame', frame);
      profiled.frame = await profileOfFrame(session, frame);
    }
    this.show();
  }

  /** Exports the frames in the view, or else all that have been played. */
  private async export(given: unknown): Promise<void> {
    const { game = this.games.current, whole, frame } = (this.webview && this.profiled) ?? {};
    if (!game) throw new UserError(NO_GAME);
    const { session } = game;
    const path = await askForOutputFile(session, given, 'play.cpuprofile', 'Export Profile');
    if (!path) return;
    const range = { firstFrame: (frame ?? whole)?.firstFrame, lastFrame: frame?.firstFrame };
    await session.call('exportProfile', path, range);
    offerToOpen(`Exported the profile of ${game.name} to ${vscode.workspace.asRelativePath(path)}.`, path);
  }

  private show(): void {
    const { webview, profiled, showsLines } = this;
    const { whole, frame } = profiled ?? {};
    this.lineCosts.show(webview && showsLines ? (frame ?? whole) : undefined);
    const game = profiled?.game.name ?? '';
    const message: ToProfileView = whole
      ? { kind: 'profile', game, whole: withoutLines(whole), frame: frame && withoutLines(frame), showsLines }
      : profiled
        ? { kind: 'working', game }
        : { kind: 'idle' };
    void webview?.postMessage(message);
  }
}
