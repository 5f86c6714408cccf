// Collections with one entry for each file, however its path is spelt.

/** `Files.keyOf`, or something that remembers its answers. */
export type KeyOf = (path: string) => string;

/** Remembers keys, for code that compares the same files again and again. Clear it when files come and go. */
export class FileKeyCache {
  private readonly keys = new Map<string, string>();

  constructor(private readonly findKey: KeyOf) {}

  readonly keyOf = (path: string): string => this.keys.get(path) ?? this.keys.set(path, this.findKey(path)).get(path)!;

  clear(): void {
    this.keys.clear();
  }
}

/** A map with one entry for each file. It lists each by the path that it was last set with. */
export class FileMap<T> implements Iterable<[string, T]> {
  private readonly byKey = new Map<string, [path: string, value: T]>();
  /** The key of each entry's own path: finding it needs no disk access, and works after its link is deleted. */
  private readonly keysByPath = new Map<string, string>();

  constructor(
    entries: Iterable<readonly [string, T]>,
    private readonly findKey: KeyOf,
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

  constructor(paths: Iterable<string>, findKey: KeyOf) {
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
