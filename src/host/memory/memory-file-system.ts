import { basename, dirname, isAbsolute, isInsideByName, pathIn, resolve } from '../../base/paths';
import { encodeUtf8 } from '../../base/text';
import {
  MAX_LINKS,
  type FileStats,
  type FileSystem,
  type OpenFile,
  type WatchListener,
  type WriteOptions,
} from '../file-system';
import { absolutePath } from '../trust';

interface Entry extends Omit<FileStats, 'size'> {
  kind: 'file' | 'folder' | 'link';
  bytes: Uint8Array;
  target?: string;
}

const failure = (code: string): Error => Object.assign(new Error(code), { code });

const copyOf = (data: Uint8Array | string): Uint8Array =>
  typeof data === 'string' ? encodeUtf8(data) : new Uint8Array(data);

/** Files, folders and symbolic links, with names in which letter case counts. Only files and links can be renamed. */
export class MemoryFileSystem implements FileSystem {
  /** By real path. */
  private readonly entries = new Map<string, Entry>();
  private readonly watches = new Set<{ folder: string; listener: WatchListener }>();
  private lastInode = 0;
  private lastChangeMs = 0;

  constructor(files: Record<string, Uint8Array | string> = {}) {
    this.entries.set(resolve('/'), this.newEntry('folder'));
    for (const [path, data] of Object.entries(files)) this.save(path, data);
  }

  /** Writes a file as an editor would, with any missing folders. */
  save(path: string, data: Uint8Array | string): void {
    this.makeFolders(dirname(path));
    this.write(path, data, { mode: this.stat(path) ? 'overwrite' : 'create' });
  }

  makeLink(path: string, target: string): void {
    this.add(path, 'link').target = target;
  }

  stat(path: string): FileStats | undefined {
    const entry = this.entries.get(this.locate(path, true));
    if (!entry) return undefined;
    const { kind, bytes, mtimeMs, ctimeMs, inode, hardLinks, permissions } = entry;
    return { kind, size: bytes.length, mtimeMs, ctimeMs, inode, hardLinks, permissions };
  }

  entryId(path: string): string | undefined {
    return this.entries.get(this.locate(path, false))?.inode.toString();
  }

  linkTarget(path: string): string | undefined {
    return this.entries.get(this.locate(path, false))?.target;
  }

  realPath(path: string): string {
    return this.existing(path).real;
  }

  list(folder: string): Map<string, Entry['kind']> {
    const { real } = this.existing(folder, 'folder');
    const inside = [...this.entries].filter(([path]) => path !== real && dirname(path) === real);
    return new Map(inside.map(([path, { kind }]) => [basename(path), kind]));
  }

  read(path: string, count: number): Uint8Array {
    return this.existing(path, 'file').entry.bytes.slice(0, count);
  }

  write(path: string, data: Uint8Array | string, { mode, permissions, mtimeMs }: WriteOptions): void {
    if (mode === 'create') this.add(path, 'file').permissions = permissions ?? 0o666;
    const { real, entry } = this.existing(path, 'file');
    entry.bytes = copyOf(data);
    entry.ctimeMs = this.changed(real, 'change');
    entry.mtimeMs = mtimeMs ?? entry.ctimeMs;
  }

  openToAppend(path: string): OpenFile {
    if (!this.stat(path)) this.add(path, 'file');
    const { real, entry } = this.existing(path, 'file');
    const append = (data: Uint8Array | string): void => {
      const [before, added] = [entry.bytes, copyOf(data)];
      entry.bytes = new Uint8Array(before.length + added.length);
      entry.bytes.set(before);
      entry.bytes.set(added, before.length);
      entry.mtimeMs = entry.ctimeMs = this.changed(real, 'change');
    };
    return { append, close() {} };
  }

  checkWritable(path: string): void {
    if (!(this.existing(path).entry.permissions & 0o200)) throw failure('EACCES');
  }

  rename(from: string, to: string): void {
    this.existing(dirname(to), 'folder');
    const target = this.locate(to, false);
    if (this.entries.get(target)?.kind === 'folder') throw failure('EISDIR');
    const entry = this.remove(from);
    this.entries.set(target, entry);
    entry.ctimeMs = this.changed(target, 'rename');
  }

  remove(file: string): Entry {
    const real = this.locate(file, false);
    const entry = this.entries.get(real);
    if (!entry || entry.kind === 'folder') throw failure(entry ? 'EISDIR' : 'ENOENT');
    this.entries.delete(real);
    this.changed(real, 'rename');
    return entry;
  }

  removeTree(path: string): void {
    const real = this.locate(path, false);
    for (const other of [...this.entries.keys()]) if (isInsideByName(other, real)) this.entries.delete(other);
    this.changed(real, 'rename');
  }

  makeFolder(path: string): void {
    this.add(path, 'folder');
  }

  watch(folder: string, listener: WatchListener): () => void {
    const watch = { folder: this.realPath(folder), listener };
    this.watches.add(watch);
    return () => void this.watches.delete(watch);
  }

  private makeFolders(path: string): void {
    if (this.stat(path)) return;
    this.makeFolders(dirname(path));
    this.makeFolder(path);
  }

  /** The real path, whether or not anything is there. */
  private locate(given: string, followLast: boolean, links = 0): string {
    const path = absolutePath(given);
    if (dirname(path) === path) return path;
    const folder = this.locate(dirname(path), true, links);
    if (this.entries.get(folder)?.kind === 'file') throw failure('ENOTDIR');
    const real = resolve(folder, basename(path));
    const target = followLast ? this.entries.get(real)?.target : undefined;
    if (target === undefined) return real;
    if (links === MAX_LINKS) throw failure('ELOOP');
    return this.locate(isAbsolute(target) ? target : pathIn(folder, target), true, links + 1);
  }

  private existing(path: string, kind?: 'file' | 'folder'): { real: string; entry: Entry } {
    const real = this.locate(path, true);
    const entry = this.entries.get(real);
    if (!entry) throw failure('ENOENT');
    if (kind && entry.kind !== kind) throw failure(kind === 'file' ? 'EISDIR' : 'ENOTDIR');
    return { real, entry };
  }

  private add(path: string, kind: Entry['kind']): Entry {
    this.existing(dirname(path), 'folder');
    const real = this.locate(path, false);
    if (this.entries.has(real)) throw failure('EEXIST');
    const entry = this.newEntry(kind);
    this.entries.set(real, entry);
    entry.mtimeMs = entry.ctimeMs = this.changed(real, 'rename');
    return entry;
  }

  private newEntry(kind: Entry['kind']): Entry {
    const inode = ++this.lastInode;
    return { kind, bytes: new Uint8Array(0), mtimeMs: 0, ctimeMs: 0, inode, hardLinks: 1, permissions: 0o666 };
  }

  /** Tells the watchers, later. Returns the time of the change, which no other change has. */
  private changed(path: string, event: 'rename' | 'change'): number {
    for (const watch of this.watches) {
      if (watch.folder !== dirname(path)) continue;
      queueMicrotask(() => this.watches.has(watch) && watch.listener.onEvent(event, basename(path)));
    }
    return (this.lastChangeMs = Math.max(Date.now(), this.lastChangeMs + 0.01));
  }
}
