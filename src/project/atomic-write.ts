import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isConfined, mayRead, NOT_TRUSTED } from './files/confinement';
import { causeOf } from './files/read-file';

export interface Output {
  path: string;
  data: Uint8Array | string;
  /** It can be made again, so it is not worth waiting for the disk to make it safe from a power cut. */
  reproducible?: boolean;
}

export class WriteError extends Error {
  constructor(
    readonly path: string,
    /** As a clause: `the disk is full`. */
    readonly reason: string,
  ) {
    super(`Cannot write ${path}: ${reason}.`);
  }
}

function attempt<T>(path: string, action: () => T): T {
  if (isConfined()) throw new WriteError(path, NOT_TRUSTED);
  try {
    return action();
  } catch (error) {
    if (error instanceof WriteError) throw error;
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new WriteError(path, missing ? 'no file can be made in that place' : causeOf(error));
  }
}

/** Writes the data beside its target, and returns what puts it in place. */
function stage({ path, data, reproducible }: Output, temporaries: string[]): () => void {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new WriteError(path, 'it is a folder');
  // Renaming would replace the device or pipe itself.
  if (existing && !existing.isFile()) return () => fs.writeFileSync(path, data);
  if (existing) fs.accessSync(path, fs.constants.W_OK);

  const target = existing ? fs.realpathSync(path) : path;
  makeFolder(dirname(target));
  const unique = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 40)}.${unique}.tmp`);
  const descriptor = fs.openSync(temporary, 'wx', existing?.mode);
  temporaries.push(temporary);
  try {
    fs.writeFileSync(descriptor, data);
    if (!reproducible) fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
  return () => fs.renameSync(temporary, target);
}

/** Node's own recursive mkdir never returns for some paths, such as those under /proc. */
export function makeFolder(folder: string): void {
  if (isConfined()) throw new WriteError(folder, NOT_TRUSTED);
  if (fs.existsSync(folder)) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    fs.mkdirSync(folder);
  } catch (error) {
    if (!fs.existsSync(folder)) throw error;
  }
}

/** Replaces no file until all are written. Makes missing folders. Throws a `WriteError`. */
export function writeTogether(outputs: Output[]): void {
  const temporaries: string[] = [];
  try {
    const commits = outputs.map((output) => attempt(output.path, () => stage(output, temporaries)));
    commits.forEach((commit, index) => attempt(outputs[index].path, commit));
  } catch (error) {
    for (const temporary of temporaries) fs.rmSync(temporary, { force: true });
    throw error;
  }
}

/** Whenever the process dies, the file is either wholly old or wholly new. Throws a `WriteError`. */
export function writeAtomically(path: string, data: Uint8Array | string): void {
  writeTogether([{ path, data }]);
}

/** For a file that grows, and so cannot be replaced whole. Gives its descriptor. Throws a `WriteError`. */
export const openToWrite = (path: string): number => attempt(path, () => fs.openSync(path, 'w'));

/** What is the same for all paths that lead to one ordinary file, through links or letter case too. */
export function identityOf(path: string): string | undefined {
  if (!mayRead(path)) return undefined;
  try {
    const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    if (!stats?.isFile()) return undefined;
    return stats.ino === 0n ? path : `${stats.dev}:${stats.ino}`;
  } catch {
    return undefined;
  }
}

export function isSameFile(a: string, b: string): boolean {
  const identity = identityOf(a);
  return identity !== undefined && identity === identityOf(b);
}
