import type { MessagePort } from 'node:worker_threads';
import * as vscode from 'vscode';
import type { Remote } from '../../host/rpc';
import * as v from 'valibot';
import { type FromFeed, FromFeedSchema, type ToFeed } from '../../views/feed-messages';
import { InspectorHub } from '../../views/inspector-hub';
import type { Status } from '../../views/screen-messages';
import type { SessionWorker } from '../workers/session-worker';

/** A game of a debug session or of a ROM's tab. */
export interface GameSession extends Pick<vscode.DebugSession, 'id' | 'name' | 'configuration' | 'workspaceFolder'> {
  /** Calls a command of its `Session`. */
  call: Remote<SessionWorker>['call'];
}

/** The extension host's end of the port to one session's feed. */
export class SessionLink implements vscode.Disposable {
  private readonly messages = new vscode.EventEmitter<FromFeed>();
  readonly onMessage = this.messages.event;
  private readonly endings = new vscode.EventEmitter<void>();
  readonly onEnd = this.endings.event;
  readonly inspectors = new InspectorHub((message) => this.send(message));
  ended = false;
  /** What the views call this game. No other running game has the same name. */
  name: string;
  /** The latest status; absent for a moment at the start. */
  status: Status | undefined;
  /** The save-state slot to offer first. */
  lastSlot = 1;

  constructor(
    readonly session: GameSession,
    readonly isRomTab: boolean,
    private readonly port: MessagePort,
  ) {
    this.name = session.name;
    port.on('message', (message: unknown) => {
      if (!v.is(FromFeedSchema, message)) return;
      if (message.kind === 'status') this.status = message.status;
      this.messages.fire(message);
      this.inspectors.fromFeed(message);
    });
  }

  send(message: ToFeed): void {
    this.port.postMessage(message);
  }

  /** Sends a request, and waits until `answerIn` finds its answer in a message. Undefined if the session ends first. */
  request<T>(request: ToFeed, answerIn: (message: FromFeed) => T | undefined): Promise<T | undefined> {
    const subscriptions: vscode.Disposable[] = [];
    return new Promise<T | undefined>((resolve) => {
      if (this.ended) return resolve(undefined);
      const onMessage = (message: FromFeed): void => {
        const answer = answerIn(message);
        if (answer !== undefined) resolve(answer);
      };
      subscriptions.push(
        this.onMessage(onMessage),
        this.onEnd(() => resolve(undefined)),
      );
      this.send(request);
    }).finally(() => vscode.Disposable.from(...subscriptions).dispose());
  }

  dispose(): void {
    this.ended = true;
    this.endings.fire();
    this.endings.dispose();
    this.messages.dispose();
    this.port.close();
  }
}
