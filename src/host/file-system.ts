// The primitives that each platform implements. Only src/host calls them: it adds identity, trust and the replace rule.

export type EntryKind = 'file' | 'folder' | 'link' | 'pipe' | 'socket' | 'device';

export interface FileStats {
  kind: EntryKind;
  size: number;
  /** When the contents last changed, in milliseconds since 1970. */
  mtimeMs: number;
  /** When anything about the file last changed. */
  ctimeMs: number;
  inode: number;
  hardLinks: number;
  permissions: number;
}

export interface WriteOptions {
  /** `create` fails if the path exists, and `overwrite` if it does not. */
  mode: 'create' | 'overwrite';
  permissions?: number;
  mtimeMs?: number;
  /** Returns only once the data would survive a power cut. */
  flush?: boolean;
}

export interface OpenFile {
  append(data: Uint8Array | string): void;
  close(): void;
}

export interface WatchListener {
  /** `rename` is for an entry that came or went. Some systems give no name. */
  onEvent(event: 'rename' | 'change', name: string | null): void;
  onError(): void;
}

/** A failure is thrown as an error with a POSIX `code`, such as `ENOENT`. Text is written as UTF-8. */
export interface FileSystem {
  /** Follows links. Undefined if there is nothing at the path. */
  stat(path: string): FileStats | undefined;
  /** The same for all names of one entry, and different for others. Does not follow a link. */
  entryId(path: string): string | undefined;
  /** Undefined for anything but a link. */
  linkTarget(path: string): string | undefined;
  realPath(path: string): string;
  list(folder: string): Map<string, 'file' | 'folder' | 'link'>;
  /** Up to `count` bytes from the start. */
  read(path: string, count: number): Uint8Array;
  write(path: string, data: Uint8Array | string, options: WriteOptions): void;
  openToAppend(path: string): OpenFile;
  /** Throws if the file is read-only. */
  checkWritable(path: string): void;
  rename(from: string, to: string): void;
  remove(file: string): void;
  /** Removes a file, a link, or a folder with all that it holds. Does nothing if there is none. */
  removeTree(path: string): void;
  /** Its parent must exist. */
  makeFolder(path: string): void;
  /** Watches a folder's own entries, until the result is called. */
  watch(folder: string, listener: WatchListener): () => void;
}

/** As many as Linux follows for one path. */
export const MAX_LINKS = 40;

const REASONS: Record<string, string> = {
  ENOENT: 'it does not exist',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is a file, not a folder',
  EEXIST: 'a part of its path is a file, not a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the disk is read-only',
  EBUSY: 'another program is using it',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'its name is too long',
  EPIPE: 'nothing reads from it any more',
  ERR_INVALID_ARG_VALUE: 'its name holds a character that no file name can',
};

export const codeOf = (error: unknown): string => (error as { code?: string }).code ?? '';

/** Why a file operation failed, as a clause. */
export const reasonOf = (error: unknown): string =>
  REASONS[codeOf(error)] ?? `the system says "${(error as Error).message}"`;

/** Undefined if the operation fails, for whatever reason. */
export function ignoringErrors<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch {
    return undefined;
  }
}
