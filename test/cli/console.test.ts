import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { describe, it } from 'mocha';
import { Tree } from '../project/support';
import { mode4, succeed } from './support';

const CASES = ['lib.inc', 'sc3000-ram.sc.asm', 'sprite-size.sms.asm'];
const cases = (more = {}) =>
  new Tree({
    ...Object.fromEntries(CASES.map((name) => [name, readFileSync(join(__dirname, '../core/cases', name))])),
    ...more,
  });

function screenshot(tree: Tree, flags: string) {
  succeed(tree, `run sprite-size.sms.asm --frames 30 --screenshot out.png ${flags}`);
  const { width, height, data } = decode(readFileSync(tree.path('out.png')));
  return { size: [width, height], at: (x, y) => [...data.subarray(3 * (y * width + x), 3 * (y * width + x + 1))] };
}

describe('the console of mode4 run', () => {
  it('grows a sprite from the line after the next', () => {
    const { at } = screenshot(cases(), '');
    assert.deepEqual(
      [at(102, 99), at(102, 100), at(102, 101)],
      [
        [255, 0, 0],
        [0, 0, 0],
        [0, 255, 0],
      ],
    );
  });

  it('gives an SC-3000 2 KB', () => {
    const tree = cases();
    succeed(tree, 'run sc3000-ram.sc.asm --frames 3 --dump ram=ram.bin');
    const ram = readFileSync(tree.path('ram.bin'));
    assert.deepEqual([ram.length, ram[0x100], ram[0x500]], [0x800, 0x11, 0x22]);
  });

  it("squeezes a Master System game into a Game Gear's screen with --lcd", () => {
    const { size, at } = screenshot(cases(), '--model gg --lcd');
    assert.deepEqual(size, [160, 144]);
    // The red sprite is at 100-107 and 92-99. Its top line is the last of three, and line 100 is black.
    assert.deepEqual(
      [at(60, 71), at(63, 71), at(67, 71)],
      [
        [0, 0, 0],
        [255, 0, 0],
        [0, 0, 0],
      ],
    );
    assert.deepEqual(
      [at(63, 68), at(63, 69), at(63, 74)],
      [
        [0, 0, 0],
        [170, 0, 0],
        [170, 0, 0],
      ],
    );
  });

  it("reports the seed of a target's random power-on, which repeats it", () => {
    const tree = cases({
      'mode4.json': '{ "entry": "sprite-size.sms.asm", "targets": { "debug": { "powerOn": "random" } } }',
    });
    const { stdout, stderr } = succeed(tree, 'run --target debug --frames 1 --json --dump ram=a.bin');
    const { powerOn } = JSON.parse(stdout);
    assert.match(powerOn, /^random:\d+$/);
    assert.ok(stderr.includes(`--power-on ${powerOn}`));
    succeed(tree, `run --frames 1 --power-on ${powerOn} --dump ram=b.bin`);
    assert.deepEqual(readFileSync(tree.path('a.bin')), readFileSync(tree.path('b.bin')));
    assert.match(mode4(tree, 'run --frames 1 --power-on random:x').stderr, /random:SEED/);
  });
});
