import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { notification } from './debug-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

const SCRIPT = 'corner.play';
const TEST = 'tests/walk.test.play';

describe('play scripts in the editor', () => {
  const editor = useEditor({
    copy: 'examples/starter',
    files: {
      [SCRIPT]:
        '# Start at the right.\nregion pal\nuntil at MovePlayer\nhold right\nuntil @PlayerX >= 200 within 300\nrepeat 3\n  press up\nend\nprint @PlayerX\n',
      [TEST]: 'until at MovePlayer\nhold right\nuntil @PlayerX == 130\nassert @PlayerY == 1\n',
    },
    open: SCRIPT,
  });
  const shows = (selector: string) => until(selector, async () => (await editor().page.locator(selector).count()) > 0);

  it('colours, checks and completes a script, runs it from its link, and records on from there', async () => {
    const { page } = editor();
    await editor().openFile(SCRIPT, 10);
    await page.keyboard.type('print @PlayerZ');
    await shows('.squiggly-error');
    await page.keyboard.press('Backspace');
    await page.keyboard.press('Control+Space');
    await page.locator('.suggest-widget .monaco-list-row', { hasText: 'PlayerY' }).waitFor();
    await editor().screenshot('script-completion');
    await page.keyboard.type('Y');
    await page.keyboard.press('Escape');
    const classOf = (text: string) =>
      page.locator('.view-line span span', { hasText: text }).first().getAttribute('class');
    assert.equal(new Set(await Promise.all(['Start', 'hold', '300'].map(classOf))).size, 3);

    await page.locator('.codelens-decoration a', { hasText: 'Run' }).click();
    const screen = await editor().webview('canvas');
    await until('the handover', async () => /0:0[3-9]|0:[1-5]/.test(await screen.locator('body').innerText()));
    await editor().screenshot('script-run');
    await editor().command('Mode 4: Record Gameplay Test');
    await page.getByPlaceholder('first-level').fill('played.play');
    await editor().screenshot('script-record');
    await page.keyboard.press('Enter');
    await notification(editor(), 'Recorded tests/played.test.play');
    await shows('.testing-run-glyph.codicon-testing-passed-icon');
    assert.match(
      readFileSync(join(editor().folder, 'tests/played.test.play'), 'utf8'),
      /region pal\n[^]*until @PlayerX >= 200/,
    );
  });

  it('debugs a test, and stops at the line that fails', async () => {
    await editor().openFile(TEST, 1);
    await shows('.testing-run-glyph');
    await editor().command('Test: Debug Tests in Current File');
    await editor().page.locator('.exception-widget', { hasText: 'expected $01' }).waitFor();
    await editor().cursorAt(4);
    await editor().screenshot('script-failure');
  });
});
