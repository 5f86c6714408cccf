import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { ProgramLoader } from '../../src/project/loader';
import { program, TICKING } from '../adapter/support/program';
import { breakpointRow, consoleSays, notification, stopsAt, variableRow } from './debug-support';
import { endSession, Screen } from './screen-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

describe('the main job, on the example', () => {
  const editor = useEditor({ copy: 'examples/game', open: 'player.asm' });

  it('F5 in an included file plays the game, and a key reaches a breakpoint', async () => {
    const e = editor();
    await e.page.keyboard.press('F5');
    const screen = await Screen.find(e);
    await until('the title', async () => (await screen.count('frame')) > 90);
    const colours = await screen.picture.evaluate(
      (canvas: any) => new Set(new Uint32Array(canvas.getContext('2d').getImageData(0, 0, 256, 192).data.buffer)).size,
    );
    assert.ok(colours > 10, `the picture has ${colours} colours`);

    await e.toggleBreakpoint('player.asm', 'jp FireShot');
    await screen.picture.click();
    // The press that starts the game is held until it fires. Another could land in the source, after the stop.
    await e.page.keyboard.down('z');
    await stopsAt(e, 'player.asm', 'jp FireShot');
    await e.page.keyboard.up('z');
    assert.equal(await e.page.locator('.tab.dirty').count(), 0);
    await e.screenshot('debug-stopped');
  });

  it('steps into, out and back, with registers and variables', async () => {
    const e = editor();
    await e.toggleBreakpoint('player.asm', 'jp FireShot');
    await e.toggleBreakpoint('main.asm', 'call ReadPad');
    await e.page.keyboard.press('F5');
    await stopsAt(e, 'main.asm', 'call ReadPad');
    await e.page.keyboard.press('F10');
    await stopsAt(e, 'main.asm', 'call UpdateGame');
    await e.page.keyboard.press('F11');
    await e.page.locator('.debug-call-stack .stack-frame', { hasText: 'game.asm' }).waitFor();
    await e.page.keyboard.press('Shift+F11');
    await stopsAt(e, 'main.asm', 'far_call UpdateSound');
    await variableRow(e, /PC.*MainLoop\+23/);
    await e.page.locator('.debug-toolbar .codicon-debug-step-back').click();
    await stopsAt(e, 'main.asm', 'call UpdateGame');

    // For a moment VS Code still shows the last stop's rows, and loses an edit that is begun in one.
    await variableRow(e, /PC.*MainLoop\+20/);
    await (await variableRow(e, 'BC')).locator('.value').dblclick();
    await e.page.locator('.debug-variables input').fill('$1234');
    await e.page.keyboard.press('Enter');
    await variableRow(e, /BC.*\$1234 \(4660\)/);
    await consoleSays(e, 'Player.lives', /→ \$03 \(3\)/);
  });

  it('shows a value on hover and in the line', async () => {
    const e = editor();
    await e.page
      .locator('.view-line span span', { hasText: 'UpdateGame' })
      .first()
      .hover({ position: { x: 30, y: 8 } });
    await e.page.locator('.debug-hover-widget', { hasText: /in bank 0/ }).waitFor();
    await e.toggleBreakpoint('player.asm', 'ld a, (PadHeld)');
    await e.toggleBreakpoint('main.asm', 'call ReadPad');
    await e.page.keyboard.press('F5');
    await stopsAt(e, 'player.asm', 'ld a, (PadHeld)');
    await e.page
      .locator('.debug-inline-value', { hasText: /PadHeld.=.\$/ })
      .first()
      .waitFor();
    await e.setTheme('light');
    await e.screenshot('debug-light');
  });

  it('opens the disassembly view, with labels', async () => {
    const e = editor();
    await e.command('Open Disassembly View');
    await e.page.locator('.disassembly-view', { hasText: '(PadHeld)' }).waitFor();
    await e.screenshot('debug-disassembly');
    await endSession(e);
  });

  it('Ctrl+F5 runs past breakpoints', async () => {
    const e = editor();
    await e.openFile('player.asm');
    await e.page.keyboard.press('Control+F5');
    const screen = await Screen.find(e);
    await screen.running();
    await screen.grows('frame', 120);
    await endSession(e);
  });
});

describe('a memory corruption', () => {
  // One byte too many is cleared, on one frame only, long before the damage shows.
  const source = `
  ld a,3
  ld (lives),a
  FRAME_INTERRUPTS
  ld c,0
loop:
  halt
  inc c
  ld a,c
  cp 20
  call z,clear
  cp 100
  jr nz,loop
  ld a,(lives) ; Should be 3.
  jr loop
clear:
  ld hl,buffer
  ld b,9
- ld (hl),0 ; The culprit.
  inc hl
  djnz -
  ret
irq:
  push af
  in a,($BF)
  pop af
  ei
  ret
.ramsection "state" slot 3
  buffer dsb 8
  lives db
.ends`;
  const editor = useEditor({ files: { 'main.asm': program(source) }, open: 'main.asm' });

  it('is found with a data breakpoint and Reverse', async () => {
    const e = editor();
    await e.toggleBreakpoint('main.asm', 'Should be 3');
    await e.page.keyboard.press('F5');
    await stopsAt(e, 'main.asm', 'Should be 3');
    await (await variableRow(e, 'Variables')).click();
    await (await variableRow(e, /lives.*\$00/)).click({ button: 'right' });
    await e.page.getByRole('menuitem', { name: 'Break on Value Change' }).click({ delay: 200 });
    await breakpointRow(e, /lives/);
    await e.page.locator('.debug-toolbar .codicon-debug-reverse-continue').click();
    await stopsAt(e, 'main.asm', 'The culprit');
    await e.screenshot('debug-reverse');
  });

  it('and the write before it with Go to Last Write', async () => {
    const e = editor();
    await (await variableRow(e, /lives.*\$03/)).click({ button: 'right' });
    await e.page.getByRole('menuitem', { name: 'Go to Last Write' }).click({ delay: 200 });
    await stopsAt(e, 'main.asm', 'ld (lives),a');
    await endSession(e);
  });
});

describe('F5 on', () => {
  const { rom } = new ProgramLoader().load({ program: join(__dirname, '../../examples/starter') }).program!;
  const editor = useEditor({
    files: {
      'broken/main.asm': program('.include "part.inc"'),
      'broken/part.inc': '  nop\n  jp Nowhere\n  ld q,1\n',
      'two/one.asm': program('.include "shared.inc"'),
      'two/other.asm': program('  nop\n.include "shared.inc"'),
      'two/shared.inc': '  ld b,b\n- jr -\n',
      'roms/My Game.SMS': rom,
      'roms/empty.sms': '',
      'claimed/main.s': program(TICKING),
    },
    settings: { 'files.associations': { '*.s': 'ini' } },
  });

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
    await e.webview('text=The debugger has taken this game over');
    const screen = await Screen.find(e);
    await screen.grows('frame', 20);
    await e.page.keyboard.press('F6');
    await e.page.locator('.tab.active', { hasText: 'Bank 0' }).waitFor();
    await e.page.locator('.view-line', { hasText: 'halt' }).first().waitFor();
    await e.screenshot('debug-bare-rom');
    await endSession(e);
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
    await e.page.locator('.view-line', { hasText: /@tick.*16T/ }).waitFor();
    await e.page.keyboard.press('F5');
    await stopsAt(e, 'claimed/main.s', ';@tick');
    await endSession(e);
  });
});

describe('with no file open', () => {
  const editor = useEditor({ copy: 'examples/starter' });

  it("F5 plays the folder's program", async () => {
    const e = editor();
    await until('a session', async () => {
      await e.page.keyboard.press('Escape');
      await e.page.keyboard.press('F5');
      await e.page.waitForTimeout(1500);
      return e.debugging;
    });
    await (await Screen.find(e)).grows('frame');
    await endSession(e);
  });
});

describe('New Project', () => {
  const editor = useEditor({});

  it('fills an empty folder with a game that F5 plays', async () => {
    const e = editor();
    await e.command('Mode 4: New Project');
    await notification(e, 'Press F5');
    await e.page.keyboard.press('F5');
    await (await Screen.find(e)).grows('frame');
    await endSession(e);
  });
});
