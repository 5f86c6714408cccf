import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Frame } from 'playwright-core';
import { convertVgm } from '../../src/assets/sound/convert';
import { trackerTune, vgmFile } from '../assets/sound/support';
import { useEditor } from './support/shared-editor';

const NAME = '[new] &amp; tune.vgz';
const tags = ['<b>Dawn</b>', '', '', '', '', '', 'Mode 4'];
const tune = (intro: number) => vgmFile({ intro: [0x4f, 0xf0, ...trackerTune(intro, 2)], loop: trackerTune(12), tags });

describe("a tune's tab", () => {
  const files = { [NAME]: gzipSync(tune(4)), 'theme.psg': convertVgm(tune(2)).stream };
  const editor = useEditor({ copy: 'examples/starter', files });
  let view: Frame;
  const counts = (name: string, text: string) => view.locator(`[data-count="${name}"]`, { hasText: text }).waitFor();
  const button = (name: string) => view.getByRole('button', { name, exact: true });
  const timeIs = (text: RegExp) => view.locator('.time', { hasText: text }).waitFor();

  async function open(name: string) {
    await editor().page.getByRole('treeitem', { name, exact: true }).click();
    view = await editor().webview('[data-view=music] .lanes');
  }

  it('plays on a click, goes round its loop, and follows the file', async () => {
    await open(NAME);
    await button('Pause').waitFor();
    await timeIs(/^0:0[1-9]/);
    assert.equal(await view.locator('.credit').innerText(), '<b>Dawn</b>, by Mode 4');
    await counts('Loop point', '0:04.00');
    await view.locator('.finding.warning', { hasText: 'stereo was dropped' }).waitFor();
    await editor().screenshot('music-dark');

    await view.getByLabel('Position').fill('900');
    await timeIs(/^0:15/);
    await timeIs(/^0:0[4-9]/);
    await editor().page.keyboard.press('Space');
    await button('Play').waitFor();

    editor().writeFile(NAME, tune(1).subarray(0, 500));
    await view.locator('.finding.error', { hasText: 'cut short' }).waitFor();
    editor().writeFile(NAME, tune(1));
    await counts('Loop point', '0:01.00');
  });

  it('keeps its channels through a window reload, in silence, and adds them to mode4.json', async () => {
    await open(NAME);
    for (const name of ['Tone 0', 'Tone 1']) await view.getByLabel(name).uncheck();
    await counts('Channels', 'mask 3');
    await editor().reloadWindow();
    view = await editor().webview('[data-view=music] .lanes');
    await counts('Channels', 'mask 3');
    await button('Play').waitFor();

    await button('Add to mode4.json').click();
    await view.getByText('This sound is in mode4.json').waitFor();
    const { assets } = JSON.parse(readFileSync(join(editor().folder, 'mode4.json'), 'utf8'));
    const stem = '[new] &amp; tune';
    assert.deepEqual(assets, [{ sound: NAME, psg: `${stem}.psg`, definitions: `${stem}.inc`, channels: [2, 3] }]);
    await editor().screenshot('music-narrow', { theme: 'light' });
  });

  it('plays a stream', async () => {
    await open('theme.psg');
    await timeIs(/^0:0[1-9]/);
    await counts('Loop point', '0:02.00');
    assert.match(await view.locator('pre').innerText(), /\.incbin "theme.psg"/);
  });
});
