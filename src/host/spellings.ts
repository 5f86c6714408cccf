import { dirname, join, relative, resolve } from '../base/paths';
import { FileMap, FileSet } from './file-map';
import type { Host } from './host';

/**
 * How a client spells paths, so that results go back in its spelling: an editor opens a second tab for another one.
 * A file that the client has not named is spelt from the nearest folder that it has.
 */
export class Spellings {
  private readonly named: FileMap<true>;
  private readonly roots: FileSet;
  private readonly folders: FileSet;
  private readonly cache = new Map<string, string>();

  constructor(private readonly host: Host) {
    const { keyOf } = host.files;
    [this.named, this.roots, this.folders] = [new FileMap([], keyOf), new FileSet([], keyOf), new FileSet([], keyOf)];
  }

  /** A workspace folder. Its spelling wins over that of any other folder. */
  addRoot(folder: string): void {
    this.roots.add(resolve(folder));
    this.addFolder(folder);
  }

  addFolder(folder: string): void {
    for (const each of selfAndAncestors(resolve(folder))) this.folders.add(each);
    this.cache.clear();
  }

  addFile(path: string): void {
    if (this.named.spellingOf(path) === path) return;
    this.named.set(path, true);
    this.addFolder(dirname(path));
  }

  forgetFile(path: string): void {
    if (this.named.delete(path)) this.cache.clear();
  }

  of(path: string): string {
    let spelling = this.cache.get(path);
    if (spelling === undefined) {
      spelling =
        this.named.spellingOf(path) ??
        composed(this.host, spelledFrom(this.roots, path) ?? spelledFrom(this.folders, path) ?? path);
      this.cache.set(path, spelling);
    }
    return spelling;
  }
}

function selfAndAncestors(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...selfAndAncestors(dirname(path))];
}

function spelledFrom(folders: FileSet, path: string): string | undefined {
  for (const folder of selfAndAncestors(dirname(path))) {
    const spelling = folders.spellingOf(folder);
    if (spelling !== undefined) return join(spelling, relative(folder, path));
  }
  return undefined;
}

/** On macOS, VS Code gives accents composed whatever the disk holds. There, both forms open the file. */
function composed(host: Host, path: string): string {
  const form = path.normalize();
  return form !== path && host.files.tryStat(form) && host.files.isSame(form, path) ? form : path;
}
