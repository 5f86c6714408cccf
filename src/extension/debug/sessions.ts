import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { BreakpointFollower } from './breakpoint-follower';
import { EditorTexts } from './editor-texts';
import { log, reportFailure } from '../log';
import type { GameSession } from '../panels/session-link';
import { RomPlayers } from '../panels/rom-player';
import type { Services } from '../services';
import { SessionThread } from './session-thread';
import { StopMarker } from './stop-marker';
import type { SessionMessage } from '../workers/session-worker';

/** The `seq` of the extension's own requests, whose responses must not reach VS Code. */
const OWN_SEQ = -1;

/** The extension host's end of a debug session, which only passes messages to and from its worker. */
class WorkerAdapter implements vscode.DebugAdapter {
  private readonly sent = new vscode.EventEmitter<vscode.DebugProtocolMessage>();
  readonly onDidSendMessage = this.sent.event;
  readonly exited: Promise<void>;
  /** The source files of the running build. */
  files: string[] = [];
  private readonly thread: SessionThread;
  private readonly stopMarker: StopMarker;
  private readonly texts: EditorTexts;
  private readonly unanswered = new Map<number, string>();
  private views?: vscode.Disposable;
  private disconnecting = false;
  private hasExited = false;

  constructor(
    readonly session: vscode.DebugSession,
    private readonly services: Services,
    private readonly onLoaded: () => void,
  ) {
    log().info(`Started the session '${session.name}' on ${session.configuration.program}.`);
    this.stopMarker = new StopMarker(services.host, session, (message) => this.sent.fire(message));
    this.thread = SessionThread.start(services, (message) => this.onMessage(message));
    const sendText = (path: string, text?: string): void =>
      this.request({ type: 'request', seq: OWN_SEQ, command: 'sms/editorText', arguments: { source: { path }, text } });
    this.texts = new EditorTexts(services.host, sendText, () => void this.stopMarker.refresh());
    this.exited = this.thread.exited.then((failure) => this.onExit(failure));
  }

  handleMessage(message: vscode.DebugProtocolMessage): void {
    const { type, seq, command } = message as Dap.Request;
    if (type !== 'request') return;
    this.disconnecting ||= command === 'disconnect';
    this.unanswered.set(seq, command);
    if (this.hasExited) return this.answerPending();
    this.stopMarker.requested(command);
    this.texts.flush();
    this.request(message as Dap.Request);
  }

  private readonly call: GameSession['call'] = (command, ...args) => {
    this.texts.flush();
    return this.thread.worker.call(command, ...args);
  };

  dispose(): void {
    this.disconnecting = true;
    this.thread.close();
  }

  private request(message: Dap.Request): void {
    this.thread.worker.notify('request', message);
  }

  private onMessage(message: SessionMessage): void {
    const { panels, problems } = this.services;
    if (message.kind === 'launched') {
      const { id, name, configuration, workspaceFolder } = this.session;
      this.views = panels.attach({ id, name, configuration, workspaceFolder, call: this.call }, this.thread.views);
    } else if (message.kind === 'loaded') {
      this.files = message.files;
      this.texts.setBuiltFiles(message.files);
      this.onLoaded();
    } else if (message.kind === 'built') {
      problems.show(message.entry, message.diagnostics);
      if (!message.reloading) void problems.goToFirstError(message.diagnostics);
    } else if (message.kind === 'protocol') {
      const { request_seq: answered } = message.message as Partial<Dap.Response>;
      if (answered !== undefined) this.unanswered.delete(answered);
      if (answered !== OWN_SEQ) this.stopMarker.relay(message.message);
    }
  }

  private onExit(failure: Error | undefined): void {
    this.hasExited = true;
    this.views?.dispose();
    this.texts.dispose();
    this.stopMarker.dispose();
    this.answerPending();
    log().info(`The session '${this.session.name}' has ended.`);
    if (this.disconnecting) return;
    const cause = failure?.message ?? 'its worker has exited';
    reportFailure('error', `The console has stopped: ${cause}. Press F5 to start it again.`, failure?.stack);
    this.sent.fire({ type: 'event', seq: 0, event: 'terminated' });
  }

  private answerPending(): void {
    for (const [seq, command] of this.unanswered) {
      const success = command === 'disconnect' || command === 'terminate';
      const body = { error: { id: 1, format: 'The session has ended.', showUser: false } };
      this.sent.fire({ type: 'response', seq: 0, request_seq: seq, command, success, ...(!success && { body }) });
    }
    this.unanswered.clear();
  }
}

/** Every game that runs in this window. */
export class Sessions implements vscode.DebugAdapterDescriptorFactory {
  readonly players: RomPlayers;
  private readonly adapters = new Set<WorkerAdapter>();
  private follower?: BreakpointFollower;

  constructor(private readonly services: Services) {
    this.players = new RomPlayers(services);
  }

  async createDebugAdapterDescriptor(session: vscode.DebugSession): Promise<vscode.DebugAdapterDescriptor> {
    await this.players.closeGameOf(String(session.configuration.program));
    const adapter = new WorkerAdapter(session, this.services, () => this.followBreakpoints());
    this.adapters.add(adapter);
    void adapter.exited.then(() => {
      this.adapters.delete(adapter);
      this.followBreakpoints();
    });
    return new vscode.DebugAdapterInlineImplementation(adapter);
  }

  /** Sessions watch their files, but not every file system reports changes. A reload with nothing new does nothing. */
  saved(): void {
    for (const { session } of this.adapters) session.customRequest('sms/reload').then(undefined, () => {});
  }

  /** Resolves once every save is written. */
  async closeAll(): Promise<void> {
    SessionThread.dropSpare();
    for (const adapter of this.adapters) adapter.dispose();
    await Promise.all([this.players.closeAll(), ...[...this.adapters].map(({ exited }) => exited)]);
  }

  private followBreakpoints(): void {
    if (this.adapters.size > 0) {
      this.follower ??= new BreakpointFollower(this.services.host);
      this.follower.setFiles([...this.adapters].flatMap(({ files }) => files));
    } else {
      this.follower?.dispose();
      this.follower = undefined;
    }
  }
}
