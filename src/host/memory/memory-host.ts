import { deflateSync, inflateSync } from 'fflate';
import { crc32 } from '../../base/crc32';
import { resolve } from '../../base/paths';
import { createHost, type Clock, type Codecs, type Environment, type Host } from '../host';
import type { Spawn } from '../processes';
import { TRUST_MEMORY_SIZE } from '../trust';
import { MemoryFileSystem } from './memory-file-system';
import { startMemoryWorker, type WorkerScripts } from './memory-workers';

/** Real time, with only what browsers and Node both have. */
const portableClock: Clock = {
  now: () => performance.now(),
  date: () => Date.now(),
  setTimer(action, delayMs) {
    const timer = setTimeout(action, delayMs);
    return () => clearTimeout(timer);
  },
  defer: (action) => portableClock.setTimer(action, 0),
  block() {},
};

const codecs: Codecs = {
  crc32,
  deflate: (bytes) => deflateSync(bytes, { level: 1 }),
  inflate: (bytes, limit) => inflateSync(bytes, { out: new Uint8Array(limit) }),
};

/** A host that touches nothing outside itself, and also runs in a browser. */
export function createMemoryHost(
  fileSystem = new MemoryFileSystem(),
  {
    clock = portableClock,
    scripts = {},
    spawn = () => Promise.reject(new Error('no program can run here')),
    ...facts
  }: Partial<Environment> & { clock?: Clock; scripts?: WorkerScripts; spawn?: Spawn } = {},
): Host {
  const environment: Environment = {
    platform: 'memory',
    homeFolder: resolve('/home'),
    tempFolder: resolve('/tmp'),
    cacheFolder: resolve('/cache'),
    processId: 1,
    processorCount: 1,
    variable: () => undefined,
    isRunning: (processId) => processId === 1,
    ...facts,
  };
  const startWorker: Host['startWorker'] = (options) => startMemoryWorker(host, scripts, options);
  const host = createHost(
    { fileSystem, clock, environment, codecs, spawn, startWorker },
    new ArrayBuffer(TRUST_MEMORY_SIZE),
  );
  return host;
}
