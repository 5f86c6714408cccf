import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { MessageChannel, Worker } from 'node:worker_threads';
import * as vscode from 'vscode';
import type { FromSession, SessionPorts, ToSession } from '../adapter/session-worker';
import { asText } from './as-text';
import type { Builder } from './builder';
import type { Panels } from './panels/panels';
import type { Problems } from './problems';

/** How long a worker has to write its cartridge save and leave. */
const CLOSE_MS = 2000;

interface Services {
  script: string;
  builder: Builder;
  panels: Panels;
  problems: Problems;
}

/** The extension host's end of a session, which only passes messages to and from its worker. */
class WorkerAdapter implements vscode.DebugAdapter {
  private readonly sent = new vscode.EventEmitter<vscode.DebugProtocolMessage>();
  readonly onDidSendMessage = this.sent.event;
  readonly exited: Promise<void>;
  private readonly worker: Worker;
  private readonly unanswered = new Map<number, string>();
  private views?: vscode.Disposable;
  private leaving = false;
  private gone = false;
  private closeTimer?: NodeJS.Timeout;

  constructor(
    readonly session: vscode.DebugSession,
    { script, builder, panels, problems }: Services,
  ) {
    const loader = builder.connect();
    const { port1: viewsHere, port2: views } = new MessageChannel();
    const workerData: SessionPorts = { builder: loader.port, views };
    this.worker = new Worker(script, { workerData, transferList: [loader.port, views] });
    this.worker.on('message', (message: FromSession) => {
      if (message.kind === 'launched') this.views = panels.attach(session, viewsHere);
      else if (message.kind === 'built') {
        problems.show(message.entry, message.diagnostics);
        if (!message.reloading) void problems.goToFirstError(message.diagnostics);
      } else {
        if (message.message.type === 'response') this.unanswered.delete((message.message as Dap.Response).request_seq);
        this.sent.fire(message.message);
      }
    });
    let cause = 'its worker was stopped';
    this.worker.on('error', (error) => (cause = error.message));
    this.exited = new Promise((resolve) => {
      this.worker.on('exit', () => {
        loader.release();
        this.views?.dispose();
        viewsHere.close();
        this.workerExited(cause);
        resolve();
      });
    });
  }

  handleMessage(message: vscode.DebugProtocolMessage): void {
    const { type, seq, command } = message as Dap.Request;
    if (type !== 'request') return;
    this.leaving ||= command === 'disconnect';
    this.unanswered.set(seq, command);
    if (this.gone) this.answerForWorker();
    else this.post({ kind: 'protocol', message: message as Dap.Request });
  }

  dispose(): void {
    if (this.gone || this.closeTimer) return;
    this.leaving = true;
    this.post({ kind: 'close' });
    this.closeTimer = setTimeout(() => void this.worker.terminate(), CLOSE_MS);
  }

  private post(message: ToSession): void {
    this.worker.postMessage(message);
  }

  private workerExited(cause: string): void {
    this.gone = true;
    clearTimeout(this.closeTimer);
    this.answerForWorker();
    if (this.leaving) return;
    void vscode.window.showErrorMessage(asText(`The console has stopped: ${cause}. Press F5 to start it again.`));
    this.sent.fire({ type: 'event', seq: 0, event: 'terminated' });
  }

  private answerForWorker(): void {
    for (const [seq, command] of this.unanswered) {
      const success = command === 'disconnect' || command === 'terminate';
      const body = { error: { id: 1, format: 'The session has ended.', showUser: false } };
      this.sent.fire({ type: 'response', seq: 0, request_seq: seq, command, success, ...(!success && { body }) });
    }
    this.unanswered.clear();
  }
}

export class Sessions implements vscode.DebugAdapterDescriptorFactory {
  private readonly live = new Set<WorkerAdapter>();

  constructor(private readonly services: Services) {}

  createDebugAdapterDescriptor(session: vscode.DebugSession): vscode.DebugAdapterDescriptor {
    const adapter = new WorkerAdapter(session, this.services);
    this.live.add(adapter);
    void adapter.exited.then(() => this.live.delete(adapter));
    return new vscode.DebugAdapterInlineImplementation(adapter);
  }

  /** Sessions watch their files, but not every file system reports changes. A reload with nothing new does nothing. */
  saved(): void {
    for (const { session } of this.live) session.customRequest('sms/reload').then(undefined, () => {});
  }

  /** Settles once every save is written. */
  async closeAll(): Promise<void> {
    for (const adapter of this.live) adapter.dispose();
    await Promise.all([...this.live].map(({ exited }) => exited));
  }
}
