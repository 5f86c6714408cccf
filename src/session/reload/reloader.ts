import { deepEqual } from '../../base/equal';
import { UserError } from '../../base/errors';
import { plural } from '../../base/format';
import { dirname } from '../../base/paths';
import { Timeline } from '../../debugger/history/timeline';
import { droppedEditsNote, movedStopNote } from '../../debugger/reload/notes';
import { patched } from '../../debugger/reload/patch';
import { UnsafePatch, type Rebuild } from '../../debugger/reload/relocation';
import { replayed } from '../../debugger/reload/replay';
import { replayedWithScript } from '../../debugger/reload/replay-script';
import { stampsOf, type Stamps } from '../../project/build/stamps';
import { TOOL_FAILED } from '../../project/build/step';
import { type LoadResult, type Program } from '../../project/program';
import { DebugInfo } from '../../symbols/debug-info';
import type { Build, Builder } from '../builder';
import type { Game } from '../game';
import type { ReloadMode } from '../launch-options';
import { isSameScript, startWithScript } from '../session-playback';
import { inSlices } from '../tasks';
import { FileWatcher } from './file-watcher';
import { waitForExternalBuild } from './external-build';
import type { SourceLine } from '../../symbols/line-map';
import type { MovedLine } from '../../debugger/source/line-diff';

/** `lines` is a build with the same ROM, whose lines or names differ. */
export interface ReloadResult {
  reloaded: 'replay' | 'patch' | 'restart' | 'lines' | 'nothing';
  /** Why the mode that was asked for could not be used. */
  because?: string;
}

const SLICE_MS = 12;

/** The files or the game have changed during a reload, which then starts again. */
class Outdated extends Error {}

const isSameCartridge = (a: Program, b: Program): boolean =>
  deepEqual(
    [a.rom, a.bios, a.console, a.cartridge, a.batteryRam],
    [b.rom, b.bios, b.console, b.cartridge, b.batteryRam],
  );

/** A stop in a script, or where one ends, is expected to move. */
const isUsersStop = (old: Timeline, now: Timeline): boolean =>
  !old.startScript || (old.machine.cycles > (old.handover?.cycles ?? Infinity) && !now.startScript?.end?.failure);

function rebuildOf({ source, program }: Build, before: DebugInfo, build: Build): Rebuild {
  const follow = ({ file, line }: SourceLine): MovedLine =>
    source.versionOf(file).lineIn(build.source.versionOf(file), line);
  const lines = new Map<string, string[] | undefined>();
  return {
    before,
    after: new DebugInfo(build.program.debug),
    lineAfter: (line) => (follow(line).fate === 'removed' ? undefined : follow(line).line),
    isEdited: (line) => follow(line).fate !== 'kept',
    textBefore({ file, line }) {
      if (!lines.has(file)) lines.set(file, source.textOf(file)?.split(/\r\n?|\n/));
      return lines.get(file)?.[line - 1];
    },
    isFromOutside: program.stamps !== undefined || program.debug.c !== undefined,
  };
}

/** A failed build may have lacked a file, so a new one beside any of its inputs counts. */
function inputsAfterFailure(running: Program, failed: LoadResult): Pick<Program, 'inputs' | 'listedFolders'> {
  const faulty = failed.diagnostics.map(({ span }) => span.file);
  const inputs = [...(running.inputs ?? []), ...(failed.inputs ?? []), ...faulty];
  // The files that a failing tool leaves must not start it again.
  if (failed.diagnostics.some(({ code }) => code === TOOL_FAILED)) return { inputs };
  return { inputs, listedFolders: [...new Set(inputs.map((path) => dirname(path)))] };
}

/** Hot reload: brings a new build into the running game. Reloads that overlap end as one, on the newest files. */
export class Reloader {
  private readonly watcher: FileWatcher;
  private requests = 0;
  private pending?: Promise<ReloadResult>;
  private cancelled = false;
  private watched: string[] = [];
  /** While a reload builds: the watched files as they were when it began. */
  private building?: Stamps;

  constructor(
    private readonly game: Game,
    private readonly builder: Builder,
    private readonly watchByDefault = false,
  ) {
    const { host, events } = game.context;
    const onError = (error: unknown): void => {
      // A user's error has been reported by the build.
      if (error instanceof UserError) return;
      events.emit({ kind: 'log', isError: true, text: `The reload failed: ${String(error)}\n` });
    };
    this.watcher = new FileWatcher(host, () => void this.reload().catch(onError));
  }

  reload(): Promise<ReloadResult> {
    const { reload: mode = 'replay' } = this.game.emulator.launch.options;
    if (mode === 'off') return Promise.resolve({ reloaded: 'nothing' });
    this.requests++;
    this.cancelled = false;
    // One save is reported by the editor and by the watcher, so only a real change ends the programs that are running.
    const { building } = this;
    if (building && !deepEqual(stampsOf(this.game.context.host, Object.keys(building)), building))
      this.builder.cancel();
    return (this.pending ??= this.repeatUntilCurrent(mode).finally(() => (this.pending = undefined)));
  }

  /** Reloads when one of these inputs changes, if the launch allows it. */
  watch({ inputs = [], listedFolders }: Pick<Program, 'inputs' | 'listedFolders'> = this.game.emulator.program): void {
    const { reload } = this.game.emulator.launch.options;
    this.watched = inputs;
    if (reload !== 'off' && (reload || this.watchByDefault)) this.watcher.watch(inputs, listedFolders);
    else this.watcher.watch([]);
  }

  /** The old build keeps running. */
  cancel(): void {
    this.cancelled = true;
  }

  dispose(): void {
    this.watcher.dispose();
    this.cancel();
  }

  private async repeatUntilCurrent(mode: ReloadMode): Promise<ReloadResult> {
    for (;;) {
      const { requests } = this;
      try {
        return await this.reloadOnce(mode, () => {
          if (this.cancelled) throw new UserError('The reload was cancelled, so the previous build keeps running.');
          if (this.requests !== requests) throw new Outdated();
        });
      } catch (error) {
        if (!(error instanceof Outdated) && (this.requests === requests || this.cancelled)) throw error;
      }
    }
  }

  private async rebuild(): Promise<Build> {
    const { emulator } = this.game;
    const { options } = emulator.launch;
    this.building = stampsOf(this.game.context.host, this.watched);
    const result = await this.builder.loadGame(options, true).finally(() => (this.building = undefined));
    // A restart has brought other options meanwhile.
    if (options !== emulator.launch.options) return this.rebuild();
    this.watch(result.program ?? inputsAfterFailure(emulator.program, result));
    return this.builder.accept(result, true);
  }

  private async reloadOnce(mode: ReloadMode, checkCurrent: () => void): Promise<ReloadResult> {
    const { emulator, player, context } = this.game;
    const { stamps, romPath } = emulator.program;
    if (stamps && !(await waitForExternalBuild(context.host, romPath, stamps, checkCurrent)))
      return { reloaded: 'nothing' };
    const build = await this.rebuild();
    checkCurrent();
    const running = emulator.launch.build;
    const { program } = build;
    const sameScript = isSameScript(build.startScript, running.startScript);
    const sameCartridge = isSameCartridge(program, running.program) && (sameScript || !emulator.timeline.startScript);
    if (
      sameCartridge &&
      sameScript &&
      build.source.equals(running.source) &&
      deepEqual(program.checks, running.program.checks) &&
      deepEqual(program.debug, running.program.debug)
    ) {
      running.program.stamps = program.stamps;
      return { reloaded: 'nothing' };
    }
    player.cancelSearch();
    const rebuild = rebuildOf(running, emulator.debugInfo, build);
    const old = emulator.timeline;
    const swapIn = (timeline: Timeline | undefined, result: ReloadResult): ReloadResult => {
      const { reloaded, because } = result;
      const notes = [
        timeline !== old && droppedEditsNote(old, rebuild.before, reloaded === 'patch' ? timeline : undefined),
        timeline &&
          reloaded === 'replay' &&
          !emulator.engine.moving &&
          isUsersStop(old, timeline) &&
          movedStopNote(old, timeline, rebuild),
      ].filter((note) => !!note);
      this.game.swapBuild(build, rebuild.after, timeline, reloaded === 'replay');
      context.events.emit({ kind: 'loaded', files: build.source.files });
      const text = [describe(result, emulator.machine.frame), ...notes].join(' ');
      context.events.emit({ kind: 'notice', severity: because || notes.length > 0 ? 'warning' : 'info', text });
      return result;
    };

    if (sameCartridge) return swapIn(old, { reloaded: 'lines' });
    if (mode === 'restart') return swapIn(undefined, { reloaded: 'restart' });
    let because: string | undefined;
    // A script that has changed, or has not come to its end, must be played again.
    const isScriptDone = !old.startScript || (sameScript && !!old.handover && !old.startScript.end?.failure);
    if ((mode === 'patch' && isScriptDone) || !old.powerOn) {
      try {
        const timeline = await this.whileHeld(patched(old, emulator.createMachine(program), rebuild), checkCurrent);
        return swapIn(timeline, { reloaded: 'patch' });
      } catch (error) {
        if (!(error instanceof UnsafePatch)) throw error;
        because = error.message;
      }
    }
    if (!old.powerOn)
      return swapIn(undefined, { reloaded: 'restart', because: `play began from a save state, and ${because}` });
    const machine = emulator.createMachine(program);
    if (old.startScript && build.startScript) {
      if (emulator.save && old.powerOn.batteryRam) machine.loadBatteryRam(old.powerOn.batteryRam);
      const timeline = new Timeline(machine);
      startWithScript(timeline, rebuild.after, build.startScript, context.events);
      const work = replayedWithScript(old, timeline, rebuild, {
        input: emulator.launch.script,
        isSameScript: sameScript,
      });
      return swapIn(await this.whileHeld(work, checkCurrent), { reloaded: 'replay', because });
    }
    if (old.powerOn.batteryRam) machine.loadBatteryRam(old.powerOn.batteryRam);
    return swapIn(await this.whileHeld(replayed(old, machine, rebuild), checkCurrent), { reloaded: 'replay', because });
  }

  /** Runs a patch or a replay in slices, while the old game waits. */
  private async whileHeld(work: Generator<number, Timeline>, checkCurrent: () => void): Promise<Timeline> {
    const { emulator, player } = this.game;
    const { host, events } = this.game.context;
    const old = emulator.timeline;
    const [{ cycles }, lastEvent] = [old.machine, old.log.events.at(-1)];
    const progress = (share?: number): void => events.emit({ kind: 'progress', task: 'replay', share });
    const throwIfAborted = (): void => {
      checkCurrent();
      // The user has stepped, edited, reset or gone back meanwhile.
      const hasMoved = old.machine.cycles !== cycles || old.log.events.at(-1) !== lastEvent;
      if (emulator.timeline !== old || hasMoved) throw new Outdated();
    };
    player.held = true;
    try {
      return await inSlices(host, work, { signal: { throwIfAborted }, progress, sliceMs: SLICE_MS });
    } finally {
      player.held = false;
      progress();
    }
  }
}

function describe({ reloaded, because }: ReloadResult, frames: number): string {
  const how = {
    replay: `Reloaded by replaying ${plural(frames, 'frame')}`,
    patch: 'Reloaded by patching the running game',
    restart: 'Reloaded by restarting',
    lines: 'Rebuilt, and the ROM is the same',
    nothing: '',
  };
  return because ? `${how[reloaded]}. A patch is unsafe: ${because}.` : `${how[reloaded]}.`;
}
