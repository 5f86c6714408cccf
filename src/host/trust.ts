import { dirname, isAbsolute, isInsideByName, join, resolve, rootOf, sep } from '../base/paths';
import { decodeUtf8, encodeUtf8 } from '../base/text';
import { ignoringErrors, MAX_LINKS, type FileSystem } from './file-system';

/** Enough for the paths of a thousand workspace folders. */
export const TRUST_MEMORY_SIZE = 256 << 10;

/** `above` is a folder on the way to the workspace, which may be passed through but not listed. */
type Location = 'inside' | 'above' | 'outside';

/** Windows removes `..` from the text of a path. Other systems go up from wherever a link has led. */
export const absolutePath = (path: string): string => (sep === '/' && isAbsolute(path) ? path : resolve(path));

/** Without a list there is no limit. */
interface Limits {
  readable?: string[];
  writable?: string[];
  /** Other programs may not be run: they would not keep to the folders. */
  noPrograms?: boolean;
}

/**
 * The folders that may be read and written. In an untrusted workspace nothing is written, and nothing outside some
 * folders is read. A confined host also writes, but only in its own folders.
 */
export class Trust {
  /** A version, which is odd during a change, and the size of the JSON that follows. */
  private readonly header: Int32Array;
  private readonly json: Uint8Array;
  private seen: { version: number; limits: Limits } = { version: 0, limits: {} };

  /** A worker's host is given the same `memory`, and so sees a change at once, even in the middle of a long job. */
  constructor(
    private readonly fileSystem: FileSystem,
    readonly memory: ArrayBufferLike,
  ) {
    this.header = new Int32Array(memory, 0, 2);
    this.json = new Uint8Array(memory, this.header.byteLength);
  }

  /** The only folders that may be read. Undefined if there is no limit. */
  get readableFolders(): string[] | undefined {
    return this.limits.readable;
  }

  /** Whether the workspace is untrusted. */
  get isRestricted(): boolean {
    return this.limits.writable?.length === 0;
  }

  get mayRunPrograms(): boolean {
    return !this.isRestricted && !this.limits.noPrograms;
  }

  /** Why a path that is not allowed is refused, as a clause. */
  get outsideReason(): string {
    const [folder] = this.limits.writable ?? [];
    return folder
      ? `it is outside ${folder}, the only folder that may be used`
      : 'it is outside the workspace, which is not trusted';
  }

  /** Sets the limits of an untrusted workspace. Without `folders`, lifts all limits. */
  restrictTo(folders: string[] | undefined): void {
    this.setLimits(folders ? { readable: this.spellingsOf(folders), writable: [] } : {});
  }

  /** Allows reading and writing in `folders`, and reading in `alsoReadable`. Messages name the first folder. */
  confineTo(folders: string[], { alsoReadable = [] as string[], mayRunPrograms = false } = {}): void {
    const readable = this.spellingsOf([...folders, ...alsoReadable]);
    this.setLimits({ readable, writable: this.spellingsOf(folders), noPrograms: !mayRunPrograms });
  }

  mayRead(path: string): boolean {
    return this.locate(path) === 'inside';
  }

  mayWrite(path: string): boolean {
    return this.locate(path, this.limits.writable) === 'inside';
  }

  /**
   * Where a path leads. Links are followed here, a step at a time, because even asking the system about a path outside
   * can do harm: Windows logs in to a server that a path names.
   */
  locate(path: string, folders = this.readableFolders): Location {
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

  private get limits(): Limits {
    for (;;) {
      const version = Atomics.load(this.header, 0);
      if (version === this.seen.version) return this.seen.limits;
      const json = this.json.slice(0, this.header[1]);
      if (version % 2 === 1 || Atomics.load(this.header, 0) !== version) continue;
      this.seen = { version, limits: JSON.parse(decodeUtf8(json)) };
    }
  }

  private setLimits(limits: Limits): void {
    const json = encodeUtf8(JSON.stringify(limits));
    Atomics.add(this.header, 0, 1);
    try {
      this.header[1] = json.length;
      this.json.set(json);
    } finally {
      Atomics.add(this.header, 0, 1);
    }
  }

  private spellingsOf(folders: string[]): string[] {
    const realPath = (folder: string): string =>
      ignoringErrors(() => this.fileSystem.realPath(folder)) ?? resolve(folder);
    return [...new Set(folders.flatMap((folder) => [resolve(folder), realPath(folder)]))];
  }
}
