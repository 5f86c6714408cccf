import type { WorkerOptions, WorkerThread } from '../host';
import { portsIn } from '../rpc';

export function startNodeWorker(options: WorkerOptions, trustMemory: ArrayBufferLike): WorkerThread {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Loading it would add 2 ms to every command.
  const { Worker }: typeof import('node:worker_threads') = require('node:worker_threads');
  const { script, data = {}, maxYoungGenerationSizeMb } = options;
  const worker = new Worker(script, {
    workerData: { data, trustMemory },
    transferList: portsIn(Object.values(data)),
    resourceLimits: { maxYoungGenerationSizeMb },
  });
  let failure: Error | undefined;
  worker.on('error', (error) => (failure = error));
  const exited = new Promise<Error | undefined>((resolve) =>
    worker.on('exit', (status) => resolve(status === 0 ? undefined : (failure ?? new Error('its worker was stopped')))),
  );
  return { port: worker, exited, terminate: () => void worker.terminate() };
}
