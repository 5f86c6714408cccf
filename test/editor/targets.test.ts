import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { source } from '../project/support';
import { runEntry, runsIn, toolProject } from '../project/tool-support';
import { host } from '../support/host';
import { findSdcc } from '../../scripts/setup/sdcc.mjs';
import { needsSdcc } from '../support/sdcc';
import { consoleSays, notification, stopsAt } from './debug-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

const MAIN = source(`-: jr -\nWaves: .incbin "out/waves.bin"\nLives: .db LIVES\n.ifdef BROKEN\n  call Missing\n.endif`);
const SETTINGS = {
  defines: { LIVES: 3 },
  assets: [runEntry()],
  targets: { broken: { defines: { BROKEN: null } }, gg: { model: 'gg', defines: { LIVES: 5 } } },
};

describe('targets and tools in the editor', () => {
  const editor = useEditor({
    files: {
      ...toolProject(undefined, MAIN),
      'mode4.json': JSON.stringify(SETTINGS, null, 2),
      'out/waves.bin': 'old',
      'play.gameplay.json': '{ "frames": 1, "assert": "@Lives == 5" }',
    },
    open: 'main.asm',
  });
  const folder = { path: (name = '.') => join(editor().folder, name) };

  it('follow the status bar, and a tool runs only for a build, which can be cancelled', async () => {
    const { page } = editor();
    const item = page.locator('.statusbar-item[id$="mode4.target"]');
    const problems = () =>
      editor().inHost((vscode) =>
        vscode.languages.getDiagnostics().flatMap(([, list]) => list.map(({ code }) => code)),
      );
    await item.filter({ hasText: 'Default build' }).click();
    await page.locator('.quick-input-list', { hasText: 'LIVES=5' }).waitFor();
    await editor().screenshot('targets');
    await editor().pick('broken');
    await until('the error of that target', async () => (await problems()).includes('unknown-name'));
    await editor().run('mode4.chooseTarget', 'gg');
    await item.filter({ hasText: 'gg' }).waitFor();
    await until('no error', async () => !(await problems()).includes('unknown-name'));
    await editor().openFile('play.gameplay.json');
    await editor().openFile('main.asm');
    assert.deepEqual(runsIn(folder), []);

    editor().writeFile('waves.csv', 'hang');
    await page.keyboard.press('F5');
    await notification(editor(), 'Running node');
    await editor().screenshot('tool-progress');
    await page.locator('.notifications-toasts').getByRole('button', { name: 'Cancel' }).click();
    await until('the end of the tool', () => runsIn(folder).some(([id]) => !host.environment.isRunning(id)));

    editor().writeFile('waves.csv', '7');
    await editor().run('mode4.build');
    await notification(editor(), 'Built main-gg.gg');
    assert.ok(existsSync(folder.path('main-gg.gg')));
    await editor().run('mode4.debug');
    await until('the session', () => editor().debugging);
    await consoleSays(editor(), '@Lives * 10 + @Waves', '(57)');
    assert.equal(runsIn(folder).length, 2);
  });
});

describe('the c template in the editor', () => {
  needsSdcc();
  const editor = useEditor({ copy: 'examples/c', open: 'main.c', settings: { 'mode4.sdcc': findSdcc() } });

  it('shows an error at its line until its file is gone, stops at a breakpoint, and takes in a save', async () => {
    const e = editor();
    const source = readFileSync(join(e.folder, 'main.c'), 'utf8');
    const library = readFileSync(join(e.folder, 'sms.c'), 'utf8');
    e.writeFile('sms.c', `${library}int broken(void) { return nothing; }\n`);
    await e.page.locator('.editor-actions .action-label[aria-label*="Debug"]').first().waitFor();
    await e.page.keyboard.press('F5');
    await e.page.locator('.monaco-hover', { hasText: "Undefined identifier 'nothing'" }).waitFor();
    await e.screenshot('c-error');

    rmSync(join(e.folder, 'sms.c'));
    await e.page.locator('[id="status.problems"]', { hasText: /^\s*0\s/ }).waitFor();
    e.writeFile('sms.c', library);
    await e.toggleBreakpoint('main.c', 'unsigned char buttons = read_pad();');
    await e.page.keyboard.press('F5');
    await stopsAt(e, 'main.c', 'unsigned char buttons = read_pad();');
    e.writeFile('main.c', source.replace('{120,', '{77,'));
    await until('the new build', async () => {
      const { result } = await e.inHost((vscode) =>
        vscode.debug.activeDebugSession!.customRequest('evaluate', { expression: 'bird.x' }),
      );
      return result.includes('(77)');
    });
    await e.screenshot('c-template');
  });
});
