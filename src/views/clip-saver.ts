import { UserError } from '../base/errors';
import { viewed, type View } from '../core/vdp/view';
import { historySnapshot, Replica } from '../debugger/history/replica';
import type { Timeline } from '../debugger/history/timeline';
import { describeBackup } from '../host/output/backups';
import { nextCapturePath } from '../project/captures/capture-paths';
import { ClipRecorder } from '../project/captures/clip/clip-recorder';
import type { Game } from '../session/game';
import { inSlices, type Task } from '../session/tasks';
import type { ClipRequest, SavedClip } from './feed-messages';

/** The top of a picture with its border is drawn in the frame before. */
const LEAD_IN_FRAMES = 2;
/** Longer than most work's, yet the game still makes each frame in time. */
const SLICE_MS = 8;

/** Replays a stretch of the history as it is at this call, on a console of its own. The user may play on meanwhile. */
function replayFrames(
  timeline: Timeline,
  { from, to }: ClipRequest,
  view: View,
): (recorder: ClipRecorder) => Generator<number, void> {
  const [first, last] = [Math.max(from, timeline.checkpoints.origin.frame), Math.min(to, timeline.present.frame)];
  if (first >= last) throw new UserError('The timeline has no frames there to make a clip of. Let the game run first.');
  const checkpoint = timeline.checkpoints.latest('frame', first - LEAD_IN_FRAMES);
  const { config, events } = historySnapshot(timeline);
  return function* (recorder) {
    const replica = new Replica(config, events);
    const { machine } = replica;
    machine.vdp.raster.output = true;
    replica.load(checkpoint);
    // A history can begin in the middle of a frame.
    machine.picture.pixels.set(timeline.firstPicture);
    while (machine.frame < last) {
      replica.loop.run([]);
      const shown = viewed(machine, view);
      if (machine.frame > first) recorder.add(shown, shown.area);
      yield (machine.frame - checkpoint.frame) / (last - checkpoint.frame);
    }
  };
}

/** Writes clips into the captures folder as they are encoded, so that a long one takes no more memory. */
export class ClipSaver {
  /** Clips are written one at a time, or two would choose the same name. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly game: Game) {}

  save(request: ClipRequest, task: Task): Promise<SavedClip> {
    const { context, emulator, player } = this.game;
    const { host, outputs } = context;
    const { romPath } = emulator.program;
    const { framesPerSecond } = emulator.machine;
    const replay = replayFrames(emulator.timeline, request, player.status);

    const saved = this.queue.then(async () => {
      const path = nextCapturePath(host.files, romPath, 'gif');
      const file = host.outputs.stage({ kind: 'clip', path }, outputs.inputs);
      try {
        const recorder = new ClipRecorder({ framesPerSecond, scale: request.scale }, file.append);
        await inSlices(host, replay(recorder), { ...task, sliceMs: SLICE_MS });
        const warnings = [...recorder.finish(), ...file.finish().map(describeBackup)];
        return { path, seconds: recorder.frames / framesPerSecond, warnings };
      } finally {
        file.discard();
      }
    });
    this.queue = saved.catch(() => undefined);
    return saved;
  }
}
