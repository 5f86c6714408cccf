import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { contributes } from '../../package.json';
import { FrameClock } from '../../webview/player/frame-clock';
import { KEYS } from '../../webview/player/keys';

/** The frames run at each refresh of a minute, on a display whose times are a millisecond uncertain. */
function minuteAt(hertz: number, framesPerSecond: number) {
  const clock = new FrameClock(framesPerSecond);
  return Array.from({ length: 60 * hertz + 1 }, (_, at) => clock.framesDue((1000 * at) / hertz + Math.sin(at * at)));
}

describe('the web player', () => {
  it("keeps the console's speed on any display", () => {
    for (const framesPerSecond of [59.923, 49.701]) {
      for (const hertz of [24, 30, 50, 60, 75, 90, 120, 144, 240]) {
        const frames = minuteAt(hertz, framesPerSecond).reduce((sum, count) => sum + count);
        assert.ok(Math.abs(frames - 60 * framesPerSecond) < 1, `${frames} frames at ${hertz} Hz`);
      }
    }
  });

  it('runs one frame at each refresh of a 60 Hz display, but for the few that keep time', () => {
    assert.ok(minuteAt(60, 59.923).filter((count) => count !== 1).length <= 6);
  });

  it('does not catch up after a pause or a long sleep', () => {
    const clock = new FrameClock(60);
    clock.framesDue(0);
    assert.equal(clock.framesDue(60_000), 15);
    clock.stop();
    assert.equal(clock.framesDue(70_000), 0);
  });

  it("has the editor's keys", () => {
    const keys = Object.fromEntries(KEYS.map(({ button, code }) => [button, code]));
    assert.deepEqual({ ...keys, rewind: 'KeyR' }, contributes.configuration.properties['mode4.keys'].default);
  });
});
