import { lstatSync, readdirSync, statSync, type Dirent, type Stats } from 'node:fs';
import { basename, dirname, parse, resolve, sep } from 'node:path';
import { mayRead, placeOf } from './confinement';
import { fileKey, FileMap, keysIn } from './identity';
import { foldName, pathIn } from './paths';
import { readStart, statFile, tooLarge } from './read-file';

export type EntryKind = 'file' | 'folder';

/** Of a source file or one that it includes. */
export const MAX_FILE_SIZE = 64 << 20;

/** The coarsest file times in use (FAT). A file read sooner than this after it changed may change again unnoticed. */
const CLOCK_TICK_MS = 2000;

/** Has a drive, or a part that is empty, `.` or `..`. */
const NEEDS_RESOLVING = /:|(^|\/)\.{0,2}(\/|$)/;

interface Contents {
  stats: Stats;
  bytes: Buffer;
  settled: boolean;
}

type Entry = Pick<Dirent, 'isDirectory' | 'isSymbolicLink'>;

interface Listing {
  entries: Map<string, Entry>;
  keyOf?: (name: string) => string;
  folded?: Map<string, string[]>;
}

const sameVersion = (a: Stats, b: Stats): boolean =>
  a.size === b.size && a.mtimeMs === b.mtimeMs && a.ctimeMs === b.ctimeMs && a.ino === b.ino;

/**
 * The file system as one load sees it: each folder is listed and each file is read at most once, and names are matched
 * as on Windows. A file that is as the previous load saw it has the very same bytes object.
 */
export class Disk {
  private readonly listings = new Map<string, Listing | undefined>();
  private readonly contents = new Map<string, Contents>();
  private readonly found = new Map<string, string | undefined>();
  private readonly normalised = new Map<string, string>();
  private readonly keys = new Map<string, string>();
  private readonly unsaved: FileMap<Buffer>;
  private readonly earlier: Map<string, Contents> | undefined;

  /** `unsaved` has what an editor holds in place of some files. */
  constructor(previous?: Disk, unsaved: Iterable<readonly [string, Buffer]> = []) {
    this.earlier = previous?.contents;
    this.unsaved = new FileMap(unsaved, this.keyOf);
  }

  /** `fileKey`, at the cost of one look at each folder that has been listed instead of one at each file. */
  readonly keyOf = (path: string): string => {
    let key = this.keys.get(path);
    if (key !== undefined) return key;
    const [folder, name] = [dirname(path), basename(path)];
    const listing = this.listings.get(folder);
    const isPlain = listing?.entries.get(name)?.isSymbolicLink() === false;
    key = isPlain ? (listing.keyOf ??= keysIn(folder))(name) : fileKey(path);
    this.keys.set(path, key);
    return key;
  };

  isSame(a: string, b: string): boolean {
    return a === b || this.keyOf(a) === this.keyOf(b);
  }

  isAmong(path: string, paths: readonly string[]): boolean {
    return paths.includes(path) || paths.some((other) => this.isSame(path, other));
  }

  /** The bytes of an ordinary file, or why they cannot be had, as a clause. */
  read(path: string, limit = MAX_FILE_SIZE): Buffer | string {
    const unsaved = this.unsaved.get(path);
    if (unsaved) return unsaved;
    const known = this.contents.get(path);
    const stats = known?.stats ?? statFile(path);
    if (typeof stats === 'string') return stats;
    if (stats.size > limit) return tooLarge(stats.size, limit);
    if (known) return known.bytes;

    let contents = this.earlier?.get(path);
    if (!contents?.settled || !sameVersion(contents.stats, stats)) {
      const settled = Date.now() - stats.ctimeMs > CLOCK_TICK_MS;
      const bytes = readStart(path, stats.size);
      if (typeof bytes === 'string') return bytes;
      contents = { stats, settled, bytes: contents?.bytes.equals(bytes) ? contents.bytes : bytes };
    }
    this.contents.set(path, contents);
    return contents.bytes;
  }

  /** The paths of one kind in a folder, in the same order on every system. */
  list(folder: string, kind: EntryKind, withLinks = true): string[] {
    return [...(this.listing(folder)?.entries ?? [])]
      .filter(([name, entry]) => (withLinks || !entry.isSymbolicLink()) && kindOf(folder, name, entry) === kind)
      .map(([name]) => pathIn(folder, name))
      .sort();
  }

  /** The stored path of what `name` means from `folder`. Either slash will do, and so will the wrong letter case. */
  find(folder: string, name: string, kind: EntryKind = 'file'): string | undefined {
    const key = `${kind}\0${folder}\0${name}`;
    if (this.found.has(key)) return this.found.get(key);
    const found = this.search(folder, name.replace(/\\/g, '/'), kind);
    this.found.set(key, found);
    return found;
  }

  private search(folder: string, name: string, kind: EntryKind): string | undefined {
    let base = this.normalised.get(folder);
    if (base === undefined) this.normalised.set(folder, (base = resolve(folder)));
    // Most names only lead down, and a large project has thousands to look up.
    if (!NEEDS_RESOLVING.test(name) && this.listing(base)) return this.descend(base, name.split('/'), kind);
    const path = resolve(base, name);
    while (base !== dirname(base) && !(path.startsWith(base + sep) && this.listing(base))) base = dirname(base);
    if (!path.startsWith(base)) base = parse(path).root;
    return this.descend(base, path.slice(base.length).split(sep).filter(Boolean), kind);
  }

  private descend(folder: string, parts: string[], kind: EntryKind): string | undefined {
    if (parts.length === 0) return kind === 'folder' ? folder : undefined;
    const [part, ...rest] = parts;
    const follow = (name: string, entry?: Entry): string | undefined => {
      const path = pathIn(folder, name);
      if (kindOf(folder, name, entry) !== (rest.length > 0 ? 'folder' : kind)) return undefined;
      return rest.length > 0 ? this.descend(path, rest, kind) : path;
    };
    const listing = this.listing(folder);
    if (!listing) return follow(part); // A folder may let us through without letting us list it.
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
    if (!this.listings.has(folder)) this.listings.set(folder, listingOf(folder));
    return this.listings.get(folder);
  }
}

function listingOf(folder: string): Listing | undefined {
  if (!mayRead(folder)) return undefined;
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return { entries: new Map(entries.map((entry) => [entry.name, confirmed(folder, entry)])) };
  } catch {
    return undefined;
  }
}

/** On Windows a listing calls every reparse point a link, such as all that is in OneDrive. `lstat` tells the truth. */
function confirmed(folder: string, entry: Dirent): Entry {
  try {
    return entry.isSymbolicLink() ? lstatSync(pathIn(folder, entry.name)) : entry;
  } catch {
    return entry;
  }
}

/** A pipe, a device or a link out of bounds counts as a file here, so that reading it can say what is wrong with it. */
function kindOf(folder: string, name: string, entry?: Entry): EntryKind | undefined {
  if (entry && !entry.isSymbolicLink()) return entry.isDirectory() ? 'folder' : 'file';
  const path = pathIn(folder, name);
  if (placeOf(path) === 'outside') return entry && 'file';
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

function foldedNames(listing: Listing): Map<string, string[]> {
  if (!listing.folded) {
    listing.folded = new Map();
    for (const name of [...listing.entries.keys()].sort()) {
      const key = foldName(name);
      listing.folded.set(key, [...(listing.folded.get(key) ?? []), name]);
    }
  }
  return listing.folded;
}
