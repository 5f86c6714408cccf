import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { notification, settled, stopsAt } from './debug-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

const ROUTINES = 'tests/sum.test.asm';
const routines = (sum: number) => `.include "main.asm"
.section "Sums" free
test_sum:
    ld a, 2
    add a, a
    ; assert a == ${sum}
    ret
test_rest:
    call MovePlayer
    ret
.ends
`;
const LONG = 'tests/long.gameplay.json';
const PICTURE = 'tests/still.gameplay.json';

describe('testing in the editor', () => {
  const editor = useEditor({
    copy: 'examples/starter',
    files: {
      [ROUTINES]: routines(5),
      [LONG]: '{ "frames": 1000000, "assert": "1" }',
      [PICTURE]: '{ "frames": 30, "screenshot": "still.png" }',
    },
    open: ROUTINES,
  });
  const path = (name: string) => join(editor().folder, name);
  const gutter = (state: string) => editor().page.locator(`.testing-run-glyph.codicon-testing-${state}-icon`);
  const gutterShows = (state: string, count: number) =>
    until(`${count} ${state} in the gutter`, async () => (await gutter(state).count()) === count);
  const peek = () => editor().page.locator('.test-output-peek:visible');

  const showTestingView = () => editor().run('workbench.view.testing.focus');

  async function openRoutines() {
    await editor().openFile(ROUTINES);
    await until('the tests', async () => (await editor().page.locator('.testing-run-glyph').count()) === 2);
  }

  it('runs from the gutter, and shows a failure at its line with both values', async () => {
    await openRoutines();
    await editor().page.locator('.testing-run-glyph').first().click();
    await gutterShows('failed', 1);
    await editor().command('Test: Peek Output');
    await peek()
      .locator('.editor.original', { hasText: /\$05\s\(5\)/ })
      .waitFor();
    await peek()
      .locator('.editor.modified', { hasText: /\$04\s\(4\)/ })
      .waitFor();
    await editor().page.locator('.statusbar-item', { hasText: 'Ln 6,' }).waitFor();
    await editor().screenshot('test-failed');
  });

  it('debugs a test, to a breakpoint and then to the failed assertion', async () => {
    await openRoutines();
    await editor().toggleBreakpoint(ROUTINES, 'add a, a');
    await editor().command('Test: Debug Test at Cursor');
    await stopsAt(editor(), ROUTINES, 'add a, a');
    await editor().page.keyboard.press('F5');
    await editor().page.locator('.exception-widget', { hasText: 'actual $04 (4)' }).waitFor();
    await editor().page.locator('.statusbar-item', { hasText: 'Ln 6,' }).waitFor();
    await settled(editor());
    await editor().screenshot('test-debugged');
    await editor().page.keyboard.press('F5');
    await until('the session to end', async () => !(await editor().debugging));
  });

  it('shows how a screen differs, and accepts the new one', async () => {
    editor().writeFile('tests/still.png', readFileSync(path('tests/move.png')));
    await editor().openFile(PICTURE);
    await editor().page.locator('.testing-run-glyph').click();
    await gutterShows('failed', 1);
    await editor().command('Test: Peek Output');
    const difference = peek().locator('img[alt="Difference"]');
    await until('the picture', () => difference.evaluate((image: any) => image.naturalWidth === 256));
    await editor().screenshot('test-screenshot');
    await peek().getByText('Accept New Screenshot').click();
    await gutterShows('passed', 1);
    assert.notDeepEqual(readFileSync(path('tests/still.png')), readFileSync(path('tests/move.png')));
  });

  it('cancels a test that would take minutes', async () => {
    await editor().openFile(LONG);
    await editor().page.locator('.testing-run-glyph').click();
    const running = editor().page.locator('.testing-run-glyph.codicon-loading');
    await running.waitFor();
    await editor().command('Test: Cancel Test Run');
    await running.waitFor({ state: 'detached' });
    // The worker is free again.
    await openRoutines();
    await editor().page.locator('.testing-run-glyph').last().click();
    await gutterShows('passed', 1);
  });

  it('lists every file, and runs again on saving', async () => {
    await openRoutines();
    await showTestingView();
    await editor().page.locator('.test-explorer .monaco-list-row', { hasText: 'move.gameplay.json' }).waitFor();
    // By its id, which tells when the command has ended. Nothing in the window shows that the run is listening.
    await editor().run('testing.startContinuousRun');
    await editor().openFile(ROUTINES, 6);
    for (const key of ['End', 'Backspace', '4', 'Control+s']) await editor().page.keyboard.press(key);
    await gutterShows('passed', 2);
    await editor().screenshot('test-view');
  });

  const coverageOf = (file: string) => editor().page.locator('.test-coverage-list-item', { hasText: file }).first();
  const percentOf = async (file: string) => parseFloat(/([\d.]+)%/.exec(await coverageOf(file).innerText())?.[1] ?? '');

  it('shows the coverage of tests, down to the line', async () => {
    await showTestingView();
    await openRoutines();
    await editor().command('Test: Run Tests with Coverage in Current File');
    await until('a little of main.asm', async () => (await percentOf('main.asm')) < 25);
    await editor().openFile('main.asm', editor().lineOf('main.asm', 'bit PAD_RIGHT'));
    const numbers = (kind: string) => editor().page.locator(`.coverage-deco-gutter.coverage-deco-${kind}`);
    await numbers('miss').first().waitFor();
    await numbers('hit').first().waitFor();
    await editor().screenshot('test-coverage');
  });

  it('plays the game from a test file, shows the coverage of that play, and records it as a test', async () => {
    await openRoutines();
    await editor().page.keyboard.press('F5');
    const screen = await editor().webview('canvas');
    await until('a second of play', async () => /0:0[1-9]|0:[1-5]/.test(await screen.locator('body').innerText()));
    await showTestingView();
    await editor().command('Mode 4: Show Coverage of Play');
    await until('most of main.asm', async () => (await percentOf('main.asm')) > 80);
    await editor().screenshot('play-coverage');
    await editor().command('Mode 4: Record Gameplay Test');
    await editor().page.getByPlaceholder('first-level').fill('played');
    await editor().page.keyboard.press('Enter');
    await notification(editor(), 'Recorded tests/played.gameplay.json');
    await gutterShows('passed', 1);
    assert.ok(existsSync(path('tests/played.png')));
    assert.equal(JSON.parse(readFileSync(path('tests/played.gameplay.json'), 'utf8')).program, '../main.asm');
    await editor().screenshot('test-recorded');
  });
});
