import { Worker } from 'node:worker_threads';
import type * as vscode from 'vscode';
import type { Recording } from '../../testing/record';
import type { FromTestWorker, Progress, RunEnd, RunOrder, ToTestWorker } from '../../testing/worker-messages';
import type { Host } from '../../host/host';

/** With nothing to do for this long, the worker's memory is given back. */
const IDLE_MS = 5 * 60_000;

type Listener = (message: FromTestWorker) => void;

/** The test worker, started when it is first needed and again if it has died. */
export class Runner implements vscode.Disposable {
  private running?: { worker: Worker; waiting: Map<number, Listener> };
  private orders = 0;
  private idleTimer?: NodeJS.Timeout;

  constructor(
    private readonly host: Host,
    private readonly script: string,
  ) {}

  async run(
    order: RunOrder,
    onProgress: (progress: Progress) => void,
    token?: vscode.CancellationToken,
  ): Promise<RunEnd> {
    const cancel = new Uint8Array(new SharedArrayBuffer(1));
    const listening = token?.onCancellationRequested(() => Atomics.store(cancel, 0, 1));
    try {
      return (await this.ask({ id: ++this.orders, kind: 'run', cancel, ...order }, onProgress)) as RunEnd;
    } finally {
      listening?.dispose();
    }
  }

  /** Gives the new test's path. */
  async record(recording: Recording): Promise<string> {
    return (await this.ask({ id: ++this.orders, kind: 'record', ...recording })) as string;
  }

  /** The next order starts a new worker. */
  dispose(): void {
    clearTimeout(this.idleTimer);
    void this.running?.worker.terminate();
    this.running = undefined;
  }

  private ask(order: ToTestWorker, onProgress?: (progress: Progress) => void): Promise<RunEnd | string> {
    const { worker, waiting } = (this.running ??= this.start());
    clearTimeout(this.idleTimer);
    worker.postMessage(order);
    return new Promise((resolve, reject) => {
      waiting.set(order.id, (message) => {
        if (message.kind !== 'done' && message.kind !== 'refused') return onProgress?.(message);
        waiting.delete(order.id);
        if (waiting.size === 0 && this.running?.worker === worker)
          this.idleTimer = setTimeout(() => this.dispose(), IDLE_MS).unref();
        if (message.kind === 'done') resolve(message.answer);
        else reject(new Error(message.reason));
      });
    });
  }

  private start(): NonNullable<Runner['running']> {
    const worker = new Worker(this.script, { workerData: { trust: this.host.trust.memory } });
    const waiting = new Map<number, Listener>();
    let cause = 'it was told to';
    worker.on('message', (message: FromTestWorker) => waiting.get(message.id)?.(message));
    worker.on('error', (error) => (cause = error.message));
    worker.on('exit', () => {
      if (this.running?.worker === worker) this.running = undefined;
      for (const [id, listener] of waiting)
        listener({ id, kind: 'refused', reason: `The test runner has stopped: ${cause}.` });
    });
    return { worker, waiting };
  }
}
