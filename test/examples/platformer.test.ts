import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { placeForNewProject } from '../../src/project/new-project';
import { mode4, succeed } from '../cli/support';
import { Tree } from '../project/support';
import { host } from '../support/host';
import { Playing } from './playing';

function newProject(template: string) {
  const tree = new Tree();
  succeed(tree, `new . --template ${template}`);
  const edit = (file: string, from: string | RegExp, to: string) =>
    tree.write({ [file]: readFileSync(tree.path(file), 'utf8').replace(from, to) });
  return { tree, edit };
}

describe('the platformer template', () => {
  it('passes its own tests, which fail if it misses a frame', () => {
    const { tree, edit } = newProject('platformer');
    const { stdout, stderr } = succeed(tree, 'test');
    assert.deepEqual([stdout.split('\n').at(-2), stderr], ['10 passed, 0 failed', '']);
    edit('level.asm', 'UpdateGame:\n', '$&    ld hl, 0\n    ld de, $d800\n    ld bc, 1700\n    ldir\n');
    assert.match(mode4(tree, 'test --filter peak').stderr, /@FrameCount == @FrameAtStart/);
  });

  for (const [level, flags] of [
    ['meadow', '--target gg'],
    ['peak', '--target debug --model sms1 --power-on random:1'],
  ]) {
    it(`plays the ${level} under every check, with ${flags}`, () => {
      const { tree } = newProject('platformer');
      const command = `run . --script tests/${level}.test.play --check --vram-spacing strict ${flags}`;
      assert.equal(succeed(tree, command).stderr.replace(/^Memory started with random bytes.*\n/, ''), '');
    });
  }

  it('pauses, ends when the hearts are gone, and keeps the high score for the next power-on', () => {
    const { tree } = newProject('platformer');
    const script = `until at WaitForButton
      press b1
      until @Scene == SCENE_PLAY
      press pause
      hold right
      wait 20
      assert word@@Hero.x_speed == 0
      press pause
      set Score = 120
      set Hearts = 1
      until @Scene == SCENE_ENDING within 900
      wait 40
      press b1
      until @Scene == SCENE_TITLE`;
    tree.write({ 'lose.play': script, 'again.play': 'until at WaitForButton\nassert word@@HighScore == 120' });
    assert.equal(succeed(tree, 'run . --script lose.play --sav game.sav --check').stderr, '');
    succeed(tree, 'run . --script again.play --sav game.sav');
  });

  it('shows the same picture whatever memory held at power-on', async () => {
    const dirty = await Playing.start('platformer');
    for (const space of ['ram', 'vram', 'cram'] as const)
      dirty.machine.memory(space).forEach((_, at) => dirty.machine.patch(space, at, (at * 73 + 41) & 0xff));
    const picture = (playing: Playing) => playing.play(80).play(2, 'b1').play(150, 'right').lines();
    assert.deepEqual(picture(dirty), picture(await Playing.start('platformer')));
  });

  it('gets a warning if its sprites are in the wrong half of video RAM', () => {
    const { tree, edit } = newProject('platformer');
    edit('mode4.json', '"tileOffset": 256', '"tileOffset": 0');
    assert.match(succeed(tree, 'build').stderr, /warning: HERO_FIRST_TILE is 24, .*"tileOffset": 256/);
  });
});

describe('the starter', () => {
  it("plays a tune with the library's player, under every check", () => {
    const { tree, edit } = newProject('starter');
    const assets = [{ sound: 'tune.vgm', psg: 'tune.psg' }];
    const tune = readFileSync(join(__dirname, '../../examples/platformer/music/title.vgm'));
    tree.write({ 'mode4.json': JSON.stringify({ entry: 'main.asm', assets }), 'tune.vgm': tune });
    edit('main.asm', 'MainLoop:', '    ld a, :Tune\n    ld hl, Tune\n    call MusicPlay\n$&');
    edit('main.asm', '    jr MainLoop', '    call SoundUpdate\n$&\nTune: .incbin "tune.psg"');
    edit('main.asm', '.include "graphics.inc"', '$&\n.include "mode4/sound.asm"');
    assert.equal(succeed(tree, 'run . --frames 60 --check --wav tune.wav').stderr, '');
    assert.ok(new Set(readFileSync(tree.path('tune.wav')).subarray(-4000)).size > 20);
  });
});

describe('the place that New Project suggests', () => {
  it('is outside the open project, and any project around that', () => {
    const tree = new Tree({ 'games/one/mode4.json': '{}', 'games/one/src/a.asm': '', 'games/two/a.asm': '' });
    for (const open of ['games/one', 'games/one/src', 'games/two'])
      assert.equal(placeForNewProject(host, tree.path(open)), tree.path('games'));
  });

  it('is the home folder if that is open, or none is', () => {
    const { homeFolder } = host.environment;
    assert.deepEqual(
      [placeForNewProject(host, homeFolder), placeForNewProject(host, undefined)],
      [homeFolder, homeFolder],
    );
  });
});
