import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { describe, it } from 'mocha';
import { mode4, succeed } from '../cli/support';
import { Tree } from '../project/support';
import { tutorialSteps } from './support';

const [BLACK, SKY, YELLOW] = ['0,0,0', '0,85,170', '255,255,0'];

/** Builds and runs a step, which must earn no warning. Gives each colour with the top left corner of its pixels. */
function picture(files: Record<string, string>, input = '') {
  const tree = new Tree({ ...files, 'play.input': input });
  assert.equal(succeed(tree, 'build game.asm').stderr, '');
  assert.equal(succeed(tree, 'run main.sms --frames 60 --check --input play.input --screenshot shot.png').stderr, '');
  const { data, width } = decode(readFileSync(tree.path('shot.png')));
  const corners: Record<string, number[]> = {};
  for (let at = 0; at < data.length / 3; at++) {
    const corner = (corners[data.subarray(at * 3, at * 3 + 3).join()] ??= [width, Math.floor(at / width)]);
    corner[0] = Math.min(corner[0], at % width);
  }
  return corners;
}

describe("the tutorial's code", () => {
  const [start, colour, sprite, moving, ...others] = tutorialSteps();

  it('starts, with a black screen', () => assert.deepEqual(picture(start), { [BLACK]: [0, 0] }));

  it('turns it blue', () => assert.deepEqual(picture(colour), { [SKY]: [0, 0] }));

  it('puts a sprite in the middle', () => assert.deepEqual(picture(sprite), { [SKY]: [0, 0], [YELLOW]: [124, 93] }));

  it('moves the sprite by the pad', () => {
    assert.deepEqual(picture(moving, '30 right down\n40 right\n45')[YELLOW], [124 + 15, 93 + 10]);
    assert.deepEqual(picture(moving, '30 left up\n37')[YELLOW], [124 - 7, 93 - 7]);
    assert.equal(others.length, 0);
  });

  it('gets the warning that is promised, without the line that forgets frames', () => {
    const tree = new Tree({ ...moving, 'game.asm': moving['game.asm'].replace(/.*Forgets the frames.*/, '') });
    assert.match(mode4(tree, 'run . --frames 60 --check').stderr, /main\.asm:\d+.*vram-too-fast/);
  });
});
