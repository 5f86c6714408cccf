import { UserError } from '../base/errors';
import { BreakpointSet } from '../debugger/breakpoints/breakpoint-set';
import type { Stop } from '../debugger/engine';
import type { Host } from '../host/host';
import type { Arguments } from './arguments';
import { CAPABILITIES } from './capabilities';
import { ClientFeatures } from './client-features';
import { ConsoleOutput } from './console-output';
import { changedConsoleOptions, readLaunch } from './launch-arguments';
import { Launcher } from '../session/launcher';
import { Player, type PlayerOwner } from '../session/player';
import { Progress } from './progress';
import { Later, RequestServer } from './protocol-server';
import { AnalysisRequests } from './requests/analysis';
import { breakpointHandlers } from './requests/breakpoints';
import type { SessionEmbedder, SessionParts } from './requests/handlers';
import { inspectionHandlers } from './requests/inspection';
import { memoryHandlers } from './requests/memory';
import { motionHandlers } from './requests/motion';
import { pixelRequests } from './requests/pixel';
import { ShownMemory } from './shown-memory';
import { SourceChanges } from './source-changes';
import { Sources } from './sources';
import { stopReport, THREAD_ID } from './stop-report';

/** One debug session: its life from launch to disconnect, and the events that it sends. */
export class Session implements SessionParts, PlayerOwner {
  readonly server = new RequestServer();
  readonly sources: Sources;
  readonly breakpoints = new BreakpointSet(({ info }) => this.sources.locator(info));
  readonly shownMemory = new ShownMemory();
  private readonly inspection = inspectionHandlers(this);
  private readonly progress = new Progress((event, body) => this.send(event, body));
  private readonly pixels = pixelRequests(this, this.progress);
  private readonly analysis = new AnalysisRequests(this, this.progress);
  private readonly sourceChanges: SourceChanges;
  private readonly launcher: Launcher;
  private readonly output: ConsoleOutput;
  private current?: Player;
  private shownAt = '';
  private configured = false;
  private over = false;

  constructor(
    readonly host: Host,
    private readonly embedder: SessionEmbedder,
  ) {
    const { server } = this;
    this.sources = new Sources(host);
    this.sourceChanges = new SourceChanges(this, {
      changed: () => this.analysis.sourceChanged(),
      // VS Code would take the cursor to the stop, so our extension redraws it in a way of its own.
      stackMoved: () =>
        this.embedder.inEditor ? this.notify('sms/stackMoved') : this.notify('invalidated', { areas: ['stacks'] }),
    });
    this.output = new ConsoleOutput(this.sources, (body) => server.send('output', body), embedder.maxLinesPerSecond);
    this.launcher = new Launcher(
      this,
      embedder,
      this.progress,
      (text, point) => this.output.print(text, this.player.engine.locator.emissionAt(point)),
      (files) => {
        this.sourceChanges.watch(files);
        embedder.adopted?.(files);
      },
    );
    server.handle({
      ...breakpointHandlers(this),
      ...motionHandlers(this),
      ...memoryHandlers(this),
      ...this.inspection.handlers,
      ...this.pixels.handlers,
      ...this.analysis.handlers,
      initialize: (args) => this.initialize(args),
      launch: (args) => this.launchFirst(args),
      configurationDone: () => this.configurationDone(),
      restart: (args) => this.restart(args),
      'sms/reload': () => this.reload(),
      'sms/frameLines': () => this.sourceChanges.frameLines(),
      'sms/shownLine': (args) => this.sourceChanges.shownLine(args),
      'sms/editorText': (args) => this.sourceChanges.setEditorText(args),
      cancel: (args) => this.cancel(args),
      terminate: () => this.terminate(),
      disconnect: () => this.disconnect(),
    });
  }

  get player(): Player {
    if (!this.current)
      throw new UserError(this.over ? 'The session has ended.' : 'No program is running. Launch one first.');
    return this.current;
  }

  get launched(): boolean {
    return this.current !== undefined;
  }

  get congested(): boolean {
    return this.embedder.isCongested?.() ?? false;
  }

  /** Stops the program and writes its save. */
  close(): void {
    this.launcher.close();
    this.sourceChanges.close();
    this.pixels.cancel();
    this.analysis.close();
    this.embedder.closed?.();
    this.current?.dispose();
    this.current = undefined;
    this.over = true;
  }

  send(event: string, body?: object): void {
    this.server.send(event, body);
  }

  notify(event: string, body?: object): void {
    this.server.notify(event, body);
  }

  /** VS Code takes the cursor to the stop whenever the stack is stale, so that is said only if PC has moved. */
  invalidate(): void {
    const moved = this.shownAt !== JSON.stringify(this.player.engine.locator.here);
    this.shownAt = JSON.stringify(this.player.engine.locator.here);
    this.notify('invalidated', { areas: moved ? ['stacks', 'variables'] : ['variables'] });
    for (const change of this.shownMemory.changes) this.notify('memory', change);
  }

  stopped(stop: Stop): void {
    const { engine } = this.player;
    this.output.flush(true);
    this.progress.end('search');
    this.shownAt = JSON.stringify(engine.locator.here);
    this.inspection.forget();
    this.sourceChanges.stopping();
    const report = stopReport(stop, engine.cyclesSinceLastStop);
    const [hit] = stop.hits ?? [];
    if (stop.note) this.send('output', { category: 'important', output: `${stop.note}\n` });
    if (hit && report.reason === 'data breakpoint') {
      const culprit = engine.locator.emissionAt(hit.point);
      this.send('output', {
        category: 'console',
        output: `${report.description}\n`,
        ...(culprit && this.sources.placer()(culprit)),
      });
    }
    this.notify('stopped', report);
    if (stop.reason === 'reload') this.invalidate();
  }

  continued(): void {
    this.notify('continued', { threadId: THREAD_ID, allThreadsContinued: true });
  }

  worked(searched?: number): void {
    if (searched === undefined) this.output.flush();
    else this.progress.update('search', searched);
  }

  told(text: string, severity: 'info' | 'warning'): void {
    this.send('output', { category: severity === 'info' ? 'console' : 'stderr', output: `${text}\n` });
  }

  private initialize(args: Arguments): object {
    this.sources.initialize(args);
    this.server.client = new ClientFeatures(args);
    this.notify('initialized');
    return CAPABILITIES;
  }

  private async launchFirst(args: Arguments): Promise<void> {
    if (this.current) throw new UserError('A program is running already. Restart it, or start another session.');
    this.over = false;
    const launch = readLaunch(args);
    this.sources.launching(launch.request);
    await this.launcher.start(launch, (setup) => {
      this.current = new Player(this.host, setup, this);
      if (launch.checks) this.analysis.startChecks(() => this.launcher.running);
      this.embedder.launched?.(this.current);
    });
    if (this.configured) this.start();
  }

  private configurationDone(): void {
    if (!this.configured && this.current) this.start();
    this.configured = true;
  }

  /** A failed build leaves the old program as it was. */
  private async restart(args: Arguments): Promise<void> {
    try {
      await this.relaunch(args);
    } catch (error) {
      // If the request fails, VS Code tells extensions that the session has ended, but still shows it and cannot stop it.
      if (!this.embedder.inEditor) throw error;
      const cause = error instanceof UserError ? error.message : String(error);
      this.current?.tell(`Cannot restart, so the old build goes on. ${cause}`, 'warning');
    }
  }

  private async relaunch(args: Arguments): Promise<void> {
    const { player } = this;
    const given = args.optionalObject('arguments');
    const old = this.launcher.launch;
    const launch = given && Object.keys(given.raw).length > 0 ? readLaunch(given) : old;
    this.sources.launching(launch.request);
    await this.launcher.start(launch, (setup) => {
      if (!launch.checks) this.analysis.stopChecks();
      player.restart(setup, changedConsoleOptions(old, launch));
      // What was chosen in the panel stays, unless the argument for it has changed.
      if (launch.speed !== old.speed) player.setSpeed(launch.speed);
      if (launch.border !== old.border) player.setBorder(launch.border);
      if (launch.checks && !old.checks) this.analysis.startChecks(() => this.launcher.running);
    });
    this.progress.end('search');
    if (!launch.stopOnEntry) this.continued();
    this.start();
  }

  private reload(): Later {
    const { player } = this;
    player.endSearch();
    this.sourceChanges.changed();
    return new Later(this.launcher.reload());
  }

  private start(): void {
    if (this.launcher.launch.stopOnEntry) this.player.stopHere('entry');
    else this.player.move({ kind: 'continue' });
  }

  private cancel(args: Arguments): void {
    const work = args.optionalText('progressId');
    if (work === 'search') this.current?.endSearch();
    if (work === 'origins') this.pixels.cancel();
    if (work === 'analysis') this.analysis.cancel();
    if (work === 'replay') this.launcher.cancelReload();
  }

  private terminate(): void {
    this.close();
    this.notify('terminated');
  }

  private disconnect(): void {
    this.close();
    setImmediate(() => this.embedder.ended());
  }
}
