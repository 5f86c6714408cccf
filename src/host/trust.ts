import { dirname, isAbsolute, isInsideByName, join, resolve, rootOf, sep } from '../base/paths';
import { decodeUtf8, encodeUtf8 } from '../base/text';
import { ignoringErrors, MAX_LINKS, type FileSystem } from './file-system';

/** Enough for the paths of a thousand workspace folders. */
export const TRUST_MEMORY_SIZE = 256 << 10;

/** `above` is a folder on the way to the workspace, which may be passed through but not listed. */
type Location = 'inside' | 'above' | 'outside';

/** Windows removes `..` from the text of a path. Other systems go up from wherever a link has led. */
export const absolutePath = (path: string): string => (sep === '/' && isAbsolute(path) ? path : resolve(path));

/** The limits of an untrusted workspace: nothing is written, and nothing outside some folders is read. */
export class Trust {
  /** A version, which is odd during a change, and the size of the JSON that follows. */
  private readonly header: Int32Array;
  private readonly json: Uint8Array;
  private seen: { version: number; folders?: string[] } = { version: 0 };

  /** A worker's host is given the same `memory`, and so sees a change at once, even in the middle of a long job. */
  constructor(
    private readonly fileSystem: FileSystem,
    readonly memory: ArrayBufferLike,
  ) {
    this.header = new Int32Array(memory, 0, 2);
    this.json = new Uint8Array(memory, this.header.byteLength);
  }

  /** The only folders that may be read. Undefined if the workspace is trusted. */
  get readableFolders(): string[] | undefined {
    for (;;) {
      const version = Atomics.load(this.header, 0);
      if (version === this.seen.version) return this.seen.folders;
      const json = this.json.slice(0, this.header[1]);
      if (version % 2 === 1 || Atomics.load(this.header, 0) !== version) continue;
      this.seen = { version, folders: json.length > 0 ? JSON.parse(decodeUtf8(json)) : undefined };
    }
  }

  get isRestricted(): boolean {
    return this.readableFolders !== undefined;
  }

  /** Without `folders`, lifts the limits. */
  restrictTo(folders: string[] | undefined): void {
    const paths = folders?.flatMap((folder) => [
      resolve(folder),
      ignoringErrors(() => this.fileSystem.realPath(folder)) ?? resolve(folder),
    ]);
    const json = encodeUtf8(paths ? JSON.stringify([...new Set(paths)]) : '');
    Atomics.add(this.header, 0, 1);
    try {
      this.header[1] = json.length;
      this.json.set(json);
    } finally {
      Atomics.add(this.header, 0, 1);
    }
  }

  mayRead(path: string): boolean {
    return this.locate(path) === 'inside';
  }

  /**
   * Where a path leads. Links are followed here, a step at a time, because even asking the system about a path outside
   * can do harm: Windows logs in to a server that a path names.
   */
  locate(path: string): Location {
    const folders = this.readableFolders;
    if (!folders) return 'inside';
    const locateByName = (name: string): Location => {
      if (folders.some((folder) => isInsideByName(name, folder))) return 'inside';
      return folders.some((folder) => isInsideByName(folder, name)) ? 'above' : 'outside';
    };

    let current = '';
    const remaining: string[] = [];
    const follow = (target: string): void => {
      const root = rootOf(target);
      if (root) current = resolve(current, root);
      remaining.unshift(...target.slice(root.length).split(sep === '/' ? sep : /[\\/]/));
    };
    follow(absolutePath(path));
    for (let links = 0, name = remaining.shift(); name !== undefined; name = remaining.shift()) {
      const next = name === '..' ? dirname(current) : join(current, name);
      if (locateByName(next) === 'outside') return 'outside';
      const target = ignoringErrors(() => this.fileSystem.linkTarget(next));
      if (target === undefined) current = next;
      else if (++links > MAX_LINKS) return 'outside';
      else follow(target);
    }
    return locateByName(current);
  }
}
