import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { showsNote } from './debug-support';
import { program, TICKING } from '../adapter/support/program';
import { MAP } from '../project/support';
import { type Editor, until } from './support/editor';
import { useEditor } from './support/shared-editor';

const GAME_BOY = `${MAP}.gbheader\n.endgb\nStart:\n  ldh a,($44)\n  jr Start\n`;
const shown = (e: Editor, selector: string, hasText?: string | RegExp) => e.page.locator(selector, { hasText }).first();
const hasLanguage = (e: Editor, name: string) => shown(e, '[id="status.editor.mode"]', name).waitFor();
const sessionType = (e: Editor) => until('a session', () => e.inHost((api) => api.debug.activeDebugSession?.type));

/** Loads the window again with the stand-in extension in it, and waits until both extensions are active. */
async function withStandIn(e: Editor) {
  const { origin, host } = new URL(e.page.url());
  const path = `vscode-remote://${host}${encodeURI(join(__dirname, 'stand-in'))}`;
  const payload = JSON.stringify([['extensionDevelopmentPath', path]]);
  await e.page.goto(`${origin}/?${new URLSearchParams({ folder: e.folder, payload })}`);
  await e.page.locator('.explorer-folders-view').waitFor();
  const areActive = () =>
    e.inHost((api) => ['test.stand-in', 'mode4.mode4'].every((id) => api.extensions.getExtension(id)?.isActive));
  await until('both extensions', areActive);
}

describe('beside an extension for the Game Boy', () => {
  const editor = useEditor(
    {
      files: {
        'gb/main.asm': GAME_BOY,
        'gb/data.inc': '.define LIVES 3\n',
        'gb/code.z80': 'Wait:\n  ld a,b\n  ret\n',
        'gb/boot.s': 'Boot:\n  ld a,b ; Remark\n  ret\n',
        'gb/mine.wla': GAME_BOY,
        'gb/hello.i': '# 1 "hello.c"\nint main;\n',
      },
      settings: { 'files.associations': { 'mine.wla': 'wla-z80' } },
    },
    { newWindow: true },
  );

  it("leaves that project's languages, F5 and hovers alone, and takes only a Sega project's files", async () => {
    const e = editor();
    await withStandIn(e);
    const theirs = {
      'main.asm': 'plaintext',
      'data.inc': 'plaintext',
      'code.z80': 'gbz80',
      'hello.i': 'c',
      'boot.s': 'asm',
    };
    for (const name of Object.keys(theirs))
      await e.inHost((api, path) => api.workspace.openTextDocument(path).then(() => {}), join(e.folder, 'gb', name));
    await e.openFile('gb/boot.s');
    await e.page.keyboard.press('F5');
    assert.equal(await sessionType(e), 'stand-in');
    await e.page.locator('.codicon-debug-stackframe').first().waitFor();
    // Our own provider gives nothing in a comment, so this is VS Code's.
    await shown(e, '.view-line span span', 'Remark').hover({ position: { x: 110, y: 8 } });
    await shown(e, '.debug-hover-widget', 'stand-in value of Remark').waitFor();
    await e.screenshot('neighbour');
    assert.equal(await e.page.locator('.notification-toast', { hasText: 'Mode 4' }).count(), 0);
    assert.equal(await e.page.locator('.activitybar .codicon-test-view-icon').count(), 0);
    await e.stopDebugging();

    e.writeFile('sms/main.z80', program(`.include "loop.inc"\n.include "more.s"`));
    e.writeFile('sms/loop.inc', TICKING);
    e.writeFile('sms/more.s', '  nop\n');
    for (const name of ['sms/main.z80', 'sms/loop.inc', 'gb/mine.wla']) {
      await e.openFile(name);
      await hasLanguage(e, 'WLA-DX');
    }
    await shown(e, '.activitybar .codicon-test-view-icon').waitFor();
    const languageOf = (name: string) =>
      e.inHost(
        async (api, path) => (await api.workspace.openTextDocument(path)).languageId,
        join(e.folder, 'gb', name),
      );
    for (const [name, language] of Object.entries(theirs)) assert.equal(await languageOf(name), language, name);
    await e.openFile('sms/more.s');
    await hasLanguage(e, 'Any Assembly');
    await showsNote(e, /nop.*4T/);
    await e.page.keyboard.press('F5');
    assert.equal(await sessionType(e), 'sms');
  });
});

describe('an empty folder', () => {
  const editor = useEditor({ files: { 'main.asm': '' }, open: 'main.asm' }, { newWindow: true });

  it("becomes ours as a program is typed, and keeps the user's own choice of language", async () => {
    const e = editor();
    await hasLanguage(e, 'Plain Text');
    await e.openFile('main.asm');
    await e.page.keyboard.insertText('.memorymap');
    await hasLanguage(e, 'WLA-DX');
    await e.run('workbench.action.files.save');
    await e.inHost((api) =>
      api.languages.setTextDocumentLanguage(api.window.activeTextEditor!.document, 'plaintext').then(() => {}),
    );
    e.writeFile('data.inc', '');
    await e.openFile('data.inc');
    await hasLanguage(e, 'WLA-DX');
    const languages = await e.inHost((api) =>
      api.workspace.textDocuments.map(({ uri, languageId }) => `${uri.path.split('/').at(-1)} ${languageId}`),
    );
    assert.ok(!languages.includes('main.asm wla-z80'), String(languages));
  });
});
