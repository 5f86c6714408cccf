import { deepEqual } from '../../base/equal';
import { UserError } from '../../base/errors';
import { plural } from '../../base/format';
import type { Timeline } from '../../debugger/history/timeline';
import { droppedEditsNote, movedStopNote } from '../../debugger/reload/notes';
import { patched } from '../../debugger/reload/patch';
import { UnsafePatch, type Rebuild } from '../../debugger/reload/relocation';
import { replayed } from '../../debugger/reload/replay';
import type { BuiltSource } from '../../debugger/source/built-source';
import { yieldToEvents } from '../../host/host';
import type { Program } from '../../project/program';
import { DebugInfo } from '../../symbols/debug-info';
import type { Player } from '../player';
import type { Progress } from '../../adapter/progress';
import type { ReloadMode } from './modes';
import { outsideBuildEnded } from './outside-build';

export interface Build {
  program: Program;
  source: BuiltSource;
}

/** `lines` is a build with the same ROM, whose lines or names differ. */
export interface Outcome {
  reloaded: 'replay' | 'patch' | 'restart' | 'lines' | 'nothing';
  /** Why not in the way that was asked for. */
  because?: string;
}

export interface ReloadOwner {
  readonly player: Player;
  readonly progress: Progress;
  readonly running: Build;
  /** Throws a `UserError` if the build fails, having shown why. */
  rebuild(): Promise<Build>;
  /** Calls `swap` to put the build in the player, and brings the client up to date. */
  adopt(build: Build, swap: () => void): void;
}

const SLICE_MS = 12;

/** Something newer has come, so this reload starts again. */
class Overtaken extends Error {}

const isSameCartridge = (a: Program, b: Program): boolean =>
  deepEqual([a.rom, a.bios, a.console, a.cartridge], [b.rom, b.bios, b.console, b.cartridge]);

function rebuildOf({ source, program }: Build, before: DebugInfo, build: Build): Rebuild {
  const follow = source.follower(build.source);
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
    isFromOutside: program.stamps !== undefined,
  };
}

/** Brings a new build into the running game. Reloads that are asked for together end as one, on the newest files. */
export class Reloader {
  private requests = 0;
  private pending?: Promise<Outcome>;
  private cancelled = false;

  constructor(private readonly owner: ReloadOwner) {}

  reload(mode: ReloadMode): Promise<Outcome> {
    if (mode === 'off') return Promise.resolve({ reloaded: 'nothing' });
    this.requests++;
    this.cancelled = false;
    return (this.pending ??= this.untilCurrent(mode).finally(() => (this.pending = undefined)));
  }

  /** The old game goes on. */
  cancel(): void {
    this.cancelled = true;
  }

  private async untilCurrent(mode: ReloadMode): Promise<Outcome> {
    for (;;) {
      const { requests } = this;
      try {
        return await this.attempt(mode, () => {
          if (this.cancelled) throw new UserError('The reload was cancelled, so the old build goes on.');
          if (this.requests !== requests) throw new Overtaken();
        });
      } catch (error) {
        if (!(error instanceof Overtaken) && (this.requests === requests || this.cancelled)) throw error;
      }
    }
  }

  private async attempt(mode: ReloadMode, checkCurrent: () => void): Promise<Outcome> {
    const { owner } = this;
    const { stamps } = owner.running.program;
    if (stamps && !(await outsideBuildEnded(this.owner.player.host, owner.running.program, stamps, checkCurrent)))
      return { reloaded: 'nothing' };
    const build = await owner.rebuild();
    checkCurrent();
    const { player, running } = owner;
    const { program } = build;
    const sameCartridge = isSameCartridge(program, running.program);
    if (
      sameCartridge &&
      build.source.equals(running.source) &&
      deepEqual(program.checks, running.program.checks) &&
      deepEqual(program.debug, running.program.debug)
    ) {
      running.program.stamps = program.stamps;
      return { reloaded: 'nothing' };
    }
    player.endSearch();
    const rebuild = rebuildOf(running, player.debugInfo, build);
    const old = player.engine.timeline;
    const swapIn = (timeline: Timeline | undefined, outcome: Outcome): Outcome => {
      const { reloaded, because } = outcome;
      const notes = [
        timeline !== old && droppedEditsNote(old, rebuild.before, reloaded === 'patch' ? timeline : undefined),
        timeline && reloaded === 'replay' && !player.engine.moving && movedStopNote(old, timeline, rebuild),
      ].filter((note) => !!note);
      owner.adopt(build, () => player.swap(program, rebuild.after, timeline, reloaded === 'replay'));
      player.tell([describe(outcome, player), ...notes].join(' '), because || notes.length > 0 ? 'warning' : 'info');
      return outcome;
    };

    if (sameCartridge) return swapIn(old, { reloaded: 'lines' });
    if (mode === 'restart') return swapIn(undefined, { reloaded: 'restart' });
    let because: string | undefined;
    if (mode === 'patch' || !old.powerOn) {
      try {
        return swapIn(await this.inSlices(patched(old, player.consoleFor(program), rebuild), checkCurrent), {
          reloaded: 'patch',
        });
      } catch (error) {
        if (!(error instanceof UnsafePatch)) throw error;
        because = error.message;
      }
    }
    if (!old.powerOn)
      return swapIn(undefined, { reloaded: 'restart', because: `play began from a save state, and ${because}` });
    const machine = player.consoleFor(program);
    if (old.powerOn.batteryRam) machine.loadBatteryRam(old.powerOn.batteryRam);
    return swapIn(await this.inSlices(replayed(old, machine, rebuild), checkCurrent), { reloaded: 'replay', because });
  }

  /** The old game waits meanwhile. */
  private async inSlices(work: Generator<number, Timeline>, checkCurrent: () => void): Promise<Timeline> {
    const { player, progress } = this.owner;
    const old = player.engine.timeline;
    const [{ cycles }, lastEvent] = [old.machine, old.log.events.at(-1)];
    player.held = true;
    try {
      for (let sliceBegan = this.owner.player.host.clock.now(); ;) {
        const result = work.next();
        if (result.done) return result.value;
        if (this.owner.player.host.clock.now() - sliceBegan < SLICE_MS) continue;
        progress.update('replay', result.value);
        await yieldToEvents(this.owner.player.host.clock);
        checkCurrent();
        // The user has stepped, edited, reset or gone back meanwhile.
        const hasMoved = old.machine.cycles !== cycles || old.log.events.at(-1) !== lastEvent;
        if (this.owner.player.engine.timeline !== old || hasMoved) throw new Overtaken();
        sliceBegan = this.owner.player.host.clock.now();
      }
    } finally {
      player.held = false;
      progress.end('replay');
    }
  }
}

function describe({ reloaded, because }: Outcome, { machine }: Player): string {
  const how = {
    replay: `Reloaded by replaying ${plural(machine.frame, 'frame')}`,
    patch: 'Reloaded by patching the running game',
    restart: 'Reloaded by restarting',
    lines: 'Rebuilt, and the ROM is the same',
    nothing: '',
  };
  return because ? `${how[reloaded]}. A patch is unsafe: ${because}.` : `${how[reloaded]}.`;
}
