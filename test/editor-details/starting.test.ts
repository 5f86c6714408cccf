import assert from 'node:assert/strict';
import { join } from 'node:path';
import { before, describe, it } from 'mocha';
import { ProgramLoader } from '../../src/project/loader';
import { program, TICKING } from '../adapter/support/program';
import { notification, stopsAt, variableRow, showsNote } from '../editor/debug-support';
import { endSession, Screen } from '../editor/screen-support';
import { useEditor } from '../editor/support/shared-editor';
import { host } from '../support/host';

describe('F5 on', () => {
  const files: Record<string, string | Uint8Array> = {
    'broken/main.asm': program('.include "part.inc"'),
    'broken/part.inc': '  nop\n  jp Nowhere\n  ld q,1\n',
    'two/one.asm': program('.include "shared.inc"'),
    'two/other.asm': program('  nop\n.include "shared.inc"'),
    'two/shared.inc': '  ld b,b\n- jr -\n',
    'roms/empty.sms': '',
    'claimed/main.s': program(TICKING),
  };
  before(async () => {
    const starter = await new ProgramLoader(host).load({ program: join(__dirname, '../../examples/starter') });
    files['roms/My Game.SMS'] = starter.program!.rom;
  });
  const editor = useEditor({ files, settings: { 'files.associations': { '*.s': 'ini' } } });

  it('a broken program goes to its first error', async () => {
    const e = editor();
    await e.openFile('broken/main.asm');
    await e.page.keyboard.press('F5');
    await e.page.locator('.tab.active[data-resource-name="part.inc"]').waitFor();
    await e.page.locator('.statusbar-item', { hasText: 'Ln 2, Col 6' }).waitFor();
    await e.page.locator('.monaco-hover', { hasText: 'Nowhere' }).waitFor();
    assert.equal(await e.page.locator('.debug-toolbar:visible, .monaco-dialog-box').count(), 0);
    await e.screenshot('debug-broken');
  });

  it('a file with two roots asks once', async () => {
    const e = editor();
    for (const asked of [true, false]) {
      await e.openFile('two/shared.inc');
      await e.page.keyboard.press('F5');
      if (asked) await e.pick('other.asm');
      await stopsAt(e, 'two/shared.inc', 'ld b,b');
      await variableRow(e, /PC.*\$0101/);
      await endSession(e);
    }
  });

  it('a bare ROM plays it, and stops in a disassembly', async () => {
    const e = editor();
    await e.openFile('roms/My Game.SMS');
    await Screen.find(e);
    await e.page.keyboard.press('F5');
    await e.webview('text=The debugger has taken over this game');
    const screen = await Screen.find(e);
    await screen.grows('frame', 20);
    await screen.click();
    await e.page.keyboard.press('F6');
    await e.page.locator('.tab.active', { hasText: 'Bank 0' }).waitFor();
    await e.page.locator('.view-line', { hasText: 'halt' }).first().waitFor();
    await e.screenshot('debug-bare-rom');
  });

  it('an empty ROM says so', async () => {
    const e = editor();
    await e.openFile('roms/empty.sms');
    await e.webview('text=/is empty/');
    await e.page.keyboard.press('F5');
    await notification(e, /empty\.sms: .*empty/);
  });

  it('a file that another language owns still has cycle hints and stops at breakpoints', async () => {
    const e = editor();
    await e.openFile('claimed/main.s');
    await e.page.locator('.statusbar-item', { hasText: 'Z80 Assembly' }).waitFor();
    await e.toggleBreakpoint('claimed/main.s', ';@tick');
    await showsNote(e, /@tick.*16T/);
    await e.page.keyboard.press('F5');
    await stopsAt(e, 'claimed/main.s', ';@tick');
  });
});

describe('with no file open', () => {
  const editor = useEditor({ copy: 'examples/starter' });

  it("F5 plays the folder's program", async () => {
    const e = editor();
    await e.page.keyboard.press('F5');
    await (await Screen.find(e)).grows('frame');
  });
});
