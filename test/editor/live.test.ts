import assert from 'node:assert/strict';
import { beforeEach, describe, it } from 'mocha';
import type { Frame } from 'playwright-core';
import { breakpointRow, countStops, notedLines, settled, showsNote, stopsAt, variableRow } from './debug-support';
import { Screen } from './screen-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

describe("the example's live values, on a laptop", () => {
  const editor = useEditor({ copy: 'examples/game', open: 'main.asm' });
  let screen: Screen;
  let view: Frame;
  const row = (name: string) => view.getByRole('treeitem', { name: new RegExp(`^${name}(,|$)`) }).first();
  const valueOf = async (name: string) => Number(/\((-?\d+)\)/.exec(await row(name).innerText())?.[1]);

  async function act(name: string, action: string) {
    await row(name).hover();
    await row(name).getByRole('button', { name: action }).click();
  }

  beforeEach('play', async () => {
    await editor().resize(1366, 768);
    screen = await Screen.launch(editor());
    await screen.running();
  });

  it('update, are graphed, drawn, frozen and edited, and outlast the session', async () => {
    const e = editor();
    await e.openFile('game.asm', e.lineOf('game.asm', 'ld hl, Clock'));
    // Until the file has our language and its colours, the whole line is one word, and has no hover.
    await showsNote(e, /ld hl, Clock \|/);
    await e.page
      .locator('.view-line', { hasText: /ld\shl,\sClock/ })
      .getByText('Clock', { exact: true })
      .first()
      .hover();
    await e.page.locator('.monaco-hover', { hasText: /Clock = \$\w\w \(\d+\)/ }).waitFor();
    await e.screenshot('live-hover');
    await e.page.locator('.monaco-hover').getByText('Add to Live Values').click();
    view = await e.webview('.values');
    await row('Clock').locator('.changed').waitFor();

    await e.command('Mode 4: Add to Live Values');
    await e.page.getByPlaceholder('A variable or an expression').fill('Playe');
    await e.pick('Player');
    await act('Player', 'Draw on Picture');
    await screen.frame.locator('.live-shape').waitFor({ state: 'attached' });
    await e.run('mode4.drawOnPicture', 'Player.x, Player.y, 24, 16');
    await row('Player').press('ArrowRight');
    await act('y', 'Graph');
    const graph = view.getByRole('slider');
    await until('some seconds of the graph', async () => Number(await graph.getAttribute('aria-valuemax')) > 200);
    await until('both shapes', async () => (await screen.frame.locator('.live-shape').count()) === 2);
    await e.screenshot('live-playing');

    await act('Clock', 'Freeze');
    await row('Clock, .*, frozen').waitFor();
    await row('Clock').press('Enter');
    await view.getByRole('textbox').fill('$20 + 1');
    await view.getByRole('textbox').press('Enter');
    await until('the new value', async () => (await valueOf('Clock')) === 33);
    await screen.grows('frame', 20);
    assert.equal(await valueOf('Clock'), 33);

    await graph.click({ position: { x: 100, y: 10 } });
    await settled(e);
    await view.locator('.now').waitFor({ state: 'attached' });
    await e.page.mouse.move(0, 0);
    const frame = await screen.count('frame');
    await view.locator('.legend', { hasText: `${await valueOf('y')} in frame ${frame}` }).waitFor();
    await e.screenshot('live-2560-light', { theme: 'light', size: [2560, 1440] });
    await e.screenshot('live-1366-contrast', { theme: 'contrast', size: [1366, 768] });
    await e.screenshot('live-1366-dark', { theme: 'dark' });

    await (await variableRow(e, 'AF')).click({ button: 'right' });
    await e.chooseFromMenu('Add to Live Values');
    await row('af').waitFor();

    await screen.click();
    const stops = await countStops(e);
    await e.page.keyboard.press('r');
    await settled(e, stops);
    await until('an earlier frame', async () => (await screen.count('frame')) < frame);

    await e.stopDebugging();
    await row('Clock$').waitFor();
    screen = await Screen.launch(e);
    await until('both shapes', async () => (await screen.frame.locator('.live-shape').count()) === 2);
    await row('Clock').locator('.changed').waitFor();
    await row('Clock').press('Delete');
    await row('Clock').waitFor({ state: 'detached' });
  });

  it('leave room for a breakpoint, its reason and one note on each line', async () => {
    const e = editor();
    await e.toggleBreakpoint('game.asm', 'cp SCENE_PLAY');
    await stopsAt(e, 'game.asm', 'cp SCENE_PLAY');
    await breakpointRow(e, /game\.asm/);
    assert.equal(await e.page.locator('.debug-breakpoints .breakpoint.exception').count(), 3);
    await e.page.locator('.statusbar-item', { hasText: /Paused on breakpoint, [\d,]+ cycles later/ }).waitFor();
    await showsNote(e, /^UpdateGame: \| total \d+–\d+T \d+B$/);
    const isNoted = async () => (await notedLines(e)).some((line) => line.startsWith('ld hl, Clock'));
    await e.page.locator('.view-line', { hasText: /Clock\s=\s\$/ }).waitFor();
    await until('the cycles to give way to the value', async () => !(await isNoted()));
    await e.screenshot('live-stop');
    await e.toggleBreakpoint('game.asm', 'cp SCENE_PLAY');
    await e.run('workbench.action.debug.continue');
    await until('the cycles to come back', isNoted);
  });
});
