import * as vscode from 'vscode';
import * as v from 'valibot';
import { UserError } from '../../base/errors';
import { plural } from '../../base/format';
import {
  FromLiveViewSchema,
  type FromLiveView,
  type LiveList,
  MAX_LIVE_VALUES,
  type ToLiveView,
  withOption,
  withReplaced,
} from '../../views/live-messages';
import { showError } from '../log';
import type { Games } from '../panels/games';
import type { SessionLink } from '../panels/session-link';
import { loadPage } from '../panels/webview-page';
import { LiveLists } from './live-lists';

export const LIVE_VIEW_ID = 'mode4.liveValues';

/** The Live Values view. It shows the current game; every game gets its program's list, for the shapes on its screen. */
export class LiveView implements vscode.WebviewViewProvider, vscode.Disposable {
  private view?: vscode.WebviewView;
  /** Whether a page is listening. */
  private isReady = false;
  private shown?: SessionLink;
  private readonly lists: LiveLists;
  /** Each game's program; undefined until the session has answered. */
  private readonly programs = new WeakMap<SessionLink, string | undefined>();
  private readonly frozenCounts = new WeakMap<SessionLink, number>();
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly games: Games,
  ) {
    this.lists = new LiveLists(context.workspaceState);
    this.subscriptions = [
      vscode.window.registerWebviewViewProvider(LIVE_VIEW_ID, this),
      games.onDidChange(() => this.followGames()),
    ];
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    const setReady = (isReady: boolean): void => {
      this.isReady = isReady;
      this.update();
    };
    this.view = view;
    view.onDidDispose(() => {
      this.view = undefined;
      setReady(false);
    });
    view.onDidChangeVisibility(() => view.visible || setReady(false));
    view.webview.onDidReceiveMessage((message: unknown) => {
      if (!v.is(FromLiveViewSchema, message) || !view.visible) return;
      if (message.kind === 'ready') setReady(true);
      else this.handle(message).catch(showError);
    });
    loadPage(view.webview, this.context.extensionUri, 'live');
  }

  /** Adds to the list of a game's program, and shows that. */
  async add(game: SessionLink, expression: string): Promise<void> {
    const program = await game.session.call('programEntry');
    const list = this.lists.get(program);
    const expressions = [...new Set([...list.expressions, expression.trim().replace(/\s*\n\s*/g, ' ')])];
    if (expressions.length > MAX_LIVE_VALUES)
      throw new UserError(`Live Values holds up to ${MAX_LIVE_VALUES} entries. Remove one first.`);
    this.games.choose(game);
    this.setList(program, { ...list, expressions });
    if (this.view) this.view.show(true);
    else await vscode.commands.executeCommand(`${LIVE_VIEW_ID}.focus`, { preserveFocus: true });
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private async handle(message: Exclude<FromLiveView, { kind: 'ready' }>): Promise<void> {
    const { shown, lists } = this;
    const [program, list] = [lists.shown ?? '', lists.get(lists.shown)];
    if (message.kind === 'setOption')
      return this.setList(program, withOption(list, message.option, message.id, message.isOn));
    if (message.kind === 'replace')
      return this.setList(program, withReplaced(list, message.expression, message.replacement));
    if (message.kind === 'add') return vscode.commands.executeCommand('mode4.addLiveValue', message.expression);
    if (message.kind === 'chooseGame') return vscode.commands.executeCommand('mode4.chooseGame');
    if (message.kind === 'goToFrame') return shown?.session.call('goToFrame', message.frame);
    shown?.send(message);
  }

  private setList(program: string, list: LiveList): void {
    this.lists.set(program, list);
    this.update();
  }

  private followGames(): void {
    for (const game of this.games.all) if (!this.programs.has(game)) this.attach(game);
    this.update();
  }

  private attach(game: SessionLink): void {
    this.programs.set(game, undefined);
    game.onMessage((message) => {
      if (message.kind !== 'live' || game !== this.shown) return;
      const { frozenCount } = message.sample;
      if (frozenCount !== (this.frozenCounts.get(game) ?? 0)) {
        this.frozenCounts.set(game, frozenCount);
        this.showBadge();
      }
      this.post(message);
    });
    const onProgram = (program: string): void => {
      this.programs.set(game, program);
      this.update();
    };
    // The session may end meanwhile.
    game.session.call('programEntry').then(onProgram, () => {});
  }

  private update(): void {
    const { lists, games } = this;
    const program = games.current && this.programs.get(games.current);
    this.shown = program === undefined ? undefined : games.current;
    if (program !== undefined && program !== lists.shown) lists.shown = program;
    const name = games.all.length > 1 ? this.shown?.name : undefined;
    this.post({ kind: 'list', list: lists.get(lists.shown), hasGame: !!this.shown, game: name });
    for (const game of games.all) {
      const visible = this.isReady && game === this.shown;
      if (this.programs.get(game)) game.send({ kind: 'watchLive', list: lists.get(this.programs.get(game)), visible });
    }
    this.showBadge();
  }

  /** A frozen value changes the game, so it must not be forgotten while the view is out of sight. */
  private showBadge(): void {
    const frozen = (this.shown && this.frozenCounts.get(this.shown)) ?? 0;
    // VS Code keeps the last badge if it is given undefined, but hides one of 0.
    if (this.view) this.view.badge = { value: frozen, tooltip: `${plural(frozen, 'value')} frozen` };
  }

  private post(message: ToLiveView): void {
    if (this.isReady) void this.view?.webview.postMessage(message);
  }
}
