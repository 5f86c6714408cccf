// How a file is put on disk. `Outputs` decides whether it may replace what is there.
import { UserError } from '../../base/errors';
import { basename, dirname, join } from '../../base/paths';
import { codeOf, ignoringErrors, reasonOf, type FileSystem, type OpenFile, type WriteOptions } from '../file-system';
import type { Files } from '../files';
import type { Platform } from '../host';
import type { Trust } from '../trust';

export interface FileContent {
  path: string;
  data: Uint8Array | string;
  /** It can be made again, so it is not worth waiting for the disk to make it safe from a power cut. */
  reproducible?: boolean;
  /** For a copy: the date of its original. */
  mtimeMs?: number;
}

/** A file that is written in parts beside its target. Nothing is on disk before the first part. */
export interface StagedFile<Result = void> {
  append(data: Uint8Array): void;
  /** Puts it in place. */
  finish(): Result;
  /** Does nothing after `finish`. */
  discard(): void;
}

export const writeError = (
  file: string,
  reason: string,
  remedy = 'Choose another file.',
  code = 'cannot-write',
): UserError => new UserError(`Cannot write ${file}: ${reason}.`, { code, remedy, file, reason });

const TEMPORARY_NAME = /^\.(.*)\.(\d+)-[0-9a-z]{1,6}\.tmp$/s;
const temporaryStem = (target: string): string => basename(target).slice(0, 40);

const MINUTE_MS = 60_000;
const MAX_UNDO_SIZE = 256 << 20;

/** Windows gives any of these for a file that another program has open. */
const IN_USE_CODES = ['EPERM', 'EACCES', 'EBUSY'];
/** A virus scanner or an indexer closes the file within moments. An emulator does not. */
const RETRY_DELAYS_MS = [0, 10, 20, 40, 80, 150, 300, 400, 500];
const TRIES_BEFORE_FALLBACK = 4;

/** False if the file is in use. */
function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (IN_USE_CODES.includes(codeOf(error))) return false;
    throw error;
  }
}

/** Every failure is a `UserError` with a `reason`. Missing folders are made. */
export class AtomicWriter {
  private readonly fileSystem: FileSystem;

  constructor(
    private readonly platform: Platform,
    private readonly files: Files,
    private readonly trust: Trust,
  ) {
    this.fileSystem = platform.fileSystem;
  }

  checkTrust(path: string): void {
    if (this.trust.isRestricted) throw writeError(path, 'the workspace is not trusted');
    if (!this.trust.mayWrite(path)) throw writeError(path, this.trust.outsideReason);
  }

  /** Such as /dev/null or a pipe. /dev/stdout is one even when the shell has sent it to a file. */
  isDevice(path: string): boolean {
    return (
      /^\/dev\/(std(out|err)$|fd\/)/.test(path) || !['file', 'folder', undefined].includes(this.files.kindOf(path))
    );
  }

  /** Replaces all of the files or none: if one cannot be put in place, those before it are put back. */
  writeAll(contents: FileContent[]): void {
    const temporaries: string[] = [];
    const undos: (() => void)[] = [];
    try {
      const commits = contents.map((content) => this.access(content.path, () => this.stage(content, temporaries)));
      contents.forEach(({ path }, index) => {
        const undo = index < contents.length - 1 ? [this.undoFor(path)] : [];
        this.access(path, commits[index]);
        undos.unshift(...undo);
      });
    } catch (error) {
      // The first failure is the one to report.
      for (const undo of undos) ignoringErrors(undo);
      throw error;
    } finally {
      for (const temporary of temporaries) this.discard(temporary);
    }
  }

  /** Fails if the path exists. */
  create(path: string, data: Uint8Array | string): void {
    this.access(path, () => {
      this.makeFolder(dirname(path));
      this.fileSystem.write(path, data, { mode: 'create' });
    });
  }

  createFolder(path: string): void {
    this.access(path, () => this.makeFolder(path));
  }

  /** For a file that grows, and so cannot be replaced whole. */
  open(path: string): OpenFile {
    // Starting from a new file leaves the old one's other hard links as they are.
    if (!this.isDevice(path)) this.writeAll([{ path, data: '', reproducible: true }]);
    const file = this.access(path, () => this.fileSystem.openToAppend(path));
    return { append: (data) => this.access(path, () => file.append(data)), close: () => file.close() };
  }

  /** For a file that is too long to hold in memory. */
  stageInParts(path: string): StagedFile {
    const { fileSystem } = this;
    let temporary: string | undefined;
    let file: OpenFile | undefined;
    const open = (): OpenFile => {
      if (!this.isDevice(path)) {
        const { target, permissions } = this.prepare(path);
        fileSystem.write((temporary = this.temporaryFor(target)), '', { mode: 'create', permissions });
      }
      return fileSystem.openToAppend(temporary ?? path);
    };
    const close = (): void => {
      const opened = file;
      file = undefined;
      opened?.close();
    };
    const putInPlace = (staged: string): void =>
      this.putInPlace(staged, this.files.realPath(path), path, () => ({
        path,
        data: fileSystem.read(staged, fileSystem.stat(staged)!.size),
      }));
    return {
      append: (data) => this.access(path, () => (file ??= open()).append(data)),
      finish: () =>
        this.access(path, () => {
          close();
          if (temporary) putInPlace(temporary);
        }),
      discard: () => {
        ignoringErrors(close);
        if (temporary) this.discard(temporary);
      },
    };
  }

  /** Does nothing if the file is gone already, or is held open. */
  discard(path: string): void {
    ignoringErrors(() => this.fileSystem.remove(path));
  }

  private access<T>(path: string, operation: () => T): T {
    this.checkTrust(path);
    try {
      return operation();
    } catch (error) {
      if (error instanceof UserError) throw error;
      throw writeError(path, codeOf(error) === 'ENOENT' ? 'no file can be made in that place' : reasonOf(error));
    }
  }

  /** Writes the data beside its target, and returns what puts it in place. */
  private stage(content: FileContent, temporaries: string[]): () => void {
    const { path } = content;
    // Renaming would replace the device or pipe itself.
    if (this.isDevice(path)) return () => this.appendTo(path, content.data);
    const { target, permissions } = this.prepare(path);
    const temporary = this.temporaryFor(target);
    temporaries.push(temporary);
    this.write(temporary, content, { mode: 'create', permissions });
    return () => this.putInPlace(temporary, target, path, () => content);
  }

  /** Makes ready the folder of the file that `path` leads to. */
  private prepare(path: string): { target: string; permissions?: number } {
    const { fileSystem } = this;
    const existing = fileSystem.stat(path);
    if (existing?.kind === 'folder') throw writeError(path, 'it is a folder');
    if (existing) fileSystem.checkWritable(path);

    const target = this.files.realPath(path);
    this.makeFolder(dirname(target));
    this.removeStaleTemporaries(target);
    return { target, permissions: existing?.permissions };
  }

  private write(path: string, { data, reproducible, mtimeMs }: FileContent, options: WriteOptions): void {
    this.fileSystem.write(path, data, { ...options, mtimeMs, flush: !reproducible });
  }

  private appendTo(device: string, data: FileContent['data']): void {
    const file = this.fileSystem.openToAppend(device);
    try {
      file.append(data);
    } finally {
      file.close();
    }
  }

  /** Windows refuses to rename over an open file, but its holder may still allow it to be written, or to be moved away. */
  private putInPlace(temporary: string, target: string, path: string, content: () => FileContent): void {
    const { fileSystem, clock, environment } = this.platform;
    const overwrite = (): void => this.write(target, content(), { mode: 'overwrite' });
    const moveAside = (): void => {
      const aside = this.temporaryFor(target);
      fileSystem.rename(target, aside);
      try {
        fileSystem.rename(temporary, target);
      } catch (error) {
        fileSystem.rename(aside, target);
        throw error;
      }
      this.discard(aside);
    };
    for (const [tries, delay] of RETRY_DELAYS_MS.entries()) {
      if (delay > 0) clock.block(delay);
      if (succeeds(() => fileSystem.rename(temporary, target))) return;
      const existing = tries >= TRIES_BEFORE_FALLBACK && fileSystem.stat(target);
      // Writing in place would change the file's other hard links too.
      if (existing && ((existing.hardLinks <= 1 && succeeds(overwrite)) || succeeds(moveAside))) return;
    }
    if (environment.platform !== 'win32') throw writeError(path, 'permission is denied');
    throw writeError(path, 'another program has it open', 'Close it there, and try again.');
  }

  /** Returns what puts the file back as it is at present. */
  private undoFor(path: string): () => void {
    if (!this.files.exists(path)) return () => this.discard(this.files.realPath(path));
    const data = this.isDevice(path) ? undefined : this.files.tryRead(path, MAX_UNDO_SIZE);
    return () => data && this.writeAll([{ path, data }]);
  }

  /** Node's own recursive mkdir never returns for some paths, such as those under /proc. */
  private makeFolder(folder: string): void {
    if (this.files.exists(folder)) return;
    if (dirname(folder) !== folder) this.makeFolder(dirname(folder));
    try {
      this.fileSystem.makeFolder(folder);
    } catch (error) {
      if (!this.files.exists(folder)) throw error;
    }
  }

  private temporaryFor(target: string): string {
    const unique = `${this.platform.environment.processId}-${Math.random().toString(36).slice(2, 8)}`;
    return join(dirname(target), `.${temporaryStem(target)}.${unique}.tmp`);
  }

  /**
   * Removes what killed processes left beside `target`. A process id means nothing to another machine that shares the
   * folder, so the temporary file of another target must also be a minute old.
   */
  private removeStaleTemporaries(target: string): void {
    const { clock, environment } = this.platform;
    for (const name of this.files.entriesOf(dirname(target))?.keys() ?? []) {
      const [, stem, processId] = TEMPORARY_NAME.exec(name) ?? [];
      if (processId === undefined) continue;
      const path = join(dirname(target), name);
      const age = clock.date() - (this.files.tryStat(path)?.mtimeMs ?? Infinity);
      const isAbandoned =
        (stem === temporaryStem(target) || age > MINUTE_MS) && !environment.isRunning(Number(processId));
      if (isAbandoned || age > 60 * MINUTE_MS) this.discard(path);
    }
  }
}
