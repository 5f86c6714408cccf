// Follows docs/platformer.md. Its edits of text are read from the page; those in Tiled and a paint program are done here.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { decode, encode } from 'fast-png';
import { parse } from 'jsonc-parser';
import { before, describe, it } from 'mocha';
import { mode4, succeed } from '../cli/support';
import { Playing } from '../examples/playing';
import { Tree } from '../project/support';
import { readPage } from './support';

const PAGE = readPage('docs/platformer.md');
const SCENE_PLAY = 2;
const GROUND = 18 * 16;
/** Entries of the sprites' palette. */
const [ORANGE, PURPLE] = [4, 11];
const LIME = [170, 255, 0];
/** The meadow has seven enemies of its own. */
const FROG = 'Enemies.8';

const yOf = (game: Playing, actor: string) => game.byte(actor, 2) | (game.byte(actor, 3) << 8);

const pixelsOf = (game: Playing, [red, green, blue]: number[]) =>
  game
    .lines()
    .flat()
    .filter((pixel) => (pixel & 0xffffff) === (red | (green << 8) | (blue << 16))).length;

describe('the second tutorial', () => {
  let tree: Tree;
  before(() => {
    tree = new Tree();
    succeed(tree, /^mode4 (new .*)/m.exec(PAGE)![1].replace('my-game', '.'));
  });

  function edit(file: string, from: string, to: string) {
    const text = readFileSync(tree.path(file), 'utf8');
    assert.ok(text.includes(from), `${file} lacks:\n${from}`);
    tree.write({ [file]: text.replaceAll(from, () => to) });
  }

  function applyDiffs(step: number, { undo = false } = {}) {
    const section = PAGE.split(/^## /m)[step];
    const diffs = [...section.matchAll(/^```diff \w+=(\S+)\n(.*?)^```/gms)];
    assert.ok(diffs.length > 0);
    for (const [, file, diff] of diffs) {
      const without = (sign: string) => diff.replace(new RegExp(`^[${sign}].*\n`, 'gm'), '').replace(/^./gm, '');
      edit(file, without(undo ? '-' : '+'), without(undo ? '+' : '-'));
    }
  }

  /** The game as it is now, a little after the meadow has faded in. */
  async function start() {
    const game = (await Playing.start(tree.root)).play(70).play(2, 'b1');
    game.playUntil(() => game.byte('Scene') === SCENE_PLAY);
    return game.play(4);
  }

  it('jumps higher with a higher speed', async () => {
    applyDiffs(1);
    assert.ok(GROUND - yOf((await start()).play(26, 'b1'), 'Hero') > 64);
    applyDiffs(1, { undo: true });
  });

  it('moves a ledge, which the fox then stands on', async () => {
    const map = readFileSync(tree.path('levels/meadow.tmx'), 'utf8');
    const csv = /name="Ground".*?csv">\n(.*?)\n<\/data>/s.exec(map)![1];
    const rows = csv.split('\n').map((row) => row.split(','));
    for (const column of [14, 15, 16])
      [rows[12][column], rows[13][column], rows[14][column]] = ['0', rows[12][column], rows[13][column]];
    edit('levels/meadow.tmx', csv, rows.map((row) => row.join()).join('\n'));
    const game = await start();
    game.setWord('Hero', 15 * 16);
    game.setWord('Hero', 11 * 16, 2);
    assert.equal(yOf(game.play(40), 'Hero'), 14 * 16);
  });

  it('takes a hero that a paint program has saved as RGBA, and names a colour that sprites lack', async () => {
    const { width, height, data, palette } = decode(readFileSync(tree.path('art/hero.png')));
    const paint = (fur: number[]) => {
      const colours = palette!.map((colour, index) => [...(index === ORANGE ? fur : colour.slice(0, 3)), index && 255]);
      const pixels = Uint8Array.from([...data].flatMap((index) => colours[index]));
      writeFileSync(tree.path('art/hero.png'), encode({ width, height, data: pixels, channels: 4 }));
    };
    const fur = async () => pixelsOf(await start(), palette![PURPLE]);
    assert.equal(await fur(), 0);
    paint([85, 170, 255]);
    await assert.rejects(start, /error: .*hero\.png.*(\d+, \d+|x \d+)/);
    paint(palette![PURPLE].slice(0, 3));
    assert.ok((await fur()) > 40);
  });

  it('plays another tune', async () => {
    const chip = async () => (await start()).machine.sound['psg'].state.periods;
    const old = await chip();
    copyFileSync(tree.path('music/peak.vgm'), tree.path('music/meadow.vgm'));
    assert.notDeepEqual(await chip(), old);
  });

  it('adds a frog that sits, and then vanishes', async () => {
    applyDiffs(5);
    const frog = '<object id="9" gid="84" x="208" y="288" width="16" height="16"/>';
    edit('levels/meadow.tmx', ' </objectgroup>', `  ${frog}\n </objectgroup>`);
    const game = await start();
    assert.ok(pixelsOf(game, LIME) > 20);
    game.playUntil(() => yOf(game, FROG) < GROUND);
    assert.equal(pixelsOf(game.play(4), LIME), 0);
  });

  it('fixes the frog, which then lands again', async () => {
    applyDiffs(6);
    const game = await start();
    game.playUntil(() => yOf(game, FROG) < GROUND);
    assert.ok(pixelsOf(game.play(4), LIME) > 20);
    assert.equal(yOf(game.play(40), FROG), GROUND);
  });

  it('writes a test that fails only with the bug, and keeps the other tests passing', () => {
    applyDiffs(7);
    assert.match(succeed(tree, 'test --region ntsc').stdout, /PASS .*test_a_frog/);
    applyDiffs(6, { undo: true });
    assert.match(mode4(tree, 'test tests/game.test.asm --filter frog').stderr, /assertion 'de > word/);
    applyDiffs(6);
  });

  it('makes the ROMs that the page names', () => {
    const { targets } = parse(readFileSync(tree.path('mode4.json'), 'utf8'));
    for (const name of ['release', 'gg']) assert.ok(PAGE.includes(`\`${targets[name].output}\``));
    assert.equal(succeed(tree, 'build --target gg').stderr, '');
    assert.ok(existsSync(tree.path(targets.gg.output)));
  });
});
