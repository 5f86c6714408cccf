import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { mode4, succeed } from '../cli/support';
import { Tree } from '../project/support';

/** The tests must pass as they come, and fail where these edits break the game. */
function checkTests(tree: Tree, passed: number, breaks: [file: string, from: string, to: string][], failing: string[]) {
  const { stdout, stderr } = succeed(tree, 'test');
  assert.deepEqual([stdout.split('\n').at(-2), stderr], [`${passed} passed, 0 failed`, '']);
  for (const [file, from, to] of breaks)
    tree.write({ [file]: readFileSync(tree.path(file), 'utf8').replace(from, to) });
  assert.deepEqual(mode4(tree, 'test --model sms2 --region ntsc').stdout.match(/(?<=^FAIL tests.).*/gm), failing);
}

describe("the examples' own tests", () => {
  it('come with a new project, and guard it', () => {
    const tree = new Tree();
    succeed(tree, 'new .');
    const failing = ['main.test.asm test_player_is_two_sprites_side_by_side', 'move.gameplay.json sms2 ntsc'];
    checkTests(tree, 7, [['main.asm', 'add a, 8', 'add a, 9']], failing);
    assert.match(succeed(tree, 'build .').stdout, /from main.asm/);
  });

  it('guard Afterglow', () => {
    const tree = new Tree();
    cpSync(join(__dirname, '../../examples/game'), tree.root, { recursive: true });
    const breaks: [string, string, string][] = [
      ['player.asm', 'jp FireShot', 'ret'],
      ['score.asm', 'ld hl, $9999', 'ld hl, 0'],
    ];
    checkTests(tree, 16, breaks, [
      'first-wave.gameplay.json sms2 ntsc',
      'score.test.asm test_score_stops_at_its_highest',
    ]);
  });
});
