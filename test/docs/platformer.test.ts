// Follows docs/platformer.md. Its edits of text are read from the page; those in Tiled and a paint program are done here.
import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { decode, encode } from 'fast-png';
import { before, describe, it } from 'mocha';
import { mode4, succeed } from '../cli/support';
import { Tree } from '../project/support';
import { readPage } from './support';

const PAGE = readPage('docs/platformer.md');
const [SKY, ORANGE, PURPLE, LIME] = ['85,170,255', '255,85,0', '170,85,255', '170,255,0'];
const START = 'until at WaitForButton\npress b1\nuntil @Scene == SCENE_PLAY\nwait 4\n';
/** The meadow has seven enemies of its own. */
const FROG = '@Enemies.8';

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

  /** Plays on from the start of the meadow, under all checks. */
  function play(script: string, flags = '') {
    tree.write({ 'step.play': `${START}${script}\n` });
    const { stdout, stderr } = succeed(tree, `run . --script step.play --check --screenshot shot.png ${flags}`);
    assert.equal(stderr, '');
    const { data } = decode(readFileSync(tree.path('shot.png')));
    const count = (colour: string) =>
      Array.from({ length: 256 * 192 }, (_, at) => at).filter(
        (at) => data.subarray(at * 3, at * 3 + 3).join() === colour,
      ).length;
    return { printed: [...stdout.matchAll(/= (\d+)$/gm)].map((match) => Number(match[1])), count };
  }

  it('jumps higher with a higher speed', () => {
    applyDiffs(1);
    const [top] = play('hold b1\nwait 26\nprint word@@Hero.sprite.y').printed;
    assert.ok(288 - top > 64, `${top}`);
    applyDiffs(1, { undo: true });
  });

  it('moves a ledge, which the fox then stands on', () => {
    const map = readFileSync(tree.path('levels/meadow.tmx'), 'utf8');
    const csv = /name="Ground".*?csv">\n(.*?)\n<\/data>/s.exec(map)![1];
    const rows = csv.split('\n').map((row) => row.split(','));
    for (const column of [14, 15, 16])
      [rows[12][column], rows[13][column], rows[14][column]] = ['0', rows[12][column], rows[13][column]];
    edit('levels/meadow.tmx', csv, rows.map((row) => row.join()).join('\n'));
    const { printed } = play('set Hero.sprite.x = 248\nset Hero.sprite.y = 180\nwait 40\nprint word@@Hero.sprite.y');
    assert.deepEqual(printed, [14 * 16]);
  });

  it('takes a hero that a paint program has saved as RGBA, and names a colour that sprites lack', () => {
    const { width, height, data, palette } = decode(readFileSync(tree.path('art/hero.png')));
    const paint = (fur: string) => {
      const colours = palette!.map((colour, index) => {
        const rgb = colour.slice(0, 3).join();
        return [...(rgb === ORANGE ? fur : rgb).split(',').map(Number), index === 0 ? 0 : 255];
      });
      const pixels = Uint8Array.from([...data].flatMap((index) => colours[index]));
      writeFileSync(tree.path('art/hero.png'), encode({ width, height, data: pixels, channels: 4 }));
    };
    paint(SKY);
    assert.match(mode4(tree, 'run . --frames 1').stderr, /error: .*hero\.png.*\d+, \d+|error: .*hero\.png.*x \d+/);
    paint(PURPLE);
    const { count } = play('');
    assert.equal(count(ORANGE), 0);
    assert.ok(count(PURPLE) > 40);
  });

  it('plays another tune', () => {
    const sound = () => (play('wait 30', '--wav tune.wav'), readFileSync(tree.path('tune.wav')).subarray(-40_000));
    const old = sound();
    copyFileSync(tree.path('music/peak.vgm'), tree.path('music/meadow.vgm'));
    assert.ok(!sound().equals(old));
  });

  it('adds a frog that sits, and then vanishes because HL has changed', () => {
    applyDiffs(5);
    const frog = '<object id="9" gid="84" x="208" y="288" width="16" height="16"/>';
    edit('levels/meadow.tmx', ' </objectgroup>', `  ${frog}\n </objectgroup>`);
    assert.ok(play('').count(LIME) > 20);
    const { count, printed } = play(`until word@${FROG}.sprite.y < 288\nwait 4\nprint word@${FROG}.y_speed`);
    assert.equal(count(LIME), 0);
    assert.ok(printed[0] < 0xf000);
  });

  it('fixes the frog, which then lands again', () => {
    applyDiffs(6);
    const { printed } = play(
      `until word@${FROG}.sprite.y < 288\nuntil ${FROG}.floor within 45\nprint word@${FROG}.sprite.y`,
    );
    assert.deepEqual(printed, [288]);
  });

  it('writes a test that fails only with the bug, and keeps the other tests passing', () => {
    applyDiffs(7);
    assert.match(succeed(tree, 'test --region ntsc').stdout, /PASS .*test_a_frog/);
    applyDiffs(6, { undo: true });
    assert.match(mode4(tree, 'test tests/game.test.asm --filter frog').stderr, /assertion 'de > word/);
    applyDiffs(6);
  });

  it('makes both ROMs', () => {
    assert.match(succeed(tree, 'build --target release').stdout, /fox-hollow\.sms/);
    assert.match(succeed(tree, 'build --target gg').stdout, /fox-hollow\.gg/);
  });
});
