import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { describe, it } from 'mocha';
import { Tree } from '../project/support';
import { mockKitRepository, OLD_PROJECT } from '../support/mock-kit';
import { needsSdcc } from '../support/sdcc';
import { consoleSays, stopsAt } from './debug-support';
import { useEditor } from './support/shared-editor';

describe('a fresh clone of a devkitSMS project', () => {
  needsSdcc();
  const home = new Tree();
  let repository: string | undefined;
  const editor = useEditor({
    files: OLD_PROJECT,
    open: 'main.c',
    get settings() {
      repository ??= Object.values(mockKitRepository()).join('#');
      return { 'mode4.devkitsms': home.path('kit'), 'mode4.devkitsmsRepository': repository };
    },
  });

  it('reaches a breakpoint by F5, after offers of the current kit and of a clone', async () => {
    const e = editor();
    const dialog = (text: string) => e.page.locator('.monaco-dialog-box', { hasText: text });
    await e.toggleBreakpoint('main.c', 'result += 0x100');
    await e.page.locator('.editor-actions .action-label[aria-label*="Debug"]').first().waitFor();
    await e.page.keyboard.press('F5');
    await dialog('before 4.2').waitFor();
    await e.screenshot('devkitsms-old-kit');
    await dialog('before 4.2').getByRole('button', { name: 'Use Current Kit' }).click();
    await dialog('Clone it now?').waitFor();
    assert.deepEqual(readdirSync(home.root), []);
    await e.screenshot('devkitsms-clone');
    await dialog('Clone it now?').getByRole('button', { name: 'Clone' }).click();
    await stopsAt(e, 'main.c', 'result += 0x100');
    await consoleSays(e, 'result', /\(11\)/);
    assert.deepEqual(readdirSync(home.root), ['kit']);
  });
});
