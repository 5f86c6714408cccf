import { UserError } from '../../base/errors';
import { Coverage } from '../../debugger/analysis/coverage';
import type { FileCoverage } from '../../debugger/analysis/coverage-data';
import { AnalysisReplica } from '../../debugger/history/replica';
import type { Finding } from '../../debugger/checks/findings';
import type { Engine } from '../../debugger/engine';
import { toCpuProfile } from '../../debugger/profile/cpuprofile';
import type { Profile } from '../../debugger/profile/profile-messages';
import { Profiler } from '../../debugger/profile/profiler';
import { shownCoverage, shownProfile } from '../../debugger/source/shown-analyses';
import type { SessionContext } from '../context';
import type { Emulator } from '../emulator';
import type { Player } from '../player';
import { inSlices } from '../tasks';
import { BackgroundChecks } from './background-checks';

/** A negative `firstFrame` counts back from the present. Without `lastFrame`, the range reaches the present. */
export interface FrameRange {
  firstFrame?: number;
  lastFrame?: number;
}

/** An analysis that has followed an engine's history so far, and can continue from there. */
interface Cached<T> {
  engine: Engine;
  replica: AnalysisReplica;
  analysis: T;
}

function isUsable<T>(cached: Cached<T> | undefined, engine: Engine): cached is Cached<T> {
  if (cached?.engine !== engine) return false;
  return cached.replica.log.isInSync && cached.replica.machine.cycles <= engine.timeline.present.cycles;
}

/** Replays the history to its current end, or to the start of an earlier `frame`. Yields its progress from 0 to 1. */
function* follow(replica: AnalysisReplica, frame = Infinity): Generator<number, void> {
  const { machine } = replica.run;
  const [began, { cycles, frame: present }] = [machine.frame, replica.timeline.present];
  while (machine.frame < frame && machine.cycles < cycles) {
    replica.advance(cycles);
    yield (machine.frame - began) / (Math.min(frame, present) + 1 - began);
    if (!replica.log.isInSync) throw new UserError('The history changed during the analysis. Try again.');
  }
}

/**
 * The hardware checks, coverage and profiles of what has been played, at the lines that the user sees. Coverage and
 * profiles are computed on request, so they cost play nothing.
 */
export class Analyses {
  private checks?: BackgroundChecks;
  private lastCoverage?: Cached<Coverage>;
  private lastProfile?: Cached<Profiler> & { firstFrame: number };

  constructor(
    private readonly context: SessionContext,
    private readonly emulator: Emulator,
    private readonly player: Player,
  ) {}

  startChecks(): void {
    this.checks = new BackgroundChecks(this.context, this.emulator, this.player);
  }

  stopChecks(): void {
    if (this.checks) this.context.events.emit({ kind: 'findings', findings: [] });
    this.dispose();
  }

  /** Answers once all that has been played is checked. */
  async findings(): Promise<Finding[]> {
    if (!this.checks) throw new UserError('The checks are off. Launch without "checks": false.');
    return this.run(this.checks.catchUp());
  }

  async coverage(): Promise<FileCoverage[]> {
    return shownCoverage(await this.run(this.measureCoverage(this.emulator.engine)), this.context.sourceMap.view());
  }

  async profile({ firstFrame = 0, lastFrame }: FrameRange): Promise<Profile> {
    const { engine, history } = this.emulator;
    const wanted = firstFrame < 0 ? history.last + firstFrame : firstFrame;
    const first = Math.min(Math.max(wanted, history.first), history.last);
    return shownProfile(await this.run(this.measureProfile(engine, first, lastFrame)), this.context.sourceMap.view());
  }

  async exportProfile(path: string, range: FrameRange, urlOf: (file: string) => string): Promise<void> {
    const output = { kind: 'profile', path } as const;
    this.context.outputs.check(output);
    this.context.outputs.write({ ...output, data: toCpuProfile(await this.profile(range), urlOf) });
  }

  dispose(): void {
    this.checks?.dispose();
    this.checks = undefined;
  }

  private run<T>(work: Generator<number, T>): Promise<T> {
    return this.context.tasks.run('analysis', (task) => inSlices(this.context.host, work, task));
  }

  private *measureCoverage(engine: Engine): Generator<number, FileCoverage[]> {
    let cached = this.lastCoverage;
    if (!isUsable(cached, engine)) {
      const replica = new AnalysisReplica(engine.timeline);
      const analysis = replica.run.add(new Coverage(replica.run.machine, engine.info));
      cached = this.lastCoverage = { engine, replica, analysis };
    }
    yield* follow(cached.replica);
    return cached.analysis.files();
  }

  /** A profile that reaches the present is cached, so the next one from the same frame adds only what is new. */
  private *measureProfile(engine: Engine, firstFrame: number, lastFrame?: number): Generator<number, Profile> {
    let cached = this.lastProfile;
    if (lastFrame !== undefined || !isUsable(cached, engine) || cached.firstFrame !== firstFrame) {
      const replica = new AnalysisReplica(engine.timeline);
      // From a frame earlier, so that a wait that is in progress is known as one.
      replica.goToCheckpoint('frame', firstFrame - 1);
      const analysis = replica.run.add(new Profiler(replica.run, engine.info));
      yield* follow(replica, firstFrame);
      analysis.clear();
      cached = { engine, replica, analysis, firstFrame };
      if (lastFrame === undefined) this.lastProfile = cached;
    }
    yield* follow(cached.replica, lastFrame === undefined ? Infinity : lastFrame + 1);
    return cached.analysis.profile;
  }
}
