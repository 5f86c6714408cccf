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
  const editor = useEditor({ files: OLD_PROJECT, open: 'main.c' });
  // These belong to the machine, so code-server does not take them from a window's user settings.
  const configure = (settings: Record<string, string | null>) =>
    editor().inHost(async ({ workspace }, all) => {
      for (const [name, value] of Object.entries(all))
        await workspace.getConfiguration('mode4').update(name, value ?? undefined, true);
    }, settings);

  it('reaches a breakpoint by F5, after offers of the current kit and of a clone', async () => {
    const e = editor();
    const [home, { repository, commit }] = [new Tree(), mockKitRepository()];
    const dialog = (text: string) => e.page.locator('.monaco-dialog-box', { hasText: text });
    try {
      await configure({ devkitsms: home.path('kit'), devkitsmsRepository: `${repository}#${commit}` });
      await e.toggleBreakpoint('main.c', 'result += 0x100');
      await e.page.locator('.editor-actions .action-label[aria-label*="Debug"]').first().waitFor();
      await e.page.keyboard.press('F5');
      await dialog('before 4.2').waitFor();
      await e.screenshot('devkitsms-old-kit');
      await dialog('before 4.2').getByRole('button', { name: 'Use Current Kit' }).click();
      // An offer of any other repository or folder must never be accepted here.
      const offer = dialog(`clone ${repository}, at commit ${commit.slice(0, 7)}, into ${home.path('kit')}.`);
      await offer.waitFor();
      assert.deepEqual(readdirSync(home.root), []);
      await e.screenshot('devkitsms-clone');
      await offer.getByRole('button', { name: 'Clone' }).click();
      await stopsAt(e, 'main.c', 'result += 0x100');
      await consoleSays(e, 'result', /\(11\)/);
      assert.deepEqual(readdirSync(home.root), ['kit']);
    } finally {
      await configure({ devkitsms: null, devkitsmsRepository: null });
    }
  });
});
