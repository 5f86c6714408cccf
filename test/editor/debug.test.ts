import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { program } from '../adapter/support/program';
import {
  breakpointRow,
  consoleSays,
  notification,
  runTo,
  settled,
  startDebugging,
  stopsAt,
  variableRow,
} from './debug-support';
import { Screen } from './screen-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

describe('the main job, on the example', () => {
  const editor = useEditor({ copy: 'examples/game', files: { 'start.input': '44 b1\n46\n' }, open: 'player.asm' });

  /** Leaves the title by recorded input, and stops in the first frame of play. */
  async function stopInPlay() {
    await editor().toggleBreakpoint('player.asm', 'ld a, (PadHeld)');
    await startDebugging(editor(), { input: '${workspaceFolder}/start.input', speed: 0 });
    await stopsAt(editor(), 'player.asm', 'ld a, (PadHeld)');
    await editor().run('workbench.debug.viewlet.action.removeAllBreakpoints');
  }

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
    await screen.click();
    // The press that starts the game is held until it fires. Another could land in the source, after the stop.
    await e.page.keyboard.down('z');
    await stopsAt(e, 'player.asm', 'jp FireShot');
    await e.page.keyboard.up('z');
    assert.equal(await e.page.locator('.tab.dirty').count(), 0);
    await e.screenshot('debug-stopped');
  });

  it('steps into, out and back, with registers and variables', async () => {
    const e = editor();
    await stopInPlay();
    await runTo(e, 'main.asm', 'call ReadPad');
    await e.page.keyboard.press('F10');
    await stopsAt(e, 'main.asm', 'call UpdateGame');
    await e.page.keyboard.press('F11');
    await e.page.locator('.debug-call-stack .stack-frame', { hasText: 'game.asm' }).waitFor();
    await settled(e);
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
    await stopInPlay();
    await runTo(e, 'main.asm', 'call ReadPad');
    await e.page
      .locator('.view-line span span', { hasText: 'UpdateGame' })
      .first()
      .hover({ position: { x: 30, y: 8 } });
    await e.page.locator('.debug-hover-widget', { hasText: /in bank 0/ }).waitFor();
    await runTo(e, 'player.asm', 'ld a, (PadHeld)');
    await e.page
      .locator('.debug-inline-value', { hasText: /PadHeld.=.\$/ })
      .first()
      .waitFor();
    await e.screenshot('debug-light', { theme: 'light' });
  });

  it('opens the disassembly view, with labels', async () => {
    const e = editor();
    await stopInPlay();
    await e.command('Open Disassembly View');
    await e.page.locator('.disassembly-view', { hasText: '(PadHeld)' }).waitFor();
    await e.screenshot('debug-disassembly');
  });

  it('Ctrl+F5 runs past breakpoints', async () => {
    const e = editor();
    await e.toggleBreakpoint('main.asm', 'call ReadPad');
    await e.page.keyboard.press('Control+F5');
    const screen = await Screen.find(e);
    await screen.running();
    await screen.grows('frame', 120);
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

  it('is found with a data breakpoint and Reverse, and the write before it with Go to Last Write', async () => {
    const e = editor();
    await runTo(e, 'main.asm', 'Should be 3');
    await (await variableRow(e, 'Variables')).click();
    await (await variableRow(e, /lives.*\$00/)).click({ button: 'right' });
    await e.chooseFromMenu('Break on Value Change');
    await breakpointRow(e, /lives/);
    await e.page.locator('.debug-toolbar .codicon-debug-reverse-continue').click();
    await stopsAt(e, 'main.asm', 'The culprit');
    await e.screenshot('debug-reverse');

    await (await variableRow(e, /lives.*\$03/)).click({ button: 'right' });
    await e.chooseFromMenu('Go to Last Write');
    await stopsAt(e, 'main.asm', 'ld (lives),a');
  });
});

describe('New Project', () => {
  const editor = useEditor({});

  it('fills an empty folder with a game that F5 plays', async () => {
    const e = editor();
    await e.command('Mode 4: New Project');
    await e.pick('Assembly');
    await notification(e, 'Press F5');
    await e.page.keyboard.press('F5');
    await (await Screen.find(e)).grows('frame');
  });
});
