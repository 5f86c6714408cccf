// One file has many paths: through links, in another letter case on most Windows and macOS disks, and with its accents
// composed or decomposed. Compare files, and key maps by them, only through this class.
import { basename, dirname, isInsideByName, join, pathIn, relative, resolve, rootOf, sep } from '../base/paths';
import { ignoringErrors, MAX_LINKS, type FileSystem } from './file-system';
import { absolutePath, type Trust } from './trust';

export class FileIdentity {
  /** By real path. Case is a property of each folder: a disk can be mounted anywhere, and NTFS and ext4 have a flag for it. */
  private readonly foldersIgnoringCase = new Map<string, boolean>();

  constructor(
    protected readonly fileSystem: FileSystem,
    protected readonly trust: Trust,
    private readonly systemIgnoresCase: boolean,
  ) {}

  /**
   * A text that is the same for every path of one file or folder, whether or not it exists yet. It is for comparing only:
   * never show it or open it. Hard links are separate files, because saving one of them by rename separates them.
   */
  readonly keyOf = (path: string): string => {
    const mayAccess = this.trust.locate(path) !== 'outside';
    const real = mayAccess ? this.followLinks(absolutePath(path)) : resolve(path);
    const root = rootOf(real);
    let folder = root;
    const names: string[] = [];
    for (const name of real.slice(root.length).split(sep).filter(Boolean)) {
      names.push(this.nameKey(folder, name, mayAccess));
      folder = pathIn(folder, name);
    }
    return root.toLowerCase() + names.join(sep);
  };

  /** `keyOf` for the entries of one folder that are known not to be links, with one disk access for them all. */
  keysIn(folder: string): (name: string) => string {
    const [real, key] = [this.realPath(folder), this.keyOf(folder)];
    return (name) => pathIn(key, this.nameKey(real, name, true));
  }

  isSame(a: string, b: string): boolean {
    return a === b || this.keyOf(a) === this.keyOf(b);
  }

  /** True for the folder itself too, and for a path that leaves the folder through a link in it. */
  isInside(path: string, folder: string): boolean {
    return isInsideByName(path, folder) || isInsideByName(this.keyOf(path), this.keyOf(folder));
  }

  /** The path without links. Where the file is missing, or an untrusted workspace has no access, the rest stays as given. */
  realPath(path: string): string {
    return this.trust.locate(path) === 'outside' ? resolve(path) : this.followLinks(absolutePath(path));
  }

  /** For messages. A path inside `folder` is made relative to it; any other stays absolute. */
  shortPath(path: string, folder?: string): string {
    if (folder === undefined || !this.isInside(path, folder)) return path;
    if (isInsideByName(path, folder)) return relative(folder, path) || '.';
    // It is inside by way of a link, so take as many of the real path's last names as lie below the folder.
    const depth = relative(this.keyOf(folder), this.keyOf(path)).split(sep).filter(Boolean).length;
    return depth === 0 ? '.' : this.realPath(path).split(sep).slice(-depth).join(sep);
  }

  private nameKey(folder: string, name: string, mayAccess: boolean): string {
    const composed = name.normalize();
    const form = composed !== name && mayAccess && this.areTwoEntries(folder, name, composed) ? name : composed;
    const lower = form.toLowerCase();
    return lower !== form && (mayAccess ? this.ignoresCase(folder, name) : this.systemIgnoresCase) ? lower : form;
  }

  private followLinks(path: string, links = 0): string {
    try {
      return this.fileSystem.realPath(path);
    } catch {
      if (dirname(path) === path) return path;
      const folder = this.followLinks(dirname(path), links);
      const entry = join(folder, basename(path));
      // A link to a file that is yet to be written.
      const target = links < MAX_LINKS ? ignoringErrors(() => this.fileSystem.linkTarget(entry)) : undefined;
      return target === undefined ? entry : this.followLinks(resolve(folder, target), links + 1);
    }
  }

  private entryId(folder: string, name: string): string | undefined {
    return ignoringErrors(() => this.fileSystem.entryId(join(folder, name)));
  }

  private areTwoEntries(folder: string, a: string, b: string): boolean {
    const [first, second] = [this.entryId(folder, a), this.entryId(folder, b)];
    return first !== undefined && second !== undefined && first !== second;
  }

  /** Asks for an entry of the folder in the other case. An empty or missing folder is taken to be like its parent. */
  private ignoresCase(folder: string, likelyEntry: string): boolean {
    const known =
      this.foldersIgnoringCase.get(folder) ??
      this.probeCase(folder, [likelyEntry]) ??
      this.probeCase(folder, this.entriesOf(folder)?.keys() ?? []);
    if (known === undefined) {
      return dirname(folder) === folder ? this.systemIgnoresCase : this.ignoresCase(dirname(folder), basename(folder));
    }
    this.foldersIgnoringCase.set(folder, known);
    return known;
  }

  private probeCase(folder: string, names: Iterable<string>): boolean | undefined {
    for (const name of names) {
      const other = name.replace(/[a-z]/i, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
      const id = other === name ? undefined : this.entryId(folder, name);
      if (id !== undefined) return id === this.entryId(folder, other);
    }
    return undefined;
  }

  /** Undefined if the folder cannot be listed. */
  entriesOf(folder: string): ReturnType<FileSystem['list']> | undefined {
    return this.trust.mayRead(folder) ? ignoringErrors(() => this.fileSystem.list(folder)) : undefined;
  }
}
