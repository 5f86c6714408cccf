import type { Context } from '../expression/term';
import type { Timeline } from '../history/timeline';
import type { TextVersion } from '../source/line-diff';
import { Breakpoint, type BreakpointSpec } from './breakpoint';
import { findEarlier, withIntendedLines } from './matching';
import type { Target } from './triggers';
import type { DebugInfo } from '../../symbols/debug-info';
import { CodeLocator } from '../code/locator';
import { Replica } from '../history/replica';
import { HitDetector } from './detector';

/** Makes a function, for one batch of breakpoints, that says where each is in the program as it was built. */
export type Locator = (context: Context) => (spec: BreakpointSpec) => Target;

/** The file that a group of line breakpoints is in. */
export interface GroupSource {
  /** As the user sees it. */
  text: TextVersion;
  /** The client may not know that the file has changed, and then repeats the lines that it sent before. */
  mayBeStale: boolean;
}

/** All of a session's breakpoints, in the groups that the editor replaces whole: a file's, the functions', and so on. */
export class BreakpointSet {
  /** Goes up with each change, so that an index of the breakpoints can be rebuilt. */
  version = 0;
  private readonly groups = new Map<string, Breakpoint[]>();
  /** Removed after their file changed. An editor moves a breakpoint by removing and adding it, so these may return. */
  private readonly removed = new Map<string, Breakpoint[]>();
  /** Those with a hit count. */
  private counted: Breakpoint[] = [];
  private context?: Context;
  private timeline?: Timeline;
  private nextId = 1;

  constructor(private readonly locator: Locator = () => (spec) => spec.target) {}

  get all(): Breakpoint[] {
    return [...this.groups.values()].flat();
  }

  /** One that is on the same code as before, with the same conditions, keeps its id and its count of hits. */
  replace(group: string, given: BreakpointSpec[], source?: GroupSource): Breakpoint[] {
    const old = this.groups.get(group) ?? [];
    const text = source?.text;
    const inText = given.map((spec) => ({ ...spec, text }));
    const specs = source?.mayBeStale ? withIntendedLines(inText, old, source.text) : inText;
    const wanted = this.bindEach(specs.map((spec) => new Breakpoint(0, spec)));
    const candidates = [...(this.removed.get(group) ?? []), ...old];
    const earlier = findEarlier(wanted, candidates, text);
    const breakpoints = specs.map((spec, at) =>
      Object.assign(earlier[at] ?? new Breakpoint(this.nextId++, spec), { spec }),
    );
    this.groups.set(group, this.bindEach(breakpoints));
    const kept = new Set(earlier);
    const mayReturn = candidates.filter((each) => !kept.has(each) && each.spec.text?.text !== text?.text);
    this.removed.set(group, specs.length > old.length ? [] : mayReturn);
    this.changed();
    return breakpoints;
  }

  /** Binds to a console and its history. The console was just powered on, unless it `continuesGame` in a new build. */
  bind(context: Context, timeline: Timeline, continuesGame: boolean): void {
    if (timeline !== this.timeline)
      for (const breakpoint of this.includingRemoved) breakpoint.enter(timeline, continuesGame);
    this.context = context;
    this.timeline = timeline;
    this.bindEach(this.all);
    this.changed();
  }

  /** The history after this cycle has been dropped. */
  forgetAfter(cycles: number): void {
    for (const breakpoint of this.includingRemoved) breakpoint.forgetAfter(cycles);
  }

  /** Brings the hit counts up to this moment, before the program runs forwards. A new count leaves out a stop's own hit. */
  *beginRun(isAtStop: boolean): Generator<undefined, void> {
    const begin = (): void => {
      const cycles = this.context?.machine.cycles ?? 0;
      for (const { hits } of this.counted) hits.runFrom(isAtStop ? cycles : cycles - 1);
    };
    begin();
    yield* this.countMissedHits();
    begin(); // For those that were set meanwhile.
  }

  /** The program has run forwards to this moment, and its hits have been seen. */
  endRun(cycles: number): void {
    for (const { hits } of this.counted) hits.ranTo(cycles);
  }

  *countMissedHits(): Generator<undefined, void> {
    if (this.timeline && this.context) yield* countMissedHits(this.timeline, this.context.info, this.counted);
  }

  private get includingRemoved(): Breakpoint[] {
    return [...this.all, ...[...this.removed.values()].flat()];
  }

  private bindEach(breakpoints: Breakpoint[]): Breakpoint[] {
    const { context } = this;
    if (!context) return breakpoints;
    const locate = this.locator(context);
    for (const breakpoint of breakpoints) breakpoint.bind(context, locate(breakpoint.spec));
    return breakpoints;
  }

  private changed(): void {
    this.counted = this.all.filter(({ trigger, hits }) => trigger && hits.condition);
    this.version++;
  }
}

const FRAMES_PER_SLICE = 30;

/**
 * Counts the hits that the breakpoints did not see on the way to this moment: those in the replay of a reload, or
 * in frames that the user skipped. It plays that history on a second console, and yields between slices.
 */
function* countMissedHits(timeline: Timeline, info: DebugInfo, counted: Breakpoint[]): Generator<undefined, void> {
  const { cycles: now, config } = timeline.machine;
  const behind = counted.filter(({ hits }) => hits.isBehind(now));
  if (behind.length === 0) return;

  const replica = new Replica(config, timeline.log.events);
  const { machine, loop } = replica;
  const checkpoint = timeline.checkpoints.latest('cycles', Math.min(...behind.map(({ hits }) => hits.countedTo)));
  replica.load(checkpoint);
  const copies = behind.map((breakpoint) => breakpoint.copyFor({ machine, info, stack: loop.stack }));
  const detector = new HitDetector(loop, new CodeLocator(machine, info), copies);
  detector.onHit = ({ breakpoint, cycles }) => {
    if (breakpoint && cycles >= breakpoint.hits.countedTo) breakpoint.hits.countAndTest(cycles);
    return false;
  };

  for (let runs = 1; machine.cycles < now && behind.some(({ hits }) => hits.isBehind(now)); runs++) {
    loop.run([detector], now);
    for (const { hits } of behind) hits.ranTo(machine.cycles);
    if (runs % FRAMES_PER_SLICE > 0) continue;
    yield;
    // The user may have rewound meanwhile.
    if (timeline.machine.cycles !== now) return yield* countMissedHits(timeline, info, counted);
  }
}
