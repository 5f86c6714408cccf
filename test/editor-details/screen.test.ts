import { decode } from 'fast-png';
import { beforeEach, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { BUTTONS } from '../../src/core/buttons';
import { settled } from '../editor/debug-support';
import { endSession, PROBE, Screen, WHITE, WITH_LEFT } from '../editor/screen-support';
import { until } from '../editor/support/editor';
import { useEditor } from '../editor/support/shared-editor';

describe('the screen in a small window', () => {
  const editor = useEditor(PROBE);

  it('opens beside the code at twice the size, and is played at once', async () => {
    const { page } = editor();
    await editor().resize(1280, 720);
    const screen = await Screen.launch(editor());
    await until('twice the size', async () => (await screen.picture.boundingBox())?.width === 512);
    const box = (await screen.picture.boundingBox())!;
    const code = (await page.locator('.editor-instance .monaco-editor').boundingBox())!;
    assert.ok(code.x + code.width <= box.x && code.width >= 300 && box.y + box.height < 700);

    await screen.shows(WHITE);
    await page.keyboard.down('ArrowLeft');
    await screen.shows(WITH_LEFT);
    await page.keyboard.up('ArrowLeft');
    await screen.shows(WHITE);
  });
});

describe('the screen', () => {
  const editor = useEditor(PROBE);
  let screen: Screen;

  beforeEach('play', async () => {
    screen = await Screen.launch(editor());
    await screen.shows(WHITE);
  });

  it('plays sound until it is muted', async () => {
    await screen.click(); // A browser plays no sound before a click.
    await screen.grows('sound-played', 20000);
    await screen.button('Mute').click();
    await screen.frame.locator('[data-sound=off]').waitFor();
    await screen.button('Unmute').click();
    await screen.grows('sound-played', 20000);
  });

  it('follows a gamepad', async () => {
    const plugIn = (pads: object[]) =>
      screen.frame.evaluate(`navigator.getGamepads = () => ${JSON.stringify(pads)};
        dispatchEvent(new Event('gamepadconnected'))`);
    await plugIn([{ axes: [-1, 0], buttons: [] }]);
    await screen.shows(WITH_LEFT);
    await plugIn([]);
    await screen.shows(WHITE);
  });

  it('rewinds while a key is held, and replays from there', async () => {
    const { keyboard } = editor().page;
    await screen.click();
    await screen.grows('frame', 120);
    const present = await screen.count('frame');
    const replayed = await screen.lookOutFor('Replaying');
    await keyboard.down('KeyR');
    await until('the past', async () => (await screen.count('frame')) < present - 100);
    await keyboard.up('KeyR');
    await replayed();
    await screen.frame.getByText('Present', { exact: true }).waitFor();
  });

  it('scrubs the timeline by mouse and by keyboard, and returns to the present', async () => {
    const { mouse } = editor().page;
    const slider = screen.frame.getByRole('slider');
    const frameIs = (frame: number) => until(`frame ${frame}`, async () => (await screen.count('frame')) === frame);
    await screen.grows('frame', 100);
    const box = (await slider.boundingBox())!;
    await mouse.move(box.x + box.width * 0.9, box.y + box.height / 2);
    await mouse.down();
    await screen.stopped();
    await mouse.move(box.x + box.width / 2, box.y + box.height / 2, { steps: 8 });
    await mouse.up();
    const last = Number(/of (\d+)/.exec((await slider.getAttribute('aria-valuetext'))!)![1]);
    await until('the middle', async () => Math.abs((await screen.count('frame')) / last - 0.5) < 0.03);

    await settled(editor());
    await slider.press('Home');
    await frameIs(0);
    await settled(editor());
    await slider.press('ArrowRight');
    await frameIs(1);
    await screen.button('Go to the Present').click();
    await frameIs(last);
    await settled(editor());
    await screen.button('Continue').click();
    await screen.grows('frame');
  });

  it('pauses, runs one frame, and saves and loads a state', async () => {
    await screen.button('Pause').click();
    await screen.frame.getByText(/^Frame \d+/).waitFor();
    const saved = (await screen.count('frame')) + 1;
    await screen.button('Run One Frame').click();
    await screen.frame.getByText(`Frame ${saved}, line 192`).waitFor();
    await settled(editor());
    await screen.button('Save State').click();
    await editor().pick('Slot 2');
    await until('the file', () => existsSync(join(editor().folder, 'captures/main.2.state')));
    await editor().command('Mode 4: Run One Frame');
    await until('the next frame', async () => (await screen.count('frame')) === saved + 1);
    await settled(editor());
    await screen.button('Load State').click();
    await editor().pick('Slot 2');
    await until('the saved frame', async () => (await screen.count('frame')) === saved);
    await settled(editor());
    await screen.button('Continue').click();
    await screen.grows('frame');
  });

  it('says so when a slot is empty, and plays on', async () => {
    await editor().command('Mode 4: Load State...');
    await editor().pick('Slot 7');
    await editor().page.locator('.notification-list-item', { hasText: 'Slot 7 is empty' }).waitFor();
    await screen.grows('frame');
  });

  it('saves screenshots side by side', async () => {
    for (const name of ['captures/main-1.png', 'captures/main-2.png']) {
      await screen.button('Save Screenshot').click();
      await until(name, () => existsSync(join(editor().folder, name)));
      const { width, height, data } = decode(readFileSync(join(editor().folder, name)));
      assert.deepEqual([width, height, data.length > 0], [256, 192, true]);
    }
  });

  it('changes speed, and resets', async () => {
    await screen.button('Speed: 100%').click();
    await editor().pick('Unlimited');
    await screen.grows('frame', 1000);
    await screen.button('Speed: Unlimited').click();
    await editor().pick('100%');
    await screen.button('Speed: 100%').waitFor();
    const reached = await screen.count('frame');
    await screen.button('Reset Console').click();
    await until('power-on', async () => (await screen.count('frame')) < reached);
  });

  it('changes the console', async () => {
    const choose = async (label: string) => {
      await screen.button(/^Console:/).click();
      await editor().page.locator('.quick-input-widget input').fill(label);
      await editor().pick(label);
      await editor().page.locator('.quick-input-widget').waitFor({ state: 'hidden' });
    };
    await choose('Show Border');
    await until('the border', async () => (await screen.size()) === '284x240');
    await choose('Show Border');
    await until('no border', async () => (await screen.size()) === '256x192');
    await choose('Game Gear');

    await screen.frame.locator('.key-hint', { hasText: 'Start' }).waitFor();
    await choose('Show Squeezed');
    await until("the Game Gear's screen", async () => (await screen.size()) === '160x144');
    await editor().screenshot('screen-squeezed');
    await choose('Master System 2');
    await screen.frame.locator('.key-hint', { hasText: 'Pause' }).waitFor();
    await until('the whole picture', async () => (await screen.size()) === '256x192');
    await choose('PAL');
    await screen.button('Console: Master System 2, PAL').waitFor();

    await choose('Random Memory at Power-On');
    await choose('Console VRAM Timing');
    await screen.button(/^Console:/).click();
    await editor()
      .page.locator('.quick-input-widget .monaco-list-row', { hasText: /random:\d+/ })
      .waitFor();
    await editor().page.keyboard.press('Escape');
    await choose('Random Memory at Power-On');
    await choose('Console VRAM Timing');

    await choose('Light Phaser');
    await screen.frame.locator('.picture.phaser').hover();
    await editor().page.mouse.down();
    await screen.shows([255, 255, 170]);
    await editor().page.mouse.up();
    await screen.shows(WHITE);
  });

  it('takes other keys from the settings', async () => {
    const hint = screen.frame.locator('kbd[title="p2.b1"]');
    await editor().changeSettings({ 'mode4.keys': { 'p2.b1': 'q' } }, async () => (await hint.innerText()) === 'Q');
    await screen.picture.focus();
    await editor().page.keyboard.down('KeyQ');
    await until('the button', async () => (await screen.count('buttons')) === BUTTONS['p2.b1']);
    await editor().page.keyboard.up('KeyQ');
  });

  it('fits a narrow panel', async () => {
    await editor().resize(860, 700);
    await until('a smaller picture', async () => (await screen.picture.boundingBox())!.width <= 256);
    const outside = await screen.frame.evaluate(`[...document.querySelectorAll('button, canvas, kbd')]
      .map((element) => element.getBoundingClientRect())
      .filter((box) => box.left < 0 || box.right > innerWidth).length`);
    assert.equal(outside, 0);
  });

  it('runs no script but its own', async () => {
    const ran = await screen.frame.evaluate(`
      document.body.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }));
      window.ran`);
    assert.equal(ran, undefined);
  });

  it('waits for the next session when this one ends, and can start it', async () => {
    await endSession(editor());
    await screen.frame.getByText('No game is running').waitFor();
    await screen.button('Play and Debug').click();
    await screen.grows('frame');
    assert.equal(await editor().page.locator('.tab', { hasText: 'Screen' }).count(), 1);
  });
});
