// How a file is put on disk. Whether it may replace what is there is decided in output/, which is what writers call.
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isConfined, NOT_TRUSTED } from './files/confinement';
import { realPath } from './files/identity';
import { causeOf, readFile } from './files/read-file';

export interface FileContent {
  path: string;
  data: Uint8Array | string;
  /** It can be made again, so it is not worth waiting for the disk to make it safe from a power cut. */
  reproducible?: boolean;
  /** For a copy: the date of its original. */
  modified?: Date;
}

export class WriteError extends Error {
  constructor(
    readonly path: string,
    /** As a clause: `the disk is full`. */
    readonly reason: string,
    readonly remedy = 'Choose another file.',
  ) {
    super(`Cannot write ${path}: ${reason}.`);
  }
}

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

function attempt<T>(path: string, action: () => T): T {
  if (isConfined()) throw new WriteError(path, NOT_TRUSTED);
  try {
    return action();
  } catch (error) {
    if (error instanceof WriteError) throw error;
    throw new WriteError(path, codeOf(error) === 'ENOENT' ? 'no file can be made in that place' : causeOf(error));
  }
}

/** Such as /dev/null or a pipe. /dev/stdout is one even when the shell has sent it to a file. */
export function isDevice(path: string): boolean {
  if (/^\/dev\/(std(out|err)$|fd\/)/.test(path)) return true;
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    return !!stats && !stats.isFile() && !stats.isDirectory();
  } catch {
    return false;
  }
}

const TEMPORARY_NAME = /^\.(.*)\.(\d+)-[0-9a-z]{1,6}\.tmp$/s;
const temporaryStem = (target: string): string => basename(target).slice(0, 40);

function temporaryFor(target: string): string {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
  return join(dirname(target), `.${temporaryStem(target)}.${unique}.tmp`);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

const MINUTE_MS = 60_000;

/**
 * Removes what killed processes left beside `target`. A process number means nothing to another machine that shares the
 * folder, so the temporary file of another target must also be a minute old.
 */
function removeStaleTemporaries(target: string): void {
  const folder = dirname(target);
  try {
    for (const name of fs.readdirSync(folder)) {
      const [, stem, pid] = TEMPORARY_NAME.exec(name) ?? [];
      if (pid === undefined) continue;
      const age = Date.now() - fs.lstatSync(join(folder, name)).mtimeMs;
      const isAbandoned = (stem === temporaryStem(target) || age > MINUTE_MS) && !isRunning(Number(pid));
      if (isAbandoned || age > 60 * MINUTE_MS) discard(join(folder, name));
    }
  } catch {
    // The next write tries again.
  }
}

function discard(temporary: string): void {
  try {
    fs.unlinkSync(temporary);
  } catch {
    // It is gone already, or is held open and goes with a later write.
  }
}

function writeAndClose(descriptor: number, { data, reproducible, modified }: FileContent): void {
  try {
    fs.writeFileSync(descriptor, data);
    fs.ftruncateSync(descriptor, Buffer.byteLength(data));
    if (modified) fs.futimesSync(descriptor, modified, modified);
    if (!reproducible) fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Windows gives any of these for a file that another program has open. */
const IN_USE_CODES = ['EPERM', 'EACCES', 'EBUSY'];
/** A virus scanner or an indexer lets go within moments. An emulator does not. */
const RETRY_DELAYS_MS = [0, 10, 20, 40, 80, 150, 300, 400, 500];
const TRIES_BEFORE_FALLBACK = 4;

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (IN_USE_CODES.includes(codeOf(error))) return false;
    throw error;
  }
}

/** Windows refuses to rename over an open file, but its holder may still allow it to be written, or to be moved away. */
function putInPlace(temporary: string, target: string, content: FileContent): void {
  const overwrite = (): void => writeAndClose(fs.openSync(target, 'r+'), content);
  const moveAside = (): void => {
    const aside = temporaryFor(target);
    fs.renameSync(target, aside);
    try {
      fs.renameSync(temporary, target);
    } catch (error) {
      fs.renameSync(aside, target);
      throw error;
    }
    discard(aside);
  };
  for (const [tries, delay] of RETRY_DELAYS_MS.entries()) {
    if (delay > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delay);
    if (succeeds(() => fs.renameSync(temporary, target))) return;
    const existing = tries >= TRIES_BEFORE_FALLBACK && fs.statSync(target, { throwIfNoEntry: false });
    // Writing in place would change the file's other hard links too.
    if (existing && ((existing.nlink <= 1 && succeeds(overwrite)) || succeeds(moveAside))) return;
  }
  if (process.platform !== 'win32') throw new WriteError(content.path, 'permission is denied');
  throw new WriteError(content.path, 'another program has it open', 'Close it there, and try again.');
}

/** Writes the data beside its target, and returns what puts it in place. */
function stage(content: FileContent, temporaries: string[]): () => void {
  const { path, data } = content;
  // Renaming would replace the device or pipe itself.
  if (isDevice(path)) return () => fs.writeFileSync(path, data, { flag: 'a' });
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new WriteError(path, 'it is a folder');
  if (existing) fs.accessSync(path, fs.constants.W_OK);

  const target = realPath(path);
  makeFolder(dirname(target));
  removeStaleTemporaries(target);
  const temporary = temporaryFor(target);
  const descriptor = fs.openSync(temporary, 'wx', existing?.mode);
  temporaries.push(temporary);
  writeAndClose(descriptor, content);
  return () => putInPlace(temporary, target, content);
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

const MAX_UNDO_SIZE = 256 << 20;

/** Returns what puts the file back as it is at present. */
function undoFor(path: string): () => void {
  if (!fs.existsSync(path)) return () => fs.unlinkSync(realPath(path));
  const data = isDevice(path) ? undefined : readFile(path, MAX_UNDO_SIZE);
  return () => typeof data === 'object' && writeTogether([{ path, data }]);
}

/**
 * Replaces all of the files or none: if one cannot be put in place, those before it are put back. Makes missing folders.
 * Throws a `WriteError`.
 */
export function writeTogether(files: FileContent[]): void {
  const temporaries: string[] = [];
  const undos: (() => void)[] = [];
  try {
    const commits = files.map((file) => attempt(file.path, () => stage(file, temporaries)));
    files.forEach(({ path }, index) => {
      const undo = index < files.length - 1 ? [undoFor(path)] : [];
      attempt(path, commits[index]);
      undos.unshift(...undo);
    });
  } catch (error) {
    for (const undo of undos) {
      try {
        undo();
      } catch {
        // The first failure is the one to report.
      }
    }
    throw error;
  } finally {
    temporaries.forEach(discard);
  }
}

/** For a file that grows, and so cannot be replaced whole. Gives its descriptor. Throws a `WriteError`. */
export function openToWrite(path: string): number {
  return attempt(path, () => {
    if (isDevice(path)) return fs.openSync(path, 'a');
    // Starting from a new file leaves the old one's other hard links as they are.
    writeTogether([{ path, data: '', reproducible: true }]);
    return fs.openSync(path, 'w');
  });
}
