import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, it } from 'mocha';
import type { Page } from 'playwright-core';
import { succeed } from '../cli/support';
import { ROOT } from '../editor/support/root';
import { Tree } from '../project/support';
import { counterGame, rgbaOf } from '../share/support';
import {
  countOf,
  DESKTOP,
  frameOf,
  MANUAL_DISPLAY,
  PHONE,
  pixelsOf,
  runFrames,
  screenshot,
  SITE,
  useBrowser,
} from '../share/web-support';

const MARKUP = '</script><!-- <b>"Ö" & $& \u2028</title>';

describe('an exported page', function () {
  this.timeout(120_000);
  const tree = new Tree({
    'one/main.asm': counterGame(),
    'two/main.asm': counterGame('2.0'),
    'other/main.asm': counterGame(),
    'other/mode4.json': JSON.stringify({ title: MARKUP, author: MARKUP, instructions: MARKUP }),
    'play.input': '60 b1\n64\n120 right b1\n',
    'framed.html':
      '<link rel="icon" href="data:,"><iframe sandbox="allow-scripts" src="one.html" width="512" height="384"></iframe>',
  });
  const open = useBrowser(tree);
  before(() => {
    cpSync(join(ROOT, 'examples/game'), tree.path('game'), { recursive: true });
    for (const name of ['game', 'one', 'two', 'other']) succeed(tree, `export ${name} --web ${name}.html`);
  });

  async function press(page: Page, key: string) {
    await page.keyboard.press(key);
    await runFrames(page, 4);
  }

  async function assertSharp(page: Page, scale: number) {
    const ratio = await page.evaluate<number>('devicePixelRatio');
    const { x, y, width, height } = (await page.locator('#screen').boundingBox())!;
    assert.deepEqual(
      [width, height].map((length) => Math.round(length * ratio)),
      [256 * scale, 192 * scale],
    );
    for (const place of [x * ratio, y * ratio]) assert.ok(place >= 0 && Math.abs(place - Math.round(place)) < 0.1);
  }

  it('plays by keyboard to the same frame as mode4 run, with sharp pixels', async () => {
    succeed(tree, 'run game --frames 300 --input play.input --screenshot expected.png');
    const page = await open('game.html', DESKTOP, MANUAL_DISPLAY);
    await runFrames(page, 60);
    await screenshot(page, 'desktop');
    await page.keyboard.down('z');
    await runFrames(page, 4);
    await page.keyboard.up('z');
    await runFrames(page, 56);
    for (const key of ['ArrowRight', 'z']) await page.keyboard.down(key);
    await runFrames(page, 180);
    assert.ok((await pixelsOf(page)).equals(rgbaOf(readFileSync(tree.path('expected.png')))));
    await assertSharp(page, 3);
    await page.locator('#open-menu').dispatchEvent('click');
    await screenshot(page, 'menu');
  });

  it('is every model', async () => {
    for (const [rom, flags] of [
      ['gg-palette.gg', ''],
      ['sg1000-picture.sg', ''],
      ['lines-240.sms', '--region pal'],
      ['mask-names.sms', '--model sms1'],
      ['md-mode4.sms', '--model md'],
    ]) {
      cpSync(join(ROOT, 'test/core/probes', rom), tree.path(rom));
      succeed(tree, `export ${rom} ${flags} --web model.html`);
      succeed(tree, `run ${rom} ${flags} --frames 30 --screenshot expected.png`);
      const page = await open('model.html', DESKTOP, MANUAL_DISPLAY);
      await runFrames(page, 30);
      assert.ok((await pixelsOf(page)).equals(rgbaOf(readFileSync(tree.path('expected.png')))), rom);
    }
  });

  it('sounds after the first key, as a file and on a host without HTTPS, and fills the screen', async () => {
    for (const name of ['one.html', `${SITE}/one.html`]) {
      const page = await open(name);
      await page.getByText('Press a key for sound').waitFor();
      await page.keyboard.press('x');
      await page.waitForFunction(`document.getElementById('screen').dataset.soundPlayed > 0`);
      await page.getByRole('button', { name: 'Full screen' }).click();
      await page.waitForFunction(
        `document.fullscreenElement && document.getElementById('screen').offsetWidth === 1024`,
      );
    }
  });

  it('keeps a save for the next version and from other games, and downloads and loads it', async () => {
    const page = await open(`${SITE}/one.html`, DESKTOP, MANUAL_DISPLAY);
    const countIn = async (name: string) => {
      await page.goto(`${SITE}/${name}.html`);
      await runFrames(page, 5);
      return countOf(page);
    };
    await runFrames(page, 5);
    await press(page, 'z');
    await press(page, 'z');
    assert.deepEqual([await countIn('other'), await countIn('two')], [0, 2]);

    await page.locator('#open-menu').dispatchEvent('click');
    const downloading = page.waitForEvent('download');
    await page.locator('#download-save').dispatchEvent('click');
    await (await downloading).saveAs(tree.path('got.sav'));
    const save = readFileSync(tree.path('got.sav'));
    assert.deepEqual([save.length, save[0]], [0x8000, 2]);

    await page.locator('#save-file').setInputFiles({ name: 'a.sav', mimeType: '', buffer: save.fill(7, 0, 1) });
    await page.getByText('Loaded a.sav.').waitFor();
    await runFrames(page, 5);
    assert.equal(await countOf(page), 7);
    await page.locator('#undo').dispatchEvent('click');
    assert.equal(await countIn('one'), 2);
  });

  it('opens a save of version 1, and sets a damaged one aside', async () => {
    const stored = (text: string) => `localStorage['mode4:save:1:sms:ada/counter'] = '${text}';${MANUAL_DISPLAY}`;
    const page = await open(`${SITE}/one.html`, DESKTOP, stored('BQ=='));
    await runFrames(page, 5);
    assert.equal(await countOf(page), 5);
    const damaged = await open(`${SITE}/one.html`, DESKTOP, stored('?'));
    assert.match(await damaged.locator('#notice').innerText(), /damaged/);
  });

  it('plays in a frame that has no storage, and says so', async () => {
    const page = await open(`${SITE}/framed.html`, DESKTOP, MANUAL_DISPLAY);
    const [, frame] = page.frames();
    assert.match(await frame.locator('#notice').innerText(), /does not let the page store saves/);
    await runFrames(frame, 5);
    await page.mouse.click(250, 250);
    await page.keyboard.press('z');
    await runFrames(frame, 4);
    assert.equal(await countOf(frame), 1);
    await screenshot(page, 'framed');
  });

  it('pauses when hidden, takes a gamepad, and shows markup as text', async () => {
    const page = await open('other.html', DESKTOP, MANUAL_DISPLAY);
    const setHidden = (hidden: boolean) =>
      page.evaluate(`Object.defineProperty(document, 'hidden', { value: ${hidden}, configurable: true });
        document.dispatchEvent(new Event('visibilitychange'))`);
    await runFrames(page, 5);
    await setHidden(true);
    await runFrames(page, 5);
    assert.equal(await frameOf(page), 5);
    await setHidden(false);
    await page.evaluate(`void (navigator.getGamepads = () => [null, { axes: [], buttons: [{ pressed: true }] }])`);
    await runFrames(page, 5);
    assert.deepEqual([await frameOf(page), await countOf(page)], [10, 1]);
    const texts = await page.locator('#bar .title, #bar .author, #info .instructions').allTextContents();
    assert.deepEqual([await page.title(), ...texts], [MARKUP, MARKUP, `by ${MARKUP}`, MARKUP]);
  });

  it('plays by touch on a phone either way up, with no control over the picture', async () => {
    tree.write({ 'touch.input': '60 b1\n64\n120 right up b1 b2\n' });
    succeed(tree, 'run game --frames 200 --input touch.input --screenshot expected.png');
    for (const [name, width, height, scale] of [
      ['upright', 390, 720, 4],
      ['sideways', 844, 340, 5],
      ['small', 320, 480, 3],
      ['small-sideways', 568, 280, 3],
    ] as const) {
      const page = await open('game.html', { ...PHONE, viewport: { width, height } }, MANUAL_DISPLAY);
      const session = await page.context().newCDPSession(page);
      const boxOf = async (selector: string) => (await page.locator(selector).boundingBox())!;
      const at = async (selector: string, across = 0.5, down = 0.5) => {
        const box = await boxOf(selector);
        return { x: box.x + across * box.width, y: box.y + down * box.height };
      };
      const touch = (...points: { x: number; y: number }[]) =>
        session.send('Input.dispatchTouchEvent', {
          type: points.length > 0 ? 'touchStart' : 'touchEnd',
          touchPoints: points.map((point, id) => ({ ...point, id })),
        });
      await runFrames(page, 60);
      await touch(await at('[data-button=b1]'));
      await runFrames(page, 4);
      await touch();
      await runFrames(page, 56);
      await touch(await at('#direction-pad', 0.85, 0.15), await at('#fire-buttons'));
      await runFrames(page, 80);
      await screenshot(page, name);
      assert.equal(await page.locator('.held').count(), 4);
      assert.ok((await pixelsOf(page)).equals(rgbaOf(readFileSync(tree.path('expected.png')))), name);
      await assertSharp(page, scale);

      const boxes = await Promise.all(
        ['#screen', '#direction-pad', '#fire-buttons', '#start-button', '#bar'].map(boxOf),
      );
      for (const [index, one] of boxes.entries()) {
        assert.ok(one.x >= 0 && one.y >= 0 && one.x + one.width <= width + 1 && one.y + one.height <= height + 1, name);
        for (const other of boxes.slice(index + 1)) {
          const across = Math.min(one.x + one.width, other.x + other.width) - Math.max(one.x, other.x);
          const down = Math.min(one.y + one.height, other.y + other.height) - Math.max(one.y, other.y);
          assert.ok(Math.min(across, down) < 1, name);
        }
      }
    }
  });
});
