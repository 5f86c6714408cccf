// The kinds of window that VS Code has. In every one here the editor is remote: its files and extensions are a server's.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, it } from 'mocha';
import { program, TICKING } from '../adapter/support/program';
import { buildFiles } from '../asm/support';
import { Tree } from '../project/support';
import { listedNotification, notification, stopsAt, showsNote } from '../editor/debug-support';
import { Screen } from '../editor/screen-support';
import { type Editor, until } from '../editor/support/editor';
import { useEditor } from '../editor/support/shared-editor';

/** Counts its starts in the first byte of cartridge RAM. */
const SAVING = program(`  ld a,8\n  ld ($FFFC),a\n  ld hl,$8000\n  inc (hl)\n${TICKING}`);
const SAVING_ROM = buildFiles({ 'main.asm': SAVING }).rom;
const COUNTING = '- inc a ;@tick\n  jr -\n';
const X86 = 'section .text\nglobal _start\n_start:\n  mov eax, 1\n  xor ebx, ebx\n  int 0x80\n';

const shown = (e: Editor, selector: string, hasText?: string | RegExp) => e.page.locator(selector, { hasText }).first();
const inExplorer = (e: Editor, name: string) => shown(e, '.explorer-folders-view .monaco-list-row', name);
const language = (e: Editor, name: string) => shown(e, '[id="status.editor.mode"]', name).waitFor();

/** Loads another kind of window, with a file in it. */
async function reopen(e: Editor, query: Record<string, string>, file: string) {
  const { origin, host } = new URL(e.page.url());
  const payload = JSON.stringify([['openFile', `vscode-remote://${host}${encodeURI(join(e.folder, file))}`]]);
  if (query.workspace) await e.cacheWorkspaceFile(query.workspace);
  await e.page.goto(`${origin}/?${new URLSearchParams({ ...query, payload })}`);
  await showsNote(e, /\d+T/);
}

describe('a project for another processor', () => {
  const editor = useEditor(
    { files: { 'main.asm': X86, 'data.inc': 'message: db "Hello", 10\n' } },
    { newWindow: true },
  );

  async function openOtherSource() {
    const e = editor();
    await e.resize(1900, 900); // So that the panel has room for every tab.
    await e.openFile('data.inc');
    await e.openFile('main.asm');
    await language(e, 'Plain Text');
    await e.command('Mode 4: Show Output');
    await shown(e, '.panel .action-label', 'Output').waitFor();
  }

  it('keeps its language, and starts nothing', async () => {
    const e = editor();
    await openOtherSource();
    // A build or a language server would have written to the channel, and any use of the assembler shows the tab.
    assert.equal((await e.page.locator('.panel .view-lines').innerText()).trim(), '');
    assert.equal(await e.page.locator('.panel .action-label', { hasText: 'Memory' }).count(), 0);
  });

  it('is served once Z80 source joins it', async () => {
    const e = editor();
    await openOtherSource();
    e.writeFile('game.asm', program(TICKING));
    await e.openFile('game.asm');
    await showsNote(e, /out.*11T/);
    await shown(e, '.panel .action-label', 'Memory').waitFor();
    await shown(e, '.panel .view-line', /language\sserver/).waitFor();
  });
});

describe('Get Started', () => {
  const editor = useEditor({});

  it('has the walkthrough, which leads to the tutorial', async () => {
    const e = editor();
    await e.command('Mode 4: Get Started');
    await shown(e, '.getting-started-step', 'Write a game from scratch').click();
    await e.webview('text=The shape of a game');
    await e.screenshot('walkthrough');
    await shown(e, '.getting-started-step .monaco-button', 'Open Tutorial').click();
    await e.webview('h1:has-text("Tutorial")');
  });
});

describe('other kinds of window:', () => {
  const editor = useEditor({
    files: {
      'all.code-workspace': JSON.stringify({ folders: [{ path: 'one' }, { path: 'two' }] }),
      'one/main.asm': program('.include "part.inc"'),
      'one/part.inc': COUNTING,
      'one/Saving.SMS': SAVING_ROM,
      'two/src/main.asm': program('  nop\n.include "code/second.inc"'),
      'two/code/second.inc': `; The second.\n${COUNTING}`,
      'three/src/main.asm': program('.include "code/third.inc"'),
      'three/code/third.inc': COUNTING,
      'single/main.asm': program('.include "part.inc"'),
      'single/part.inc': COUNTING,
    },
  });

  it('a ROM plays when it is clicked in the Explorer, and keeps its save', async () => {
    const e = editor();
    const save = join(e.folder, 'one/Saving.sav');
    const starts = () => existsSync(save) && readFileSync(save)[0];
    const seen = [];
    await inExplorer(e, 'one').click();
    for (let round = 0; round < 2; round++) {
      const before = starts();
      await inExplorer(e, 'Saving.SMS').click();
      await (await Screen.find(e)).grows('frame');
      assert.equal(await e.debugging, false);
      if (round === 0) await e.screenshot('rom-player');
      await e.run('workbench.action.closeAllEditors');
      await until('the save', () => starts() !== before);
      seen.push(Number(starts()));
    }
    assert.equal(seen[1], (seen[0] + 1) & 0xff);
  });

  it('in a multi-root workspace, each folder has its own program, both run at once, and another can join', async () => {
    const e = editor();
    await reopen(e, { workspace: join(e.folder, 'all.code-workspace') }, 'two/code/second.inc');
    await e.command('Mode 4: Play and Debug');
    await Screen.find(e);
    await e.openFile('one/part.inc');
    await e.command('Mode 4: Play and Debug');
    const screens = e.page.locator('.tab', { hasText: /Screen: (one|two)/ });
    await until('two screens', async () => (await screens.count()) === 2);

    await e.toggleBreakpoint('two/code/second.inc', ';@tick');
    await e.page.locator('.codicon-debug-stackframe').first().waitFor();
    const screenWith = async (button: string) =>
      new Screen(await e.webview(`body:has(canvas.picture):has([aria-label="${button}"])`));
    await screenWith('Continue');
    await screens.last().click();
    await (await screenWith('Pause')).grows('frame');
    await e.screenshot('two-sessions');

    // Nothing in this file or beside it says what it is for, until its project joins the workspace.
    await e.stopDebugging();
    await e.openFile('three/code/third.inc');
    await language(e, 'Plain Text');
    await e.inHost(
      ({ Uri, workspace }, path) => workspace.updateWorkspaceFolders(2, 0, { uri: Uri.file(path) }),
      join(e.folder, 'three'),
    );
    await language(e, 'Z80');
  });

  it('a single file with no folder is debugged, over a slow connection', async () => {
    const e = editor();
    await reopen(e, { ew: 'true' }, 'single/main.asm');
    const network = await e.page.context().newCDPSession(e.page);
    const link = { offline: false, latency: 80, downloadThroughput: 500_000, uploadThroughput: 125_000 };
    await network.send('Network.enable');
    await network.send('Network.emulateNetworkConditions', link);
    try {
      await e.command('Mode 4: Play and Debug');
      await (await Screen.find(e)).grows('frames-drawn');
      await e.toggleBreakpoint('single/part.inc', ';@tick');
      await stopsAt(e, 'single/part.inc', ';@tick');
    } finally {
      await network.detach();
    }
  });
});

describe('an untrusted workspace', () => {
  const outside = new Tree({ 'secret.inc': 'Secret:\n  ret\n' });
  const editor = useEditor(
    {
      files: {
        'main.asm': program(`  call Secret\n- jr -\n.include "${outside.path('secret.inc')}"`),
        'linked.asm': program('.include "link.inc"'),
        'game.sms': SAVING_ROM,
        'picture.png': readFileSync(join(__dirname, '../../examples/game/art/sprites.png')),
      },
      settings: { 'security.workspace.trust.enabled': true, 'security.workspace.trust.startupPrompt': 'never' },
    },
    { newWindow: true },
  );
  const files = () => readdirSync(editor().folder, { recursive: true }).sort();
  const problems = (count: number) =>
    shown(editor(), '[id="status.problems"]', new RegExp(`^\\s*${count}\\s`)).waitFor();
  let first: unknown;
  beforeEach(() => {
    symlinkSync(outside.path('secret.inc'), join(editor().folder, 'link.inc'));
    first = files();
  });

  it('has nothing outside it read, by a path or by a link', async () => {
    const e = editor();
    await shown(e, '.statusbar-item', 'Restricted Mode').waitFor();
    await e.openFile('main.asm');
    await e.run('workbench.action.problems.focus');
    await shown(e, '.markers-panel .monaco-list-row', /secret\.inc.*not read until it is trusted/).waitFor();
    await e.openFile('linked.asm');
    await shown(e, '.markers-panel .monaco-list-row', /link\.inc.*outside the workspace/).waitFor();
  });

  it('plays a ROM and shows a picture, and has nothing written', async () => {
    const e = editor();
    const refuses = (what: RegExp) => listedNotification(e, what);
    await e.openFile('picture.png');
    await e.command('Mode 4: Convert to Tiles');
    await (await e.webview('canvas')).getByRole('button', { name: /Write/ }).click();
    await refuses(/converted files.*not trusted/);
    await e.run('workbench.action.closeAllEditors');

    await e.openFile('game.sms');
    await (await Screen.find(e)).grows('frame');
    await e.screenshot('untrusted');
    await refuses(/cartridge save.*not trusted/);
    await e.command('Mode 4: Save State');
    await e.pick('Slot 1');
    await refuses(/save state.*not trusted/);
    await e.command('Mode 4: Save Screenshot');
    await refuses(/screenshot.*not trusted/);
    await e.command('Mode 4: Build ROM');
    await refuses(/the ROM.*not trusted/);
    assert.deepEqual(files(), first);
  });

  it('has all that once it is trusted, with the game still running', async () => {
    const e = editor();
    await e.openFile('game.sms');
    await notification(e, /cartridge save.*not trusted/);
    await e.run('notifications.clearAll');
    await e.command('Workspaces: Manage Workspace Trust');
    await e.page
      .getByRole('button', { name: /^Trust\b/ })
      .first()
      .click();
    await e.page.getByText('You trust this folder').waitFor();
    // Recent releases show that page over the workbench.
    const close = shown(e, '[class*="modal-editor"] .action-label.codicon-close:visible');
    if (await close.isVisible()) await close.click();
    await until('the save', () => files().includes('game.sav'));
    await e.openFile('main.asm', e.lineOf('main.asm', 'call Secret'));
    await showsNote(e, /call.*17T/);
    await problems(0);
    await e.command('Mode 4: Build ROM');
    await until('the ROM', () => files().includes('main.sms'));
  });
});
