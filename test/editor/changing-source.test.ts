import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { describe, it } from 'mocha';
import { buildC, needsSdcc } from '../support/sdcc';
import { countStops, notification, runTo, settled, stopsAt } from './debug-support';
import { type Editor, until } from './support/editor';
import { useEditor } from './support/shared-editor';

const MAIN = `.memorymap
  defaultslot 0
  slot 0 $0000 size $4000
.endme
.rombanksize $4000
.rombanks 2
.org 0
  ld sp, $dff0
Loop:
  call Count
  jr Loop
.include "count.inc"
`;

const COUNT = `Count:
  ld a, 1
  ld b, 2
  ld c, 3
  ld d, 4
  ld e, 5
  ret
`;

const TEST = `.include "main.asm"
.section "Tests" free
test_count:
  ld h, 6
  ld l, 7
  ret
.ends
`;

const launchFile = (args: object) =>
  JSON.stringify({
    configurations: [{ type: 'sms', request: 'launch', name: 'Mode 4', program: 'main.asm', ...args }],
  });

const BREAKPOINT = '[class*="codicon-debug-breakpoint"]';
const ARROW = '[class*="codicon-debug-stackframe"]';

/** The code on the lines that have this mark in the margin, from the top, without any inline values. */
function markedLines(editor: Editor, mark: string) {
  return editor.page.evaluate((selector) => {
    const { document } = globalThis as any;
    const lines: any[] = [...document.querySelectorAll('.editor-instance .view-line')];
    return [...document.querySelectorAll(`.editor-instance .glyph-margin-widgets ${selector}`)]
      .map((glyph) => glyph.getBoundingClientRect().top)
      .sort((a, b) => a - b)
      .map((top) => lines.find((line) => Math.abs(line.getBoundingClientRect().top - top) < 3)?.textContent ?? '')
      .map((text) => /ld \w, \d|ld sp|call \w+/.exec(text.replace(/\s/g, ' '))?.[0] ?? text);
  }, mark);
}

async function becomes(what: string, read: () => Promise<unknown>, expected: unknown) {
  await until(what, async () => isDeepStrictEqual(await read(), expected)).catch(async () =>
    assert.deepEqual(await read(), expected, what),
  );
}

describe('the debugger, while the source changes', () => {
  const files = { 'main.asm': MAIN, 'count.inc': COUNT, 'count.test.asm': TEST, '.vscode/launch.json': launchFile({}) };
  const editor = useEditor({ files, open: 'count.inc' });
  const press = (key: string) => editor().page.keyboard.press(key);
  const breakpointsAre = (...lines: string[]) =>
    becomes('the breakpoints', () => markedLines(editor(), BREAKPOINT), lines);

  /** The lines that VS Code keeps for the next session. */
  function storedLinesAre(...lines: number[]) {
    const read = () =>
      editor().inHost(({ debug }) => debug.breakpoints.map((each: any) => each.location.range.start.line + 1).sort());
    return becomes('the stored lines', read, lines);
  }

  async function stackTopIs(line: number) {
    const top = editor().page.locator('.debug-call-stack .stack-frame .line-number').first();
    await becomes('the top of the call stack', () => top.allInnerTexts(), [`${line}:1`]);
  }

  async function stopsOn(code: string, line: number) {
    await stackTopIs(line);
    await becomes('the arrow', () => markedLines(editor(), ARROW), [code]);
  }

  /** Presses a key, or runs a command, and waits for the stop that follows. */
  async function goesTo(action: string, code: string, line: number) {
    const stops = await countStops(editor());
    await (action.includes('.') ? editor().run(action) : press(action));
    await settled(editor(), stops);
    await stopsOn(code, line);
  }

  async function type(line: number, text: string) {
    await editor().goToLine(line);
    await editor().page.keyboard.insertText(text);
  }

  async function save() {
    await press('Control+S');
    await editor().page.locator('.tab.dirty').waitFor({ state: 'detached' });
  }

  async function stopOn(first: string, ...others: string[]) {
    for (const code of [first, ...others]) await editor().toggleBreakpoint('count.inc', code);
    await goesTo('F5', first, editor().lineOf('count.inc', first));
  }

  it('goes on after Restart on a broken or deleted program, and restarts once it is fixed', async () => {
    const e = editor();
    await stopOn('ld b, 2');
    await type(7, '  ld q, 1\n');
    await save();
    await press('Control+Shift+F5');
    await notification(e, /Cannot restart.*count\.inc:7/);
    await goesTo('F10', 'ld c, 3', 4);

    await e.run('notifications.clearAll');
    rmSync(join(e.folder, 'main.asm'));
    await press('Control+Shift+F5');
    await notification(e, /Cannot restart.*main\.asm/);
    await goesTo('F10', 'ld d, 4', 5);

    e.writeFile('main.asm', MAIN);
    await e.goToLine(7);
    await e.run('editor.action.deleteLines');
    await save();
    await goesTo('Control+Shift+F5', 'ld b, 2', 3);

    e.writeFile('.vscode/launch.json', launchFile({ stopOnEntry: true }));
    await e.launchFileIsRead();
    await goesTo('Control+Shift+F5', 'ld sp', 8);
  });

  it('keeps the arrow and neighbouring breakpoints on their code across a broken save', async () => {
    await stopOn('ld b, 2', 'ld c, 3');
    await type(2, '  ld q, 1\n');
    await save();
    await stopsOn('ld b, 2', 4);
    await goesTo('F5', 'ld c, 3', 5);
    await storedLinesAre(4, 5);
    await type(1, '; A comment\n');
    await breakpointsAre('ld b, 2', 'ld c, 3');
    await goesTo('F5', 'ld b, 2', 5);
  });

  it('stops, shows values, runs and jumps on the right lines of unsaved text', async () => {
    const e = editor();
    await stopOn('ld b, 2');
    await type(1, '; One\n; Two\n; Three\n');
    await goesTo('F5', 'ld b, 2', 6);
    await e.page.locator('.view-line', { hasText: /ld\sb,\s2.*b\s=\s\$02/ }).waitFor();

    await e.goToLine(7);
    await press('F9');
    await breakpointsAre('ld b, 2', 'ld c, 3');
    await goesTo('F5', 'ld c, 3', 7);
    await e.goToLine(9);
    await goesTo('editor.debug.action.runToCursor', 'ld e, 5', 9);
    await e.goToLine(5);
    await goesTo('debug.jumpToCursor', 'ld a, 1', 5);
    await goesTo('F5', 'ld b, 2', 6);

    // VS Code draws the arrow again when the file comes back into view.
    await type(1, '; Four\n');
    await e.page.locator('.view-line', { hasText: /ld\sb,\s2.*b\s=\s\$02/ }).waitFor();
    await e.openFile('main.asm');
    await e.openFile('count.inc');
    await stopsOn('ld b, 2', 7);
    await e.page
      .locator('.view-line', { hasText: /ld\sa,\s1/ })
      .getByText('a', { exact: true })
      .hover();
    await e.page.locator('.debug-hover-widget', { hasText: '$01' }).waitFor();
    await e.screenshot('unsaved-stop');

    await type(1, '; Five\n');
    await e.page.locator('.debug-call-stack .stack-frame').nth(1).click();
    await becomes('the caller', () => markedLines(e, ARROW), ['call Count']);
    await e.page.locator('.debug-call-stack .stack-frame').first().click();
    await stopsOn('ld b, 2', 8);
  });

  it('keeps the arrow and the breakpoints on their code when another tool edits an open or a closed file', async () => {
    const e = editor();
    const edit = (from: string, to: string) =>
      e.writeFile('count.inc', readFileSync(join(e.folder, 'count.inc'), 'utf8').replace(from, to) + '; End\n');
    await stopOn('ld b, 2', 'ld d, 4');
    // A change on each side of a breakpoint, which VS Code takes as one change of all the lines between.
    edit('Count:\n', 'Count:\n  nop\n  nop\n');
    await stopsOn('ld b, 2', 5);
    await breakpointsAre('ld b, 2', 'ld d, 4');

    await e.run('workbench.action.closeAllEditors');
    edit('  nop\n', '  nop\n  ld q, 1\n');
    await storedLinesAre(6, 8);
    await stackTopIs(6);
    await goesTo('F5', 'ld d, 4', 8);

    await e.stopDebugging();
    await breakpointsAre('ld b, 2', 'ld d, 4');
  });

  it('goes on in a test after Restart on a broken build', async () => {
    const e = editor();
    await e.toggleBreakpoint('count.test.asm', 'ld h, 6');
    await e.page.locator('.testing-run-glyph').first().waitFor();
    await e.command('Test: Debug Tests in Current File');
    await settled(e);
    await type(3, '  ld q, 1\n');
    await save();
    await press('Control+Shift+F5');
    await notification(e, /Cannot restart.*count\.test\.asm:3/);
    await goesTo('F10', 'ld l, 7', 6);
    await e.stopDebugging();
  });
});

describe('the debugger, while C that is not compiled changes', () => {
  needsSdcc();
  const editor = useEditor({
    get files() {
      return buildC();
    },
    open: 'main.c',
    settings: { 'mode4.reload': 'off' },
  });

  it('keeps the stop and the breakpoint on their code, with reload off', async () => {
    const [e, file, code] = [editor(), 'src/actor.c', 'actor->at.x += by'];
    await runTo(e, file, code);
    e.writeFile(file, `// One\n// Two\n${readFileSync(join(e.folder, file), 'utf8')}// End\n`);
    await stopsAt(e, file, code);
    const stops = await countStops(e);
    await e.page.keyboard.press('Control+Shift+F5');
    await settled(e, stops);
    await stopsAt(e, file, code);
    await e.stopDebugging();
    const marked = async () =>
      (await markedLines(e, BREAKPOINT)).map((text) => text.replace(/\s/g, ' ').includes(code));
    await becomes('the breakpoint', marked, [true]);
  });
});
