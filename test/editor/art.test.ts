import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Frame } from 'playwright-core';
import { indexed, noise, pngOf } from '../assets/support';
import { asepriteOf } from '../support/aseprite';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

const NAME = '[new] $(zap) &amp;.png';
const stripes = (stray: number) => pngOf(indexed(64, 32, (x, y) => (x === 43 && y === 12 ? stray : (x + y) % 16), 17));
const drawing = (tiles: number) =>
  asepriteOf({ ...indexed(32, 8, () => 0), frames: [{ cels: [{ at: (x) => 1 + ((x >> 3) % tiles) }] }] });

describe('converting a picture in the editor', () => {
  const editor = useEditor({ copy: 'examples/game', files: { [NAME]: stripes(16), 'drawing.aseprite': drawing(1) } });
  let view: Frame;
  const counts = (name: string, text: string) => view.locator(`[data-count="${name}"]`, { hasText: text }).waitFor();
  const button = (name: string) => view.getByRole('button', { name });
  const stored = (path: string) => readFileSync(join(editor().folder, path));

  async function convert(name: string) {
    const { page } = editor();
    await page.getByRole('treeitem', { name, exact: true }).click({ button: 'right' });
    await editor().chooseFromMenu('Convert to Tiles');
    view = await editor().webview('[data-view=art] canvas');
  }

  it('opens from the Explorer, and marks a fault at its place', async () => {
    await convert(NAME);
    assert.equal(await view.locator('h1').innerText(), NAME);
    assert.match(await view.locator('.finding.error').innerText(), /17 colours.* x 43, y 12/);
    assert.equal(await view.locator('.ring').getAttribute('cx'), '43.5');
    assert.ok(await button('Write Files').isDisabled());
    await editor().screenshot('art-fault');
  });

  it('follows the picture as it is saved', async () => {
    await convert(NAME);
    await view.locator('.finding.error').waitFor();
    editor().writeFile(NAME, stripes(7));
    await until('the mended picture', async () => (await view.locator('.finding').count()) === 0);
    await counts('Tiles', '0 to 1');
  });

  it('takes an Aseprite file as a picture, and follows it', async () => {
    editor().writeFile('drawing.aseprite', drawing(2));
    await convert('drawing.aseprite');
    await counts('Tiles', '0 to 1');
    editor().writeFile('drawing.aseprite', drawing(4));
    await counts('Tiles', '0 to 3');
    await editor().screenshot('art-aseprite');
  });

  it('follows the options, writes the files, and adds the asset to mode4.json', async () => {
    editor().writeFile(NAME, stripes(7));
    await convert(NAME);
    await view.getByLabel('Remove duplicates').uncheck();
    await view.getByLabel('First tile').fill('$100');
    await counts('Tiles', '256 to 287');
    await counts('Video RAM', '1,024 bytes');
    await view.getByLabel('Tiles format').selectOption('Phantasy Star Gaiden');
    await view.locator('#tiles').fill('out/new.psgcompr');
    await button('Write Files').click();
    await until('the files', () => existsSync(join(editor().folder, 'out/new.psgcompr')));
    assert.equal(stored('out/new.psgcompr').readUInt16LE(), 32);

    await button('Add to mode4.json').click();
    await button('Update mode4.json').waitFor();
    const { assets } = JSON.parse(stored('mode4.json').toString());
    const { image, tiles, dedupe, tileOffset } = assets.at(-1);
    assert.deepEqual([assets.length, image, tiles, dedupe, tileOffset], [5, NAME, 'out/new.psgcompr', false, 256]);
    await editor().screenshot('art-narrow');
  });

  it("shows a declared picture with its project's settings", async () => {
    await editor().page.getByRole('treeitem', { name: 'art', exact: true }).click();
    await convert('scenery.png');
    assert.equal(await view.getByLabel('First tile').inputValue(), 'next');
    await counts('Size', '32 × 24');
    await editor().screenshot('art-dark');
    editor().writeFile('art/scenery.png', pngOf(indexed(256, 96, (x, y) => noise(x, y) % 16)));
    await view.locator('.finding.error', { hasText: 'needs 384 tiles' }).waitFor();
    await editor().screenshot('art-light', { theme: 'light' });
  });
});
