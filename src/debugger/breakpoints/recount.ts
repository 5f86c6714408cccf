import type { DebugInfo } from '../../symbols/debug-info';
import { CallStack } from '../call-stack';
import { CodeLocator } from '../code/locator';
import { execute, type Probe } from '../execute';
import type { Timeline } from '../history/timeline';
import { Replica } from '../video/replica';
import type { Breakpoint } from './breakpoint';
import { Detector } from './detector';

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
  const { machine } = replica;
  const checkpoint = timeline.checkpoints.latest('cycles', Math.min(...behind.map(({ hits }) => hits.countedTo)));
  const stack = new CallStack(machine);
  replica.load(checkpoint);
  stack.restore(checkpoint.calls);
  const copies = behind.map((breakpoint) => breakpoint.copyFor({ machine, info, stack }));
  const detector = new Detector(machine, info, new CodeLocator(machine, info), copies);
  detector.onHit = ({ breakpoint, cycles }) => {
    if (breakpoint && cycles >= breakpoint.hits.countedTo) breakpoint.hits.chooses(cycles);
    return false;
  };
  const advance = (probe: Probe, limit = Infinity): boolean =>
    execute(machine, stack, probe, Math.min(limit, replica.playDue()));

  for (let runs = 1; machine.cycles < now && behind.some(({ hits }) => hits.isBehind(now)); runs++) {
    detector.run({ advance }, now);
    for (const { hits } of behind) hits.ranTo(machine.cycles);
    if (runs % FRAMES_PER_SLICE > 0) continue;
    yield;
    // The user may have rewound meanwhile.
    if (timeline.machine.cycles !== now) return yield* countMissedHits(timeline, info, counted);
  }
}
