// The rules for every worker:
// - It starts when it is first needed, and again on the first use after it has exited.
// - A call that it dies on is made once more, on a new worker.
// - It is stopped after `IDLE_MS` without a call, unless it is kept alive.
import { UserError } from '../base/errors';
import type { Cancel, Host, WorkerOptions, WorkerThread } from './host';
import { ConnectionClosed, Rpc, type Remote } from './rpc';

export const IDLE_MS = 10 * 60_000;

export interface SupervisorOptions extends WorkerOptions {
  /** For messages, such as `assembler`. */
  name: string;
  /** What the worker may call. */
  methods?: object;
  /** For a worker whose state cannot be made again, such as a running game. It is never restarted, and never idle. */
  runsOnce?: boolean;
  /** What this sends reaches each new worker first. */
  onStart?(): void;
  /** `crash` is absent if the worker ended normally, or was stopped without a time to finish. */
  onExit?(crash: Error | undefined): void;
}

interface Running<Api> {
  thread: WorkerThread;
  rpc: Rpc<Api>;
}

/** Makes a call a second time if its connection closes. `call` must connect again. */
export async function retryOnce<T>(name: string, call: () => Promise<T>): Promise<T> {
  for (let isLastTry = false; ; isLastTry = true) {
    try {
      return await call();
    } catch (error) {
      if (!(error instanceof ConnectionClosed)) throw error;
      if (isLastTry) throw new UserError(`The ${name} keeps stopping: ${error.message}.`, { code: 'worker-crashed' });
    }
  }
}

/** Runs one worker that serves `Api`. */
export class Supervisor<Api> implements Remote<Api> {
  private running?: Running<Api>;
  /** Unanswered calls, and `keepAlive`s that have not been released. */
  private users = 0;
  private cancelIdleTimer?: Cancel;

  constructor(
    private readonly host: Host,
    private readonly options: SupervisorOptions,
  ) {}

  readonly call: Remote<Api>['call'] = (method, ...args) => {
    const release = this.keepAlive();
    return retryOnce(this.options.name, () => this.start().rpc.call(method, ...args)).finally(release);
  };

  readonly notify: Remote<Api>['notify'] = (method, ...args) => this.start().rpc.notify(method, ...args);

  /** Starts the worker, and does not let it count as idle until the result is called. */
  keepAlive(): Cancel {
    this.start();
    this.users++;
    this.cancelIdleTimer?.();
    return () => {
      if (--this.users === 0) this.startIdleTimer();
    };
  }

  /** Ends the worker at once. Unanswered calls fail, and are not made again. */
  dispose(): void {
    const { running } = this;
    if (!running) return;
    this.close(running, new Error(`The ${this.options.name} was stopped.`));
    running.thread.terminate();
  }

  /** For a worker that has been asked to exit: if it has not done so in time, it is ended, and that counts as a crash. */
  terminateAfter(delayMs: number): void {
    const thread = this.running?.thread;
    void thread?.exited.then(this.host.clock.setTimer(() => thread.terminate(), delayMs));
  }

  private start(): Running<Api> {
    if (this.running) return this.running;
    const { options } = this;
    const thread = this.host.startWorker(options);
    const running = (this.running = { thread, rpc: new Rpc<Api>(thread.port, options.methods) });
    void thread.exited.then((failure) => {
      const wasDisposed = running.rpc.isClosed;
      const cause = failure?.message ?? 'its worker has exited';
      const stopped = `The ${options.name} has stopped: ${cause}.`;
      if (!wasDisposed) this.close(running, options.runsOnce ? new Error(stopped) : new ConnectionClosed(cause));
      options.onExit?.(wasDisposed ? undefined : failure);
    });
    this.startIdleTimer();
    options.onStart?.();
    return running;
  }

  private close({ rpc }: Running<Api>, error: Error): void {
    rpc.close(error);
    this.cancelIdleTimer?.();
    if (!this.options.runsOnce) this.running = undefined;
  }

  private startIdleTimer(): void {
    if (this.users > 0 || !this.running || this.options.runsOnce) return;
    this.cancelIdleTimer = this.host.clock.setTimer(() => this.dispose(), IDLE_MS, { background: true });
  }
}
