import { UserError } from '../base/errors';
import { basename, dirname, isInsideByName, join } from '../base/paths';
import { encodeUtf8 } from '../base/text';
import { codeOf, ignoringErrors, reasonOf, type FileSystem } from './file-system';
import type { Platform } from './host';
import { checksumOf } from './output/own-files';
import { throwIfCancelled } from './processes';
import type { Trust } from './trust';

/** A folder that no build has used for this long is removed. */
const MAX_AGE_MS = 30 * 24 * 3_600_000;
const LOCK_NAME = 'lock';
/** The holder of a lock touches it this often. A worker that was ended has left its lock, and its process lives on. */
const HEARTBEAT_MS = 1000;
const ABANDONED_MS = 10_000;
const LOCK_POLL_MS = 20;

/**
 * Mode 4's own working files, such as a compiler's objects. They are in the user's cache, and may be deleted at any
 * time between builds. The replace rule does not apply here. A host that may not run programs has no access.
 */
export class Scratch {
  private readonly fileSystem: FileSystem;
  private knownRoot?: string;

  constructor(
    private readonly platform: Platform,
    private readonly trust: Trust,
  ) {
    this.fileSystem = platform.fileSystem;
  }

  /** The folder for one job of one project. It is the same for the same arguments, and need not exist yet. */
  folderFor(project: string, job: string): string {
    const name = basename(project).replace(/\W+/g, '-').slice(0, 24);
    return join(this.root, `${name}-${checksumOf(this.platform.codecs, encodeUtf8(`${project}\0${job}`))}`);
  }

  read(path: string): Uint8Array | undefined {
    if (!this.owns(path)) return undefined;
    return ignoringErrors(() => this.fileSystem.read(path, this.fileSystem.stat(path)!.size));
  }

  /** Makes any missing folders. */
  write(path: string, data: Uint8Array | string): void {
    this.change(path, () => {
      this.makeFolder(dirname(path));
      this.fileSystem.write(path, data, { mode: this.fileSystem.stat(path) ? 'overwrite' : 'create' });
    });
  }

  /** Removes a file, or a folder with all that it holds. */
  remove(path: string): void {
    this.change(path, () => this.fileSystem.removeTree(path));
  }

  /** Runs a job while no other process or worker uses the folder. */
  async exclusively<T>(folder: string, signal: AbortSignal | undefined, job: () => Promise<T>): Promise<T> {
    const { clock } = this.platform;
    const lock = join(folder, LOCK_NAME);
    if (!this.fileSystem.stat(folder)) this.removeUnusedFolders();
    while (!this.change(lock, () => this.tryLock(lock))) {
      await new Promise<void>((resolve) => clock.setTimer(resolve, LOCK_POLL_MS));
      throwIfCancelled(signal);
    }
    let stopHeartbeat = (): void => {};
    const scheduleHeartbeat = (): void => {
      const beat = (): void => {
        ignoringErrors(() => this.writeLock(lock, 'overwrite'));
        scheduleHeartbeat();
      };
      stopHeartbeat = clock.setTimer(beat, HEARTBEAT_MS, { background: true });
    };
    scheduleHeartbeat();
    try {
      return await job();
    } finally {
      stopHeartbeat();
      ignoringErrors(() => this.fileSystem.remove(lock));
    }
  }

  /** If the cache cannot be written, as in some containers, this process gets a temporary folder. */
  private get root(): string {
    if (this.knownRoot) return this.knownRoot;
    const { cacheFolder, tempFolder } = this.platform.environment;
    const usual = join(cacheFolder, 'builds-1');
    if (!this.isAllowed) return usual;
    const isUsable = ignoringErrors(() => (this.makeFolder(usual), this.fileSystem.checkWritable(usual), true));
    return (this.knownRoot = isUsable ? usual : join(tempFolder, `mode4-${Math.random().toString(36).slice(2)}`));
  }

  private get isAllowed(): boolean {
    return !this.trust.isRestricted && this.trust.mayRunPrograms;
  }

  private owns(path: string): boolean {
    return this.isAllowed && isInsideByName(dirname(path), this.root);
  }

  private change<T>(path: string, operation: () => T): T {
    if (!this.owns(path)) throw new UserError(`Cannot write ${path}: it is not one of Mode 4's working files.`);
    try {
      return operation();
    } catch (error) {
      const reason = reasonOf(error);
      throw new UserError(`Cannot write the working file ${path}: ${reason}.`, { code: 'cannot-write', reason });
    }
  }

  private writeLock(lock: string, mode: 'create' | 'overwrite'): void {
    this.fileSystem.write(lock, String(this.platform.environment.processId), { mode });
  }

  private tryLock(lock: string): boolean {
    const { clock, environment } = this.platform;
    this.makeFolder(dirname(lock));
    try {
      this.writeLock(lock, 'create');
      return true;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    const holder = Number(String.fromCharCode(...(this.read(lock)?.subarray(0, 16) ?? [])));
    const age = clock.date() - (this.fileSystem.stat(lock)?.mtimeMs ?? Infinity);
    if (age > ABANDONED_MS || (holder > 0 && !environment.isRunning(holder)))
      ignoringErrors(() => this.fileSystem.remove(lock));
    return false;
  }

  private makeFolder(folder: string): void {
    if (this.fileSystem.stat(folder)) return;
    if (dirname(folder) !== folder) this.makeFolder(dirname(folder));
    try {
      this.fileSystem.makeFolder(folder);
    } catch (error) {
      if (!this.fileSystem.stat(folder)) throw error;
    }
  }

  /** Taking the lock changes a folder's date, so that is when it was last used. */
  private removeUnusedFolders(): void {
    ignoringErrors(() => {
      for (const name of this.fileSystem.list(this.root).keys()) {
        const path = join(this.root, name);
        if (this.platform.clock.date() - this.fileSystem.stat(path)!.mtimeMs > MAX_AGE_MS) this.remove(path);
      }
    });
  }
}
