import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { SAMPLE_RATE } from '../../../src/core/config';
import { type Sound } from '../../../src/core/sound/sound';
import { CLOCK, FRAME, makeSound } from './listen';

const byte = fc.noBias(fc.nat(255));
const fmRegister = fc.constantFrom(0, 1, 2, 3, 4, 5, 6, 7, 0x0e, 0x10, 0x17, 0x18, 0x20, 0x20, 0x27, 0x30, 0x37, 0x80);
const port = fc.constantFrom('psg', 'psg', 'fm', 'fm', 'fm', 'fm', 'stereo', 'control');
const script = fc.array(fc.record({ wait: fc.nat(9000), port, register: fmRegister, value: byte }), {
  minLength: 80,
  maxLength: 150,
});
const config = fc.record({ psg: fc.constantFrom('sega', 'ti'), fm: fc.constant(true), japanese: fc.boolean() });
type Write = { wait: number; port: string; register: number; value: number };

/** As in the console, the write that ends a frame may come a little after its end. */
function play(sound: Sound, writes: Write[], cycle: number, samples: number[] = []) {
  for (const { wait, port, register, value } of writes) {
    cycle += wait;
    for (; cycle >= FRAME + 20; cycle -= FRAME) {
      sound.endFrame(FRAME);
      samples.push(...sound.takeSamples());
    }
    if (port === 'psg') sound.writePsg(cycle, value);
    else if (port === 'stereo') sound.writeStereo(cycle, value);
    else if (port === 'control') sound.writeAudioControl(cycle, value | 1);
    else {
      sound.writeFmAddress(cycle, register);
      sound.writeFmData(cycle, value);
    }
  }
  return cycle;
}

describe('Sound', () => {
  it('makes exactly 44,100 samples a second', () => {
    const sound = makeSound();
    let pairs = 0;
    for (let frame = 0; frame < 5000; frame++) {
      sound.endFrame(FRAME);
      pairs += sound.takeSamples().length / 2;
    }
    assert.equal(pairs, Math.floor((5000 * FRAME * SAMPLE_RATE) / CLOCK));
  });

  it('buffers several frames of unread samples, but no more than a second', () => {
    const sound = makeSound();
    for (let frame = 0; frame < 8; frame++) sound.endFrame(FRAME);
    assert.equal(sound.takeSamples().length / 2, Math.floor((8 * FRAME * SAMPLE_RATE) / CLOCK));
    for (let frame = 0; frame < 1000; frame++) sound.endFrame(FRAME);
    assert.ok(sound.takeSamples().buffer.byteLength < 4 * SAMPLE_RATE);
  });

  it('gives the same samples and state after a snapshot is restored at any point', () => {
    fc.assert(
      fc.property(config, script, script, script, (config, before, after, unrelated) => {
        const [original, copy] = [makeSound(config), makeSound(config)];
        const cycle = play(original, before, 0);
        const snapshot = original.snapshot();
        const expected: number[] = [];
        play(original, after, cycle, expected);
        play(copy, unrelated, 0);
        copy.restore(snapshot);
        const actual: number[] = [];
        play(copy, after, cycle, actual);
        assert.deepEqual(actual, expected);
        assert.deepEqual(copy.snapshot(), original.snapshot());
      }),
      { seed: 2413, numRuns: 40 },
    );
  });

  it('keeps counters, phases and envelopes moving with the output off', () => {
    fc.assert(
      fc.property(config, script, (config, writes) => {
        const [heard, unheard] = [makeSound(config), makeSound(config)];
        unheard.output = false;
        const samples: number[] = [];
        play(heard, writes, 0);
        play(unheard, writes, 0, samples);
        assert.equal(samples.length, 0);
        const timing = ({ psg, fm }: ReturnType<Sound['snapshot']>) => ({ psg, ...fm, feedback: 0, dacLevel: 0 });
        assert.deepEqual(timing(unheard.snapshot()), timing(heard.snapshot()));
      }),
      { seed: 76489, numRuns: 40 },
    );
  });
});
