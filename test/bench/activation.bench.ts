// What VS Code itself reports under "Show Running Extensions": loading the bundle, and the call of `activate`.
// As a window opens, that figure takes in whatever other extensions load meanwhile.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../editor/support/browser';
import { Editor, until } from '../editor/support/editor';
import { median, report } from './report';

const WINDOWS = 5;

const CASES = {
  'with the window and its other extensions': (editor: Editor) =>
    editor.openWorkspace({ copy: 'examples/game', open: 'main.asm' }),
  'alone, in a window that is open': async (editor: Editor) => {
    cpSync(join(ROOT, 'examples/game'), await editor.openWorkspace(), { recursive: true });
    await editor.openFile('main.asm');
  },
};

async function activationMs(editor: Editor) {
  await editor.command('Developer: Show Running Extensions');
  const row = editor.page.locator('.runtime-extensions-editor .monaco-list-row', { hasText: 'Mode 4' });
  const figure = async () => /Activation: (\d+)ms/.exec(await row.innerText())?.[1];
  return Number(await until('the figure', figure));
}

async function run() {
  const editor = await Editor.launch();
  try {
    for (const [how, activate] of Object.entries(CASES)) {
      const times = [];
      for (let window = 0; window < WINDOWS; window++) {
        await activate(editor);
        times.push(await activationMs(editor));
      }
      report(`Activation ${how}, median of ${WINDOWS}`, median(times), 'ms', { atMost: 100 });
      report('  slowest', Math.max(...times), 'ms', { atMost: 100 });
    }
  } finally {
    await editor.close();
  }
}

run().catch((error) => {
  console.error(error);
  process.exit(1);
});
