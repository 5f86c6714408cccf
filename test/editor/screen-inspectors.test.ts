import { decode } from 'fast-png';
import { beforeEach, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { breakpointRow, listedNotification, settled } from './debug-support';
import { Screen } from './screen-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

// The starter's ball is sprites 0 and 1, at 120, 88.
describe('the inspectors', () => {
  const editor = useEditor({ copy: 'examples/starter', open: 'main.asm' });
  let screen: Screen;
  const find = (selector: string) => screen.frame.locator(selector);
  const reads = (selector: string, text: RegExp) =>
    until(`${text} in ${selector}`, async () =>
      text.test((await find(selector).allInnerTexts()).join(' ').replace(/\s+/g, ' ')),
    );
  const cursorAt = (text: string, below: number) => editor().cursorAt(editor().lineOf('main.asm', text) + below);
  const ballPixel = () =>
    screen.picture.evaluate((canvas: any) => canvas.getContext('2d').getImageData(128, 96, 1, 1).data.join());

  /** Makes one section the only open one, and returns its grid. */
  async function show(title: string) {
    for (const open of ['Palettes', 'Tiles']) await screen.button(open).click();
    await screen.button(title).click();
    return screen.frame.getByRole('region', { name: title }).locator('.cell-grid');
  }

  async function exported(button: string, name: string, choice?: string) {
    await screen.button(button).click();
    if (choice) await editor().pick(choice);
    await until(name, () => existsSync(join(editor().folder, 'captures', name)));
    await listedNotification(editor(), name);
    return readFileSync(join(editor().folder, 'captures', name));
  }

  async function pause() {
    await screen.button('Pause').click();
    await settled(editor());
  }

  beforeEach('play', async () => {
    await editor().resize(1440, 1200);
    screen = await Screen.launch(editor());
    await screen.shows([0, 0, 85]);
    await screen.grows('frame', 3);
  });

  it('shows palettes and tiles at first, by mouse and by keyboard', async () => {
    await find('.tiles .cell-grid').hover({ position: { x: 24, y: 8 } });
    await reads('.hover', /Tile \$001 \(1\) VRAM \$0020-\$003F .*Used by tilemap/);
    await reads('.vram-map', /Name table.*Sprite table/);
    await find('.palettes .cell-grid').hover({ position: { x: 5, y: 5 } });
    await reads('.hover', /Background colour 0 .*CRAM \$00 Value \$10 \(R0 G0 B1\) RGB #000055/);
    await find('.palettes .cell-grid').press('ArrowDown');
    await reads('.hover', /Sprite colour 0 .*CRAM \$10/);
    assert.equal(await screen.count('buttons'), 0);
  });

  it('edits a colour while the game runs, and copies it as source', async () => {
    await find('.palettes .cell-grid').click({ position: { x: 5, y: 5 } });
    await screen.frame.getByLabel('Red', { exact: true }).press('ArrowUp');
    await screen.shows([85, 0, 85]);
    await screen.button('Copy as .db Lines').click();
    await until('the source', async () =>
      /\.db \$11/i.test(await editor().page.evaluate('navigator.clipboard.readText()')),
    );
    await screen.frame.getByLabel('Value').fill('$10');
    await screen.frame.getByLabel('Value').press('Enter');
    await screen.shows([0, 0, 85]);
  });

  it("applies a colour to its line of data, where the editor's Undo takes it back", async () => {
    const stored = () => readFileSync(join(editor().folder, 'graphics.inc'), 'utf8');
    const before = stored();
    await find('.palettes .cell-grid').click({ position: { x: 5, y: 5 } });
    await screen.frame.getByLabel('Red', { exact: true }).press('ArrowUp');
    await screen.shows([85, 0, 85]);
    await screen.button('Apply to Source').click();
    await editor()
      .page.locator('.notification-list-item', { hasText: /Colour 0: graphics\.inc:\d+/ })
      .waitFor();
    await find('[aria-label="Undo Edit"]:disabled').waitFor();
    await screen.shows([85, 0, 85]);
    assert.equal([...stored()].filter((character, at) => character !== before[at]).join(), '1');

    await editor().page.keyboard.press('Escape');
    await editor().run('workbench.action.focusFirstEditorGroup');
    await editor().openFile('graphics.inc');
    await editor().page.keyboard.press('Control+Z');
    await editor().page.keyboard.press('Control+S');
    await screen.shows([0, 0, 85]);
    assert.equal(stored(), before);
  });

  it("shows the tiles in either palette, finds a tile's uses, paints it and exports them", async () => {
    const grid = await show('Tiles');
    const sheet = () => grid.locator('.sheet').evaluate((canvas: any) => canvas.toDataURL());
    const background = await sheet();
    await screen.button('Sprite Palette').click();
    await until('the other palette', async () => (await sheet()) !== background);
    await grid.click({ position: { x: 24, y: 8 } });
    await reads('.card', /Used by Cell 0, 0 Cell 19, 0 .*and 33 more/);
    await reads('.card', /Data from/);
    await screen.frame.getByLabel('Pixels to paint').click({ position: { x: 3, y: 3 } });
    await grid.hover({ position: { x: 24, y: 8 } });
    await reads('.hover', /Pixels 10000000/);
    assert.equal(decode(await exported('Export Tiles as PNG', 'main-tiles-1.png')).width % 8, 0);
  });

  it('shows the tilemap with its viewport, and edits an entry', async () => {
    const grid = await show('Tilemap');
    assert.match((await grid.locator('.viewport:not(.locked)').getAttribute('d'))!, /^M0 0h256v192/);
    await grid.click({ position: { x: 8, y: 8 } });
    await screen.button('Flip X').click();
    await grid.hover({ position: { x: 8, y: 8 } });
    await reads('.hover', /Cell 0, 0 VRAM \$3800 Entry \$0201 .*Flip X/);
    await find('.card').getByRole('button', { name: 'Tile $001 (1)' }).click();
    await until(
      'every use',
      async () => (await grid.locator('.selected').getAttribute('data-cells'))!.split(',').length === 41,
    );
    assert.equal(decode(await exported('Export Tilemap as PNG', 'main-tilemap-1.png')).height, 224);
  });

  it('lists the sprites live, outlines them, and hides them', async () => {
    await show('Sprites');
    await reads('.sprite-cells', /^0 \$\w\w 120,88 1 \$\w\w 128,88/);
    await screen.button('Outline Sprites').click();
    await find('.picture-frame .outline.plain[d="M120 89h8v16h-8zM128 89h8v16h-8z"]').waitFor();
    await screen.button('Outline Sprites').click();
    const ball = await ballPixel();
    await screen.button('Hide Sprites').click();
    await until('the ball to go', async () => (await ballPixel()) !== ball);
    await screen.button('Hide Sprites').click();
    await until('the ball to come back', async () => (await ballPixel()) === ball);
  });

  it('decodes the registers, now or at a scanline', async () => {
    await show('VDP Registers');
    await reads('.registers', /\$3800/);
    await screen.frame.getByLabel('At line').fill('77');
    await screen.frame.getByLabel('At line').press('Enter');
    await reads('.registers', /\b77\b/);
    await screen.frame.getByLabel('At line').fill('');
    await screen.frame.getByLabel('At line').press('Enter');
  });

  it('mutes and solos channels, and exports the sound', async () => {
    await show('Sound');
    await screen
      .button(/^Solo /)
      .first()
      .click();
    await until(
      'the others to be muted',
      async () =>
        (await find('[aria-label^="Mute "][aria-pressed=true]').count()) === (await find('.channel').count()) - 1,
    );
    assert.equal((await exported('Export Sound as WAV', 'main-1.wav', '10 seconds')).toString('latin1', 0, 4), 'RIFF');
    assert.equal((await exported('Export Sound as VGM', 'main-1.vgm', '10 seconds')).toString('latin1', 0, 4), 'Vgm ');
  });

  it("charts a frame's events, and opens their source", async () => {
    const chart = await show('Events');
    await pause();
    await chart.press('End');
    await reads('.hover', /VRAM write .*Address \$3F83 .*DrawPlayer/);
    await chart.press('Enter');
    await cursorAt('ld a, TILE_PLAYER + 2', 1);
  });

  it('explains a pixel, and leads to its data, back to its write and to a breakpoint', async () => {
    await pause();
    const position = { x: 128 * 2 + 1, y: 96 * 2 + 1 };
    await screen.picture.hover({ position });
    await reads('.hover', /Sprite at 128, 96 Sprite 1 Tile/);
    await screen.picture.click({ position });
    await reads('.part.pattern', /CopyToVdp \(main\.asm:\d+\).* in frame \d+.*Data from .*graphics\.inc/);
    await reads('.part.sprite', /Y .*DrawPlayer .*called from MainLoop.*Via .*PlayerY.*X .*Via .*PlayerX.*Tile /);
    await find('.picture-frame .outline.selected[d^="M128 89"]').waitFor();

    await find('.part.pattern .from .link').click();
    await editor()
      .page.locator('.editor-group-container')
      .first()
      .locator('.tab.active', { hasText: 'graphics.inc' })
      .waitFor();
    await find('.part.colour')
      .getByRole('button', { name: /^Break on Write/ })
      .first()
      .click();
    await breakpointRow(editor(), /write c\$/);
    await find('.part.colour')
      .getByRole('button', { name: /^Go Back/ })
      .first()
      .click();
    await screen.frame.getByText('Past', { exact: true }).waitFor();
    await cursorAt('CopyToVdp:', 2);
  });
});
