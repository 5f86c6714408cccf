import { existsSync, watch, type FSWatcher } from 'node:fs';
import { basename, dirname, isAbsolute } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Disk } from '../../project/files/disk';
import { FileMap, realPath } from '../../project/files/identity';
import { foldName } from '../../project/files/paths';
import { stampsOf, type Stamps } from '../../project/rom/stamps';

/** Programs save in several writes, and Save All saves several files. */
const SETTLE_MS = 30;
/** Events that never pause are acted on this often, if the files have really changed. */
const MAX_WAIT_MS = 500;
const POLL_MS = 250;

/** Watches folders rather than files, as many programs save by replacing the file. */
export class FileWatcher {
  private files: string[] = [];
  private newcomers = false;
  private watchers: FSWatcher[] = [];
  private settling?: NodeJS.Timeout;
  private deadline?: NodeJS.Timeout;
  private poll?: NodeJS.Timeout;
  /** While events never pause: the files as they were when a change was last reported. */
  private reported?: Stamps;

  constructor(private readonly changed: () => void) {}

  /** With `newcomers`, any file that appears beside them counts too: a failed build may have been missing it. */
  watch(files: string[], newcomers = false): void {
    [this.files, this.newcomers] = [files, newcomers];
    clearTimeout(this.poll);
    this.poll = undefined;
    const old = this.watchers;
    const gone: string[] = [];
    this.watchers = [...namesByFolder(files)].flatMap(([folder, names]) => {
      try {
        const watcher = watch(folder, (event, name) => this.onEvent(folder, names, event, name));
        return watcher.on('error', () => this.watchAgainSoon());
      } catch {
        // A folder that has gone, or a system out of watches. The editor still reports its own saves.
        if (!existsSync(folder)) gone.push(folder);
        return [];
      }
    });
    for (const watcher of old) watcher.close();
    if (gone.length > 0) this.waitFor(gone);
  }

  dispose(): void {
    this.stopTimers();
    this.watch([]);
  }

  private onEvent(folder: string, names: Set<string>, event: string, name: string | null): void {
    // The folder itself has gone. Its watch is dead, and on Windows it repeats this event until it is closed.
    if (event === 'rename' && name && (isAbsolute(name) || name === basename(folder))) this.watchAgainSoon();
    if (!name || names.has(foldName(name)) || (this.newcomers && event === 'rename')) this.reportSoon();
  }

  private reportSoon(): void {
    clearTimeout(this.settling);
    this.settling = setTimeout(() => {
      this.stopTimers();
      this.changed();
    }, SETTLE_MS);
    this.deadline ??= setInterval(() => this.reportIfChanged(), MAX_WAIT_MS);
  }

  /** Each report starts the reload afresh, so a flood of events about nothing must not keep on reporting. */
  private reportIfChanged(): void {
    const folders = this.newcomers ? new Set(this.files.map((file) => dirname(file))) : [];
    const disk = new Disk();
    const stamps = stampsOf([...this.files, ...[...folders].flatMap((folder) => disk.list(folder, 'file'))]);
    if (isDeepStrictEqual(stamps, this.reported)) return;
    this.reported = stamps;
    this.changed();
  }

  private stopTimers(): void {
    clearTimeout(this.settling);
    clearInterval(this.deadline);
    this.deadline = this.reported = undefined;
  }

  private watchAgainSoon(): void {
    this.poll ??= setTimeout(() => this.watchAgain(), POLL_MS).unref();
  }

  /** A clean build removes its output folder, and makes it again. */
  private waitFor(folders: string[]): void {
    const look = (): void => (folders.some((folder) => existsSync(folder)) ? this.watchAgain() : this.waitFor(folders));
    this.poll = setTimeout(look, POLL_MS).unref();
  }

  private watchAgain(): void {
    this.watch(this.files, this.newcomers);
    this.reportSoon();
  }
}

/** A file that is a link changes when it is replaced, and when its target is. */
function namesByFolder(files: string[]): FileMap<Set<string>> {
  const folders = new FileMap<Set<string>>();
  for (const path of files.flatMap((file) => [file, realPath(file)])) {
    const folder = dirname(path);
    folders.set(folder, (folders.get(folder) ?? new Set<string>()).add(foldName(basename(path))));
  }
  return folders;
}
