import type { Host, WorkerContext, WorkerOptions, WorkerThread } from '../host';
import type { Port } from '../rpc';

/** Entry points, by the name of their script. */
export type WorkerScripts = Record<string, (context: WorkerContext<never>) => void>;

/** Runs a worker's entry point on this thread. Its messages are copied and arrive later, as a real worker's do. */
export function startMemoryWorker(host: Host, scripts: WorkerScripts, { script, data }: WorkerOptions): WorkerThread {
  const listeners: ((message: unknown) => void)[][] = [[], []];
  let exit!: (failure: Error) => void;
  const exited = new Promise<Error>((resolve) => (exit = resolve));
  void exited.then(() => listeners.fill([]));
  const [parent, worker] = listeners.map((own, side): Port => ({
    on: (event, listener) => event === 'message' && own.push(listener),
    postMessage(message, transfer) {
      const copy = structuredClone(message, { transfer });
      host.clock.defer(() => listeners[1 - side].forEach((listener) => listener(copy)));
    },
  }));
  scripts[script]({ host, port: worker, data: data as never });
  return { port: parent, exited, terminate: () => exit(new Error('its worker was stopped')) };
}
