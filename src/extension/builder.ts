import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type * as vscode from 'vscode';
import type { BuildService } from '../session/build-service';
import type { Remote } from '../adapter/remote';
import type { Host } from '../host/host';
import { showViews } from './relevance';
import { ServiceThread } from './service-thread';

/** With no session and no build for this long, the worker's memory is given back. */
const IDLE_MS = 10 * 60_000;

/** The build worker, which the extension host and every session share. */
export class Builder implements vscode.Disposable {
  private readonly thread: ServiceThread<BuildService>;
  private sessions = 0;
  private idleTimer?: NodeJS.Timeout;

  constructor(host: Host, script: string) {
    this.thread = new ServiceThread(host, 'assembler', script);
  }

  readonly call: Remote<BuildService>['call'] = (method, ...args) => this.use().call(method, ...args);

  /** Keeps the worker until the result is called. */
  hold(): () => void {
    this.sessions++;
    return () => void this.sessions--;
  }

  /** A port on which a session loads programs. It closes if the worker dies. */
  connect(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    this.use().worker.postMessage({ session: port1 }, [port1]);
    return port2;
  }

  dispose(): void {
    clearTimeout(this.idleTimer);
    this.thread.stop();
  }

  private use(): ServiceThread<BuildService> {
    if (!this.idleTimer) void showViews();
    clearTimeout(this.idleTimer);
    const rest = (): unknown => (this.sessions > 0 || this.thread.busy ? this.use() : this.thread.stop());
    this.idleTimer = setTimeout(rest, IDLE_MS).unref();
    return this.thread;
  }
}
