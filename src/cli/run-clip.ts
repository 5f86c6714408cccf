// The part of `mode4 run` that only `--gif` needs.
import { resolve } from 'node:path';
import { plural } from '../base/format';
import { viewed } from '../core/vdp/view';
import type { Host } from '../host/host';
import { describeBackup } from '../host/output/backups';
import { ClipRecorder } from '../project/captures/clip/clip-recorder';
import type { HeadlessSession } from '../session/headless-session';
import type { RunFlags } from './flags';
import { reporting } from './outputs';
import { ExitStatus, fail, warn } from './terminal';

/** Writes the session's frames as they come. The result puts the file in place. Failures are reported. */
export function recordClip(host: Host, session: HeadlessSession, flags: RunFlags, inputs: string[]): () => void {
  const { machine } = session;
  const { from = 0, scale = 1, border = false, lcd } = flags;
  const file = host.outputs.stage({ kind: 'clip', path: resolve(flags.gif!) }, inputs);
  const recorder = new ClipRecorder({ framesPerSecond: machine.framesPerSecond, scale }, file.append);
  const firstFrame = machine.frame;
  let lastFrame = firstFrame;
  let isWritable = true;

  function addFrame(): void {
    const shown = viewed(machine, { border, lcd });
    recorder.add(shown, shown.area);
  }

  session.events.subscribe(({ kind }) => {
    // A script can stop in the middle of a frame.
    if (kind !== 'frame' || machine.frame === lastFrame) return;
    lastFrame = machine.frame;
    if (isWritable && lastFrame - firstFrame > from) isWritable = reporting(host, addFrame);
  });

  return () => {
    if (recorder.frames === 0) {
      const ran = plural(lastFrame - firstFrame, 'frame');
      fail(ExitStatus.Fault, `No clip was written: the run ended after ${ran}, before the clip's first frame.`);
    } else if (isWritable) {
      reporting(host, () => [...recorder.finish(), ...file.finish().map(describeBackup)].forEach(warn));
    }
    file.discard();
  };
}
