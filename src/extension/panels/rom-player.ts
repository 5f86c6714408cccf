// A ROM's own tab, which plays it. It needs no debug session, so it also works in an untrusted workspace.
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { fullText } from '../../base/diagnostic';
import { withoutExtension } from '../../base/paths';
import { parseLaunch } from '../../session/launch-options';
import { log, showInfo } from '../log';
import type { ScreenPanel } from './screen-panel';
import type { GameSession } from './session-link';
import type { Services } from '../services';
import { SessionThread } from '../debug/session-thread';
import type { SessionMessage } from '../workers/session-worker';

const VIEW_TYPE = 'mode4.player';

class RomPlayer {
  private readonly screen: ScreenPanel;
  private thread?: SessionThread;
  private ended = Promise.resolve();
  /** Why the game has ended, or is about to. */
  private reason?: string;

  constructor(
    readonly uri: vscode.Uri,
    panel: vscode.WebviewPanel,
    private readonly services: Services,
  ) {
    this.screen = services.panels.adopt(panel, () => this.play());
    this.play();
  }

  /** Resolves once the cartridge save is written. */
  stop(reason = 'The game has ended.'): Promise<void> {
    this.reason ??= reason;
    this.thread?.close();
    return this.ended;
  }

  private get name(): string {
    return basename(this.uri.fsPath);
  }

  private play(): void {
    if (this.thread) return;
    if (this.uri.scheme !== 'file')
      return this.screen.explain('This ROM is not a file on disk. Save a copy to play it.');
    const launch = { program: this.uri.fsPath, noDebug: true, reload: 'restart' } as const;
    const session: GameSession = {
      id: crypto.randomUUID(),
      name: this.name,
      configuration: { type: 'sms', request: 'launch', name: this.name, ...launch },
      workspaceFolder: vscode.workspace.getWorkspaceFolder(this.uri),
      call: (command, ...args) => thread.worker.call(command, ...args),
    };
    let views: vscode.Disposable | undefined;
    this.reason = undefined;
    this.screen.reserve(session.id);
    log().info(`Playing ${this.uri.fsPath}.`);
    const thread = SessionThread.start(this.services, (message) => {
      if (message.kind !== 'launched') this.onMessage(message);
      else if (this.reason === undefined) views = this.services.panels.attach(session, thread.views);
    });
    this.thread = thread;
    this.ended = thread.exited.then((failure) => {
      this.thread = undefined;
      views?.dispose();
      if (failure) log().error(failure);
      this.screen.explain(failure ? `The console has stopped: ${failure.message}.` : this.reason);
    });

    thread.worker
      .call('play', parseLaunch({ ...launch, checks: false }))
      .catch((error: Error) => (this.thread === thread ? this.stop(error.message) : undefined));
  }

  private onMessage(message: SessionMessage): void {
    if (message.kind === 'built' && !message.reloading) {
      const error = message.diagnostics.find(({ severity }) => severity === 'error');
      if (error) void this.stop(fullText(error));
    } else if (message.kind === 'stopped' && message.text) {
      // Without a debug session, no Call Stack view shows the result of Go to Last Write.
      showInfo(`${this.name}: ${message.text}`);
    }
  }
}

/** A preview tab is replaced by the next file that is opened, which would end the game. */
function keepOpen({ input, isPreview, isActive, group }: vscode.Tab): void {
  if (!isPreview || !isActive || !(input instanceof vscode.TabInputCustom) || input.viewType !== VIEW_TYPE) return;
  const options = { viewColumn: group.viewColumn, preview: false, preserveFocus: true };
  void vscode.commands.executeCommand('vscode.openWith', input.uri, VIEW_TYPE, options);
}

export class RomPlayers implements vscode.CustomReadonlyEditorProvider {
  private readonly players = new Set<RomPlayer>();

  constructor(private readonly services: Services) {}

  register(): vscode.Disposable {
    // Kept alive while hidden, as a debug session's screen is.
    const webviewOptions = { retainContextWhenHidden: true };
    return vscode.Disposable.from(
      vscode.window.registerCustomEditorProvider(VIEW_TYPE, this, { webviewOptions }),
      vscode.window.tabGroups.onDidChangeTabs(({ opened, changed }) => [...opened, ...changed].forEach(keepOpen)),
    );
  }

  openCustomDocument(uri: vscode.Uri): vscode.CustomDocument {
    return { uri, dispose() {} };
  }

  resolveCustomEditor({ uri }: vscode.CustomDocument, panel: vscode.WebviewPanel): void {
    const player = new RomPlayer(uri, panel, this.services);
    this.players.add(player);
    // The tab that made VS Code load the extension was opened before anything listened.
    vscode.window.tabGroups.all.flatMap((group) => group.tabs).forEach(keepOpen);
    panel.onDidDispose(() => player.stop().then(() => this.players.delete(player)));
  }

  /** Ends the game that a debug session on this ROM, or on the source beside it, would share a cartridge save with. */
  async closeGameOf(program: string): Promise<void> {
    const isSame = ({ uri }: RomPlayer): boolean =>
      this.services.host.files.isSame(withoutExtension(uri.fsPath), withoutExtension(program));
    const players = [...this.players].filter(isSame);
    await Promise.all(players.map((player) => player.stop('The debugger has taken over this game.')));
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.players].map((player) => player.stop()));
  }
}
