import { deepEqual } from '../../base/equal';
import { basename, dirname, foldName, isAbsolute } from '../../base/paths';
import { FileMap } from '../../host/file-map';
import type { Cancel, Host } from '../../host/host';
import { stampsOf, type Stamps } from '../../project/build/stamps';

/** Programs save in several writes, and Save All saves several files. */
const SETTLE_MS = 30;
/** During a constant stream of events, a change is reported this often, if the files have really changed. */
const MAX_WAIT_MS = 500;
const POLL_MS = 250;

interface WatchedFolder {
  names: Set<string>;
  /** Any new file in it counts. */
  isListed: boolean;
}

/** Watches folders rather than files, as many programs save by replacing the file. */
export class FileWatcher {
  private files: string[] = [];
  private folders: string[] = [];
  private watchers: Cancel[] = [];
  private cancelSettling?: Cancel;
  private cancelDeadline?: Cancel;
  private cancelPoll?: Cancel;
  /** During a constant stream of events: the files as they were when a change was last reported. */
  private reported?: Stamps;

  constructor(
    private readonly host: Host,
    private readonly onChange: () => void,
  ) {}

  /** A file that comes into one of `folders`, or leaves it, is a change too. */
  watch(files: string[], folders: string[] = []): void {
    [this.files, this.folders] = [files, folders];
    this.cancelPoll?.();
    this.cancelPoll = undefined;
    const old = this.watchers;
    const missing: string[] = [];
    this.watchers = [...byFolder(this.host, files, folders)].flatMap(([folder, watched]) => {
      try {
        return this.host.files.watch(folder, {
          onEvent: (event, name) => this.onEvent(folder, watched, event, name),
          onError: () => this.watchAgainSoon(),
        });
      } catch {
        // The folder was deleted, or the system has no watches left. The editor still reports its own saves.
        if (!this.host.files.exists(folder)) missing.push(folder);
        return [];
      }
    });
    for (const stop of old) stop();
    if (missing.length > 0) this.waitFor(missing);
  }

  dispose(): void {
    this.stopTimers();
    this.watch([]);
  }

  private onEvent(folder: string, { names, isListed }: WatchedFolder, event: string, name: string | null): void {
    // The folder itself was deleted. Its watch is dead, and on Windows it repeats this event until it is closed.
    if (event === 'rename' && name && (isAbsolute(name) || name === basename(folder))) this.watchAgainSoon();
    if (!name || names.has(foldName(name)) || (isListed && event === 'rename')) this.reportSoon();
  }

  private reportSoon(): void {
    this.cancelSettling?.();
    this.cancelSettling = this.host.clock.setTimer(() => {
      this.stopTimers();
      this.onChange();
    }, SETTLE_MS);
    if (!this.cancelDeadline) this.startDeadline();
  }

  private startDeadline(): void {
    this.cancelDeadline = this.host.clock.setTimer(() => {
      this.startDeadline();
      this.reportIfChanged();
    }, MAX_WAIT_MS);
  }

  /** Each report starts the reload again, so events that change no file must not be reported. */
  private reportIfChanged(): void {
    const listed = this.folders.flatMap((folder) => this.host.files.list(folder, 'file'));
    const stamps = stampsOf(this.host, [...this.files, ...listed]);
    if (deepEqual(stamps, this.reported)) return;
    this.reported = stamps;
    this.onChange();
  }

  private stopTimers(): void {
    this.cancelSettling?.();
    this.cancelDeadline?.();
    this.cancelDeadline = this.reported = undefined;
  }

  private watchAgainSoon(): void {
    this.cancelPoll ??= this.host.clock.setTimer(() => this.watchAgain(), POLL_MS, { background: true });
  }

  /** A clean build removes its output folder, and makes it again. */
  private waitFor(folders: string[]): void {
    const poll = (): void =>
      folders.some((folder) => this.host.files.exists(folder)) ? this.watchAgain() : this.waitFor(folders);
    this.cancelPoll = this.host.clock.setTimer(poll, POLL_MS, { background: true });
  }

  private watchAgain(): void {
    this.watch(this.files, this.folders);
    this.reportSoon();
  }
}

/** A file that is a link changes when it is replaced, and when its target is. */
function byFolder(host: Host, files: string[], listed: string[]): FileMap<WatchedFolder> {
  const folders = new FileMap<WatchedFolder>([], host.files.keyOf);
  for (const folder of listed) folders.set(folder, { names: new Set(), isListed: true });
  for (const path of files.flatMap((file) => [file, host.files.realPath(file)])) {
    const watched = folders.get(dirname(path)) ?? { names: new Set<string>(), isListed: false };
    watched.names.add(foldName(basename(path)));
    folders.set(dirname(path), watched);
  }
  return folders;
}
