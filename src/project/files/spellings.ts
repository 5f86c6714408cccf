import { dirname, join, relative, resolve } from 'node:path';
import { FileMap, FileSet, isSameFile } from './identity';
import { statFile } from './read-file';

/**
 * How a client spells paths, so that results go back in its spelling: an editor opens a second tab for another one.
 * A file that the client has not named is spelt from the nearest folder that it has.
 */
export class Spellings {
  private readonly files = new FileMap<true>();
  private readonly roots = new FileSet();
  private readonly folders = new FileSet();
  private readonly answers = new Map<string, string>();

  /** A workspace folder. Its spelling wins over that of any other folder. */
  addRoot(folder: string): void {
    this.roots.add(resolve(folder));
    this.addFolder(folder);
  }

  addFolder(folder: string): void {
    for (const each of selfAndParents(resolve(folder))) this.folders.add(each);
    this.answers.clear();
  }

  addFile(path: string): void {
    if (this.files.spellingOf(path) === path) return;
    this.files.set(path, true);
    this.addFolder(dirname(path));
  }

  forgetFile(path: string): void {
    if (this.files.delete(path)) this.answers.clear();
  }

  of(path: string): string {
    let answer = this.answers.get(path);
    if (answer === undefined) {
      answer = this.files.spellingOf(path) ?? composed(under(this.roots, path) ?? under(this.folders, path) ?? path);
      this.answers.set(path, answer);
    }
    return answer;
  }
}

function selfAndParents(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...selfAndParents(dirname(path))];
}

function under(folders: FileSet, path: string): string | undefined {
  for (const folder of selfAndParents(dirname(path))) {
    const spelling = folders.spellingOf(folder);
    if (spelling !== undefined) return join(spelling, relative(folder, path));
  }
  return undefined;
}

/** On macOS, VS Code gives accents composed whatever the disk holds. There, both forms open the file. */
function composed(path: string): string {
  const form = path.normalize();
  return form !== path && typeof statFile(form) !== 'string' && isSameFile(form, path) ? form : path;
}
