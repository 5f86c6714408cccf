import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { SoundBuffer } from '../../webview/screen/sound-buffer';

const RATE = 44100;
const FRAME = 735;
const QUANTUM = 128;
const HZ = 440;
/** The most that a half-scale tone of that pitch moves from one sample to the next, with a little to spare. */
const SMOOTH = 1.3 * 0.5 * ((2 * Math.PI * HZ) / RATE);

/** Plays a tone, on the left only, whose frame `n` arrives at `arrival(n)` seconds by the sound card's clock. */
function play(seconds: number, arrival: (frame: number) => number) {
  const buffer = new SoundBuffer(RATE);
  const outputs = [new Float32Array(QUANTUM), new Float32Array(QUANTUM)];
  const heard = { buffer, biggestStep: 0, loudestLeft: 0, loudestRight: 0 };
  let frame = 0;
  let last = 0;
  for (let time = 0; time < seconds; time += QUANTUM / RATE) {
    for (; arrival(frame) <= time; frame++) {
      const samples = new Int16Array(FRAME * 2);
      for (let at = 0; at < FRAME; at++)
        samples[at * 2] = 0x4000 * Math.sin((2 * Math.PI * HZ * (frame * FRAME + at)) / RATE);
      buffer.push(samples);
    }
    buffer.pull(outputs);
    for (let at = 0; at < QUANTUM; at++) {
      heard.biggestStep = Math.max(heard.biggestStep, Math.abs(outputs[0][at] - last));
      heard.loudestLeft = Math.max(heard.loudestLeft, (last = outputs[0][at]));
      heard.loudestRight = Math.max(heard.loudestRight, Math.abs(outputs[1][at]));
    }
  }
  return heard;
}

describe('sound buffer', () => {
  it('plays each side as it came, after a short delay', () => {
    const { buffer, loudestLeft, loudestRight, biggestStep } = play(2, (frame) => frame / 60);
    assert.ok(Math.abs(loudestLeft - 0.5) < 0.02, `peak ${loudestLeft}`);
    assert.equal(loudestRight, 0);
    assert.ok(biggestStep < SMOOTH);
    assert.ok(buffer.played > 1.9 * RATE);
    assert.ok(buffer.backlog < 0.1);
  });

  for (const drift of [-0.003, 0.003]) {
    it(`follows a clock that is ${drift * 100}% off, without a gap or a growing delay`, () => {
      const { buffer, biggestStep } = play(40, (frame) => (frame / 60) * (1 + drift));
      assert.equal(buffer.underruns, 0);
      assert.ok(buffer.backlog > 0.04 && buffer.backlog < 0.12, `backlog ${buffer.backlog}`);
      assert.ok(biggestStep < SMOOTH);
    });
  }

  it('rides out frames that come up to 50 ms late', () => {
    const lateness = fc.array(fc.integer({ min: 0, max: 50 }), { minLength: 20, maxLength: 60 });
    fc.assert(
      fc.property(lateness, (late) => play(3, (n) => n / 60 + late[n % late.length] / 1000).buffer.underruns === 0),
      { seed: 4, numRuns: 10 },
    );
  });

  it('counts a gap once, and fades rather than clicks at its edges', () => {
    const { buffer, biggestStep } = play(3, (frame) => frame / 60 + (frame > 61 ? 0.5 : 0));
    assert.equal(buffer.underruns, 1);
    assert.ok(biggestStep < SMOOTH, `step ${biggestStep}`);
  });

  it('lengthens its delay until a connection that delivers in bursts has no more gaps', () => {
    const bursts = (frame: number) => Math.ceil(frame / 10) / 6;
    const early = play(5, bursts).buffer.underruns;
    assert.ok(early > 0);
    assert.equal(play(20, bursts).buffer.underruns, early);
  });

  it('skips the backlog that a stall leaves', () => {
    const { buffer } = play(4, (frame) => (frame > 60 && frame < 180 ? 3 : frame / 60));
    assert.ok(buffer.backlog < 0.3, `backlog ${buffer.backlog}`);
  });

  it('falls silent after the end, which is no gap', () => {
    const buffer = new SoundBuffer(RATE);
    const outputs = [new Float32Array(QUANTUM), new Float32Array(QUANTUM)];
    buffer.push(new Int16Array(FRAME * 12).fill(10000));
    buffer.pull(outputs);
    buffer.end();
    for (let quantum = 0; quantum < 100; quantum++) buffer.pull(outputs);
    assert.equal(buffer.underruns, 0);
    assert.ok(buffer.played > FRAME * 5);
    assert.ok(outputs[0].every((value) => Math.abs(value) < 1e-6));
  });
});
