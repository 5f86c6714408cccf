import type { Diagnostic } from '../asm/diagnostic';
import { BreakpointSet } from '../debugger/breakpoints/breakpoint-set';
import type { CodePoint } from '../debugger/code/locator';
import type { Stop } from '../debugger/engine';
import { plural } from '../debugger/format';
import { UserError } from '../debugger/user-error';
import { formatDiagnostic } from '../project/format-diagnostic';
import { loadInputFile } from '../project/input-file';
import type { LoadResult, ProgramRequest } from '../project/program';
import type { Arguments } from './arguments';
import { CAPABILITIES } from './capabilities';
import { ConsoleOutput } from './console-output';
import { readLaunch, type Launch } from './launch-arguments';
import { Player, type PlayerOwner, type PlayerSetup } from './player';
import { RequestServer, ShownError } from './protocol-server';
import { breakpointHandlers, toDapBreakpoints } from './requests/breakpoints';
import type { SessionParts } from './requests/handlers';
import { inspectionHandlers } from './requests/inspection';
import { memoryHandlers } from './requests/memory';
import { motionHandlers } from './requests/motion';
import { SearchProgress } from './search-progress';
import { Sources } from './sources';
import { stopReport, THREAD_ID } from './stop-report';

/** What a session needs from the process or the worker that it runs in. */
export interface SessionHost {
  load(request: ProgramRequest): LoadResult | Promise<LoadResult>;
  /** The first launch has succeeded. */
  launched?(player: Player): void;
  /** The player is no more. */
  closed?(): void;
  /** The client has left, and everything is saved. */
  ended(): void;
  /** The editor shows a failed build's errors in their files, so they need no dialog. */
  showsErrors?: boolean;
  maxLinesPerSecond?: number;
}

/** One debug session: its life from launch to disconnect, and the events that it sends. */
export class Session implements SessionParts, PlayerOwner {
  readonly server = new RequestServer();
  readonly sources = new Sources();
  readonly breakpoints = new BreakpointSet((target, { info }) => this.sources.inBuild(target, info));
  private readonly inspection = inspectionHandlers(this);
  private readonly progress = new SearchProgress(
    (event, body) => this.client.progress && this.server.send(event, body),
  );
  private readonly output: ConsoleOutput;
  private client = { progress: false, invalidation: false };
  private launch?: Launch;
  private current?: Player;
  private configured = false;
  private over = false;

  constructor(private readonly host: SessionHost) {
    const { server } = this;
    this.output = new ConsoleOutput(this.sources, (body) => server.send('output', body), host.maxLinesPerSecond);
    server.handle({
      ...breakpointHandlers(this),
      ...motionHandlers(this),
      ...memoryHandlers(this),
      ...this.inspection.handlers,
      initialize: (args) => this.initialize(args),
      launch: (args) => this.launchFirst(args),
      configurationDone: () => this.configurationDone(),
      restart: (args) => this.restart(args),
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

  /** Stops the program and writes its save. */
  close(): void {
    this.host.closed?.();
    this.current?.dispose();
    this.current = undefined;
    this.over = true;
  }

  notify(event: string, body?: object): void {
    this.server.notify(event, body);
  }

  invalidate(): void {
    if (this.client.invalidation) this.notify('invalidated', { areas: ['stacks', 'variables'] });
  }

  stopped(stop: Stop): void {
    const { engine } = this.player;
    this.output.flush(true);
    this.progress.end();
    this.inspection.forget();
    const report = stopReport(stop, engine.cyclesSinceLastStop);
    const [hit] = stop.hits ?? [];
    if (stop.note) this.server.send('output', { category: 'important', output: `${stop.note}\n` });
    if (hit && report.reason === 'data breakpoint') {
      const culprit = engine.locator.emissionAt(hit.point);
      this.server.send('output', {
        category: 'console',
        output: `${report.description}\n`,
        ...(culprit && this.sources.placer()(culprit)),
      });
    }
    this.notify('stopped', report);
  }

  continued(): void {
    this.notify('continued', { threadId: THREAD_ID, allThreadsContinued: true });
  }

  worked(searched?: number): void {
    if (searched === undefined) this.output.flush();
    else this.progress.update(searched);
  }

  warn(text: string): void {
    this.server.send('output', { category: 'stderr', output: `${text}\n` });
  }

  private initialize(args: Arguments): object {
    this.sources.initialize(args);
    this.client = {
      progress: args.flag('supportsProgressReporting') ?? false,
      invalidation: args.flag('supportsInvalidatedEvent') ?? false,
    };
    this.notify('initialized');
    return CAPABILITIES;
  }

  private async launchFirst(args: Arguments): Promise<void> {
    if (this.current) throw new UserError('A program is running already. Restart it, or start another session.');
    this.over = false;
    const setup = await this.build(readLaunch(args));
    this.current = new Player(setup, this);
    this.host.launched?.(this.current);
    this.reportBreakpoints();
    if (this.configured) this.start();
  }

  private configurationDone(): void {
    if (!this.configured && this.current) this.start();
    this.configured = true;
  }

  /** A failed build leaves the old program as it was. */
  private async restart(args: Arguments): Promise<void> {
    const { player } = this;
    const newer = args.optionalObject('arguments');
    player.restart(await this.build(newer || !this.launch ? readLaunch(newer ?? args) : this.launch));
    this.progress.end();
    this.reportBreakpoints();
    if (!this.launch?.stopOnEntry) this.continued();
    this.start();
  }

  private start(): void {
    if (this.launch?.stopOnEntry) this.player.stopHere('entry');
    else this.player.move({ kind: 'continue' });
  }

  private cancel(args: Arguments): void {
    const searching = this.current?.engine.searched !== undefined;
    if (searching && SearchProgress.owns(args.optionalText('progressId'))) this.player.pause();
  }

  private terminate(): void {
    this.close();
    this.notify('terminated');
  }

  private disconnect(): void {
    this.close();
    setImmediate(() => this.host.ended());
  }

  private async build(launch: Launch): Promise<PlayerSetup> {
    const { program, diagnostics, printed } = await this.host.load(launch.request);
    if (this.over) throw new ShownError('The session ended during the build.');
    if (printed) this.server.send('output', { category: 'console', output: printed });
    this.reportDiagnostics(diagnostics, this.host.showsErrors ? ShownError : UserError);
    const input = launch.input === undefined ? undefined : loadInputFile(launch.input);
    this.reportDiagnostics(input?.diagnostics ?? [], UserError);
    if (!program) throw new UserError('The program did not build.');

    this.launch = launch;
    this.sources.built([
      ...new Set(program.debug.emissions.flatMap(({ file, expansion }) => [file, expansion?.file ?? file])),
    ]);
    const { debugging, speed, border } = launch;
    const print = (text: string, point: CodePoint): void =>
      this.output.print(text, this.player.engine.locator.emissionAt(point));
    return { program, breakpoints: this.breakpoints, script: input?.script, debugging, speed, border, print };
  }

  private reportDiagnostics(diagnostics: Diagnostic[], Failure: typeof UserError): void {
    for (const diagnostic of diagnostics) {
      const { file, line, column } = diagnostic.span;
      const category = diagnostic.severity === 'error' ? 'stderr' : 'console';
      this.server.send('output', {
        category,
        output: `${formatDiagnostic(diagnostic)}\n`,
        ...this.sources.at(file, line, column),
      });
    }
    const [first, ...others] = diagnostics.filter(({ severity }) => severity === 'error');
    if (first)
      throw new Failure(
        formatDiagnostic(first) + (others.length > 0 ? `\n${plural(others.length, 'more error')}.` : ''),
      );
  }

  private reportBreakpoints(): void {
    for (const breakpoint of toDapBreakpoints(this.breakpoints.all, this)) {
      this.notify('breakpoint', { reason: 'changed', breakpoint });
    }
  }
}
