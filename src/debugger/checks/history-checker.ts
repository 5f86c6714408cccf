import { lastAtOrBefore } from '../../base/lists';
import type { CheckId } from '../../core/checks';
import { Line } from '../../core/vdp/timing';
import type { DebugInfo } from '../../symbols/debug-info';
import { Follower } from '../history/replica';
import type { Timeline } from '../history/timeline';
import { Checker } from './checker';
import type { CheckOptions, Finding, Site } from './findings';

/** A moment at which a check's breakpoint stops. */
export interface Occurrence {
  finding: Finding;
  cycles: number;
  /** A fault can be proved only some time after the instruction that is to blame. */
  provedAt: number;
}

/** A fault whose cause is further back than this stops where it is proved. */
const BLAME_FRAMES = 5;
/** An hour of four faults in every frame. Then the older half is forgotten. */
const MOST_OCCURRENCES = 1 << 19;

/** Checks a console's whole history, some way behind the game or a frame ahead of it, and knows when each fault was. */
export class HistoryChecker {
  /** In order of `cycles`. A finding has at most one in each frame. */
  private occurrences: Occurrence[] = [];
  private readonly latest = new Map<Finding, { frame: number; blamed: number }>();
  private fresh: Occurrence[] = [];
  private working?: { follower: Follower; checker: Checker };
  /** The history has been rewritten from this cycle on, after it was checked. */
  private rewrittenAt?: number;

  constructor(
    private readonly timeline: Timeline,
    private readonly info: DebugInfo,
    private readonly options: CheckOptions,
  ) {}

  get findings(): readonly Finding[] {
    return this.working?.checker.findings.all ?? [];
  }

  /** How far the history has been checked. */
  get cycles(): number {
    return this.rewrittenAt ?? this.working?.follower.machine.cycles ?? this.timeline.checkpoints.origin.cycles;
  }

  /** Whether all of this frame has been checked. */
  hasPassed(frame: number): boolean {
    return this.rewrittenAt === undefined && (this.working?.follower.machine.frame ?? -1) > frame;
  }

  /** Checks to the end of a frame, or to `limit`. Gives the occurrences that this has found. */
  advance(limit: number): Occurrence[] {
    const { follower, checker } = (this.working ??= this.start());
    const { rewrittenAt } = this;
    if (rewrittenAt === undefined) {
      follower.advance(limit);
    } else {
      if (follower.machine.cycles > rewrittenAt || !follower.log.isInSync)
        follower.goToCheckpoint('cycles', rewrittenAt);
      follower.advance(rewrittenAt, false);
      if (follower.machine.cycles >= rewrittenAt) this.rewrittenAt = undefined;
      checker.forget();
    }
    return this.fresh.splice(0);
  }

  /** What came after this moment will not happen now. Its findings stay, since the program can do that. */
  forgetAfter(cycles: number): void {
    const { working } = this;
    if (!working || (cycles >= this.cycles && working.follower.log.isInSync)) return;
    this.rewrittenAt = Math.min(cycles, this.cycles);
    this.occurrences = this.occurrences.filter(({ provedAt }) => provedAt < cycles);
    this.latest.clear();
  }

  /** Those of these checks at the first moment from `cycles` up to `limit` that has any. */
  next(ids: readonly CheckId[], cycles: number, limit: number): Occurrence[] {
    const { occurrences } = this;
    const found: Occurrence[] = [];
    for (let index = this.indexAfter(cycles - 1); index < occurrences.length; index++) {
      const occurrence = occurrences[index];
      if (occurrence.cycles > (found[0]?.cycles ?? limit)) break;
      if (ids.includes(occurrence.finding.code)) found.push(occurrence);
    }
    return found;
  }

  private indexAfter(cycles: number): number {
    return lastAtOrBefore(this.occurrences, cycles, (each) => each.cycles) + 1;
  }

  private start(): NonNullable<HistoryChecker['working']> {
    const follower = new Follower(this.timeline);
    const checker = follower.run.add(new Checker(follower.run, this.info, this.options));
    follower.log.onEdit = (edit) => checker.edited(edit);
    checker.findings.onFound = (finding, site) => this.note(finding, site, follower);
    return { follower, checker };
  }

  private note(finding: Finding, site: Site, { run }: Follower): void {
    const { frame, linesPerFrame } = run.machine;
    const latest = this.latest.get(finding);
    if (latest?.frame === frame || latest?.blamed === site.cycles) return;
    this.latest.set(finding, { frame, blamed: site.cycles });
    const isRecent = run.began - site.cycles <= BLAME_FRAMES * linesPerFrame * Line.Cycles;
    const occurrence = { finding, cycles: isRecent ? site.cycles : run.began, provedAt: run.began };
    if (this.occurrences.length >= MOST_OCCURRENCES) this.occurrences.splice(0, MOST_OCCURRENCES / 2);
    this.occurrences.splice(this.indexAfter(occurrence.cycles), 0, occurrence);
    this.fresh.push(occurrence);
  }
}
