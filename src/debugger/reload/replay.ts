import type { Machine } from '../../core/machine';
import { CodeLocator } from '../code/locator';
import { atInstruction, Probe } from '../execute';
import { Timeline } from '../history/timeline';
import { counterpartOf, type Rebuild } from './relocation';

/** The frames before the last that are drawn, so that the picture is whole. */
const DRAWN_FRAMES = 2;

/** Within the frame that is about to run, goes to the line that the old build is at, as near in time as it comes. */
function runToSameLine(old: Timeline, timeline: Timeline, rebuild: Rebuild): void {
  const { machine } = timeline;
  const locator = new CodeLocator(old.machine, rebuild.before);
  let emission = locator.emissionAt(locator.callerInC(locator.here, old.stack.active));
  // Within a line of C there is no telling which instruction is which, so its start has to do.
  if (emission?.role) emission = rebuild.before.lines.codeFrom(emission.file, emission.line)?.sites[0].emission;
  const target = emission && counterpartOf(emission, rebuild);
  const began = machine.cycles;
  if (!target) return;
  const distance = (cycles: number): number => Math.abs(cycles - old.machine.cycles);
  let nearest: number | undefined;
  const traps = timeline.noTraps.slice().fill(1, target.romOffset, target.romOffset + 1);
  const probe = new Probe(traps, (offset) => {
    const { cycles } = machine;
    if (
      offset === target.romOffset &&
      atInstruction(machine) &&
      (nearest === undefined || distance(cycles) < distance(nearest))
    )
      nearest = cycles;
    return false;
  });
  timeline.advance(probe);
  timeline.seek(nearest ?? began);
  timeline.dropFuture();
}

/**
 * Plays the old timeline's input on `machine`, which is just switched on with the new ROM, up to the frame that the
 * old one is in. Yields the share that is done after each frame.
 */
export function* replayed(old: Timeline, machine: Machine, rebuild: Rebuild): Generator<number, Timeline> {
  const timeline = new Timeline(machine);
  const probe = new Probe(timeline.noTraps);
  const inputs = old.inputByFrame(old.log.played);
  const { frame: goal } = old.machine;
  for (;;) {
    const input = inputs.get(machine.frame);
    if (input) timeline.record({ ...input, kind: 'input' });
    machine.output = machine.frame >= goal - DRAWN_FRAMES;
    if (machine.frame === goal) break;
    timeline.advance(probe);
    yield machine.frame / goal;
  }
  if (!old.atFrameStart) runToSameLine(old, timeline, rebuild);
  machine.takeSamples();
  return timeline;
}
