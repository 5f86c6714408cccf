import { beforeEach, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import type { Frame } from 'playwright-core';
import { countStops, settled, variableRow } from '../editor/debug-support';
import { PROBE, Screen } from '../editor/screen-support';
import { until } from '../editor/support/editor';
import { editor, useEditor } from '../editor/support/shared-editor';

/** 4 MB that loops at once, with a mark at its very end. */
function largestRom() {
  const rom = new Uint8Array(4 << 20);
  rom.set([0xf3, 0x18, 0xfe]);
  rom.set(new TextEncoder().encode('<b>END'), rom.length - 6);
  return rom;
}

describe('the memory view', () => {
  let view: Frame;
  const byte = (offset: number) => view.locator(`.bytes [data-offset="${offset}"]`);
  const holds = (offset: number, text: string) => byte(offset).filter({ hasText: text }).waitFor();
  const details = (text: RegExp) => view.locator('.details', { hasText: text }).waitFor();
  const marked = () =>
    view.locator('.bytes .changed').evaluateAll((cells) => cells.map((cell: any) => cell.dataset.offset));

  async function goTo(expression: string) {
    await view.locator('.go-to').fill(expression);
    await view.locator('.go-to').press('Enter');
  }

  async function show() {
    await editor().command('Mode 4: Show Memory');
    view = await editor().webview('[data-view=memory] .idle');
  }

  async function step() {
    const stops = await countStops(editor());
    await editor().page.keyboard.press('F10');
    await settled(editor(), stops);
    await until('one mark', async () => (await marked()).join() === String(0xc004));
  }

  // The view remembers its place for as long as its window lasts, so these tests do not move it.
  describe('at first', () => {
    useEditor(PROBE);
    it('says what to do while nothing runs', async () => {
      await show();
      assert.match(await view.locator('.idle').innerText(), /F5/);
    });

    it('opens on RAM with its labels, and marks what changes while the game runs', async () => {
      await show();
      await Screen.launch(editor());
      await view.locator('.label', { hasText: 'Frames' }).waitFor();
      await until('a change', async () => (await marked()).includes(String(0xc000)));
      assert.ok(!(await marked()).includes(String(0xc003)));
    });
  });

  describe('at a stop', () => {
    useEditor(PROBE);

    beforeEach('stop after some frames, with the view on RAM', async () => {
      await show();
      await (await Screen.launch(editor())).grows('frame', 3);
      await editor().toggleBreakpoint('middle.inc', 'inc (hl)');
      await settled(editor());
      await goTo('Frames');
      await details(/^\$C000/);
    });

    it('marks exactly what a step changed', step);

    it('finds what has changed, narrows it down, and finds text', async () => {
      const find = async (query: string, count: RegExp) => {
        await view.locator('.find input').fill(query);
        await view.locator('.find input').press('Enter');
        await view.locator('.count', { hasText: count }).waitFor();
      };
      await step();
      await find('"TMR SEGA"', /^1 of 1$/);
      await details(/^\$7FF0/);
      await until('the highlight', async () => (await view.locator('.bytes .match').count()) === 8);
      await find('changed', /^1 of 1$/);
      await details(/^\$C004/);
      await view.getByRole('button', { name: 'Find in Previous Results' }).click();
      await find('"TMR SEGA"', /No results/);
    });

    it('goes back to the last write of a byte', async () => {
      const { page } = editor();
      await step();
      await byte(0xc002).click({ button: 'right' });
      await editor().chooseFromMenu('Go to Last Write');
      await page
        .locator('.statusbar-item', { hasText: `Ln ${editor().lineOf('main.asm', 'ld (Pads), a')},` })
        .waitFor();
      await settled(editor());
      await byte(0xc004).click();
      await page.keyboard.press('Alt+KeyW');
      await page.locator('.statusbar-item', { hasText: `Ln ${editor().lineOf('middle.inc', 'inc (hl)')},` }).waitFor();
    });

    it('goes to a label or an expression, and explains one that it cannot find', async () => {
      await goTo('Text+17');
      await details(/^\$C016\s+Text\+17\s+\$00/);
      await goTo('hl');
      await details(/^\$C004\s+Mark/);
      await goTo('Nowhere');
      await view.getByRole('alert').filter({ hasText: 'Nowhere' }).waitFor();
    });

    it('edits bytes and text from the keyboard', async () => {
      const { keyboard } = editor().page;
      await goTo('Text');
      await details(/^\$C005/);
      await keyboard.type('4d');
      await holds(0xc005, '4D');
      await keyboard.press('Enter');
      await keyboard.type('ode');
      await view.locator('.text', { hasText: 'Mode' }).waitFor();
      await keyboard.press('Enter');
      await keyboard.press('ArrowLeft');
      await details(/^\$C008\s+Text\+3\s+\$65/);
    });

    it("edits a colour, which the screen's palette shows", async () => {
      await goTo('cram:0x01');
      await details(/^\$0001/);
      await editor().page.keyboard.type('03');
      await holds(1, '03');
      const { frame } = await Screen.find(editor());
      await frame.locator('.swatches > :nth-child(2)[style*="rgb(255, 0, 0)"]').waitFor({ state: 'attached' });
    });

    it('opens on a variable from its context menu', async () => {
      await editor().run('workbench.action.closePanel');
      await (await variableRow(editor(), 'HL')).click({ button: 'right' });
      await editor().chooseFromMenu('Show in Memory');
      view = await editor().webview('.hex-grid');
      await details(/^\$C004\s+Mark/);
    });
  });

  describe('of a ROM', () => {
    useEditor({ files: { 'large.sms': largestRom() } });

    it('scrolls to the end of a 4 MB ROM, and shows its text as text', async () => {
      await show();
      await editor().page.locator('.explorer-folders-view').getByText('large.sms').click({ button: 'right' });
      await editor().chooseFromMenu('Play and Debug');
      await view.getByRole('combobox').selectOption('ROM');
      await holds(0, 'F3');
      await view.getByRole('grid').evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
      await holds(0x3fffff, '44');
      await view.locator('.text', { hasText: '<b>END' }).waitFor();
      assert.ok((await view.getByRole('row').count()) < 50);

      await byte(0x3ffffa).click();
      await details(/^\$3FFFFA\s+bank 255/);
      await editor().page.keyboard.press('Control+Home');
      await holds(0, 'F3');
    });
  });
});
