// What VS Code itself reports under "Show Running Extensions": loading the bundle, and the call of `activate`.
import { Editor, until } from '../editor/support/editor';
import { median, report } from './report';

const WINDOWS = 5;

async function activationMs(editor: Editor) {
  await editor.openWorkspace({ copy: 'examples/game', open: 'main.asm' });
  await editor.command('Developer: Show Running Extensions');
  const row = editor.page.locator('.runtime-extensions-editor .monaco-list-row', { hasText: 'Mode 4' });
  const figure = async () => /Activation: (\d+)ms/.exec(await row.innerText())?.[1];
  return Number(await until('the figure', figure));
}

async function run() {
  const editor = await Editor.launch();
  try {
    const times = [];
    for (let window = 0; window < WINDOWS; window++) times.push(await activationMs(editor));
    report(`Activation, median of ${WINDOWS} windows`, median(times), 'ms', { atMost: 100 });
    report('Activation, slowest', Math.max(...times), 'ms', { atMost: 100 });
  } finally {
    await editor.close();
  }
}

run().catch((error) => {
  console.error(error);
  process.exit(1);
});
