import type { Arguments } from './arguments';
import { FileWatcher } from '../session/reload/file-watcher';
import { announceBreakpoints, movedBreakpoints } from './requests/breakpoints';
import type { SessionParts } from './requests/handlers';

/** Tells the client when lines that it has been given have moved, whether or not the change leads to a reload. */
export class SourceChanges {
  private readonly watcher: FileWatcher;
  private stackLines = '';

  constructor(
    private readonly session: SessionParts,
    private readonly listener: { changed(): void; stackMoved(): void },
  ) {
    this.watcher = new FileWatcher(session.host, () => this.changed());
  }

  watch(files: string[]): void {
    this.watcher.watch(files);
  }

  /** The request `sms/editorText`. */
  setEditorText(args: Arguments): void {
    const { sources } = this.session;
    sources.map.setEditorText(sources.pathFrom(args.object('source')), args.optionalText('text'));
    this.changed();
  }

  /** Called before a stop is reported, because not every file system reports changes. */
  stopping(): void {
    announceBreakpoints(movedBreakpoints(this.session), this.session);
    this.stackLines = JSON.stringify(this.frameLines());
  }

  changed(): void {
    const { session, stackLines } = this;
    if (!session.launched) return;
    announceBreakpoints(movedBreakpoints(session), session);
    this.listener.changed();
    if (session.player.engine.moving || stackLines === '') return;
    this.stackLines = JSON.stringify(this.frameLines());
    if (this.stackLines !== stackLines) this.listener.stackMoved();
  }

  close(): void {
    this.watcher.dispose();
  }

  /** The request `sms/shownLine`: where the user sees a line of the running build. */
  shownLine(args: Arguments): { line: number } {
    const { sources } = this.session;
    return { line: sources.at(sources.pathFrom(args.object('source')), sources.lineFrom(args)).line };
  }

  /** The request `sms/frameLines`: where the user sees each frame of the call stack. A frame in no file has null. */
  frameLines(): { lines: (number | null)[] } {
    const { player, sources } = this.session;
    const place = sources.placer();
    const locations = player.engine.frames.map(({ source }) => source && place(source));
    return { lines: locations.map((location) => (location?.source.path ? location.line : null)) };
  }
}
