import { Worker } from 'node:worker_threads';
import { type Methods, Remote } from '../adapter/remote';
import type { Host } from '../host/host';
import { reportFailure } from './log';

/** A worker that answers calls. It is started when it is first needed, and again if it has died. */
export class ServiceThread<T extends Methods<T>> {
  private running?: { worker: Worker; remote: Remote<T> };
  private deaths = 0;

  /** `name` is what the user is told has stopped. */
  constructor(
    private readonly host: Host,
    private readonly name: string,
    private readonly script: string,
    private readonly workerData?: object,
  ) {}

  get busy(): boolean {
    return this.running?.remote.busy ?? false;
  }

  get worker(): Worker {
    return this.start().worker;
  }

  /** A call that the worker dies on is made once more. */
  readonly call: Remote<T>['call'] = (method, ...args) => {
    const { deaths } = this;
    const attempt = (): Promise<Awaited<ReturnType<T[typeof method]>>> => this.start().remote.call(method, ...args);
    return attempt().catch((error) => (this.deaths > deaths ? attempt() : Promise.reject(error)));
  };

  stop(): void {
    void this.running?.worker.terminate();
    this.running = undefined;
  }

  private start(): NonNullable<ServiceThread<T>['running']> {
    if (this.running) return this.running;
    const worker = new Worker(this.script, { workerData: { ...this.workerData, trust: this.host.trust.memory } });
    const remote = new Remote<T>(worker);
    let failure: Error | undefined;
    worker.on('error', (error) => (failure = error));
    worker.on('exit', () => {
      if (this.running?.worker === worker) {
        this.running = undefined;
        this.deaths++;
        reportFailure('warning', `Mode 4's ${this.name} stopped, and will start again.`, failure?.stack);
      }
      remote.fail(failure?.message ?? `the ${this.name} was stopped`);
    });
    return (this.running = { worker, remote });
  }
}
