import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { indexed, pngOf } from '../assets/support';
import { countStops, notification, settled, startDebugging } from './debug-support';
import { PROBE, Screen } from './screen-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

const ASSET = { image: 'a.png', tiles: 'a.bin' };
const settingsWith = (asset: object) => JSON.stringify({ assets: [asset] }, null, 2);

describe("the user's files in the editor", () => {
  const editor = useEditor({
    ...PROBE,
    files: {
      ...PROBE.files,
      'main.sms': 'an original',
      'a.png': pngOf(indexed(16, 8, (x) => x)),
      'mode4.json': settingsWith(ASSET),
    },
  });
  const path = (name: string) => join(editor().folder, name);

  it('Build ROM keeps an original, and the slots are listed and keep the state that they held', async () => {
    await editor().run('mode4.build');
    await notification(editor(), 'kept a copy as main.sms.bak');
    assert.equal(readFileSync(path('main.sms.bak'), 'utf8'), 'an original');

    await startDebugging(editor(), { stopOnEntry: true });
    await settled(editor());
    const screen = await Screen.find(editor());
    const row = (label: string) => editor().page.locator('.quick-input-list .monaco-list-row', { hasText: label });
    await editor().run('mode4.saveState', 2);
    await until('the state', () => existsSync(path('captures/main.2.state')));
    const stops = await countStops(editor());
    await editor().run('mode4.stepFrame');
    await settled(editor(), stops);
    await until('the next frame', async () => (await screen.count('frame')) === 1);

    await screen.button('Save State').click();
    assert.match(await row('Slot 2').innerText(), /\d:\d\d.*, frame 0/);
    assert.match(await row('Slot 3').innerText(), /Empty/);
    await editor().pick('Slot 2');
    await until('the replaced state', () => existsSync(path('captures/main.2.state.bak')));

    await screen.button('Load State').click();
    assert.match(await row('Previous in slot 2').innerText(), /frame 0/);
    await editor().screenshot('state-slots');
    await editor().pick('Previous in slot 2');
    await until('the earlier frame', async () => (await screen.count('frame')) === 0);
  });

  it('the Convert page follows mode4.json, and its Update keeps what was added there', async () => {
    const { page } = editor();
    await editor().filesAreWatched();
    await page.getByRole('treeitem', { name: 'a.png', exact: true }).click({ button: 'right' });
    await editor().chooseFromMenu('Convert to Tiles');
    const view = await editor().webview('[data-view=art] canvas');
    await view.getByLabel('Remove duplicates').uncheck();

    const edited = { ...ASSET, palette: 'a.pal', priority: true };
    editor().writeFile('mode4.json', settingsWith(edited));
    await until('the new palette', async () => (await view.locator('#palette').inputValue()) === 'a.pal');
    await view.getByRole('button', { name: 'Update mode4.json' }).click();
    await until('the update', () => readFileSync(path('mode4.json'), 'utf8').includes('dedupe'));
    assert.deepEqual(JSON.parse(readFileSync(path('mode4.json'), 'utf8')).assets, [{ ...edited, dedupe: false }]);
  });
});
