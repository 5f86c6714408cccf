import * as fs from 'node:fs';
import { pathIn } from '../../base/paths';
import { ignoringErrors, type EntryKind, type FileSystem } from '../file-system';

const MAY_BE_MISSING = { throwIfNoEntry: false } as const;

function kindOf(stats: fs.Stats): EntryKind {
  if (stats.isFile()) return 'file';
  return stats.isDirectory() ? 'folder' : stats.isFIFO() ? 'pipe' : stats.isSocket() ? 'socket' : 'device';
}

function withFile<T>(descriptor: number, use: (descriptor: number) => T): T {
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export const nodeFileSystem: FileSystem = {
  stat(path) {
    const stats = fs.statSync(path, MAY_BE_MISSING);
    if (!stats) return undefined;
    const { size, mtimeMs, ctimeMs, ino, nlink, mode } = stats;
    return { kind: kindOf(stats), size, mtimeMs, ctimeMs, inode: ino, hardLinks: nlink, permissions: mode };
  },

  entryId(path) {
    const stats = fs.lstatSync(path, { ...MAY_BE_MISSING, bigint: true });
    return stats && `${stats.dev}:${stats.ino}`;
  },

  linkTarget: (path) => (fs.lstatSync(path, MAY_BE_MISSING)?.isSymbolicLink() ? fs.readlinkSync(path) : undefined),

  realPath: (path) => fs.realpathSync.native(path),

  list(folder) {
    const entries: ReturnType<FileSystem['list']> = new Map();
    for (const listed of fs.readdirSync(folder, { withFileTypes: true })) {
      // On Windows a listing calls every reparse point a link, such as all that is in OneDrive. `lstat` is right.
      const entry =
        (listed.isSymbolicLink() && ignoringErrors(() => fs.lstatSync(pathIn(folder, listed.name)))) || listed;
      entries.set(listed.name, entry.isSymbolicLink() ? 'link' : entry.isDirectory() ? 'folder' : 'file');
    }
    return entries;
  },

  read: (path, count) =>
    withFile(fs.openSync(path, fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0)), (descriptor) => {
      const bytes = new Uint8Array(count);
      let filled = 0;
      for (let read = 1; read > 0 && filled < count; filled += read) {
        read = fs.readSync(descriptor, bytes, filled, count - filled, null);
      }
      return bytes.subarray(0, filled);
    }),

  write: (path, data, { mode, permissions, mtimeMs, flush }) =>
    withFile(fs.openSync(path, mode === 'create' ? 'wx' : 'r+', permissions), (descriptor) => {
      fs.writeFileSync(descriptor, data);
      if (mode === 'overwrite') fs.ftruncateSync(descriptor, Buffer.byteLength(data));
      if (mtimeMs !== undefined) fs.futimesSync(descriptor, new Date(mtimeMs), new Date(mtimeMs));
      if (flush) fs.fsyncSync(descriptor);
    }),

  openToAppend(path) {
    const descriptor = fs.openSync(path, 'a');
    return { append: (data) => fs.writeFileSync(descriptor, data), close: () => fs.closeSync(descriptor) };
  },

  checkWritable: (path) => fs.accessSync(path, fs.constants.W_OK),
  rename: (from, to) => fs.renameSync(from, to),
  remove: (file) => fs.unlinkSync(file),
  removeTree: (path) => fs.rmSync(path, { recursive: true, force: true }),
  makeFolder: (path) => fs.mkdirSync(path),

  watch(folder, { onEvent, onError }) {
    const watcher = fs.watch(folder, onEvent).on('error', onError);
    return () => watcher.close();
  },
};
