import { setImmediate as breathe } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { plural } from '../../debugger/format';
import type { Timeline } from '../../debugger/history/timeline';
import { patched } from '../../debugger/reload/patch';
import { UnsafePatch, type Rebuild } from '../../debugger/reload/relocation';
import { replayed } from '../../debugger/reload/replay';
import type { BuiltSource } from '../../debugger/source/built-source';
import { UserError } from '../../debugger/user-error';
import type { Program } from '../../project/program';
import { DebugInfo } from '../../symbols/debug-info';
import type { Player } from '../player';
import type { Progress } from '../progress';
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
  isDeepStrictEqual([a.rom, a.bios, a.console, a.cartridge], [b.rom, b.bios, b.console, b.cartridge]);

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
    if (stamps && !(await outsideBuildEnded(owner.running.program, stamps, checkCurrent)))
      return { reloaded: 'nothing' };
    const build = await owner.rebuild();
    checkCurrent();
    const { player, running } = owner;
    const { program } = build;
    const sameCartridge = isSameCartridge(program, running.program);
    // Our own build's labels and lines follow from its source; a symbol file's need not.
    const namesOf = ({ debug }: Program): unknown => (stamps ? debug : debug.definitions);
    if (
      sameCartridge &&
      build.source.equals(running.source) &&
      isDeepStrictEqual(program.checks, running.program.checks) &&
      isDeepStrictEqual(namesOf(program), namesOf(running.program))
    ) {
      running.program.stamps = program.stamps;
      return { reloaded: 'nothing' };
    }
    player.endSearch();
    const follow = running.source.follower(build.source);
    const rebuild: Rebuild = {
      before: player.debugInfo,
      after: new DebugInfo(program.debug),
      lineAfter: (line) => (follow(line).fate === 'removed' ? undefined : follow(line).line),
    };
    const swapIn = (timeline: Timeline | undefined, outcome: Outcome): Outcome => {
      owner.adopt(build, () => player.swap(program, rebuild.after, timeline, outcome.reloaded === 'replay'));
      player.tell(describe(outcome, player), outcome.because ? 'warning' : 'info');
      return outcome;
    };

    const old = player.engine.timeline;
    if (sameCartridge) return swapIn(old, { reloaded: 'lines' });
    if (mode === 'restart') return swapIn(undefined, { reloaded: 'restart' });
    let because: string | undefined;
    if (mode === 'patch' || !old.powerOn) {
      try {
        return swapIn(patched(old, player.consoleFor(program), rebuild), { reloaded: 'patch' });
      } catch (error) {
        if (!(error instanceof UnsafePatch)) throw error;
        because = error.message;
      }
    }
    if (!old.powerOn)
      return swapIn(undefined, { reloaded: 'restart', because: `play began from a save state, and ${because}` });
    return swapIn(await this.replay(program, rebuild, checkCurrent), { reloaded: 'replay', because });
  }

  private async replay(program: Program, rebuild: Rebuild, checkCurrent: () => void): Promise<Timeline> {
    const { player, progress } = this.owner;
    const old = player.engine.timeline;
    const { cycles } = old.machine;
    const machine = player.consoleFor(program);
    if (old.powerOn?.batteryRam) machine.loadBatteryRam(old.powerOn.batteryRam);
    const replay = replayed(old, machine, rebuild);
    player.held = true;
    try {
      for (let sliceBegan = performance.now(); ;) {
        const result = replay.next();
        if (result.done) return result.value;
        if (performance.now() - sliceBegan < SLICE_MS) continue;
        progress.update('replay', result.value);
        await breathe();
        checkCurrent();
        // The user has stepped, reset or gone back meanwhile.
        if (this.owner.player.engine.timeline !== old || old.machine.cycles !== cycles) throw new Overtaken();
        sliceBegan = performance.now();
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
