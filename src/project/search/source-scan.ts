import { addTo } from '../../base/lists';
import { basename, dirname, extensionOf, foldName, sep, fileNameOf } from '../../base/paths';
import type { Disk } from '../disk';
import { isWorthSearching } from '../toolchains/wla-dx/link-files';
import { outlineOf, SOURCE_EXTENSIONS } from '../toolchains/wla-dx/outline';

/** Larger than any root file, and too slow to read on the chance that it is one. */
const MAX_SCANNED_SIZE = 8 << 20;

const FEW_MENTIONS = 20;

const keyOf = (name: string): string => foldName(fileNameOf(name));

/**
 * Reads the source files around a place, nearest first, and notes which names each includes. Going one folder down
 * counts as twice as far as going one up, because a root is most often above the files that it includes.
 */
export class SourceScan {
  readonly sources: string[] = [];
  /** Those that have a memory map of their own. */
  readonly memoryMaps: string[] = [];
  /** Those that include other source. */
  readonly includers: string[] = [];
  /** Whether any includes a file whose name is known only while assembling. */
  computesNames = false;
  /** The folders that have been listed, nearest first. */
  readonly visited: string[] = [];
  /** How many folders and files have been opened. */
  openedCount = 0;
  /** How far from the start the next folders are. */
  distance = 0;
  private readonly waiting: string[][];
  private readonly mentions = new Map<string, string[]>();
  private readonly included = new Set<string>();
  /** Files that are source only if something includes them. */
  private readonly others = new Map<string, string[]>();

  /** `folders` is the start, then those above it. */
  constructor(
    private readonly disk: Disk,
    private readonly folders: string[],
  ) {
    this.waiting = folders.map((folder) => [folder]);
  }

  /** Scans the next nearest folders. False when there are none left, or `maxOpened` is reached. */
  scanFurther(maxOpened: number): boolean {
    if (this.distance >= this.waiting.length || this.openedCount >= maxOpened) return false;
    for (const folder of this.waiting[this.distance] ?? []) {
      if (this.openedCount++ >= maxOpened) break;
      this.visited.push(folder);
      for (const file of this.disk.list(folder, 'file')) {
        if (this.openedCount >= maxOpened) break;
        const key = keyOf(file);
        if (SOURCE_EXTENSIONS.includes(extensionOf(file))) this.read(file);
        else addTo(this.others, key, file);
      }
      // Links are not followed, so that no folder is met twice.
      const below = this.disk.list(folder, 'folder', false);
      for (const child of below.filter((path) => isWorthSearching(path) && !this.folders.includes(path))) {
        (this.waiting[this.distance + 2] ??= []).push(child);
      }
    }
    this.distance++;
    for (const [key, files] of this.others) {
      if (this.included.has(key) && this.others.delete(key)) files.forEach((file) => this.read(file));
    }
    return true;
  }

  private read(file: string): void {
    this.openedCount++;
    const bytes = basename(file).startsWith('.') ? undefined : this.disk.tryRead(file, MAX_SCANNED_SIZE);
    if (!bytes) return;
    this.sources.push(file);
    const { references, mapsMemory, computesNames } = outlineOf(bytes);
    this.computesNames ||= computesNames;
    if (mapsMemory) this.memoryMaps.push(file);
    if (references.some(({ kind }) => kind === 'source')) this.includers.push(file);
    for (const { kind, name } of references) {
      const key = keyOf(name);
      if (kind === 'source') this.included.add(key);
      if (kind !== 'incdir') addTo(this.mentions, key, file);
    }
  }

  /** Whether anything includes a file of that name. */
  isIncluded(file: string): boolean {
    return this.included.has(keyOf(file));
  }

  /** The other files that may include one of these, at any depth: they name something that has its name. */
  possibleIncluders(files: string[]): string[] {
    const found = new Set(files);
    const names = new Set(files.map(keyOf));
    for (const name of names) {
      for (const includer of this.mentions.get(name) ?? []) {
        found.add(includer);
        names.add(keyOf(includer));
      }
    }
    return [...found].slice(new Set(files).size);
  }

  /**
   * Whether many files name something like this one, and each has its own of that name, as among many projects. Tracing
   * them all would be slow.
   */
  isShadowedEverywhere(file: string): boolean {
    const includers = this.mentions.get(keyOf(file)) ?? [];
    return includers.length > FEW_MENTIONS && includers.every((includer) => this.hasOwn(includer, file));
  }

  private hasOwn(includer: string, file: string): boolean {
    const { disk } = this;
    const bytes = disk.tryRead(includer);
    // WLA-DX may be run in the file's folder, if that is above the includer.
    if (!bytes || includer.startsWith(dirname(file) + sep)) return false;
    const folders = [dirname(includer), dirname(dirname(includer))].filter((folder) => !file.startsWith(folder + sep));
    return outlineOf(bytes)
      .references.filter(({ name }) => keyOf(name) === keyOf(file))
      .every(({ name }) => folders.some((folder) => !disk.isSame(disk.find(folder, name) ?? file, file)));
  }
}
