import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator } from 'playwright-core';
import { settled } from './debug-support';
import { Screen } from './screen-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

/** Whether all of an element is in sight in its page, with nothing scrolled. */
const isWhole = (locator: Locator) =>
  locator.evaluate((element: any) => {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    const { innerWidth, innerHeight } = element.ownerDocument.defaultView;
    return left >= 0 && top >= 0 && right <= innerWidth + 1 && bottom <= innerHeight + 1;
  });

describe('the place of the inspectors', () => {
  const editor = useEditor({ copy: 'examples/starter', open: 'main.asm' });

  async function paused(width: number, height: number) {
    await editor().resize(width, height);
    await editor().run('workbench.actions.view.problems');
    const screen = await Screen.launch(editor());
    await screen.shows([0, 0, 85]);
    await screen.grows('frame', 3);
    await screen.button('Pause').click();
    await settled(editor());
    return screen;
  }

  /** The starter's ball is sprites 0 and 1, at 120, 88. */
  async function clickBall(screen: Screen) {
    const scale = (await screen.picture.boundingBox())!.width / 256;
    await screen.picture.click({ position: { x: 128.7 * scale, y: 96.7 * scale } });
  }

  it("shows the code, the whole picture and what was clicked on a laptop's screen", async () => {
    const screen = await paused(1366, 768);
    await until('room for both', async () => (await screen.picture.boundingBox())?.width === 384);
    await screen.frame.locator('.page.beside').waitFor();
    await clickBall(screen);
    await screen.frame.locator('.card .part.pattern').waitFor();
    await editor().screenshot('layout-laptop');
    const card = screen.frame.locator('.card');
    for (const part of [screen.picture, card, screen.frame.getByRole('slider')]) assert.ok(await isWhole(part));
    const [picture, selection] = [(await screen.picture.boundingBox())!, (await card.boundingBox())!];
    assert.ok(picture.x + picture.width <= selection.x);
    assert.ok((await editor().page.locator('.editor-instance .monaco-editor').boundingBox())!.width >= 300);

    await screen.button('Hide Inspectors').click();
    await card.waitFor({ state: 'hidden' });
    await screen.button('Show Inspectors').click();
  });

  it('loads the screen during a slow build, and keeps it only if the build succeeds', async () => {
    const e = editor();
    const tool = `setInterval(() => {
      if (!fs.existsSync('status')) return;
      fs.writeFileSync('slow.bin', '');
      process.exit(Number(fs.readFileSync('status', 'utf8')));
    }, 50)`;
    const asset = { run: [process.execPath, '-e', tool], inputs: ['main.asm'], outputs: ['slow.bin'] };
    e.writeFile('mode4.json', JSON.stringify({ assets: [asset] }));
    await e.filesAreWatched();
    async function buildEndingIn(status: string) {
      rmSync(join(e.folder, 'status'), { force: true });
      await e.openFile('main.asm');
      await e.page.keyboard.press('F5');
      await e.webview('.idle [role=status]');
      e.writeFile('next', status);
      renameSync(join(e.folder, 'next'), join(e.folder, 'status'));
    }

    await buildEndingIn('1');
    // VS Code ignores F5 until the failed launch has ended, which it does by showing the error.
    await e.page.locator('.monaco-hover', { hasText: 'exit status 1' }).waitFor();
    await e.page.locator('.tab.active', { hasText: 'mode4.json' }).waitFor();
    await until('only the code', async () => (await e.page.locator('.editor-group-container').count()) === 1);
    await buildEndingIn('0');
    const screen = await Screen.find(e);
    await until('the keyboard to go to the game', () => screen.focused());
    await e.page.locator('.editor-group-container.locked').waitFor();
  });

  it('opens one in its own tab, which shares the selection, and outlives the screen, the session and the window', async () => {
    const screen = await paused(2560, 1440);
    await until('three times the size', async () => (await screen.picture.boundingBox())?.width === 768);
    await screen.button('Open Tiles in a Tab').click();
    const tiles = await editor().webview('.only-tiles .sheet');
    await clickBall(screen);
    await tiles.locator('.tiles .selected[data-cells]:not([data-cells=""])').waitFor({ state: 'attached' });
    await editor().screenshot('layout-tab');

    const cell = (await tiles.locator('.sheet').boundingBox())!.width / 32;
    await tiles.locator('.tiles .cell-grid').click({ position: { x: 1.5 * cell, y: cell / 2 } });
    for (const page of [tiles, screen.frame]) await page.locator('.card', { hasText: /Tile \$001.*Used by/ }).waitFor();

    // A tab that opens later learns of the selection, and takes over its card.
    await editor().command('Mode 4: Open Inspector in a Tab');
    await editor().pick('Selection');
    const selection = await editor().webview('.only-selection .card .part');
    await screen.frame.locator('.card').waitFor({ state: 'hidden' });
    await editor().inHost(({ window }) => window.tabGroups.close(window.tabGroups.all[1]));
    await selection.getByLabel('Pixels to paint').click({ position: { x: 3, y: 3 } });
    await selection.locator('[aria-label="Undo Edit"]:enabled').waitFor();

    await editor().stopDebugging();
    await selection.getByText('No game is running.').waitFor();
    await editor().reloadWindow();
    await editor().webview('[data-view=inspector] .idle');
    await editor().openFile('main.asm');
    await editor().page.keyboard.press('F5');
    await Screen.find(editor());
    await editor().run('mode4.showInspector', 'selection');
    await (await editor().webview('.only-selection')).getByText('Click a pixel of the picture').waitFor();
  });
});
