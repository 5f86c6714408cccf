// The replay of a game that began with a script. The script may take another time now, and the user's input follows it.
import { Line } from '../../core/vdp/timing';
import type { InputScript } from '../history/controls';
import type { Input } from '../history/event-log';
import type { Timeline, UserPlay } from '../history/timeline';
import type { Playback } from '../script/playback';
import type { Rebuild } from './relocation';
import { playTo, runToSameLine, skipSharedPast } from './replay';

function userPlayOf(old: Timeline): UserPlay {
  const { handover, present } = old;
  if (!handover) return { inputs: new Map(), frames: 0 };
  if (handover.unplayed && present.cycles === handover.cycles) return handover.unplayed;
  const inputs = new Map<number, Input>([[0, { buttons: 0 }]]);
  for (const [frame, input] of old.inputByFrame()) inputs.set(Math.max(frame - handover.frame, 0), input);
  return { inputs, frames: present.frame - handover.frame };
}

/** Yields the number of the frame. */
function* playScript(
  timeline: Timeline,
  playback: Playback,
  lastFrame: number,
  input?: InputScript,
): Generator<number, void> {
  const { machine } = timeline;
  machine.output = playback.needsPicture;
  while (machine.frame < lastFrame) {
    const isDone = playback.act(timeline.atFrameStart, (edits) => edits.forEach((edit) => timeline.record(edit)));
    if (!playback.isPlaying) break;
    if (isDone) {
      const buttons = playback.buttons | (input?.buttonsAt(machine.frame) ?? 0);
      if (timeline.atFrameStart && buttons !== timeline.log.input.buttons) timeline.record({ kind: 'input', buttons });
      timeline.run([playback.observerFrom(0) ?? {}]);
    }
    yield machine.frame;
  }
  if (playback.isPlaying) timeline.handOver(true);
  playback.cancel();
  // The picture has not been drawn so far.
  machine.output = true;
  timeline.seek(machine.cycles);
}

/**
 * `timeline` is just switched on with the new ROM, and has its `startScript`. It ends as far after the script as the
 * old one is, or where the script fails. Yields the fraction that is done.
 */
export function* replayedWithScript(
  old: Timeline,
  timeline: Timeline,
  rebuild: Rebuild,
  { input, isSameScript }: { input?: InputScript; isSameScript: boolean },
): Generator<number, Timeline> {
  const { machine } = timeline;
  const playback = timeline.startScript!;
  const before = old.handover;
  const user = userPlayOf(old);
  const lastFrame = before?.isEarly && isSameScript ? before.frame : Infinity;
  for (const frame of playScript(timeline, playback, lastFrame, input))
    yield Math.min(frame / (old.present.frame + 1), 1);
  const handover = timeline.handover!;
  if (playback.end?.failure) handover.unplayed = user;
  if (playback.end?.failure || !before) return timeline;

  const shift = handover.frame - before.frame;
  const inputs = new Map([...user.inputs].map(([frame, held]) => [frame + handover.frame, held]));
  const goal = handover.frame + user.frames;
  function* playUser(from: number, to: number): Generator<number, void> {
    for (const done of playTo(to, timeline, inputs, from, rebuild.after)) yield (done * to) / (goal + 1);
  }
  const isAfterScript = old.machine.cycles > before.cycles;
  if (isAfterScript) {
    // The script is always played, since its names may have other values now.
    if (handover.cycles === before.cycles && shift === 0) skipSharedPast(old, timeline);
    yield* playUser(handover.frame, old.machine.frame + shift);
    if (!old.atFrameStart) runToSameLine(old, timeline, rebuild, shift * machine.linesPerFrame * Line.Cycles);
  }
  const { cycles, frame } = machine;
  if (goal > frame) yield* playUser(isAfterScript ? frame + 1 : handover.frame, goal);
  if (old.inPast) {
    timeline.playedAhead = { from: cycles, batteryRam: machine.batteryRam?.slice() };
    timeline.seek(cycles);
    if (old.machine.cycles < before.cycles && old.machine.frame < frame) timeline.seekFrame(old.machine.frame);
  }
  machine.takeSamples();
  return timeline;
}
