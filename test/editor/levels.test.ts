import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodePicture } from '../../src/assets/pictures/decode';
import { indexed, pngOf } from '../assets/support';
import { xmlOf } from '../assets/tiled';
import { ballOf, BRICK, groundAt, LEVEL_GAME, levelOf, ROCK, tuneOf } from '../support/level-game';
import { Screen } from './screen-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

const [SKY_RGB, BRICK_RGB] = [ROCK.palette![1], ROCK.palette![2]];
const WORKSPACE = { name: 'levels', files: { ...LEVEL_GAME, 'second.tmx': LEVEL_GAME['level.tmx'] } };

const pixelOf = (canvas: any, [x, y]: number[]) =>
  [...canvas.getContext('2d').getImageData(x, y, 1, 1).data].slice(0, 3).join();

describe('a game of a map, a sprite and a tune', () => {
  const editor = useEditor(WORKSPACE);
  const stored = (path: string) => readFileSync(join(editor().folder, path));
  const shows = (screen: Screen, x: number, y: number, rgb: number[]) =>
    until(`${rgb} at ${x}, ${y}`, async () => (await screen.picture.evaluate(pixelOf, [x, y])) === rgb.join());

  it('changes as each is saved, and leads from a pixel to the map', async () => {
    const screen = await Screen.launch(editor());
    await shows(screen, 4, 4, SKY_RGB);
    editor().writeFile('level.tmx', xmlOf(levelOf((column, row) => (row === 0 ? BRICK : groundAt(column, row)))));
    await shows(screen, 4, 4, BRICK_RGB);

    await shows(screen, 106, 46, ballOf(0).palette![7]);
    editor().writeFile('hero.png', pngOf(ballOf(9)));
    await shows(screen, 106, 46, ballOf(0).palette![9]);

    await screen.button('Sound').click();
    await screen.frame.getByText(/A4 440/).waitFor();
    editor().writeFile('tune.vgm', tuneOf(127));
    await screen.frame.getByText(/A5 880/).waitFor();

    await screen.picture.click({ position: { x: 9, y: 9 } });
    await screen.frame.locator('.part.name .from').getByRole('button', { name: 'level.tmx' }).click();
    await editor().activeTab('level.tmx').waitFor();
  });

  it('takes a quick stroke back to the tileset, and undoes that', async () => {
    const { page } = editor();
    await editor().resize(1440, 1200);
    const screen = await Screen.launch(editor());
    await shows(screen, 4, 4, SKY_RGB);
    await screen.frame.locator('.tiles .cell-grid').click({ position: { x: 4, y: 4 } });
    await screen.frame.getByLabel('Colour to paint with').click({ position: { x: 35, y: 7 } });
    const { x, y } = (await screen.frame.getByLabel('Pixels to paint').boundingBox())!;
    await page.mouse.move(x + 7, y + 7);
    await page.mouse.down();
    await page.mouse.move(x + 160, y + 160);
    await page.mouse.up();
    for (let at = 0; at < 8; at++) await shows(screen, 8 + at, 8 + at, BRICK_RGB);
    await page.keyboard.press('Control+Z');
    await shows(screen, 8, 8, SKY_RGB);
    await screen.button('Redo Edit').click();
    await shows(screen, 12, 12, BRICK_RGB);
    await editor().screenshot('apply-painted');

    await screen.button('Apply to Source').click();
    const notice = page.locator('.notification-list-item', { hasText: /Tile 0: rock\.png.*The tile is shared/ });
    await notice.waitFor();
    assert.equal(decodePicture(stored('rock.png')).pixels[3 * 64 + 3], 2);
    await screen.frame.locator('[aria-label="Undo Edit"]:disabled').waitFor();
    await shows(screen, 12, 12, BRICK_RGB);
    await editor().screenshot('apply-done');
    await notice.getByRole('button', { name: 'Undo' }).click();
    await shows(screen, 12, 12, SKY_RGB);
    assert.deepEqual(stored('rock.png'), LEVEL_GAME['rock.png']);
  });

  it("previews a map from its editor's title, follows its tileset, and adds it to mode4.json", async () => {
    const { page } = editor();
    await editor().openFile('second.tmx');
    await page.getByRole('button', { name: 'Convert Map' }).click();
    const view = await editor().webview('.map canvas');
    await view.locator('[data-layer="property solid"][d*="M0 160h16v16"]').waitFor();
    await view.locator('.object', { hasText: 'slime' }).waitFor();
    await view.locator('.whole').hover({ position: { x: 40, y: 330 } });
    await view.getByText('Column 1, row 10: metatile 3, solid 1').waitFor();
    await view.getByText('.incbin "second.solid.bin"').waitFor();
    await editor().screenshot('map-dark');

    await view.getByRole('button', { name: 'Add to mode4.json' }).click();
    await view.getByRole('button', { name: 'Update mode4.json' }).waitFor();
    assert.deepEqual(JSON.parse(stored('mode4.json').toString()).assets[3].properties, { solid: 'second.solid.bin' });
    editor().writeFile('rock.png', pngOf({ ...ROCK, palette: ROCK.palette!.with(1, [255, 255, 0]) }));
    const canvas = view.locator('.map canvas');
    await until('a yellow sky', async () => (await canvas.evaluate(pixelOf, [1, 1])) === '255,255,0');
    await editor().screenshot('map-light-narrow', { theme: 'light' });
  });

  it('animates a sprite from mode4.json, marks its faults, and comes back after a window reload', async () => {
    const { page } = editor();
    await editor().openFile('mode4.json');
    await page.locator('.codelens-decoration').getByText('Preview').nth(1).click();
    let view = await editor().webview('.sprite canvas');
    for (const frame of [0, 1, 0]) await view.locator(`[data-frame="${frame}"]`).waitFor();
    await view.getByLabel('Add mirrored copies').check();
    await view.locator('[data-count="Frames"]', { hasText: 'mirrored' }).waitFor();
    await view.locator('.hit-boxes[d="M2 4h12v12h-12z"]').waitFor();
    await editor().screenshot('sprite-dark');

    await editor().reloadWindow();
    view = await editor().webview('.sprite canvas');
    assert.ok(await view.getByLabel('Add mirrored copies').isChecked());
    await editor().filesAreWatched();
    editor().writeFile('hero.png', pngOf(indexed(32, 16, (x, y) => (x === 20 && y === 5 ? 16 : x % 16), 17)));
    await view.locator('.ring[cx="20.5"][cy="5.5"]').waitFor();
    await editor().screenshot('sprite-fault');
  });
});
