import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { ClipRecorder } from '../../src/project/captures/clip/clip-recorder';
import { mode4, succeed } from '../cli/support';
import { Tree } from '../project/support';
import { counterGame, decodeGif, rgbaOf } from './support';

const NTSC = 3579545 / (262 * 228);
const PAL = 3546895 / (313 * 228);
const opaque = (rgb: number) => (0xff000000 | rgb) >>> 0;
const range = (count: number) => [...Array(count).keys()];

function record(frames: number[][], width: number, { framesPerSecond = NTSC, scale = 1 } = {}) {
  const parts: Uint8Array[] = [];
  const recorder = new ClipRecorder({ framesPerSecond, scale }, (bytes) => parts.push(bytes.slice()));
  for (const frame of frames) {
    const area = { x: 0, y: 0, width, height: frame.length / width };
    recorder.add({ pixels: Uint32Array.from(frame, opaque), stride: width }, area);
  }
  const warnings = recorder.finish();
  const gif = decodeGif(Buffer.concat(parts));
  const shown = gif.pictures.map(({ pixels }) => range(pixels.length / 4).map((at) => pixels.readUIntLE(4 * at, 3)));
  return { ...gif, shown, warnings };
}

describe('a clip', () => {
  it('decodes to exactly its pictures, at any scale and with any number of colours', () => {
    const options = fc.record({
      width: fc.integer({ min: 1, max: 120 }),
      height: fc.integer({ min: 1, max: 90 }),
      colours: fc.integer({ min: 2, max: 255 }),
      changed: fc.constantFrom(0.001, 0.1, 1),
      scale: fc.integer({ min: 1, max: 3 }),
      seed: fc.integer({ min: 1, max: 1e6 }),
    });
    const law = fc.property(options, ({ width, height, colours, changed, scale, seed }) => {
      const random = () => (seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff;
      const colour = () => 65_521 * Math.floor(random() * colours);
      const frames = [range(width * height).map(colour)];
      for (let at = 1; at < 3; at++) frames.push(frames[at - 1].map((old) => (random() < changed ? colour() : old)));
      const sourceOf = (at: number) =>
        Math.floor(at / (width * scale * scale)) * width + Math.floor((at % (width * scale)) / scale);
      const expected = frames
        .filter((frame, at) => String(frame) !== String(frames[at - 1]))
        .map((frame) => range(frame.length * scale ** 2).map((at) => frame[sourceOf(at)]));
      assert.equal(String(record(frames, width, { framesPerSecond: PAL, scale }).shown), String(expected));
    });
    fc.assert(law, { seed: 20, numRuns: 20 });
  });

  for (const framesPerSecond of [NTSC, PAL]) {
    it(`keeps time at ${Math.round(framesPerSecond)} Hz, with no delay that a browser would slow`, () => {
      const { pictures, duration, shown, loops } = record(
        range(3000).map((frame) => [0, frame + 1]),
        2,
        { framesPerSecond },
      );
      assert.ok(Math.abs(duration - (100 * 3000) / framesPerSecond) <= 2, `${duration}`);
      let time = 0;
      pictures.forEach(({ delay }, at) => {
        assert.ok(delay >= 2 && Math.abs(time - (100 * (shown[at][1] - 1)) / framesPerSecond) < 2);
        time += delay;
      });
      assert.deepEqual([shown[0][1], shown.at(-1)![1], loops], [1, 3000, 0]);
    });
  }

  it('shows a sprite that flickers over a moving background, in any rhythm', () => {
    for (const period of [2, 3, 4, 5, 6]) {
      const { shown } = record(
        range(1200).map((frame) => [1000 + frame, frame % period]),
        2,
      );
      for (let at = 0; at + 3 * period <= shown.length; at++)
        assert.equal(new Set(shown.slice(at, at + 3 * period).map(([, sprite]) => sprite)).size, period);
    }
  });

  it('keeps every flash of one frame in a still scene', () => {
    const { shown } = record(
      range(700).map((frame) => [9, Number(frame % 7 === 3)]),
      2,
    );
    assert.equal(shown.filter(([, flash]) => flash).length, 100);
  });

  it('holds a picture for longer than one delay can', () => {
    assert.equal(record(Array(50_000).fill([1, 2]), 2, { framesPerSecond: 50 }).duration, 100_000);
  });

  it('takes its size from the first picture, and says when it cuts a later one', () => {
    const [short, tall] = [
      [1, 2],
      [3, 4, 5, 6],
    ];
    const grown = record([[7, 7], tall, short], 1);
    assert.deepEqual([grown.shown, grown.warnings], [[[7, 7, 7, 7], tall, [0, 1, 2, 0]], []]);
    const cut = record([short, tall], 1);
    assert.deepEqual(cut.shown, [short, [4, 5]]);
    assert.match(cut.warnings.join(), /top and bottom of 1 frame are cut off/);
  });

  it("reaches all the colours of a Game Gear's richest picture, and says that it took time", () => {
    const rich = range(1000).map((at) => 4097 * at);
    const { shown, warnings, duration } = record(Array(50).fill(rich), 40, { framesPerSecond: 50 });
    assert.deepEqual([shown.at(-1), duration], [rich, 100]);
    assert.match(warnings.join(), /only 255 colours/);
  });
});

describe('mode4 run --gif', () => {
  const GAME = join(__dirname, '../../examples/game');
  const read = (tree: Tree, name: string) => readFileSync(tree.path(name));

  it('begins and ends with the screenshots of those frames, and replaces its own clip', () => {
    const tree = new Tree({ 'mode4.json': '{}' });
    succeed(tree, `build ${GAME} -o game.sms`);
    succeed(tree, 'run game.sms --frames 61 --screenshot first.png --gif clip.gif --scale 2');
    assert.equal(decodeGif(read(tree, 'clip.gif')).width, 512);
    succeed(tree, 'run game.sms --frames 120 --screenshot last.png --gif clip.gif --from 60');
    const { pictures, duration } = decodeGif(read(tree, 'clip.gif'));
    assert.ok(pictures[0].pixels.equals(rgbaOf(read(tree, 'first.png'))));
    assert.ok(pictures.at(-1)!.pixels.equals(rgbaOf(read(tree, 'last.png'))));
    assert.ok(duration >= 100 && duration <= 102);
    assert.deepEqual(
      readdirSync(tree.root).filter((name) => /\.(tmp|bak)$/.test(name)),
      [],
    );
  });

  it('follows a script, also one that stops within frames, and on a Game Gear', () => {
    const script = 'wait 10\npress b1\nuntil at Loop\nuntil at Loop\nwait 10\n';
    const tree = new Tree({ 'main.asm': counterGame(), 'a.play': script });
    const { stdout } = succeed(tree, 'run --script a.play --gif a.gif --screenshot a.png --model gg --lcd --json');
    const { pictures, duration } = decodeGif(read(tree, 'a.gif'));
    assert.ok(Math.abs(duration - (100 * JSON.parse(stdout).frames) / NTSC) < 1);
    assert.ok(pictures.at(-1)!.pixels.equals(rgbaOf(read(tree, 'a.png'))));
    const late = mode4(tree, 'run --script a.play --gif b.gif --from 500');
    assert.deepEqual([late.status, existsSync(tree.path('b.gif'))], [1, false]);
    assert.match(late.stderr, /No clip was written: the run ended after \d+ frames/);
  });

  it("refuses a wrong call, a wrong name and the user's own GIF", () => {
    const tree = new Tree({ 'main.asm': counterGame(), 'art.gif': 'GIF89a mine' });
    for (const [flags, status, message] of [
      ['--scale 2', 2, /Add --gif/],
      ['--gif a.gif --from 5', 2, /no frames/],
      ['--gif a.gif --scale 9', 2, /from 1 to 8/],
      ['--gif a.png', 1, /only as \.gif/],
      ['--gif art.gif', 1, /it is a picture/],
    ] as const) {
      const result = mode4(tree, `run --frames 5 ${flags}`);
      assert.equal(result.status, status);
      assert.match(result.stderr, message);
    }
    assert.deepEqual(
      [readdirSync(tree.root).sort(), `${read(tree, 'art.gif')}`],
      [['art.gif', 'main.asm'], 'GIF89a mine'],
    );
  });
});
