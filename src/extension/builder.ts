import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import type * as vscode from 'vscode';
import type { BuildService } from '../adapter/build-service';
import { Remote } from '../adapter/remote';

/** With no session and no build for this long, the worker's memory is given back. */
const IDLE_MS = 10 * 60_000;

/** The build worker, started when it is first needed and again if it has died. */
export class Builder implements vscode.Disposable {
  private running?: { worker: Worker; remote: Remote<BuildService> };
  private sessions = 0;
  private idleTimer?: NodeJS.Timeout;

  constructor(private readonly script: string) {}

  readonly call: Remote<BuildService>['call'] = (method, ...args) => this.start().remote.call(method, ...args);

  /** A port on which a session loads programs. The worker stays until `release` is called. */
  connect(): { port: MessagePort; release(): void } {
    const { port1, port2 } = new MessageChannel();
    this.start().worker.postMessage({ session: port1 }, [port1]);
    this.sessions++;
    return { port: port2, release: () => void this.sessions-- };
  }

  dispose(): void {
    clearTimeout(this.idleTimer);
    void this.running?.worker.terminate();
    this.running = undefined;
  }

  private start(): NonNullable<Builder['running']> {
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(
      () => (this.sessions > 0 || this.running?.remote.busy ? this.start() : this.dispose()),
      IDLE_MS,
    ).unref();
    if (this.running) return this.running;
    const worker = new Worker(this.script);
    const remote = new Remote<BuildService>(worker);
    worker.on('error', (error) => remote.fail(error.message));
    worker.on('exit', () => {
      remote.fail('it was stopped');
      if (this.running?.worker === worker) this.running = undefined;
    });
    return (this.running = { worker, remote });
  }
}
