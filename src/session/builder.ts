import { formatDiagnostic, hasErrors, type Diagnostic } from '../base/diagnostic';
import { deepEqual } from '../base/equal';
import { UserError } from '../base/errors';
import { plural } from '../base/format';
import type { InputScript } from '../debugger/history/controls';
import { BAD_SCRIPT } from '../debugger/script/compile-script';
import type { BuiltSource } from '../debugger/source/built-source';
import type { Cancel } from '../host/host';
import type { BuildControl, BuildEvent } from '../project/build/build-control';
import { loadInputFile } from '../project/play/input-file';
import { loadPlayScript, readPlayScript } from '../project/play/play-script';
import { ScriptPictures } from '../project/play/script-pictures';
import {
  checkScript,
  withScriptFiles,
  withScriptSettings,
  withTargetErrorsPlaced,
} from '../project/play/scripted-program';
import type { LoadResult, Program, ProgramRequest } from '../project/program';
import { stampsOf } from '../project/build/stamps';
import { isTestFile } from '../project/testing/test-files';
import { DebugInfo } from '../symbols/debug-info';
import type { SessionContext } from './context';
import type { LaunchOptions } from './launch-options';
import type { SessionScript } from './session-playback';
import type { TestDriver, TestLoader } from './test-driver';

export interface Build {
  program: Program;
  /** The text of its source files when it was built. */
  source: BuiltSource;
  /** The launch's script. `request` is the launch's, with the script's settings. */
  startScript?: SessionScript & { request: ProgramRequest };
}

type LoadedGame = LoadResult & Pick<Build, 'startScript'>;

/** Everything that is needed to start a game. */
export interface Launch {
  options: LaunchOptions;
  build: Build;
  script?: InputScript;
  /** Tests neither read nor write the cartridge save. */
  tests?: TestDriver;
}

export interface Loaders {
  load(request: ProgramRequest, reloading: boolean, control: BuildControl): Promise<LoadResult>;
  /** Without it, a test file runs as an ordinary program. */
  loadTests?: TestLoader;
}

/** The codes of errors that a client may have shown in its own way. */
export const BUILD_FAILED = 'build-failed';
export const SESSION_CLOSED = 'session-closed';

/** The limit for one load, if the files keep changing. */
const MAX_BUILDS = 3;
const PROGRESS_REPEAT_MS = 250;

/** Builds a session's program for a launch, a restart or a reload, and reports the diagnostics. */
export class Builder {
  private closed = false;
  private readonly running = new Set<AbortController>();
  /** The messages of the last build. A reload does not repeat them. */
  private lastReport = '';

  constructor(
    private readonly context: SessionContext,
    private readonly loaders: Loaders,
  ) {}

  /** `running` is what a restart replaces. Throws if the build or the input file has an error. */
  async prepareLaunch(options: LaunchOptions, running?: { launch: Launch }): Promise<Launch> {
    const { host, events } = this.context;
    const { request } = options;
    this.closed = false;
    this.lastReport = '';
    const suite =
      isTestFile(request.program) && !options.script
        ? await this.loaders.loadTests?.(host, request, (each) => this.load(each, false))
        : undefined;
    const result: LoadedGame = suite ?? (await this.loadGame(options, false));
    let build = (running && this.reuseSource(request, result, running.launch)) ?? this.accept(result, false);
    const tests = suite?.createDriver(options.tests, events);
    if (tests && tests.program !== build.program)
      build = { program: tests.program, source: this.context.sourceMap.capture(tests.program.debug) };
    const input = options.input === undefined ? undefined : loadInputFile(host, options.input);
    for (const diagnostic of input?.diagnostics ?? []) events.emit({ kind: 'diagnostic', diagnostic });
    throwFirstError(input?.diagnostics ?? []);
    return { options, build, script: input?.script, tests };
  }

  /** The program of a launch, with its script if it has one. A mistake in the script is an error of the load. */
  async loadGame({ request: given, script: file }: LaunchOptions, reloading: boolean): Promise<LoadedGame> {
    if (!file) return this.load(given, reloading);
    const { host } = this.context;
    const { script, diagnostics } =
      file.text === undefined ? loadPlayScript(host, file.path) : readPlayScript(host, file.text, file.path);
    if (!script) return { diagnostics, printed: '' };
    const request = withScriptSettings(given, script);
    const loaded = await this.load(request, reloading);
    diagnostics.push(...withTargetErrorsPlaced(loaded.diagnostics, script, request.target));
    if (!loaded.program) return { ...loaded, diagnostics };
    const program = withScriptFiles(loaded.program, script);
    const pictures = new ScriptPictures(host, { target: request.target, inputs: program.inputs ?? [] });
    diagnostics.push(...checkScript(script, { program, info: new DebugInfo(program.debug) }, pictures));
    const startScript = { commands: script.commands, pictures, request };
    return { ...loaded, diagnostics, program: hasErrors(diagnostics) ? undefined : program, startScript };
  }

  /** The source text is read after the build, so a build whose source was written meanwhile is repeated. */
  private async load(request: ProgramRequest, reloading: boolean): Promise<LoadResult> {
    const { host, sourceMap } = this.context;
    const { files } = sourceMap.build;
    for (let tries = 1; ; tries++) {
      const before = stampsOf(host, files);
      const result = await this.loadOnce(request, reloading).finally(() => {
        if (this.closed) throw new UserError('The session ended during the build.', { code: SESSION_CLOSED });
      });
      if (tries === MAX_BUILDS || deepEqual(stampsOf(host, files), before)) return result;
    }
  }

  /** Reports the result of a load, and throws its first error. */
  accept({ program, diagnostics, printed, startScript }: LoadedGame, reloading: boolean): Build {
    const { events, sourceMap } = this.context;
    const isScriptAtFault = diagnostics.find(({ severity }) => severity === 'error')?.code === BAD_SCRIPT;
    const report = JSON.stringify([diagnostics, printed]);
    if (report !== this.lastReport) {
      if (printed) events.emit({ kind: 'log', text: printed });
      for (const diagnostic of diagnostics) events.emit({ kind: 'diagnostic', diagnostic });
      if (reloading && !program)
        events.info(
          isScriptAtFault
            ? 'The script has a mistake, so the previous build keeps running.'
            : 'The build failed, so the previous build keeps running. See Problems.',
        );
    }
    this.lastReport = report;
    throwFirstError(diagnostics, isScriptAtFault ? BAD_SCRIPT : BUILD_FAILED);
    if (!program) throw new UserError('The program did not build.');
    return { program, source: sourceMap.capture(program.debug), startScript };
  }

  close(): void {
    this.closed = true;
    this.cancel();
  }

  /** Ends the programs that any build is running. Such a build throws. */
  cancel(): void {
    for (const controller of this.running) controller.abort();
  }

  private async loadOnce(request: ProgramRequest, reloading: boolean): Promise<LoadResult> {
    const { host, events } = this.context;
    const controller = new AbortController();
    let stopRepeating: Cancel | undefined;
    // A client shows progress only once a task has lasted, and one tool may run for long without a word.
    const repeatProgress = (message: string, share: number): void => {
      events.emit({ kind: 'progress', task: 'build', share, message });
      stopRepeating?.();
      stopRepeating = host.clock.setTimer(() => repeatProgress(message, share), PROGRESS_REPEAT_MS);
    };
    const onEvent = (event: BuildEvent): void =>
      event.kind === 'output'
        ? events.emit({ kind: 'log', text: event.text })
        : repeatProgress(event.title, event.share);
    this.running.add(controller);
    try {
      return await this.loaders.load(request, reloading, { signal: controller.signal, onEvent });
    } finally {
      this.running.delete(controller);
      stopRepeating?.();
      if (stopRepeating) events.emit({ kind: 'progress', task: 'build' });
    }
  }

  /**
   * For a restart of the same ROM, which other tools built and whose source has been edited since. Its symbols do not
   * match the edited files, so the source text of the running build is kept.
   */
  private reuseSource(
    request: ProgramRequest,
    { program, startScript }: LoadedGame,
    running: Launch,
  ): Build | undefined {
    const { host, events, sourceMap } = this.context;
    const { source, program: old } = running.build;
    const paths = ({ program, symbols, sourceRoots }: ProgramRequest): unknown => [program, symbols, sourceRoots];
    const isSameRom =
      old.stamps &&
      deepEqual([paths(request), program?.rom], [paths(running.options.request), old.rom]) &&
      deepEqual(stampsOf(host, Object.keys(old.stamps)), old.stamps);
    if (!program || !isSameRom || sourceMap.capture(old.debug).equals(source)) return undefined;
    events.warn('The source has changed since this ROM was built. Build it to run your changes.');
    return { program: { ...program, debug: old.debug }, source, startScript };
  }
}

function throwFirstError(diagnostics: Diagnostic[], code?: string): void {
  const [first, ...others] = diagnostics.filter(({ severity }) => severity === 'error');
  const more = others.length > 0 ? `\n${plural(others.length, 'more error')}.` : '';
  if (first) throw new UserError(formatDiagnostic(first) + more, { code });
}
