import { parentPort, workerData } from 'node:worker_threads';
import type { WorkerContext } from '../host';
import { createNodeHost } from './node-host';

/** The first call of a worker's entry point. */
export function workerContext<Data>(): WorkerContext<Data> {
  return { host: createNodeHost(workerData.trustMemory), port: parentPort!, data: workerData.data };
}
