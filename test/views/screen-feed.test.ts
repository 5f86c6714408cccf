import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import * as v from 'valibot';
import { encodePixels } from '../../src/views/encode-picture';
import { ScreenFeed } from '../../src/views/screen-feed';
import { ANSWER_EVERY, ScreenUpdateSchema } from '../../src/views/screen-messages';
import { decodePixels } from '../../webview/screen/decode-picture';
import { host } from '../support/host';
import { fakeSession } from './fake-session';

const FRAME_MS = 1000 / 60;
const SOUND = new Int16Array(1470);
const soundFrames = (outputs: any[]) =>
  outputs.reduce((sum, { sound }) => sum + (sound?.length ?? 0), 0) / SOUND.length;

function watching(wanted = {}, options = {}) {
  const { game, player, machine, calls } = fakeSession(options);
  const clock = { now: 0 };
  const sent: any[] = [];
  const send = (update) => {
    assert.ok(v.is(ScreenUpdateSchema, update));
    sent.push({ ...update, at: clock.now });
  };
  const inspector = { hidden: { background: false, sprites: false } };
  const inspections = {
    changed: () => ({}),
    nextChanged: () => ({}),
    outlines: () => undefined,
    isWatchedInTabs: false,
  };
  const feed = new ScreenFeed(game, inspector, inspections, send, () => clock.now);
  feed.watch({ picture: true, sound: true, ...wanted });

  /** A view that is `trip` ms away, there and back, and takes `work` ms over each picture. */
  function run(frames: number, { trip = 0, work = 0, perMessage = 0, interval = FRAME_MS } = {}) {
    const first = sent.length;
    const answers: { serial: number; at: number }[] = [];
    let busyUntil = 0;
    let worstDelay = 0;
    for (let frame = 0, start = clock.now; frame < frames; frame++) {
      const due = start + (frame + 1) * interval;
      while (answers[0]?.at <= due) {
        clock.now = answers[0].at;
        feed.received(answers.shift()!.serial);
      }
      clock.now = due;
      const count = sent.length;
      feed.frameEnded(SOUND);
      if (sent.length === count) continue;
      busyUntil = Math.max(busyUntil, due + trip / 2) + (sent[count].picture ? work : 0) + perMessage;
      const { serial } = sent[count];
      if (serial % ANSWER_EVERY === 0) answers.push({ serial, at: busyUntil + trip / 2 });
      worstDelay = Math.max(worstDelay, busyUntil - due);
    }
    const outputs = sent.slice(first);
    return { outputs, worstDelay, pictures: outputs.filter((output) => output.picture) };
  }

  function stop() {
    player.status.running = false;
    machine.drawToBeam();
    feed.refresh();
    return sent.at(-1);
  }
  return { inspections, feed, player, machine, calls, sent, run, stop };
}

describe('screen feed', () => {
  it('sends every frame, compactly, to a view that keeps up', () => {
    const { pictures } = watching().run(60, { trip: 5 });
    assert.equal(pictures.length, 60);
    assert.ok(pictures[0].picture.pixels.buffer.byteLength < 1000);
  });

  it('reaches the full rate over a round trip of 300 ms', () => {
    const { pictures } = watching().run(240, { trip: 300 });
    assert.equal(pictures.filter(({ at }) => at > 180.5 * FRAME_MS).length, 60);
  });

  it('drops pictures for a slow view, keeps its delay short, and still sends all the sound', () => {
    const { pictures, outputs, worstDelay } = watching().run(600, { work: 50 });
    assert.ok(pictures.length > 190 && pictures.length < 215, `${pictures.length} pictures`);
    assert.ok(worstDelay <= 510, `${worstDelay} ms`);
    assert.ok(soundFrames(outputs) >= 598);
  });

  it('keeps the delay short, and the sound whole, on a link that passes fewer messages than frames', () => {
    const { outputs, pictures, worstDelay } = watching().run(600, { perMessage: 25 });
    assert.ok(worstDelay <= 350, `${worstDelay} ms`);
    assert.ok(pictures.length > 200, `${pictures.length} pictures`);
    assert.ok(soundFrames(outputs) >= 598);
  });

  it('stops sending to a view that does not answer', () => {
    const { pictures, outputs } = watching().run(600, { trip: Infinity });
    assert.ok(pictures.length <= 8 && outputs.length <= 60);
  });

  it('sends no sound, and no more pictures than a display shows, at unlimited speed', () => {
    const { player, run } = watching();
    player.status.speed = 0;
    const { outputs } = run(2000, { interval: 0.5 });
    assert.ok(outputs.length >= 60 && outputs.length <= 70, `${outputs.length} in a second`);
    assert.ok(outputs.every((output) => !output.sound));
  });

  it('sends only sound to a hidden view, and nothing to a closed one', () => {
    const { feed, run } = watching({ picture: false });
    const { outputs, pictures } = run(10);
    assert.deepEqual([outputs.length, pictures.length], [10, 0]);
    feed.forget();
    assert.equal(run(10).outputs.length, 0);
  });

  it('never drops the picture of a stop, even when the view is behind', () => {
    const { feed, run, stop, sent } = watching();
    run(10, { trip: Infinity });
    assert.equal(stop().picture?.beam, undefined);
    feed.received(sent.at(-1).serial);
    assert.ok(sent.at(-1).picture.beam);
  });

  it('samples the inspectors a few times a second, and not for a hidden view', () => {
    const sampled = (wanted: object) =>
      watching(wanted)
        .run(60)
        .outputs.filter((output) => output.inspections).length;
    assert.deepEqual([sampled({}), sampled({ picture: false })], [12, 0]);
  });

  it('sends a picture before it samples, and loses no sample to a stop', () => {
    const { run, stop, inspections } = watching();
    const history = { first: 0, last: 1, frame: 1, past: false, framesPerSecond: 60 };
    inspections.nextChanged = () => ({ history });
    assert.equal(run(1).outputs[0].inspections, undefined);
    assert.deepEqual(stop().inspections, { history });
  });

  it("feeds the inspectors' own tabs while the screen is closed, running or stopped", () => {
    const { feed, run, sent, inspections, player } = watching({ picture: false, sound: false });
    inspections.isWatchedInTabs = true;
    run(50);
    assert.equal(sent.length, 10);
    player.status.running = false;
    feed.refresh();
    assert.equal(sent.length, 11);
    assert.ok(sent.every((message) => message.inspections && !message.picture));
  });

  it("places the beam and the mouse within a Game Gear's window", () => {
    const { feed, machine, calls, stop } = watching({}, { model: 'gg' });
    while (machine.beam.line !== 100) machine.step();
    const { width, height, beam } = stop().picture;
    assert.deepEqual([width, height, beam.x, beam.y], [160, 144, machine.beam.x - 48, 100 - 24]);
    feed.point(0, 0);
    assert.deepEqual(calls, [['setPointer', 48, 24]]);
  });

  it('allows for the border', () => {
    const { feed, player, machine, calls, stop } = watching();
    player.status.border = true;
    while (machine.beam.line !== 100) machine.step();
    const { width, beam } = stop().picture;
    assert.ok(width > 256 && beam.y > 100);
    feed.point(beam.x, beam.y);
    assert.deepEqual(calls, [['setPointer', machine.beam.x, 100]]);
  });
});

describe('picture encoding', () => {
  it('gives back every pixel, as indices for up to 256 colours', () => {
    const area = { x: 3, y: 2, width: 30, height: 20 };
    const count = fc.oneof(fc.integer({ min: 1, max: 600 }), fc.constantFrom(256, 257));
    fc.assert(
      fc.property(count, fc.nat(0xffff), (colourCount, step) => {
        const wanted = Array.from(
          { length: 600 },
          (_, at) => 0xff000000 + (((at % colourCount) * (2 * step + 1)) & 0xffffff),
        );
        const pixels = new Uint32Array(40 * 24);
        wanted.forEach((colour, at) => (pixels[(2 + Math.floor(at / 30)) * 40 + 3 + (at % 30)] = colour));
        const encoded = encodePixels(host, pixels, 40, area);
        const decoded = new Uint32Array(600);
        decodePixels(encoded, decoded);
        assert.equal(encoded.palette !== undefined, colourCount <= 256);
        assert.deepEqual([...decoded], wanted);
      }),
      { seed: 4 },
    );
  });
});
