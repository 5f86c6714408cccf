import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { stopsAt } from './debug-support';
import { useEditor } from './support/shared-editor';

describe('the release check in the editor', () => {
  const editor = useEditor({
    files: {
      'main.asm': readFileSync(join(__dirname, '../debugger/checks/cases/wrong-bank/main.asm'), 'utf8'),
      'tests/start.test.play': 'wait 5\nassert frame == 5\n',
    },
    open: 'main.asm',
  });

  it('shows a table, and debugs a failure to its instruction', async () => {
    await editor().command('Mode 4: Check for Release');
    const page = await editor().webview('table');
    assert.match(await page.locator('h1').innerText(), /Not ready to release: 1 failure/);
    assert.deepEqual(await page.locator('tbody td').allInnerTexts(), Array(6).fill('FAIL 1'));
    await editor().screenshot('release-check');
    await page.getByRole('link', { name: 'Debug' }).click();
    await stopsAt(editor(), 'main.asm', 'ld a,(Level)');
    await editor().page.locator('.exception-widget', { hasText: 'while bank 3 is in slot 2' }).waitFor();
    await editor().screenshot('release-check-debugged', { theme: 'light' });
  });
});
