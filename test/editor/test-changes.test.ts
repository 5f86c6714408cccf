import assert from 'node:assert/strict';
import { readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { settled } from './debug-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

const SUM = 'tests/sum.test.asm';
const sumTest = (sum: number) =>
  `.include "main.asm"\n.section "Sums" free\ntest_sum:\n  ld a, 2\n  add a, a\n  ; assert a == ${sum}\n  ret\n.ends\n`;

describe('tests, as their files change', () => {
  const editor = useEditor({ copy: 'examples/starter', files: { [SUM]: sumTest(5) }, open: 'main.asm' });
  const path = (name: string) => join(editor().folder, name);

  it('follow a folder that is renamed, moved and deleted', async () => {
    const e = editor();
    const listedIn = (folder?: string) =>
      until(`the tests to be in ${folder}`, async () => {
        const rows = await e.page
          .locator('.test-explorer .monaco-list-row', { hasText: /\.(asm|json)/ })
          .allInnerTexts();
        return rows.length === (folder ? 3 : 0) && rows.every((row) => row.trim().endsWith(folder!));
      });
    await e.filesAreWatched();
    await e.run('workbench.view.testing.focus');
    await listedIn('tests');
    await e.inHost(
      (api, [from, to]) => {
        const edit = new api.WorkspaceEdit();
        edit.renameFile(api.Uri.file(from), api.Uri.file(to));
        return api.workspace.applyEdit(edit);
      },
      [path('tests'), path('checks')],
    );
    await listedIn('checks');
    e.writeFile('more/notes.txt', '');
    renameSync(path('checks'), path('more/specs'));
    await listedIn('more/specs');
    rmSync(path('more'), { recursive: true });
    await listedIn();
  });

  it('show the result that came after Restart', async () => {
    const e = editor();
    const gutter = (state: string) => e.page.locator(`.testing-run-glyph.codicon-testing-${state}-icon`);
    await e.openFile(SUM, 4);
    await e.page.locator('.testing-run-glyph').waitFor();
    await e.command('Test: Debug Test at Cursor');
    await e.page.locator('.exception-widget', { hasText: 'actual $04 (4)' }).waitFor();
    await settled(e);
    await gutter('failed').waitFor();
    e.writeFile(SUM, sumTest(4));
    await e.run('workbench.action.debug.restart');
    await until('the session to end', async () => !(await e.debugging));
    await gutter('passed').waitFor();
    await e.run('workbench.view.testing.focus');
    await e.page
      .locator('.test-explorer .monaco-list-row:has-text("sum.test.asm") .codicon-testing-passed-icon')
      .waitFor();
    await e.screenshot('test-restarted');
  });

  it('are renamed with F2 from a gameplay test', async () => {
    const e = editor();
    const gameplay = 'tests/move.gameplay.json';
    await e.openFile(gameplay, e.lineOf(gameplay, '@PlayerX'));
    const lines = readFileSync(path(gameplay), 'utf8').split('\n');
    const column = lines[e.lineOf(gameplay, '@PlayerX') - 1].indexOf('layerX');
    const isServed = () =>
      e.inHost(async (api, column) => {
        const active = api.window.activeTextEditor!;
        const at = active.selection.active.with({ character: column });
        active.selection = new api.Selection(at, at);
        return (
          await api.commands.executeCommand<unknown[]>('vscode.executeDefinitionProvider', active.document.uri, at)
        ).length;
      }, column);
    await until('the language server', isServed);
    await e.page.keyboard.press('F2');
    await e.page.locator('.rename-box input').fill('ShipX');
    await e.page.keyboard.press('Enter');
    const files = ['main.asm', 'tests/main.test.asm', gameplay];
    const texts = () => files.map((name) => readFileSync(path(name), 'utf8'));
    await until('the files to be saved', () => texts().every((text) => text.includes('ShipX')));
    assert.doesNotMatch(texts().join(), /PlayerX/);
  });
});
