import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { buildC, GAME, needsSdcc, without } from '../support/sdcc';
import { consoleSays, stopsAt, variableRow } from './debug-support';
import { ROOT } from './support/browser';
import { useEditor } from './support/shared-editor';

/** The JSON that the guide gives for a file. */
function fromGuide(name: string) {
  const guide = readFileSync(join(ROOT, 'docs/c.md'), 'utf8');
  return /```json\n([^`]*)```/.exec(guide.slice(guide.indexOf(`.vscode/${name}`)))![1];
}

describe('C', () => {
  needsSdcc();
  const editor = useEditor({
    get files() {
      return buildC();
    },
    open: 'main.c',
  });

  it('F9 and F5 in a C file debug the ROM that it went into, with locals, hovers and steps back', async () => {
    const e = editor();
    await e.toggleBreakpoint('src/actor.c', 'actor->at.x += by');
    await e.page.locator('.editor-actions .action-label[aria-label*="Debug"]').first().waitFor();
    await e.page.keyboard.press('F5');
    await stopsAt(e, 'src/actor.c', 'actor->at.x += by');
    await (await variableRow(e, /actor.*actors\+14 in DE, may be stale/)).click();
    await variableRow(e, /at.*x: 100, y: -5/);
    await e.page.locator('.view-line', { hasText: /by\s=\s\$02/ }).waitFor();
    await e.page
      .locator('.view-line span', { hasText: /^speed$/ })
      .first()
      .hover();
    await e.page.locator('.debug-hover-widget', { hasText: '$02 (2)' }).waitFor();
    await e.screenshot('c-stopped');

    await e.page.mouse.move(0, 0);
    await e.page.locator('.debug-toolbar .codicon-debug-step-back').click();
    await stopsAt(e, 'src/actor.c', 'actor->speed = by');
    await e.page.locator('.debug-call-stack .stack-frame', { hasText: 'on_stack' }).click();
    await variableRow(e, /corner.*x: 10, y: -20/);
    await consoleSays(e, 'corner.y * hero->at.x', /\(-2000\)/);
  });

  it("the guide's task and launch configuration build and debug, and a new build reloads", async () => {
    const e = editor();
    // This Makefile stands in for a project's own: it puts in place what SDCC has built.
    const prepare = (main: string) => {
      const built = buildC({ sources: { ...GAME, 'main.c': main } });
      for (const [name, bytes] of Object.entries(without(built, /\.[chs]$/))) e.writeFile(`.next/${name}`, bytes);
    };
    const main = `${GAME['main.c']}`;
    prepare(main.replace('lives = 3', 'lives = 4'));
    e.writeFile('main.c', main.replace('lives = 3', 'lives = 4'));
    e.writeFile('Makefile', 'all:\n\tcp .next/* .\n');
    e.writeFile('.vscode/tasks.json', fromGuide('tasks.json'));
    e.writeFile('.vscode/launch.json', fromGuide('launch.json'));
    await e.filesAreWatched();
    await e.toggleBreakpoint('bank2.c', 'return half');
    await e.run('workbench.view.debug');
    await e.page.locator('.start-debug-action-item', { hasText: 'Debug the game' }).waitFor();
    await e.page.keyboard.press('F5');
    await stopsAt(e, 'bank2.c', 'return half');
    await consoleSays(e, 'lives', /\(4\)/);

    prepare(main.replace('lives = 3', 'lives = 5'));
    e.writeFile('main.c', main.replace('lives = 3', 'lives = 5'));
    await e.command('Tasks: Run Build Task');
    await e.run('workbench.panel.repl.view.focus');
    await e.page.locator('.repl', { hasText: 'Reloaded by replaying' }).waitFor();
    await consoleSays(e, 'lives', /\(5\)/);
    await stopsAt(e, 'bank2.c', 'return half');
    await e.screenshot('c-reloaded');
  });
});
