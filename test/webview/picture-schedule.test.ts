import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { Pacer } from '../../src/session/pacer';
import { PictureSchedule } from '../../webview/screen/picture-schedule';

const NTSC = 1000 / 59.9227;
const PAL = 1000 / 49.7015;
const SECONDS = 30;
/** Pictures in which the schedule learns the delay. */
const SETTLING = 120;
/** The page's clock has another origin than the session's. */
const PAGE_CLOCK = 123_456.7;

function seeded(seed: number) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** The pictures that the real pacer makes on a timer that fires only at multiples of `tick`, 1 to 3 ms from the page. */
function stream(period: number, tick: number) {
  const random = seeded(1);
  const pictures: { frame: number; time: number; arrival: number }[] = [];
  let now = 0;
  let next = () => {};
  const setTimer = (run: () => void, delay: number) => {
    next = () => {
      if (delay > 0) now = Math.ceil((now + delay) / tick) * tick;
      run();
    };
    return () => {};
  };
  const clock = { now: () => now, setTimer, defer: (run: () => void) => setTimer(run, 0) };
  const pacer: Pacer = new Pacer({ clock } as any, () => {
    now += 2;
    pictures.push({ frame: pictures.length, time: pacer.dueAt, arrival: PAGE_CLOCK + now + 1 + 2 * random() });
    return period;
  });
  pacer.start();
  while (now < SECONDS * 1000) next();
  return pictures;
}

/** What a display shows of them, and when. */
function display(pictures: ReturnType<typeof stream>, hertz: number, inputAt = Infinity) {
  const random = seeded(2);
  const schedule = new PictureSchedule<(typeof pictures)[0]>();
  const shown: { frame: number; refresh: number; wait: number }[] = [];
  for (let refresh = 0, arrived = 0; refresh < SECONDS * hertz; refresh++) {
    const now = PAGE_CLOCK + (refresh * 1000) / hertz + 0.2 * random();
    for (; pictures[arrived]?.arrival <= now; arrived++) schedule.add(pictures[arrived], pictures[arrived].arrival);
    if (refresh === inputAt) schedule.noteInput(now);
    const picture = schedule.take(now);
    if (picture && picture.frame >= SETTLING)
      shown.push({ frame: picture.frame, refresh, wait: now - PAGE_CLOCK - picture.time });
  }
  return shown;
}

const skipped = (shown: { frame: number }[]) => shown.at(-1)!.frame - shown[0].frame + 1 - shown.length;
const spread = (values: number[]) => Math.max(...values) - Math.min(...values);

describe('the schedule of pictures', () => {
  for (const hertz of [60, 120, 144, 165]) {
    it(`shows every picture evenly at ${hertz} Hz, from a timer of 15.6 ms`, () => {
      for (const period of [NTSC, PAL]) {
        const shown = display(stream(period, 15.6), hertz);
        const refreshMs = 1000 / hertz;
        assert.equal(skipped(shown), 0);
        // No display can do better than to be within one refresh of even.
        assert.ok(spread(shown.map(({ wait }) => wait)) < refreshMs + 2);
        const stays = shown.slice(1).map(({ refresh }, index) => refresh - shown[index].refresh);
        assert.ok(
          stays.every((stay) => Math.abs(stay - period / refreshMs) < 1.05),
          [...new Set(stays)].join(),
        );
      }
    });
  }

  it('is needed: those pictures arrive up to a whole frame apart from even', () => {
    assert.ok(spread(stream(NTSC, 15.6).map(({ time, arrival }) => arrival - time)) > 15);
  });

  it('holds pictures back only as long as the timer makes necessary', () => {
    const longestWait = (tick: number) => Math.max(...display(stream(NTSC, tick), 165).map(({ wait }) => wait));
    assert.ok(longestWait(1) < NTSC);
    assert.ok(longestWait(15.6) < 2 * NTSC);
  });

  it('repeats a picture at 60 Hz only as often as the two rates differ', () => {
    const shown = display(stream(NTSC, 15.6), 60);
    assert.ok(shown.at(-1)!.refresh - shown[0].refresh + 1 - shown.length <= 3);
  });

  it('catches up after a stall, and keeps no delay from it', () => {
    const pictures = stream(NTSC, 1);
    for (const picture of pictures.slice(300, 312)) picture.arrival = pictures[312].arrival;
    const shown = display(pictures, 60);
    assert.ok(skipped(shown) <= 12);
    assert.ok(shown.every(({ frame, wait }) => frame < 500 || wait < 2 * NTSC));
  });

  it('keeps the backlog of a short stall only until there is an input', () => {
    const pictures = stream(NTSC, 1);
    for (const picture of pictures.slice(300, 305)) picture.arrival = pictures[305].arrival;
    const waitAt = (at: number, inputAt?: number) =>
      display(pictures, 60, inputAt).find(({ refresh }) => refresh >= at)!.wait;
    assert.ok(waitAt(312) > waitAt(290) + NTSC);
    assert.ok(Math.abs(waitAt(312, 310) - waitAt(290)) < 1);
  });

  it('keeps up on a display that is slower than the game', () => {
    assert.ok(display(stream(NTSC, 1), 30).every(({ wait }) => wait < 4 * NTSC));
  });

  it("shows a stopped machine's picture at once, in place of those that wait", () => {
    const schedule = new PictureSchedule();
    const still = {};
    schedule.add({ time: 0 }, 100);
    schedule.add(still, 100);
    assert.equal(schedule.take(100), still);
    assert.ok(schedule.isEmpty);
  });
});
