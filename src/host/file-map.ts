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

/** What `FileMap` and `FileSet` share. */
class FileCollection<T> {
  protected readonly byKey = new Map<string, [path: string, value: T]>();
  /** The key of each entry's own path: finding it needs no disk access, and works after its link is deleted. */
  private readonly keysByPath = new Map<string, string>();

  constructor(private readonly findKey: KeyOf) {}

  get size(): number {
    return this.byKey.size;
  }

  has(path: string): boolean {
    return this.entryOf(path) !== undefined;
  }

  /** The path that this file's entry was set with. */
  spellingOf(path: string): string | undefined {
    return this.entryOf(path)?.[0];
  }

  protected set(path: string, value: T): this {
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

  private keyOf(path: string): string {
    return this.keysByPath.get(path) ?? this.findKey(path);
  }

  protected entryOf(path: string): [string, T] | undefined {
    return this.byKey.size === 0 ? undefined : this.byKey.get(this.keyOf(path));
  }
}

/** A map with one entry for each file. It lists each by the path that it was last set with. */
export class FileMap<T> extends FileCollection<T> implements Iterable<[string, T]> {
  constructor(entries: Iterable<readonly [string, T]>, findKey: KeyOf) {
    super(findKey);
    for (const [path, value] of entries) this.set(path, value);
  }

  get(path: string): T | undefined {
    return this.entryOf(path)?.[1];
  }

  override set(path: string, value: T): this {
    return super.set(path, value);
  }

  values(): IterableIterator<T> {
    return [...this.byKey.values()].map(([, value]) => value).values();
  }

  [Symbol.iterator](): IterableIterator<[string, T]> {
    return this.byKey.values();
  }
}

/** A set with one entry for each file. It lists each by the path that it was first added with. */
export class FileSet extends FileCollection<true> implements Iterable<string> {
  constructor(paths: Iterable<string>, findKey: KeyOf) {
    super(findKey);
    for (const path of paths) this.add(path);
  }

  add(path: string): this {
    return this.has(path) ? this : this.set(path, true);
  }

  [Symbol.iterator](): IterableIterator<string> {
    return this.keys();
  }
}
