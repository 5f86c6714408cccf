import { after, afterEach, before, beforeEach } from 'mocha';
import { Editor, type Workspace } from './editor';

const START_TIMEOUT = 360_000;
const TEST_TIMEOUT = 240_000;

/** Those of VS Code's own extensions that the tests meet. The other eighty would only slow each window's start. */
const BUILT_IN = [
  ...[
    'theme-defaults',
    'theme-seti',
    'configuration-editing',
    'media-preview',
    'references-view',
    'ms-vscode.js-debug',
  ],
  ...['cpp', 'ini', 'javascript', 'json', 'log', 'make', 'markdown-basics', 'python', 'shellscript'],
  ...['json-language-features', 'markdown-language-features'],
];

/** Parts of VS Code that no test meets, and that cost each window a worker or much drawing. */
const SETTINGS = {
  'editor.minimap.enabled': false,
  'editor.experimental.asyncTokenization': false,
};

/** With a larger heap from the start, a new window spends less time collecting garbage. */
const BROWSER_FLAGS = ['--js-flags=--min-semi-space-size=32 --max-semi-space-size=64 --initial-old-space-size=512'];

let shared: Promise<Editor> | undefined;
let launched: Editor;
/** False after a failure, and after a test of what a window remembers. */
let isWindowReusable = false;

/** The editor, inside a test or hook of a suite that calls `useEditor`. */
export const editor = () => launched;

// Registered as this file is first imported, outside any suite, so it runs after the last test of all.
after('close the editor', async function () {
  this.timeout(TEST_TIMEOUT);
  await (await shared?.catch(() => undefined))?.close();
});

/**
 * Call this at the top of a `describe`. Each of its tests starts in this workspace, with no session, breakpoint or
 * other editor. The window is reused where that is sound (see `Editor.reuseWindow`), and never with `newWindow`, which
 * is for tests of what a window remembers or of how it starts. A test that fails leaves a screenshot. Returns `editor`.
 */
export function useEditor(workspace: Workspace, { newWindow = false } = {}): () => Editor {
  before('start the editor', async function () {
    this.timeout(START_TIMEOUT);
    this.test?.parent?.eachTest((test) => test.timeout(Math.max(test.timeout(), TEST_TIMEOUT)));
    launched = await (shared ??= Editor.launch({ builtIn: BUILT_IN, settings: SETTINGS, browserFlags: BROWSER_FLAGS }));
  });
  beforeEach('open the workspace', async function () {
    this.timeout(START_TIMEOUT);
    const mayReuse = isWindowReusable && !newWindow;
    isWindowReusable = false;
    if (!mayReuse || !(await launched.reuseWindow(workspace))) await launched.openWorkspace(workspace);
  });
  afterEach('keep a picture of a failure', async function () {
    const test = this.currentTest!;
    isWindowReusable = test.state === 'passed' && !newWindow;
    if (test.state === 'passed') return;
    this.timeout(TEST_TIMEOUT);
    await launched.saveScreenshot(`failed-${test.title}`).catch((error) => console.log(error.message));
  });
  return editor;
}
