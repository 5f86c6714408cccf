import { UserError } from '../base/errors';
import { BreakpointSet } from '../debugger/breakpoints/breakpoint-set';
import { SourceMap } from '../debugger/source/source-map';
import type { Host } from '../host/host';
import { Builder, type Loaders } from './builder';
import type { SessionContext } from './context';
import { SessionEvents, type TaskName } from './events';
import { Game } from './game';
import type { LaunchOptions } from './launch-options';
import { OutputFiles } from './output-files';
import { FileWatcher } from './reload/file-watcher';
import { Reloader, type ReloadResult } from './reload/reloader';
import { Tasks } from './tasks';

export interface SessionOptions extends Loaders {
  /** Reload on a change to a file even if the launch does not set `reload`. */
  watchByDefault?: boolean;
  /** Whether the client is behind with its reading. The program waits for it, so that output does not pile up. */
  isCongested?(): boolean;
}

/**
 * One game, from its launch to its end. A client calls the commands of this class and of `game`, which throw a
 * `UserError` if they refuse, and listens to `events`. The session knows no client and no protocol.
 */
export class Session implements SessionContext {
  readonly events = new SessionEvents();
  readonly tasks = new Tasks(this.events);
  readonly outputs: OutputFiles;
  readonly sourceMap: SourceMap;
  /** They may be set before the launch, and are bound again to each build. */
  readonly breakpoints = new BreakpointSet(({ info }) => {
    const view = this.sourceMap.view();
    return ({ target, text }) => (target.kind === 'line' ? view.toBuild(target, info, text) : target);
  });
  private readonly builder: Builder;
  private readonly sourceWatcher: FileWatcher;
  private current?: { game: Game; reloader: Reloader };
  private closed = false;

  constructor(
    readonly host: Host,
    private readonly options: SessionOptions,
  ) {
    this.outputs = new OutputFiles(host, this.events);
    this.sourceMap = new SourceMap({ read: host.files.tryReadText, keyOf: host.files.keyOf });
    this.builder = new Builder(this, options);
    this.sourceWatcher = new FileWatcher(host, () => this.reportSourceChange());
    this.events.subscribe((event) => {
      if (event.kind === 'loaded' && !this.game.emulator.launch.options.unattended)
        this.sourceWatcher.watch(event.files);
    });
  }

  get isLaunched(): boolean {
    return this.current !== undefined;
  }

  /** Throws if no program has been launched. */
  get game(): Game {
    return this.launched.game;
  }

  /** Builds the program and switches the console on. It waits there until `start`. */
  async launch(options: LaunchOptions): Promise<void> {
    if (this.current) throw new UserError('A program is running already. Restart it, or start another session.');
    this.closed = false;
    const game = new Game(this, await this.builder.prepareLaunch(options), this.options.isCongested);
    this.current = { game, reloader: new Reloader(game, this.builder, this.options.watchByDefault) };
    this.events.emit({ kind: 'launched' });
    this.afterLaunch();
  }

  start(): void {
    const { player, emulator } = this.game;
    if (!emulator.launch.options.stopOnEntry) player.move({ kind: 'continue' });
    else if (emulator.timeline.startScript?.isPlaying) player.move({ kind: 'script', reason: 'entry' });
    else player.stopHere('entry');
  }

  /** Builds again and starts from power-on. A failed build leaves the old program as it was. */
  async restart(options = this.game.emulator.launch.options): Promise<void> {
    const { game } = this;
    game.restart(await this.builder.prepareLaunch(options, game.emulator));
    this.afterLaunch();
    this.start();
  }

  /** Builds again, and brings the new build into the running game. */
  reload(): Promise<ReloadResult> {
    this.game.player.cancelSearch();
    this.reportSourceChange();
    return this.launched.reloader.reload();
  }

  /** Gives the text that the user sees in an open file. Without a text, the file has been closed. */
  setEditorText(path: string, text: string | undefined): void {
    this.sourceMap.setEditorText(path, text);
    this.reportSourceChange();
  }

  cancel(task: TaskName): void {
    if (task === 'search') this.current?.game.player.cancelSearch();
    else if (task === 'build') this.builder.cancel();
    else if (task === 'replay') this.current?.reloader.cancel();
    else this.tasks.cancel(task);
  }

  /** Stops the program and writes its cartridge save. */
  close(): void {
    this.builder.close();
    this.sourceWatcher.dispose();
    this.current?.reloader.dispose();
    this.tasks.cancel('origins');
    this.tasks.cancel('analysis');
    this.events.emit({ kind: 'closing' });
    this.current?.game.dispose();
    this.current = undefined;
    this.closed = true;
  }

  private get launched(): { game: Game; reloader: Reloader } {
    if (this.current) return this.current;
    throw new UserError(this.closed ? 'The session has ended.' : 'No program is running. Launch one first.');
  }

  private afterLaunch(): void {
    this.events.emit({ kind: 'loaded', files: this.sourceMap.build.files });
    this.launched.reloader.watch();
  }

  private reportSourceChange(): void {
    if (this.current) this.events.emit({ kind: 'sourceChanged' });
  }
}
