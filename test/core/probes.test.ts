import { decode, convertIndexedToRgb } from 'fast-png';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { CartridgeKind } from '../../src/core/config';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { SAMPLE_RATE } from '../../src/core/config';
import { shown } from './support';

const read = (name) => readFileSync(join(__dirname, 'probes', name));
const checks = JSON.parse(read('expected.json').toString());

function expectedPicture(name) {
  const png = decode(read(name));
  const data = png.palette ? convertIndexedToRgb(png) : png.data;
  const channels = data.length / (png.width * png.height);
  const pixelAt = (_, at) => (data[channels * at] << 16) | (data[channels * at + 1] << 8) | data[channels * at + 2];
  return { width: png.width, height: png.height, rgb: Array.from({ length: png.width * png.height }, pixelAt) };
}

/** Numbers the colours in order of appearance, so that pictures which differ by a renaming become equal. */
function classesOf(rgb) {
  const classes = new Map();
  return rgb.map((colour) => classes.get(colour) ?? classes.set(colour, classes.size).get(colour));
}

function assertPicture(machine, check) {
  const actual = shown(machine);
  const expected = expectedPicture(check.picture);
  assert.deepEqual([actual.width, actual.height], [expected.width, expected.height]);
  const [ours, theirs] = [actual.rgb, expected.rgb].map((rgb) => (check.compare === 'exact' ? rgb : classesOf(rgb)));
  const at = ours.findIndex((colour, index) => colour !== theirs[index]);
  assert.equal(at, -1, `The first wrong pixel is at ${at % actual.width}, ${Math.floor(at / actual.width)}.`);
}

/** From the first and the last time that the wave rises through its mean. */
function pitchOf(samples) {
  const mean = samples.reduce((sum, sample) => sum + sample) / samples.length;
  const rises = samples.flatMap((sample, at) => (samples[at - 1] < mean && sample >= mean ? [at] : []));
  return (SAMPLE_RATE * (rises.length - 1)) / (rises.at(-1) - rises[0]);
}

describe('hardware probes', () => {
  it('are all here', () => assert.equal(checks.length, 64));

  for (const check of checks) {
    it(check.name, () => {
      const cartridge = extname(check.rom).slice(1) as CartridgeKind;
      const machine = new Machine(configure(read(check.rom), check, { cartridge }));
      const left = [];
      while (machine.frame < check.frames) {
        machine.runFrame();
        if (check.tone_hz) left.push(...machine.takeSamples().filter((_, at) => at % 2 === 0));
      }
      assert.ok(check.ram || check.picture);
      if (check.ram) {
        const bytes = Buffer.from(check.ram.hex, 'hex').map((_, at) => machine.peek(check.ram.address + at));
        assert.equal(Buffer.from(bytes).toString('hex'), check.ram.hex);
      }
      if (check.picture) assertPicture(machine, check);
      if (check.tone_hz) {
        const pitch = pitchOf(left.slice(-SAMPLE_RATE / 2));
        assert.ok(Math.abs(pitch / check.tone_hz - 1) < 0.004, `The pitch is ${pitch} Hz.`);
      }
    });
  }
});
