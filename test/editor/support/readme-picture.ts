// Takes docs/images/debugging.png from dist/ as it stands. Usage: npx tsx test/editor/support/readme-picture.ts
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT } from './browser';
import { Editor } from './editor';

const FILE = 'actors.asm';

/** Starts a game, and holds its fire until the first wave is close. */
const INPUT = '44 b1\n46\n236 b1\n';

async function takePicture(editor: Editor) {
  const { page } = editor;
  const launch = {
    type: 'sms',
    request: 'launch',
    name: 'Afterglow',
    program: '${workspaceFolder}',
    input: '${workspaceFolder}/play.txt',
  };
  await editor.openWorkspace({
    copy: 'examples/game',
    name: 'afterglow',
    files: { 'play.txt': INPUT, '.vscode/launch.json': JSON.stringify({ configurations: [launch] }) },
    settings: {
      'editor.stickyScroll.enabled': false,
      'editor.minimap.enabled': false,
      'debug.toolBarLocation': 'docked',
      'debug.internalConsoleOptions': 'neverOpen',
    },
  });
  await editor.resize(1600, 960);
  await editor.toggleBreakpoint(FILE, 'call AddScore');
  await page.keyboard.press('F5');
  await page.locator('.codicon-debug-stackframe').waitFor();
  await page.getByRole('button', { name: 'Watch Section' }).click();
  await page.mouse.move(0, 0);
  await sleep(2000);
  await page.screenshot({ path: join(ROOT, 'docs', 'images', 'debugging.png') });
}

Editor.launch()
  .then((editor) => takePicture(editor).finally(() => editor.close()))
  .catch((error) => {
    console.error(error);
    process.exit(1);
  });
