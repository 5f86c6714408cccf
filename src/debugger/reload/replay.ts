import { deepEqual } from '../../base/equal';
import type { Machine } from '../../core/machine';
import type { DebugInfo } from '../../symbols/debug-info';
import { Freezer } from '../history/freezer';
import { atInstruction } from '../step-loop';
import { Timeline } from '../history/timeline';
import type { Input } from '../history/event-log';
import { lineOfStop } from './notes';
import { counterpartOf, type Rebuild } from './relocation';

/** The frames before the last that are drawn, so that the picture is whole. */
const DRAWN_FRAMES = 2;

/**
 * Within the frame that is about to run, goes to the line that the old build is at, as near in time as it comes. The
 * same moment is `later` cycles on in the new timeline.
 */
export function runToSameLine(old: Timeline, timeline: Timeline, rebuild: Rebuild, later = 0): void {
  const { machine } = timeline;
  let emission = lineOfStop(old, rebuild.before);
  // Within a line of C instructions cannot be matched, so the start of the line is used.
  if (emission?.role) emission = rebuild.before.lines.codeFrom(emission.file, emission.line)?.sites[0].emission;
  const target = emission && counterpartOf(emission, rebuild);
  const began = machine.cycles;
  if (!target) return;
  const distance = (cycles: number): number => Math.abs(cycles - later - old.machine.cycles);
  let nearest: number | undefined;
  const traps = new Uint8Array(machine.memory('rom').length).fill(1, target.romOffset, target.romOffset + 1);
  const beforeStep = (offset: number): void => {
    const { cycles } = machine;
    if (
      offset === target.romOffset &&
      atInstruction(machine) &&
      (nearest === undefined || distance(cycles) < distance(nearest))
    )
      nearest = cycles;
  };
  timeline.run([{ traps, beforeStep }]);
  timeline.seek(nearest ?? began);
  timeline.dropFuture();
}

/** Plays the input from frame `first` until frame `goal` begins. Yields the fraction that is done. */
export function* playTo(
  goal: number,
  timeline: Timeline,
  inputs: Map<number, Input>,
  first: number,
  info: DebugInfo,
): Generator<number, void> {
  const { machine, log } = timeline;
  const freezer = new Freezer({ machine, info }, (change) => timeline.record(change));
  for (;;) {
    const input = machine.frame >= first && inputs.get(machine.frame);
    if (input) {
      timeline.record({ ...input, kind: 'input' });
      freezer.restore(input.frozen);
    }
    machine.output = machine.frame >= goal - DRAWN_FRAMES;
    if (machine.frame >= goal) return;
    timeline.run();
    freezer.restore(log.input.frozen);
    yield machine.frame / goal;
  }
}

/** If the old timeline is in its past, plays its later input on the new one too, and then comes back. */
export function* withLaterInput(old: Timeline, timeline: Timeline, info: DebugInfo): Generator<number, Timeline> {
  const { machine } = timeline;
  const { cycles, frame } = machine;
  if (old.present.frame > frame) {
    yield* playTo(old.present.frame, timeline, old.inputByFrame(), frame + 1, info);
    timeline.playedAhead = { from: cycles, batteryRam: machine.batteryRam?.slice() };
    timeline.seek(cycles);
  }
  machine.takeSamples();
  return timeline;
}

/** Given the old timeline's input from now on, the new one runs just as that did until this frame begins. */
function firstDifferingFrame(old: Timeline, timeline: Timeline): number {
  const startOf = ({ machine: { config }, checkpoints, log }: Timeline): object => [
    { ...config, rom: config.rom.length },
    checkpoints.origin.machine,
    log.events.slice(0, timeline.log.played),
  ];
  const later = old.log.events.slice(timeline.log.played);
  if (!deepEqual(startOf(old), startOf(timeline)) || later[0]?.cycles < timeline.machine.cycles) return 0;
  // A replay drops the debugger's edits, and finds frozen values again by name.
  let frame = later.find(({ change }) => change.kind !== 'input' || change.frozen)?.frame ?? Infinity;
  const [before, after] = [old.machine.config.rom, timeline.machine.config.rom];
  for (let offset = 0; offset < after.length; offset++)
    if (before[offset] !== after[offset]) frame = Math.min(frame, old.firstReads[offset]);
  return frame;
}

/** Moves the new timeline on, without running, over the past in which it cannot differ from the old one. */
export function skipSharedPast(old: Timeline, timeline: Timeline): void {
  const lastShared = Math.min(firstDifferingFrame(old, timeline), old.machine.frame - DRAWN_FRAMES);
  const checkpoint = old.checkpoints.latest('frame', lastShared);
  const isLater = checkpoint.frame <= lastShared && checkpoint.cycles > timeline.machine.cycles;
  if (isLater) timeline.adoptPast(old, checkpoint);
}

/**
 * Plays the old timeline's input on `machine`, which is just switched on with the new ROM, and ends in the frame that
 * the old one is in. It skips the past in which the two cannot differ. Yields the fraction that is done after each frame.
 */
export function* replayed(old: Timeline, machine: Machine, rebuild: Rebuild): Generator<number, Timeline> {
  const timeline = new Timeline(machine);
  skipSharedPast(old, timeline);
  const share = (old.machine.frame + 1) / (old.present.frame + 1);
  const inputs = old.inputByFrame(old.log.played);
  for (const done of playTo(old.machine.frame, timeline, inputs, machine.frame, rebuild.after)) yield done * share;
  if (!old.atFrameStart) runToSameLine(old, timeline, rebuild);
  return yield* withLaterInput(old, timeline, rebuild.after);
}
