import { lastAtOrBefore } from '../../base/lists';
import type { CheckId } from '../../core/checks';
import { Line } from '../../core/vdp/timing';
import type { DebugInfo } from '../../symbols/debug-info';
import { AnalysisReplica } from '../history/replica';
import type { Timeline } from '../history/timeline';
import { Checker } from './checker';
import type { CheckOptions, Finding, Site } from './findings';

/** A moment at which a check's breakpoint stops. */
export interface Occurrence {
  finding: Finding;
  cycles: number;
  /** A fault can be proved only some time after the instruction that caused it. */
  detectedAt: number;
}

/** A fault whose cause is further back than this stops where it is proved. */
const MAX_CAUSE_FRAMES = 5;
/** An hour of four faults in every frame. Then the older half is forgotten. */
const MAX_OCCURRENCES = 1 << 19;

/** Checks a console's whole history, some way behind the game or a frame ahead of it, and knows when each fault was. */
export class HistoryChecker {
  /** In order of `cycles`. A finding has at most one in each frame. */
  private occurrences: Occurrence[] = [];
  private readonly latest = new Map<Finding, { frame: number; causedAt: number }>();
  private newOccurrences: Occurrence[] = [];
  private analysis?: { replica: AnalysisReplica; checker: Checker };
  /** The history has been rewritten from this cycle on, after it was checked. */
  private rewrittenAt?: number;

  constructor(
    private readonly timeline: Timeline,
    private readonly info: DebugInfo,
    private readonly options: CheckOptions,
  ) {}

  get findings(): readonly Finding[] {
    return this.analysis?.checker.findings.all ?? [];
  }

  /** How far the history has been checked. */
  get cycles(): number {
    return this.rewrittenAt ?? this.analysis?.replica.machine.cycles ?? this.timeline.checkpoints.origin.cycles;
  }

  /** Whether all of this frame has been checked. */
  hasPassed(frame: number): boolean {
    return this.rewrittenAt === undefined && (this.analysis?.replica.machine.frame ?? -1) > frame;
  }

  /** Checks to the end of a frame, or to `limit`. Gives the occurrences that this has found. */
  advance(limit: number): Occurrence[] {
    const { replica, checker } = (this.analysis ??= this.start());
    const { rewrittenAt } = this;
    if (rewrittenAt === undefined) {
      replica.advance(limit);
    } else {
      if (replica.machine.cycles > rewrittenAt || !replica.log.isInSync) replica.goToCheckpoint('cycles', rewrittenAt);
      replica.advance(rewrittenAt, false);
      if (replica.machine.cycles >= rewrittenAt) this.rewrittenAt = undefined;
      checker.forget();
    }
    return this.newOccurrences.splice(0);
  }

  /** The history after this cycle has been dropped. Its findings stay, since they are still possible. */
  forgetAfter(cycles: number): void {
    const { analysis } = this;
    if (!analysis || (cycles >= this.cycles && analysis.replica.log.isInSync)) return;
    this.rewrittenAt = Math.min(cycles, this.cycles);
    this.occurrences = this.occurrences.filter(({ detectedAt }) => detectedAt < cycles);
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

  private start(): NonNullable<HistoryChecker['analysis']> {
    const replica = new AnalysisReplica(this.timeline);
    const checker = replica.run.add(new Checker(replica.run, this.info, this.options));
    replica.log.onEdit = (edit) => checker.edited(edit);
    checker.findings.onFound = (finding, site) => this.recordOccurrence(finding, site, replica);
    return { replica, checker };
  }

  private recordOccurrence(finding: Finding, site: Site, { run }: AnalysisReplica): void {
    const { frame, linesPerFrame } = run.machine;
    const latest = this.latest.get(finding);
    if (latest?.frame === frame || latest?.causedAt === site.cycles) return;
    this.latest.set(finding, { frame, causedAt: site.cycles });
    const isRecent = run.began - site.cycles <= MAX_CAUSE_FRAMES * linesPerFrame * Line.Cycles;
    const occurrence = { finding, cycles: isRecent ? site.cycles : run.began, detectedAt: run.began };
    if (this.occurrences.length >= MAX_OCCURRENCES) this.occurrences.splice(0, MAX_OCCURRENCES / 2);
    this.occurrences.splice(this.indexAfter(occurrence.cycles), 0, occurrence);
    this.newOccurrences.push(occurrence);
  }
}
