import { existsSync } from 'node:fs';
import { availableParallelism, homedir, tmpdir } from 'node:os';
import * as zlib from 'node:zlib';
import { crc32 } from '../../base/crc32';
import { dirname, join } from '../../base/paths';
import { codeOf } from '../file-system';
import { createHost, type Clock, type Codecs, type Environment, type Host } from '../host';
import type { Spawn } from '../processes';
import { TRUST_MEMORY_SIZE } from '../trust';
import { cacheFolder } from './cache-folder';
import { nodeFileSystem } from './node-file-system';
import { startNodeWorker } from './node-workers';

const clock: Clock = {
  now: () => performance.now(),
  date: () => Date.now(),
  setTimer(action, delayMs, options) {
    const timer = setTimeout(action, delayMs);
    if (options?.background) timer.unref();
    return () => clearTimeout(timer);
  },
  defer(action) {
    const immediate = setImmediate(action);
    return () => clearImmediate(immediate);
  },
  block: (delayMs) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delayMs),
};

/** It is searched for, as this code runs from source and from bundles. */
function libraryAbove(folder: string): string | undefined {
  if (existsSync(join(folder, 'lib', 'mode4'))) return join(folder, 'lib');
  return dirname(folder) === folder ? undefined : libraryAbove(dirname(folder));
}

/** Each fact is looked up only when it is needed. */
const environment: Environment = {
  platform: process.platform,
  processId: process.pid,
  get homeFolder() {
    return homedir();
  },
  get tempFolder() {
    return tmpdir();
  },
  get cacheFolder() {
    return cacheFolder();
  },
  get libraryFolder() {
    return libraryAbove(__dirname);
  },
  get sourceDateEpoch() {
    return process.env.SOURCE_DATE_EPOCH;
  },
  get processorCount() {
    return availableParallelism();
  },
  variable: (name) => process.env[name],
  isRunning(processId) {
    try {
      return process.kill(processId, 0);
    } catch (error) {
      return codeOf(error) === 'EPERM';
    }
  },
};

const codecs: Codecs = {
  // Node has its own from 20.15 on.
  crc32: zlib.crc32 ?? crc32,
  // Copied, or posting the result would post the whole of zlib's buffer.
  deflate: (bytes) => new Uint8Array(zlib.deflateRawSync(bytes, { level: 1 })),
  inflate: (bytes, limit) => zlib.inflateRawSync(bytes, { maxOutputLength: limit }),
};

/** Most builds run no program, and start sooner without this code. */
const spawn: Spawn = (request) =>
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  (require('./node-processes') as typeof import('./node-processes')).spawnProcess(request);

/** It starts out trusted, unless it shares the `trust.memory` of another host. */
export function createNodeHost(trustMemory: ArrayBufferLike = new SharedArrayBuffer(TRUST_MEMORY_SIZE)): Host {
  const startWorker: Host['startWorker'] = (options) => startNodeWorker(options, trustMemory);
  return createHost({ fileSystem: nodeFileSystem, clock, environment, codecs, spawn, startWorker }, trustMemory);
}
