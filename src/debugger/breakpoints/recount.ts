import type { DebugInfo } from '../../symbols/debug-info';
import { CodeLocator } from '../code/locator';
import { Replica } from '../history/replica';
import type { Timeline } from '../history/timeline';
import type { Breakpoint } from './breakpoint';
import { HitDetector } from './detector';

const FRAMES_PER_SLICE = 30;

/**
 * Counts the hits that the breakpoints did not see on the way to this moment: those in the replay of a reload, or
 * in a stretch that the user jumped over. It plays that history on a second console, and yields between slices.
 */
export function* countMissedHits(
  timeline: Timeline,
  info: DebugInfo,
  counted: Breakpoint[],
): Generator<undefined, void> {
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
    if (breakpoint && cycles >= breakpoint.hits.countedTo) breakpoint.hits.chooses(cycles);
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
