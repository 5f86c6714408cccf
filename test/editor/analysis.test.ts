import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { breakpointRow, notedLines, settled, showsNote, stopsAt, variableRow } from './debug-support';
import { endSession, Screen } from './screen-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

const MAIN = readFileSync(join(__dirname, '../../examples/game/main.asm'), 'utf8');

/** The example, with a store to ROM and, on every 64th frame, far too much work. */
const FAULTY = MAIN.replace(
  '    jr MainLoop\n',
  `    ld (Stall), a
    ld hl, $D800
    inc (hl)
    ld a, (hl)
    and 63
    call z, Stall
    jr MainLoop
Stall:
    ld bc, 3000
-:  dec bc
    ld a, b
    or c
    jr nz, -
    ret
`,
);

describe('analysis of the example, with two faults planted', () => {
  const editor = useEditor({ copy: 'examples/game', files: { 'main.asm': FAULTY }, open: 'main.asm' });
  const finding = () => editor().page.locator('.markers-panel .monaco-list-row', { hasText: 'write-to-rom' });

  let screen: Screen;

  async function pause() {
    await editor().run('workbench.action.debug.pause');
    await settled(editor());
  }

  async function play() {
    screen = await Screen.launch(editor());
    await screen.running();
  }

  it('shows a finding in Problems, at its line, while the game plays', async () => {
    const e = editor();
    await play();
    await e.run('workbench.action.problems.focus');
    await finding()
      .filter({ hasText: new RegExp(`Stall.*Seen [\\d,]+ times.*Ln ${e.lineOf('main.asm', 'ld (Stall), a')}, Col 5`) })
      .waitFor();
    await e.screenshot('checks-problems');
  });

  it('stops for it when its breakpoint is ticked', async () => {
    const e = editor();
    await play();
    const toggle = async () => (await breakpointRow(e, /Hardware Faults/)).getByRole('checkbox').click();
    await toggle();
    await stopsAt(e, 'main.asm', 'ld (Stall), a');
    await e.page.locator('.exception-widget', { hasText: 'which is ROM' }).waitFor();
    await variableRow(e, 'HL');
    await e.screenshot('checks-exception');
    await toggle();
  });

  it('silences it by a quick fix', async () => {
    const e = editor();
    await play();
    await e.run('workbench.action.problems.focus');
    await finding().waitFor();
    // While the game plays, the finding's count changes, and each change makes VS Code drop its request for fixes.
    await pause();
    await e.openFile('main.asm', e.lineOf('main.asm', 'ld (Stall), a'));
    await e.page.keyboard.press('End');
    await e.page.locator('.codicon-light-bulb:visible, [class*="codicon-gutter-lightbulb"]:visible').first().waitFor();
    await e.page.keyboard.press('Control+.');
    await e.page.locator('.action-widget .monaco-list-row', { hasText: 'Silence write-to-rom' }).waitFor();
    await e.page.keyboard.press('Enter');
    await e.page.locator('.view-line', { hasText: 'mode4-ignore' }).waitFor();
    await e.run('workbench.action.files.save');
    await finding().waitFor({ state: 'detached' });
  });

  it('keeps it after the session, until its line is changed', async () => {
    const e = editor();
    await play();
    await e.run('workbench.action.problems.focus');
    await finding().waitFor();
    await endSession(e);
    const line = e.lineOf('main.asm', 'ld (Stall), a');
    await e.openFile('main.asm', line);
    await e.page.keyboard.press('Home');
    await e.page.keyboard.press('Enter');
    await finding()
      .filter({ hasText: `Ln ${line + 1},` })
      .waitFor();
    await e.page.keyboard.type(';');
    await finding().waitFor({ state: 'detached' });
    await e.run('workbench.action.files.revert');
  });

  it('profiles it, marks the missed frames, and goes back to one', async () => {
    const e = editor();
    // Before the game starts, so that the profile has no backlog of frames that a slow machine cannot catch up on.
    await e.command('Mode 4: Show Profile');
    await e.webview('text=No game is running');
    await play();
    const view = await e.webview('.frame-graph');
    await until('the first stall', async () => (await screen.count('frame')) > 120);
    await pause();
    await view.locator('.key.missed').waitFor();
    await view.getByRole('button', { name: /^UpdateGame: / }).waitFor();
    await e.screenshot('profile');

    const graph = view.getByRole('slider');
    const last = async () => Number(await graph.getAttribute('aria-valuemax'));
    await until('the frames up to the pause', async () => (await last()) >= (await screen.count('frame')) - 1);
    await graph.press('End');
    await graph.press('PageUp');
    await until('a missed frame', async () => /missed$/.test((await graph.getAttribute('aria-valuetext')) ?? ''));
    const frame = await graph.getAttribute('aria-valuenow');
    await graph.press('Enter');
    await view.locator('.summary', { hasText: `Frame ${frame}` }).waitFor();
    await until('the past', async () => (await screen.count('frame')) === Number(frame));
    await e.run('workbench.view.debug');
    await e.page.locator('.statusbar-item', { hasText: /cycles earlier/ }).waitFor();
    await settled(e);

    await view.getByRole('button', { name: 'Table of Routines' }).click();
    const first = view.locator('.routines tbody th').first();
    assert.equal(await first.innerText(), 'Stall');
    await first.getByRole('button').click();
    await e.page.locator('.statusbar-item', { hasText: `Ln ${e.lineOf('main.asm', 'Stall:')},` }).waitFor();
    await showsNote(e, /\d% · [\d,]+T/);
    assert.deepEqual(
      (await notedLines(e)).filter((line) => line.split('|').length > 2),
      [],
    );
    await e.screenshot('profile-frame-light', { theme: 'light' });
    await e.resize(760, 700);
    await view.getByRole('button', { name: 'Flame Graph' }).click();
    await e.screenshot('profile-narrow');
    await endSession(e);
    await view.getByText('No game is running').waitFor();
  });
});
