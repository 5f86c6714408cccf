// One file has many paths: through links, in another letter case on most Windows and macOS disks, and with its accents
// composed or decomposed. Compare files, and key maps by them, only through this module.
import { lstatSync, readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import { linkTarget, MAX_LINKS, mayRead, placeOf } from './confinement';
import { isInsideByName, pathIn } from './paths';

const SYSTEM_IGNORES_CASE = sep === '\\' || process.platform === 'darwin';

/** By real path. Case is a property of each folder: a disk can be mounted anywhere, and NTFS and ext4 have a flag for it. */
const foldersIgnoringCase = new Map<string, boolean>();

/**
 * A text that is the same for every path of one file or folder, whether or not it exists yet. It is for comparing only:
 * never show it or open it. Hard links are separate files, because saving one of them by rename separates them.
 */
export function fileKey(path: string): string {
  const mayLook = placeOf(path) !== 'outside';
  const real = mayLook ? followLinks(absolute(path)) : resolve(path);
  const { root } = parse(real);
  let folder = root;
  const names: string[] = [];
  for (const name of real.slice(root.length).split(sep).filter(Boolean)) {
    names.push(nameKey(folder, name, mayLook));
    folder = pathIn(folder, name);
  }
  return root.toLowerCase() + names.join(sep);
}

/** `fileKey` for the entries of one folder that are known not to be links, with one look at the disk for them all. */
export function keysIn(folder: string): (name: string) => string {
  const [real, key] = [realPath(folder), fileKey(folder)];
  return (name) => pathIn(key, nameKey(real, name, true));
}

function nameKey(folder: string, name: string, mayLook: boolean): string {
  const composed = name.normalize();
  const form = composed !== name && mayLook && areTwoEntries(folder, name, composed) ? name : composed;
  const lower = form.toLowerCase();
  return lower !== form && (mayLook ? ignoresCase(folder, name) : SYSTEM_IGNORES_CASE) ? lower : form;
}

export const isSameFile = (a: string, b: string): boolean => a === b || fileKey(a) === fileKey(b);

/** True for the folder itself too, and for a path that leaves the folder through a link in it. */
export const isInside = (path: string, folder: string): boolean =>
  isInsideByName(path, folder) || isInsideByName(fileKey(path), fileKey(folder));

/** The path without links. Where the file is missing, or an untrusted workspace may not look, the rest stays as given. */
export const realPath = (path: string): string =>
  placeOf(path) === 'outside' ? resolve(path) : followLinks(absolute(path));

/** Windows takes `..` by the letter, and other systems from wherever a link has led. */
const absolute = (path: string): string => (sep === '/' && isAbsolute(path) ? path : resolve(path));

function followLinks(path: string, links = 0): string {
  try {
    return realpathSync.native(path);
  } catch {
    if (dirname(path) === path) return path;
    const folder = followLinks(dirname(path), links);
    const entry = join(folder, basename(path));
    // A link to a file that is yet to be written.
    const target = links < MAX_LINKS ? linkTarget(entry) : undefined;
    return target === undefined ? entry : followLinks(resolve(folder, target), links + 1);
  }
}

function entryId(folder: string, name: string): string | undefined {
  try {
    const stats = lstatSync(join(folder, name), { bigint: true, throwIfNoEntry: false });
    return stats && `${stats.dev}:${stats.ino}`;
  } catch {
    return undefined;
  }
}

function areTwoEntries(folder: string, a: string, b: string): boolean {
  const [first, second] = [entryId(folder, a), entryId(folder, b)];
  return first !== undefined && second !== undefined && first !== second;
}

/** Asks for an entry of the folder in the other case. An empty or missing folder is taken to be like its parent. */
function ignoresCase(folder: string, likelyEntry: string): boolean {
  const known =
    foldersIgnoringCase.get(folder) ?? probeCase(folder, [likelyEntry]) ?? probeCase(folder, namesIn(folder));
  if (known === undefined) {
    return dirname(folder) === folder ? SYSTEM_IGNORES_CASE : ignoresCase(dirname(folder), basename(folder));
  }
  foldersIgnoringCase.set(folder, known);
  return known;
}

function probeCase(folder: string, names: string[]): boolean | undefined {
  for (const name of names) {
    const other = name.replace(/[a-z]/i, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
    const id = other === name ? undefined : entryId(folder, name);
    if (id !== undefined) return id === entryId(folder, other);
  }
  return undefined;
}

function namesIn(folder: string): string[] {
  try {
    return mayRead(folder) ? readdirSync(folder) : [];
  } catch {
    return [];
  }
}

/** Remembers `fileKey`, for code that compares the same files again and again. Clear it when files come and go. */
export class FileKeyCache {
  private readonly keys = new Map<string, string>();

  readonly keyOf = (path: string): string => this.keys.get(path) ?? this.keys.set(path, fileKey(path)).get(path)!;

  clear(): void {
    this.keys.clear();
  }
}

/** A map with one entry for each file. It lists each by the path that it was last set with. */
export class FileMap<T> implements Iterable<[string, T]> {
  private readonly byKey = new Map<string, [path: string, value: T]>();
  /** The key of each entry's own path: finding it needs no disk access, and works after its link is deleted. */
  private readonly keysByPath = new Map<string, string>();

  /** `findKey` is `fileKey`, or something that remembers its answers. */
  constructor(
    entries: Iterable<readonly [string, T]> = [],
    private readonly findKey = fileKey,
  ) {
    for (const [path, value] of entries) this.set(path, value);
  }

  get size(): number {
    return this.byKey.size;
  }

  has(path: string): boolean {
    return this.entryOf(path) !== undefined;
  }

  get(path: string): T | undefined {
    return this.entryOf(path)?.[1];
  }

  /** The path that this file's entry was set with. */
  spellingOf(path: string): string | undefined {
    return this.entryOf(path)?.[0];
  }

  set(path: string, value: T): this {
    const key = this.keyOf(path);
    const earlier = this.byKey.get(key);
    if (earlier) this.keysByPath.delete(earlier[0]);
    this.keysByPath.set(path, key);
    this.byKey.set(key, [path, value]);
    return this;
  }

  delete(path: string): boolean {
    if (this.byKey.size === 0) return false;
    const key = this.keyOf(path);
    const entry = this.byKey.get(key);
    if (entry) this.keysByPath.delete(entry[0]);
    return this.byKey.delete(key);
  }

  clear(): void {
    this.byKey.clear();
    this.keysByPath.clear();
  }

  keys(): IterableIterator<string> {
    return [...this.byKey.values()].map(([path]) => path).values();
  }

  values(): IterableIterator<T> {
    return [...this.byKey.values()].map(([, value]) => value).values();
  }

  [Symbol.iterator](): IterableIterator<[string, T]> {
    return this.byKey.values();
  }

  private keyOf(path: string): string {
    return this.keysByPath.get(path) ?? this.findKey(path);
  }

  private entryOf(path: string): [string, T] | undefined {
    return this.byKey.size === 0 ? undefined : this.byKey.get(this.keyOf(path));
  }
}

/** A set with one entry for each file. It lists each by the path that it was first added with. */
export class FileSet implements Iterable<string> {
  private readonly files: FileMap<true>;

  constructor(paths: Iterable<string> = [], findKey = fileKey) {
    this.files = new FileMap([], findKey);
    for (const path of paths) this.add(path);
  }

  get size(): number {
    return this.files.size;
  }

  has(path: string): boolean {
    return this.files.has(path);
  }

  /** The path that this file was added with. */
  spellingOf(path: string): string | undefined {
    return this.files.spellingOf(path);
  }

  add(path: string): this {
    if (!this.files.has(path)) this.files.set(path, true);
    return this;
  }

  delete(path: string): boolean {
    return this.files.delete(path);
  }

  clear(): void {
    this.files.clear();
  }

  [Symbol.iterator](): IterableIterator<string> {
    return this.files.keys();
  }
}
