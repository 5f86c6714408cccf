import { UserError } from '../../base/errors';
import { Coverage } from '../../debugger/analysis/coverage';
import type { FileCoverage } from '../../debugger/analysis/coverage-data';
import { Follower } from '../../debugger/analysis/follower';
import type { Engine } from '../../debugger/engine';
import type { Profile } from '../../debugger/profile/profile-messages';
import { Profiler } from '../../debugger/profile/profiler';

/** An analysis that has followed an engine's history so far, and can go on from there. */
interface Kept<T> {
  engine: Engine;
  follower: Follower;
  analysis: T;
}

function isUsable<T>(kept: Kept<T> | undefined, engine: Engine): kept is Kept<T> {
  return kept?.engine === engine && kept.follower.onCourse && kept.follower.cycles <= engine.timeline.present.cycles;
}

/** Runs to the present as it is now, or to the start of a frame before that. Yields the share that is done. */
function* follow(follower: Follower, frame = Infinity): Generator<number, void> {
  const { machine } = follower.run;
  const [began, { cycles, frame: present }] = [machine.frame, follower.timeline.present];
  while (machine.frame < frame && machine.cycles < cycles) {
    follower.advance(cycles);
    yield (machine.frame - began) / (Math.min(frame, present) + 1 - began);
    if (!follower.onCourse) throw new UserError('The history was rewritten meanwhile. Ask again.');
  }
}

/** Coverage and profiles of what has been played. Each is worked out when asked for, so play itself pays nothing. */
export class Surveys {
  private covered?: Kept<Coverage>;
  private profiled?: Kept<Profiler> & { firstFrame: number };

  *coverage(engine: Engine): Generator<number, FileCoverage[]> {
    let kept = this.covered;
    if (!isUsable(kept, engine)) {
      const follower = new Follower(engine.timeline);
      kept = this.covered = {
        engine,
        follower,
        analysis: follower.run.add(new Coverage(follower.run.machine, engine.info)),
      };
    }
    yield* follow(kept.follower);
    return kept.analysis.files();
  }

  /** Without `lastFrame` it reaches the present, and the next one from the same frame adds only what is new. */
  *profile(engine: Engine, firstFrame: number, lastFrame?: number): Generator<number, Profile> {
    let kept = this.profiled;
    if (lastFrame !== undefined || !isUsable(kept, engine) || kept.firstFrame !== firstFrame) {
      const follower = new Follower(engine.timeline);
      // From a frame earlier, so that a wait that is in progress is known as one.
      follower.goToCheckpoint('frame', firstFrame - 1);
      const analysis = follower.run.add(new Profiler(follower.run, engine.info));
      yield* follow(follower, firstFrame);
      analysis.clear();
      kept = { engine, follower, analysis, firstFrame };
      if (lastFrame === undefined) this.profiled = kept;
    }
    yield* follow(kept.follower, lastFrame === undefined ? Infinity : lastFrame + 1);
    return kept.analysis.profile;
  }
}
