import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { Playing } from './playing';

const [TITLE, PLAY, GAME_OVER] = [0, 1, 2];
const colours = (playing: Playing) => new Set(playing.lines().flat()).size;
const started = async (region: 'ntsc' | 'pal' = 'ntsc') =>
  (await Playing.start('game', { region })).play(60).play(2, 'b1').play(2);

function loudness(playing: Playing) {
  playing.machine.takeSamples();
  const samples = playing.play(2).machine.takeSamples();
  return Math.max(...samples) - Math.min(...samples);
}

describe('the starter', () => {
  it('moves its sprite with the pad', async () => {
    const WHITE = 0xffffffff;
    const starter = (await Playing.start('starter')).play(20);
    const glint = () => {
      const lines = starter.lines();
      const y = lines.findIndex((line) => line.includes(WHITE));
      return { x: lines[y].indexOf(WHITE), y };
    };
    const { x, y } = glint();
    starter.play(10, 'right').play(4, 'up').play(3);
    assert.deepEqual(glint(), { x: x + 10, y: y - 4 });
    starter.play(10, 'left').play(4, 'down').play(3);
    assert.deepEqual(glint(), { x, y });
  });
});

describe('the game', () => {
  it('shows its sky within six frames, and its title with music within a second', async () => {
    const game = (await Playing.start('game')).play(6);
    assert.ok(colours(game) >= 6);
    game.play(54);
    assert.ok(colours(game) >= 15);
    assert.equal(game.byte('Scene'), TITLE);
    assert.ok(loudness(game) > 2000);
  });

  for (const region of ['ntsc', 'pal'] as const) {
    it(`scrolls each band at its own speed on ${region}`, async () => {
      const game = await started(region);
      const before = game.lines();
      const after = game.play(32).lines(); // The glitter has come full circle, and no enemy is in yet.
      const shift = (line: number) =>
        [0, 8, 16, 32, 64].find((pixels) =>
          isDeepStrictEqual(after[line].slice(80, 180), before[line].slice(80 + pixels, 180 + pixels)),
        );
      assert.deepEqual([10, 60, 110, 129, 157, 180].map(shift), [0, 8, 0, 16, 32, 0]);
      // The pines have moved by exactly the width of their picture.
      assert.equal((game.byte('RowScroll', 23) - game.play(8).byte('RowScroll', 23)) & 0xff, 16);
    });
  }

  it('plays its tune, and comes round to the start', async () => {
    const game = await Playing.start('game');
    const note = (steps: number) => {
      const { hz } = game.machine.sound.describe().psg[0];
      game.play(steps * 7);
      return Math.round(hz / 10) * 10;
    };
    game.playUntil(() => game.byte('Clock') === 1);
    const firstBar = () => [6, 2, 4, 4].map(note);
    game.play(3);
    assert.deepEqual(firstBar(), [660, 880, 780, 660]);
    game.play(15 * 16 * 7);
    assert.deepEqual(firstBar(), [660, 880, 780, 660]);
  });

  it('flies the plane with the pad, and keeps it on the screen', async () => {
    const game = await started();
    const x = game.byte('Player.x');
    assert.equal(game.play(10, 'right').byte('Player.x'), x + 20);
    game.play(120, 'left', 'up');
    assert.equal(game.byte('Player.x'), 10);
    assert.ok([18, 19].includes(game.byte('Player.y')));
  });

  it('scores for shots, ends after three hits, and starts again with the best score kept', async () => {
    const game = await started();
    game.playUntil(() => game.word('Score') >= 0x10, 'b1');
    game.playUntil(() => game.byte('Scene') === GAME_OVER);
    assert.equal(game.byte('Player.lives'), 0);
    const score = game.word('Score');
    game.play(70).play(2, 'b1');
    assert.deepEqual(
      [game.byte('Scene'), game.byte('Player.lives'), game.word('Score'), game.word('BestScore')],
      [PLAY, 3, 0, score],
    );
    game.playUntil(() => game.byte('Scene') === TITLE);
  });

  it('stands still and silent while paused', async () => {
    const game = (await started()).play(100).play(2, 'pause').play(30);
    const picture = game.lines();
    assert.deepEqual(game.play(30, 'right').lines(), picture);
    assert.ok(loudness(game) < 100);
    assert.notDeepEqual(game.play(2, 'pause').play(5).lines(), picture);
  });

  it('never misses a frame', async () => {
    const game = await started();
    for (let frame = 0; frame < 4000; frame++) {
      const clock = game.byte('Clock');
      game.play(1, frame % 8 < 6 ? 'b1' : 'b2', frame % 128 < 64 ? 'up' : 'down');
      assert.equal(game.byte('Clock'), (clock + 1) & 0xff, `frame ${frame}`);
    }
  });
});
