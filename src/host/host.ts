// All that portable code may ask of the system that it runs on. A front end makes one host, and passes it down.
import type { FileSystem } from './file-system';
import { Files } from './files';
import { Outputs } from './output/outputs';
import { Processes, type Spawn } from './processes';
import type { Port } from './rpc';
import { Scratch } from './scratch';
import { Trust } from './trust';

export type Cancel = () => void;

export interface Clock {
  /** In milliseconds from an arbitrary start. It never goes back. */
  now(): number;
  /** In milliseconds since 1970. */
  date(): number;
  /** A `background` timer does not keep the process alive. */
  setTimer(action: () => void, delayMs: number, options?: { background: boolean }): Cancel;
  /** Runs the action as soon as waiting messages and timers have had their turn. */
  defer(action: () => void): Cancel;
  /** Blocks the thread, where that is possible. */
  block(delayMs: number): void;
}

export const sleep = (clock: Clock, delayMs: number): Promise<void> =>
  new Promise((resolve) => clock.setTimer(resolve, delayMs));

/** Long work awaits this between its slices. */
export const yieldToEvents = (clock: Clock): Promise<void> => new Promise((resolve) => clock.defer(resolve));

export interface Environment {
  /** As Node names it: `linux`, `darwin`, `win32`. */
  readonly platform: string;
  readonly homeFolder: string;
  readonly tempFolder: string;
  /** Mode 4's own, in the user's cache. */
  readonly cacheFolder: string;
  /** Holds the Z80 routines that come with Mode 4, and is the folder to give WLA-DX with -I. */
  readonly libraryFolder?: string;
  /** SOURCE_DATE_EPOCH, as written. */
  readonly sourceDateEpoch?: string;
  readonly processId: number;
  /** How many programs can run at once at full speed. */
  readonly processorCount: number;
  isRunning(processId: number): boolean;
  /** An environment variable. */
  variable(name: string): string | undefined;
}

/** On Node these use zlib, which is several times as fast as JavaScript. */
export interface Codecs {
  crc32(bytes: Uint8Array): number;
  /** Raw Deflate, at the fastest level. */
  deflate(bytes: Uint8Array): Uint8Array;
  /** Damaged data, or more of it than `limit`, either throws or gives the wrong bytes. */
  inflate(bytes: Uint8Array, limit: number): Uint8Array;
}

export interface WorkerOptions {
  script: string;
  /** Given to the worker as `WorkerContext.data`. A value that is a `MessagePort` is moved. */
  data?: object;
  maxYoungGenerationSizeMb?: number;
}

export interface WorkerThread {
  readonly port: Port;
  /** Resolves after the worker's last message: with the cause, unless it ended normally. */
  readonly exited: Promise<Error | undefined>;
  terminate(): void;
}

/** What a worker's entry point starts with. Its host shares the trust of the host that started it. */
export interface WorkerContext<Data> {
  host: Host;
  port: Port;
  data: Data;
}

/** What src/host/node and src/host/memory each provide. */
export interface Platform {
  fileSystem: FileSystem;
  clock: Clock;
  environment: Environment;
  codecs: Codecs;
  spawn: Spawn;
  /** Only `Supervisor` calls this. */
  startWorker(options: WorkerOptions): WorkerThread;
}

export interface Host extends Readonly<Omit<Platform, 'fileSystem' | 'spawn'>> {
  readonly trust: Trust;
  /** Reading, comparing and watching. */
  readonly files: Files;
  /** Writing. */
  readonly outputs: Outputs;
  /** Running other programs. */
  readonly processes: Processes;
  /** Working files, apart from the user's. */
  readonly scratch: Scratch;
}

/** Hosts that share `trustMemory` share their trust. */
export function createHost(platform: Platform, trustMemory: ArrayBufferLike): Host {
  const { fileSystem, clock, environment, codecs, startWorker } = platform;
  const trust = new Trust(fileSystem, trustMemory);
  const files = new Files(fileSystem, trust, ['win32', 'darwin'].includes(environment.platform));
  const outputs = new Outputs(platform, files, trust);
  const processes = new Processes(platform, trust);
  const scratch = new Scratch(platform, trust);
  return { clock, environment, codecs, startWorker, trust, files, outputs, processes, scratch };
}
