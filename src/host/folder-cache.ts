import { basename, dirname, foldName, pathIn, resolve, rootOf, sep } from '../base/paths';
import { addTo } from '../base/lists';
import type { Files } from './files';
import type { Trust } from './trust';

export type FileOrFolder = 'file' | 'folder';

type Entry = FileOrFolder | 'link';

interface Listing {
  entries: Map<string, Entry>;
  keyOf?: (name: string) => string;
  folded?: Map<string, string[]>;
}

/** Has a drive, or a part that is empty, `.` or `..`. */
const NEEDS_RESOLVING = /:|(^|\/)\.{0,2}(\/|$)/;

/** Finds files by name as Windows does, in any letter case. Each folder is listed at most once. */
export class FolderCache {
  private readonly listings = new Map<string, Listing | undefined>();
  private readonly found = new Map<string, string | undefined>();
  private readonly normalised = new Map<string, string>();
  private readonly keys = new Map<string, string>();

  constructor(
    private readonly files: Files,
    private readonly trust: Trust,
  ) {}

  /** `Files.keyOf`, with one disk access for each folder that has been listed instead of one for each file. */
  readonly keyOf = (path: string): string => {
    let key = this.keys.get(path);
    if (key !== undefined) return key;
    const [folder, name] = [dirname(path), basename(path)];
    const listing = this.listings.get(folder);
    const isPlain = listing && (listing.entries.get(name) ?? 'link') !== 'link';
    key = isPlain ? (listing.keyOf ??= this.files.keysIn(folder))(name) : this.files.keyOf(path);
    this.keys.set(path, key);
    return key;
  };

  isSame(a: string, b: string): boolean {
    return a === b || this.keyOf(a) === this.keyOf(b);
  }

  isAmong(path: string, paths: readonly string[]): boolean {
    return paths.includes(path) || paths.some((other) => this.isSame(path, other));
  }

  /** Leaves out those of `paths` that are known by their names alone to be none of the files `others`. */
  mayBeAmong(paths: readonly string[], others: readonly string[]): string[] {
    const names = new Set(others.map((other) => foldName(basename(this.files.realPath(other)))));
    return paths.filter((path) => {
      const name = path.slice(path.lastIndexOf(sep) + 1);
      const entry = this.listings.get(path.slice(0, -name.length - 1))?.entries.get(name);
      return entry !== 'file' || names.has(foldName(name));
    });
  }

  /** The paths of one kind in a folder, in the same order on every system. */
  list(folder: string, kind: FileOrFolder, withLinks = true): string[] {
    return [...(this.listing(folder)?.entries ?? [])]
      .filter(([name, entry]) => (withLinks || entry !== 'link') && this.kindOf(folder, name, entry) === kind)
      .map(([name]) => pathIn(folder, name))
      .sort();
  }

  /** The stored path of what `name` means from `folder`. Either slash and any letter case are accepted. */
  find(folder: string, name: string, kind: FileOrFolder = 'file'): string | undefined {
    const key = `${kind}\0${folder}\0${name}`;
    if (this.found.has(key)) return this.found.get(key);
    const found = this.search(folder, name.replace(/\\/g, '/'), kind);
    this.found.set(key, found);
    return found;
  }

  private search(folder: string, name: string, kind: FileOrFolder): string | undefined {
    let base = this.normalised.get(folder);
    if (base === undefined) this.normalised.set(folder, (base = resolve(folder)));
    // Most names are plain relative paths, and a large project has thousands to look up.
    if (!NEEDS_RESOLVING.test(name) && this.listing(base))
      return this.exactPath(base, name, kind) ?? this.descend(base, name.split('/'), kind);
    const path = resolve(base, name);
    while (base !== dirname(base) && !(path.startsWith(base + sep) && this.listing(base))) base = dirname(base);
    if (!path.startsWith(base)) base = rootOf(path);
    return this.descend(base, path.slice(base.length).split(sep).filter(Boolean), kind);
  }

  /** For a name in a folder that was found before, if both are spelt just as they are stored. */
  private exactPath(base: string, name: string, kind: FileOrFolder): string | undefined {
    const path = pathIn(base, sep === '/' ? name : name.replaceAll('/', sep));
    const slash = path.lastIndexOf(sep);
    return this.listings.get(path.slice(0, slash))?.entries.get(path.slice(slash + 1)) === kind ? path : undefined;
  }

  private descend(folder: string, parts: string[], kind: FileOrFolder): string | undefined {
    if (parts.length === 0) return kind === 'folder' ? folder : undefined;
    const [part, ...rest] = parts;
    const follow = (name: string, entry?: Entry): string | undefined => {
      const path = pathIn(folder, name);
      if (this.kindOf(folder, name, entry) !== (rest.length > 0 ? 'folder' : kind)) return undefined;
      return rest.length > 0 ? this.descend(path, rest, kind) : path;
    };
    const listing = this.listing(folder);
    if (!listing) return follow(part); // A folder may allow access without allowing a listing.
    const exact = listing.entries.has(part) ? follow(part, listing.entries.get(part)) : undefined;
    if (exact) return exact;
    for (const name of foldedNames(listing).get(foldName(part)) ?? []) {
      const path = name === part ? undefined : follow(name, listing.entries.get(name));
      if (path) return path;
    }
    // Windows has short names, such as RUNNER~1, that no listing shows.
    return part.includes('~') ? follow(part) : undefined;
  }

  private listing(folder: string): Listing | undefined {
    if (!this.listings.has(folder)) {
      const entries = this.files.entriesOf(folder);
      this.listings.set(folder, entries && { entries });
    }
    return this.listings.get(folder);
  }

  /** A pipe, a device or a link out of an untrusted workspace counts as a file here, so that reading it can say what is wrong with it. */
  private kindOf(folder: string, name: string, entry?: Entry): FileOrFolder | undefined {
    if (entry && entry !== 'link') return entry;
    const path = pathIn(folder, name);
    if (this.trust.locate(path) === 'outside') return entry && 'file';
    const kind = this.files.kindOf(path);
    return kind && (kind === 'folder' ? 'folder' : 'file');
  }
}

function foldedNames(listing: Listing): Map<string, string[]> {
  if (!listing.folded) {
    listing.folded = new Map();
    for (const name of [...listing.entries.keys()].sort()) addTo(listing.folded, foldName(name), name);
  }
  return listing.folded;
}
