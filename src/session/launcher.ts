import { formatDiagnostic, type Diagnostic } from '../base/diagnostic';
import { deepEqual } from '../base/equal';
import { UserError } from '../base/errors';
import { plural } from '../base/format';
import type { CodePoint } from '../debugger/code/locator';
import { loadInputFile } from '../project/input-file';
import type { LoadResult, Program, ProgramRequest } from '../project/program';
import { stampsOf } from '../project/build/stamps';
import { isTestFile } from '../project/testing/test-files';
import type { Launch } from '../adapter/launch-arguments';
import type { Player, PlayerSetup } from './player';
import type { Progress } from '../adapter/progress';
import { ShownError } from '../adapter/protocol-server';
import { FileWatcher } from './reload/file-watcher';
import { Reloader, type Build, type Outcome, type ReloadOwner } from './reload/reloader';
import { announceBreakpoints } from '../adapter/requests/breakpoints';
import type { SessionEmbedder, SessionParts } from '../adapter/requests/handlers';
import { DebuggedTests } from '../testing/debugged-tests';
import { loadSuite } from '../testing/suite';

/** For one reload, of files that never come to rest. */
const MAX_BUILDS = 3;

/** Builds a session's program, for a launch, a restart or a reload, and tells the client how that went. */
export class Launcher implements ReloadOwner {
  launch!: Launch;
  running!: Build;
  private readonly reloader = new Reloader(this);
  private readonly watcher: FileWatcher;
  private closed = false;
  /** What the last build had to say. A reload does not say the same again. */
  private reported = '';

  constructor(
    private readonly session: SessionParts,
    private readonly embedder: SessionEmbedder,
    readonly progress: Progress,
    private readonly print: (text: string, point: CodePoint) => void,
    private readonly adopted: (files: string[]) => void,
  ) {
    this.watcher = new FileWatcher(session.host, () => void this.reload().catch((error) => this.reloadFailed(error)));
  }

  get player(): Player {
    return this.session.player;
  }

  /** Builds, and has `insert` put the result in a player. If the build fails, nothing changes. */
  async start(launch: Launch, insert: (setup: PlayerSetup) => void): Promise<void> {
    this.closed = false;
    this.reported = '';
    const { request } = launch;
    const suite = isTestFile(request.program)
      ? await loadSuite(this.session.host, request, (each) => this.embedder.load(each, false))
      : undefined;
    const build = await this.build(launch, false, suite);
    const director = suite && new DebuggedTests(suite, launch, this.session);
    const input = launch.input === undefined ? undefined : loadInputFile(this.session.host, launch.input);
    this.report(input?.diagnostics ?? []);
    throwFirstError(input?.diagnostics ?? [], UserError);
    this.launch = launch;
    const { debugging, speed, border } = launch;
    const { breakpoints } = this.session;
    this.adopt(build, () =>
      insert({
        program: build.program,
        breakpoints,
        script: input?.script,
        debugging,
        speed,
        border,
        print: this.print,
        warn: (output) => this.session.send('output', { category: 'console', output }),
        director,
      }),
    );
    this.watch(build.program.inputs ?? []);
  }

  reload(): Promise<Outcome> {
    return this.reloader.reload(this.launch.reload ?? 'replay');
  }

  cancelReload(): void {
    this.reloader.cancel();
  }

  rebuild(): Promise<Build> {
    return this.build(this.launch, true);
  }

  adopt(build: Build, swap: () => void): void {
    const { session } = this;
    this.running = build;
    session.sources.built(build.source);
    swap();
    announceBreakpoints(session.breakpoints.all, session);
    this.adopted(build.source.files);
  }

  close(): void {
    this.closed = true;
    this.watcher.dispose();
    this.reloader.cancel();
  }

  private async build(launch: Launch, reloading: boolean, loaded?: LoadResult): Promise<Build> {
    const { program, diagnostics, printed } = loaded ?? (await this.load(launch.request, reloading));
    if (this.closed) throw new ShownError('The session ended during the build.');
    // Restart has brought other arguments meanwhile.
    if (reloading && launch !== this.launch) return this.rebuild();
    if (program && !reloading && this.isBehindSource(launch, program)) {
      this.player.tell('The source has changed since this ROM was built. Build it to run your changes.', 'warning');
      // Its symbols do not fit the edited files, but the lines that were read for the running build still hold.
      return { program: { ...program, debug: this.running.program.debug }, source: this.running.source };
    }
    const faulty = diagnostics.map(({ span }) => span.file);
    if (reloading) this.watch(program?.inputs ?? [...(this.running.program.inputs ?? []), ...faulty], !program);
    const said = JSON.stringify([diagnostics, printed]);
    if (said !== this.reported) {
      if (printed) this.session.send('output', { category: 'console', output: printed });
      this.report(diagnostics);
      if (reloading && !program) this.player.tell('The build failed, so the old one goes on. See Problems.', 'info');
    }
    this.reported = said;
    throwFirstError(diagnostics, this.embedder.inEditor ? ShownError : UserError);
    if (!program) throw new UserError('The program did not build.');
    return { program, source: this.session.sources.map.capture(program.debug) };
  }

  /** The text of a build is read once it has ended, so one whose source was written meanwhile is done again. */
  private async load(request: ProgramRequest, reloading: boolean): Promise<LoadResult> {
    const { files } = this.session.sources.map.build;
    for (let tries = 1; ; tries++) {
      const before = stampsOf(this.session.host, files);
      const result = await this.embedder.load(request, reloading);
      if (this.closed || tries === MAX_BUILDS || deepEqual(stampsOf(this.session.host, files), before)) return result;
    }
  }

  /** Whether this is the running ROM again, which other tools built, although its source has been edited since. */
  private isBehindSource({ request }: Launch, program: Program): boolean {
    const { running, launch, session } = this;
    const stamps = session.launched ? running.program.stamps : undefined;
    const paths = ({ program, symbols, sourceRoots }: ProgramRequest): unknown => [program, symbols, sourceRoots];
    return (
      stamps !== undefined &&
      deepEqual([paths(request), program.rom], [paths(launch.request), running.program.rom]) &&
      deepEqual(stampsOf(this.session.host, Object.keys(stamps)), stamps) &&
      !session.sources.map.capture(running.program.debug).equals(running.source)
    );
  }

  /** Outside VS Code, a change reloads only if `reload` is set. */
  private watch(files: string[], newcomers = false): void {
    const { reload } = this.launch;
    this.watcher.watch(reload !== 'off' && (reload || this.embedder.inEditor) ? files : [], newcomers);
  }

  /** A fault of the user's has been shown already. */
  private reloadFailed(error: unknown): void {
    if (!(error instanceof UserError))
      this.session.send('output', { category: 'stderr', output: `The reload failed: ${String(error)}\n` });
  }

  private report(diagnostics: Diagnostic[]): void {
    for (const diagnostic of diagnostics) {
      const { file, line, column } = diagnostic.span;
      const category = diagnostic.severity === 'error' ? 'stderr' : 'console';
      const output = `${formatDiagnostic(diagnostic)}\n`;
      this.session.send('output', { category, output, ...this.session.sources.onDisk(file, line, column) });
    }
  }
}

function throwFirstError(diagnostics: Diagnostic[], Failure: typeof UserError): void {
  const [first, ...others] = diagnostics.filter(({ severity }) => severity === 'error');
  const more = others.length > 0 ? `\n${plural(others.length, 'more error')}.` : '';
  if (first) throw new Failure(formatDiagnostic(first) + more);
}
