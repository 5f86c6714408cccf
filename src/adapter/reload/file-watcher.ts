import { existsSync, watch, type FSWatcher } from 'node:fs';
import { basename, dirname } from 'node:path';
import { pushTo } from '../../symbols/sorted';

/** Programs save in several writes, and Save All saves several files. */
const SETTLE_MS = 30;
const POLL_MS = 250;

/** Watches folders rather than files, as many programs save by replacing the file. */
export class FileWatcher {
  private watchers: FSWatcher[] = [];
  private timer?: NodeJS.Timeout;
  private poll?: NodeJS.Timeout;

  constructor(private readonly changed: () => void) {}

  /** With `newcomers`, any file that appears beside them counts too: a failed build may have been missing it. */
  watch(files: string[], newcomers = false): void {
    const namesByFolder = new Map<string, string[]>();
    for (const file of files) pushTo(namesByFolder, dirname(file), basename(file).toLowerCase());
    const old = this.watchers;
    const gone: string[] = [];
    this.watchers = [...namesByFolder].flatMap(([folder, names]) => {
      const onEvent = (event: string, name: string | null): void => {
        if (name && !names.includes(name.toLowerCase()) && !(newcomers && event === 'rename')) return;
        clearTimeout(this.timer);
        this.timer = setTimeout(this.changed, SETTLE_MS);
      };
      try {
        return watch(folder, onEvent).on('error', () => {});
      } catch {
        // A folder that has gone, or a system out of watches. The editor still reports its own saves.
        if (!existsSync(folder)) gone.push(folder);
        return [];
      }
    });
    for (const watcher of old) watcher.close();
    clearInterval(this.poll);
    if (gone.length === 0) return;
    // A clean build removes its output folder, and makes it again.
    this.poll = setInterval(() => {
      if (!gone.some((folder) => existsSync(folder))) return;
      this.watch(files, newcomers);
      this.changed();
    }, POLL_MS).unref();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.watch([]);
  }
}
