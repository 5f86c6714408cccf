import { Worker } from 'node:worker_threads';
import { Remote } from '../../adapter/remote';
import type { Host } from '../../host/host';
import type { AnalysisService } from './service';

/** The thread that assembles. It is started when first needed, and again if it has died. */
export class AnalysisThread {
  private remote: Remote<AnalysisService> | undefined;
  private readonly texts = new Map<string, string>();
  /** Files whose text the thread has yet to be sent. */
  private readonly unsent = new Set<string>();

  constructor(
    private readonly host: Host,
    private readonly script: string,
  ) {}

  setText(path: string, text: string | undefined): void {
    if (text === undefined) this.texts.delete(path);
    else this.texts.set(path, text);
    // They are sent in the order of their last changes, because two paths may be of one file.
    this.unsent.delete(path);
    this.unsent.add(path);
  }

  readonly call: Remote<AnalysisService>['call'] = (method, ...args) => {
    const remote = this.start();
    // If the thread dies, the call that follows these says so.
    for (const path of this.unsent) remote.call('setText', path, this.texts.get(path)).catch(() => {});
    this.unsent.clear();
    return remote.call(method, ...args);
  };

  start(): Remote<AnalysisService> {
    if (this.remote) return this.remote;
    // An assembly makes a great many short-lived objects, which a roomy young generation never has to move.
    const worker = new Worker(this.script, {
      workerData: { trust: this.host.trust.memory },
      resourceLimits: { maxYoungGenerationSizeMb: 96 },
    });
    const remote = new Remote<AnalysisService>(worker);
    const lose = (cause: string): void => {
      if (this.remote === remote) this.remote = undefined;
      remote.fail(cause);
    };
    worker.on('error', (error) => lose(error.message));
    worker.on('exit', () => lose('it was stopped'));
    for (const path of this.texts.keys()) this.unsent.add(path);
    return (this.remote = remote);
  }
}
