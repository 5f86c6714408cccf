import { inspect } from 'node:util';
import { Worker } from 'node:worker_threads';

// The extension can start a worker before the tests are loaded, so workers are known by what they are asked.
const FIRST_REQUESTS = { build: /'findEntries'/, session: /command: 'initialize'/ };
const kinds = new Map<Worker, string>();

/** Starts to note the extension's workers. Returns the function that stops it. */
export function watchWorkers() {
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (...args) {
    const kind = kinds.get(this) ?? Object.entries(FIRST_REQUESTS).find(([, asks]) => asks.test(inspect(args[0])))?.[0];
    if (kind) kinds.set(this, kind);
    postMessage.apply(this, args);
  };
  return () => void (Worker.prototype.postMessage = postMessage);
}

export const liveWorkers = (kind: keyof typeof FIRST_REQUESTS) =>
  [...kinds.keys()].filter((worker) => kinds.get(worker) === kind && worker.threadId !== -1);
