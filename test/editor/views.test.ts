import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'playwright-core';
import { countStops, notification, runTo, settled, stopsAt } from './debug-support';
import { PROBE, Screen } from './screen-support';
import { until } from './support/editor';
import { editor, useEditor } from './support/shared-editor';

/** `di` and `halt`, and then a mark. */
const OTHER_ROM = Buffer.concat([Buffer.from('F376ABCD', 'hex')], 0x8000);
const TWO_GAMES = { ...PROBE, files: { ...PROBE.files, 'roms/other.sms': OTHER_ROM } };

async function showMemory() {
  await editor().run('mode4.showMemory');
  return editor().webview('.hex-grid');
}

async function enter(view: Frame, field: string, text: string) {
  await view.locator(field).fill(text);
  await view.locator(field).press('Enter');
}

/** Goes to an address, whose details must then match, and types a byte there. */
async function typeByte(memory: Frame, address: string, details: RegExp, byte: string) {
  await enter(memory, '.go-to', address);
  await memory.locator('.details', { hasText: details }).waitFor();
  await memory.locator('.hex-grid:focus').waitFor();
  await editor().page.keyboard.type(byte);
}

const names = (view: Frame, game: string) => view.getByRole('button', { name: `Game: ${game}`, exact: true }).waitFor();

describe('the views at a stop', () => {
  useEditor(PROBE);

  it('paint edits, add them up at a line, and return to them in the present', async () => {
    const e = editor();
    await runTo(e, 'main.asm', 'call MidFrame');
    for (let frame = 0; frame < 2; frame++) {
      const stops = await countStops(e);
      await e.run('workbench.action.debug.continue');
      await settled(e, stops);
    }
    const screen = await Screen.find(e);
    const memory = await showMemory();
    await enter(memory, '.go-to', 'vram:3800');
    await memory.locator('.details', { hasText: /\$3800/ }).waitFor();
    await typeByte(memory, 'cram:0', /^\$0+\b/, '03');
    await screen.shows([255, 0, 0]);
    await typeByte(memory, 'cpu:c010', /\$C010/, '5A');
    await enter(memory, '.find input', '3E C0');
    await memory.locator('.find', { hasText: /1 of 2\s*3E C0/ }).waitFor();
    await e.run('workbench.action.closePanel');

    let stops = await countStops(e);
    await screen.frame.getByRole('slider').press('Home');
    await settled(e, stops);
    await screen.frame.getByText('Past', { exact: true }).waitFor();
    stops = await countStops(e);
    await screen.button('Go to the Present').click();
    await settled(e, stops);
    await stopsAt(e, 'main.asm', 'call MidFrame');
    await screen.frame.getByText('Present', { exact: true }).waitFor();
    await screen.shows([255, 0, 0]);

    const field = (name: string) => `.number-field:has-text("${name}") input`;
    await enter(screen.frame, field('At line'), '50');
    await screen.frame
      .locator('.palettes .cell-grid')
      .first()
      .click({ position: { x: 3, y: 3 } });
    await enter(screen.frame, field('Green'), '1');
    await enter(screen.frame, field('Blue'), '2');
    await screen.shows([255, 85, 170]);
    await until('the sum', async () => (await screen.frame.locator(field('Value')).inputValue()) === '$27');
    await screen
      .button(/^Break on Write/)
      .first()
      .waitFor();
    await e.screenshot('views-at-line');
  });
});

describe("a ROM's tab", () => {
  useEditor(TWO_GAMES, { newWindow: true });
  const clickInExplorer = (name: string) =>
    editor().page.locator('.explorer-folders-view').getByText(name, { exact: true }).click();

  it('outlasts other files, offers only what works, and labels the keys as the keyboard does', async () => {
    const e = editor();
    await e.run('mode4.build');
    await until('the ROM', () => existsSync(join(e.folder, 'main.sms')));
    await e.run('workbench.action.closeAllEditors');
    await e.run('workbench.files.action.refreshFilesExplorer');
    await clickInExplorer('main.sms');
    const screen = await Screen.find(e);
    await screen.grows('frame', 3);
    await screen.button('Pause').click();
    const romTab = e.page.locator('.tab[data-resource-name="main.sms"]');
    await romTab.locator('.tab-label:not(.italic)').waitFor();

    const place = await screen.frame.locator('.state[role=status]').innerText();
    await screen.click();
    await screen
      .button(/^Go Back to the Write/)
      .first()
      .waitFor();
    assert.equal(await screen.button(/^Break on Write/).count(), 0);

    await clickInExplorer('middle.inc');
    await e.page.locator('.tab.active[data-resource-name="middle.inc"]').waitFor();
    await romTab.click();
    await screen.frame.locator('.origins .link', { hasText: 'main.asm' }).first().click();
    await e.page.locator('.tab.active[data-resource-name="main.asm"]').waitFor();
    await screen.picture.waitFor();
    assert.equal(await screen.frame.locator('.state').innerText(), place);

    const memory = await showMemory();
    await names(memory, 'main.sms');
    await enter(memory, '.go-to', 'c800');
    await memory.locator('.details', { hasText: /\$C800/ }).waitFor();
    await memory.getByRole('button', { name: /^Go to Last Write/ }).click();
    await notification(e, /main\.sms: The program has not written/);

    const hints = (button: string, label: string) =>
      screen.frame.locator(`kbd[title="${button}"]`, { hasText: label }).waitFor();
    const press = (code: string, key: string) =>
      screen.frame.evaluate(`for (const type of ['keydown', 'keyup'])
        document.body.dispatchEvent(new KeyboardEvent(type, { code: '${code}', key: '${key}', bubbles: true }))`);
    await hints('b1', 'Z');
    await press('KeyY', 'z');
    await hints('b1', 'Y');
    await press('KeyW', 'z');
    await hints('b1', 'W');
    await hints('p2.left', 'Q');
    await press('KeyZ', 'z');
    await hints('b1', 'Z');
  });

  it('is the game of Memory, Profile and the commands while it is the last that was used', async () => {
    const e = editor();
    await runTo(e, 'main.asm', 'call MidFrame');
    const debugged = await Screen.find(e);
    const memory = await showMemory();
    const holds = (bytes: RegExp) => memory.locator('.bytes', { hasText: bytes }).first().waitFor();
    await names(memory, 'project');
    await e.openFile('roms/other.sms');
    await names(memory, 'other.sms');
    await enter(memory, '.go-to', 'rom:0');
    await holds(/F3\s*76\s*AB\s*CD/);
    await e.run('mode4.togglePause');
    await e.run('mode4.screenshot');
    await notification(e, /roms.captures.other-1\.png/);
    await e.run('notifications.clearAll');

    await debugged.click();
    await names(memory, 'project');
    await holds(/F3\s*31\s*F0\s*DF/);
    await memory.getByRole('button', { name: /^Game:/ }).click();
    await e.pick('other.sms');
    await names(memory, 'other.sms');

    await e.run('mode4.showProfile');
    const profile = await e.webview('.profile');
    await names(profile, 'other.sms');
    await debugged.click();
    await names(profile, 'project');
    await e.stopDebugging();
    await names(profile, 'other.sms');
    await e.screenshot('views-profile');
  });
});
