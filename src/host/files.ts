import { orUndefined, UserError } from '../base/errors';
import { sizeText } from '../base/format';
import { decodeText } from '../base/text';
import { ignoringErrors, reasonOf, type EntryKind, type FileStats, type WatchListener } from './file-system';
import { FolderCache, type FileOrFolder } from './folder-cache';
import { FileIdentity } from './identity';

/** Of a source file or one that it includes. */
export const MAX_FILE_SIZE = 64 << 20;

const readError = (file: string, reason: string): UserError =>
  new UserError(`Cannot read ${file}: ${reason}.`, { code: 'cannot-read', remedy: 'Check its path.', file, reason });

export function checkSize(path: string, size: number, limit: number): void {
  if (size > limit) throw readError(path, `it is too large (${sizeText(size)}; the limit is ${sizeText(limit)})`);
}

/** Reads files, within the limits of trust. A failure is a `UserError` with a `reason`, or undefined from a `try` method. */
export class Files extends FileIdentity {
  /** Follows links. Undefined if nothing is there, or an untrusted workspace has no access. */
  kindOf(path: string): EntryKind | undefined {
    return this.trust.locate(path) === 'outside' ? undefined : ignoringErrors(() => this.fileSystem.stat(path))?.kind;
  }

  exists(path: string): boolean {
    return this.kindOf(path) !== undefined;
  }

  /** Fails for anything but an ordinary file. */
  stat(path: string): FileStats {
    const stats = this.access(path, () => this.fileSystem.stat(path));
    if (stats?.kind === 'file') return stats;
    if (!stats) throw readError(path, 'it does not exist');
    throw readError(path, stats.kind === 'folder' ? 'it is a folder' : `it is a ${stats.kind}, not a file`);
  }

  tryStat(path: string): FileStats | undefined {
    const stats = this.trust.mayRead(path) ? ignoringErrors(() => this.fileSystem.stat(path)) : undefined;
    return stats?.kind === 'file' ? stats : undefined;
  }

  /** Up to `count` bytes. A pipe or a device is never opened, as that could hang. */
  readStart(path: string, count: number, { size } = this.stat(path)): Uint8Array {
    return this.access(path, () => this.fileSystem.read(path, Math.min(count, size)));
  }

  read(path: string, limit = MAX_FILE_SIZE): Uint8Array {
    const stats = this.stat(path);
    checkSize(path, stats.size, limit);
    return this.readStart(path, stats.size, stats);
  }

  tryRead(path: string, limit?: number): Uint8Array | undefined {
    return orUndefined(() => this.read(path, limit));
  }

  readonly tryReadText = (path: string, limit?: number): string | undefined => {
    const bytes = this.tryRead(path, limit);
    return bytes && decodeText(bytes);
  };

  /** For many calls of `list` or `find` that may share one listing of each folder. */
  cacheFolders(): FolderCache {
    return new FolderCache(this, this.trust);
  }

  list(folder: string, kind: FileOrFolder): string[] {
    return this.cacheFolders().list(folder, kind);
  }

  find(folder: string, name: string, kind?: FileOrFolder): string | undefined {
    return this.cacheFolders().find(folder, name, kind);
  }

  /** Watches a folder's own entries, until the result is called. */
  watch(folder: string, listener: WatchListener): () => void {
    return this.access(folder, () => this.fileSystem.watch(folder, listener));
  }

  private access<T>(path: string, operation: () => T): T {
    if (!this.trust.mayRead(path)) throw readError(path, this.trust.outsideReason);
    try {
      return operation();
    } catch (error) {
      throw readError(path, reasonOf(error));
    }
  }
}
