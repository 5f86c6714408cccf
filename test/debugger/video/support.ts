import type { Machine } from '../../../src/core/machine';
import { Timeline } from '../../../src/debugger/history/timeline';
import { VideoModel } from '../../../src/debugger/video/video-model';

export function play(timeline: Timeline, frames: number, limit = Infinity) {
  for (let frame = 0; frame < frames; frame++) timeline.run([], limit);
}

/** The model of a console whose history starts now, after so many frames of it. */
export function modelAfter(machine: Machine, frames: number) {
  const timeline = new Timeline(machine);
  play(timeline, frames);
  return new VideoModel(timeline);
}

/** `#RRGGBB` at screenshot coordinates. */
export function rgbAt({ picture }: Machine, x: number, y: number) {
  const area = picture.area(false);
  const pixel = picture.pixels[(area.y + y) * picture.stride + area.x + x];
  return `#${Buffer.from(Uint32Array.of(pixel).buffer).toString('hex', 0, 3).toUpperCase()}`;
}

export function finish<T>(work: Generator<unknown, T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
