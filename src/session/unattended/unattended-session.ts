import { type Diagnostic } from '../../base/diagnostic';
import { DiagnosticsError, formatWithOptionalFile, UserError } from '../../base/errors';
import type { BreakpointSpec } from '../../debugger/breakpoints/breakpoint';
import type { Finding } from '../../debugger/checks/findings';
import { SCRIPT_FRAME, type Motion, type Stop } from '../../debugger/engine';
import type { Profile } from '../../debugger/profile/profile-messages';
import { DEFAULT_WITHIN, type Command } from '../../debugger/script/commands';
import { BAD_SCRIPT } from '../../debugger/script/compile-script';
import type { ScriptResult } from '../../project/play/play-script';
import type { ProgramLoader } from '../../project/loader';
import type { FrameRange } from '../analysis/analyses';
import { BUILD_FAILED } from '../builder';
import type { SessionEvent, TaskName } from '../events';
import type { Game } from '../game';
import { GameDriver } from '../game-driver';
import type { LaunchOptions } from '../launch-options';
import { Session } from '../session';
import { inSlices } from '../tasks';

const MAX_MESSAGES_LENGTH = 1_000_000;
const MAX_WARNINGS = 1000;
const SLICE_MS = 12;

/** A frame of the call stack. */
export interface CodePlace {
  name: string;
  address: number;
  file?: string;
  line?: number;
}

/**
 * A `Session` for a client that is a program: the library and the MCP server. Nothing runs between its calls, each of
 * which ends with the game stopped. All lines are those of the source as it was built.
 */
export class UnattendedSession {
  /** What the program has printed. A client may empty these. */
  messages = '';
  readonly warnings = new Set<string>();
  /** What the assembler and the project's tools printed. */
  buildOutput = '';
  private readonly session: Session;
  private launched?: GameDriver;

  /** `shorten` is for the paths in `warnings`. */
  constructor(
    loader: ProgramLoader,
    private readonly shorten?: (path: string) => string,
  ) {
    this.session = new Session(loader.host, {
      load: async (request, _reloading, { signal }) => {
        const result = await loader.load(request, { signal });
        this.buildOutput = result.printed;
        return { ...result, printed: '' };
      },
    });
    this.session.events.subscribe((event) => this.collect(event));
  }

  get game(): Game {
    return this.session.game;
  }

  get driver(): GameDriver {
    return (this.launched ??= new GameDriver(this.game));
  }

  /** Innermost first. */
  get stack(): CodePlace[] {
    return this.game.emulator.engine.frames.flatMap(({ name, point, source }) =>
      point && name !== SCRIPT_FRAME
        ? { name, address: point.address, ...(source && { file: source.file, line: source.line }) }
        : [],
    );
  }

  /** Leaves the game stopped at power-on. A failed build throws a `DiagnosticsError`. */
  async launch(options: LaunchOptions, signal: AbortSignal, savePath?: string): Promise<void> {
    const { session } = this;
    const diagnostics: Diagnostic[] = [];
    const unsubscribe = session.events.subscribe((event) => {
      if (event.kind === 'diagnostic') diagnostics.push(event.diagnostic);
    });
    try {
      await this.cancellable('build', signal, () =>
        session.launch({ ...options, reload: 'off', unattended: { savePath } }),
      );
      signal.throwIfAborted();
    } catch (error) {
      if (!(error instanceof UserError) || !diagnostics.some(({ severity }) => severity === 'error')) throw error;
      throw new DiagnosticsError(diagnostics, error.diagnostic.code === BUILD_FAILED ? BUILD_FAILED : undefined);
    } finally {
      unsubscribe();
    }
    const { build } = session.sourceMap;
    for (const file of build.files) session.sourceMap.setEditorText(file, build.textOf(file));
  }

  /** Replaces all breakpoints. If one cannot be set, it throws and leaves the old ones. */
  setBreakpoints(specs: BreakpointSpec[]): void {
    const { breakpoints } = this.session;
    const old = breakpoints.all.map(({ spec }) => spec);
    const placed = breakpoints.replace('all', specs);
    const refused = placed.find(({ error }) => error);
    if (refused) {
      breakpoints.replace('all', old);
      const { target } = refused.spec;
      const line = target.kind === 'line' && `${this.shorten?.(target.file) ?? target.file}:${target.line}`;
      const name = line || (target.kind === 'text' ? target.text : target.kind);
      throw new UserError(`Cannot set the breakpoint '${name}'. ${refused.error!.message}`, { code: 'bad-breakpoint' });
    }
    for (const { warnings } of placed) for (const warning of warnings) this.warn(warning);
  }

  /** Does a motion at full speed. After `within` frames forwards, it ends with the reason `pause`. */
  async move(motion: Motion, signal: AbortSignal, within = DEFAULT_WITHIN): Promise<Stop> {
    const { player, emulator } = this.game;
    const limit = emulator.machine.frame + within;
    function* limited(): Generator<number, Stop | undefined> {
      const moving = player.drive(motion);
      for (;;) {
        const step = moving.next();
        if (step.done) return step.value;
        if (emulator.machine.frame >= limit) return undefined;
        yield step.value;
      }
    }
    try {
      return (await inSlices(this.session.host, limited(), { signal, sliceMs: SLICE_MS })) ?? { reason: 'pause' };
    } finally {
      player.pause();
    }
  }

  findings(signal: AbortSignal): Promise<Finding[]> {
    return this.cancellable('analysis', signal, () => this.game.analyses.findings());
  }

  profile(range: FrameRange, signal: AbortSignal): Promise<Profile> {
    const { firstFrame = 0, lastFrame = Infinity } = range;
    if (lastFrame < firstFrame) throw new UserError('"lastFrame" is before "firstFrame". Swap them.');
    return this.cancellable('analysis', signal, () => this.game.analyses.profile(range));
  }

  noteWarnings(diagnostics: Diagnostic[]): void {
    for (const diagnostic of diagnostics) this.warn(formatWithOptionalFile(diagnostic, this.shorten));
  }

  /** Throws if the cartridge save could not be written. */
  close(): void {
    const emulator = this.session.isLaunched ? this.game.emulator : undefined;
    this.session.close();
    if (emulator?.unwrittenSave) throw emulator.save!.lastError!;
  }

  /** A session cancels its tasks by name. */
  private async cancellable<T>(task: TaskName, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    const cancel = (): void => this.session.cancel(task);
    signal.throwIfAborted();
    signal.addEventListener('abort', cancel);
    try {
      return await work();
    } catch (error) {
      throw signal.aborted ? signal.reason : error;
    } finally {
      signal.removeEventListener('abort', cancel);
    }
  }

  private collect(event: SessionEvent): void {
    if (event.kind === 'output') {
      this.messages += event.lines.map(({ text }) => text).join('');
      if (this.messages.length > 2 * MAX_MESSAGES_LENGTH) this.messages = this.messages.slice(-MAX_MESSAGES_LENGTH);
    } else if (event.kind === 'diagnostic') this.noteWarnings([event.diagnostic]);
    else if (event.kind === 'log' || (event.kind === 'notice' && event.severity === 'warning'))
      this.warn(event.text.trimEnd());
  }

  private warn(text: string): void {
    if (this.warnings.size < MAX_WARNINGS) this.warnings.add(text);
  }
}

/** For a script that goes on with a running game, whose program and console it cannot choose. */
export function commandsWithoutSettings({ script, diagnostics }: ScriptResult): Command[] {
  if (!script) throw new DiagnosticsError(diagnostics);
  const [setting] = script.settings;
  if (!setting) return script.commands;
  const message = `'${setting.name}' is a setting, and the game is running already.`;
  const remedy = 'Remove the line, or start a new game with this script.';
  throw new DiagnosticsError([{ severity: 'error', code: BAD_SCRIPT, message, remedy, span: setting.span }]);
}
