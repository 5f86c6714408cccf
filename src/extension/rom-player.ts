// A ROM's own tab, which plays it. It needs no debug session, so it also works in an untrusted workspace.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { relative } from 'node:path';
import * as vscode from 'vscode';
import { withoutExtension } from '../project/files/paths';
import type { Builder } from './builder';
import { log } from './log';
import type { Panels } from './panels/panels';
import type { ScreenPanel } from './panels/screen-panel';
import { textOf } from './problems';
import { type SessionMessage, SessionThread } from './session-thread';

const VIEW_TYPE = 'mode4.player';

interface Services {
  script: string;
  builder: Builder;
  panels: Panels;
}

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

  /** Settles once the cartridge save is written. */
  stop(reason = 'The game has ended.'): Promise<void> {
    this.reason ??= reason;
    this.thread?.close();
    return this.ended;
  }

  private play(): void {
    if (this.thread) return;
    if (this.uri.scheme !== 'file')
      return this.screen.explain('This ROM is not a file on disk. Save a copy to play it.');
    const { script, builder, panels } = this.services;
    const id = crypto.randomUUID();
    let views: vscode.Disposable | undefined;
    this.reason = undefined;
    this.screen.reserve(id);
    log().info(`Playing ${this.uri.fsPath}.`);
    const thread = new SessionThread(script, builder, (message) => {
      if (message.kind !== 'launched') this.stopIfRefused(message);
      else if (this.reason === undefined) views = panels.attach(id, thread.views);
    });
    this.thread = thread;
    this.ended = thread.exited.then((failure) => {
      this.thread = undefined;
      views?.dispose();
      if (failure) log().error(failure);
      this.screen.explain(failure ? `The console has stopped: ${failure.message}.` : this.reason);
    });

    const launch = { program: this.uri.fsPath, noDebug: true, reload: 'restart' };
    Object.entries({ launch, configurationDone: {} }).forEach(([command, args], index) =>
      thread.request({ type: 'request', seq: index + 1, command, arguments: args }),
    );
  }

  private stopIfRefused(message: SessionMessage): void {
    if (message.kind === 'built' && !message.reloading) {
      const error = message.diagnostics.find(({ severity }) => severity === 'error');
      if (error) void this.stop(textOf(error));
    } else if (message.kind === 'protocol') {
      const response = message.message as Dap.Response;
      if (response.type === 'response' && !response.success) void this.stop(response.message);
    }
  }
}

export class RomPlayers implements vscode.CustomReadonlyEditorProvider {
  private readonly players = new Set<RomPlayer>();

  constructor(private readonly services: Services) {}

  register(): vscode.Disposable {
    // Kept alive while hidden, as a debug session's screen is.
    const webviewOptions = { retainContextWhenHidden: true };
    return vscode.window.registerCustomEditorProvider(VIEW_TYPE, this, { webviewOptions });
  }

  openCustomDocument(uri: vscode.Uri): vscode.CustomDocument {
    return { uri, dispose() {} };
  }

  resolveCustomEditor({ uri }: vscode.CustomDocument, panel: vscode.WebviewPanel): void {
    const player = new RomPlayer(uri, panel, this.services);
    this.players.add(player);
    panel.onDidDispose(() => player.stop().then(() => this.players.delete(player)));
  }

  /** Ends the game that a debug session on this ROM, or on the source beside it, would share a cartridge save with. */
  async giveUp(program: string): Promise<void> {
    const isSame = ({ uri }: RomPlayer): boolean => !relative(withoutExtension(uri.fsPath), withoutExtension(program));
    const players = [...this.players].filter(isSame);
    await Promise.all(players.map((player) => player.stop('The debugger has taken this game over.')));
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.players].map((player) => player.stop()));
  }
}
