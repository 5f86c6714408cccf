import { after, afterEach, before, beforeEach } from 'mocha';
import { Editor, type Workspace } from './editor';

const START_TIMEOUT = 240_000;
const TEST_TIMEOUT = 90_000;

let shared: Promise<Editor> | undefined;

// Registered as this file is first imported, outside any suite, so it runs after the last test of all.
after('close the editor', async function () {
  this.timeout(TEST_TIMEOUT);
  const editor = await shared?.catch(() => undefined);
  await editor?.close();
});

/**
 * Call this at the top of a `describe`. All test files share one editor, in which the suite gets a fresh
 * workspace. A test that fails leaves a screenshot. Returns the function that gives the editor inside a test.
 */
export function useEditor(workspace: Workspace): () => Editor {
  let editor: Editor;
  before('open the workspace', async function () {
    this.timeout(START_TIMEOUT);
    this.test?.parent?.eachTest((test) => test.timeout(Math.max(test.timeout(), TEST_TIMEOUT)));
    editor = await (shared ??= Editor.launch());
    await editor.openWorkspace(workspace);
  });
  let wasDebugging = false;
  beforeEach(async () => {
    wasDebugging = await editor.debugging;
  });
  afterEach('clear up after a failure', async function () {
    // A test that is about to be tried again has no state yet.
    if (!this.currentTest || this.currentTest.state === 'passed') return;
    this.timeout(TEST_TIMEOUT);
    await editor.screenshot(`failed-${this.currentTest.title}`);
    await editor.page.keyboard.press('Escape');
    // A session that was there before the test belongs to the suite.
    if (wasDebugging) return;
    if (await editor.debugging) await editor.stopDebugging();
    if (await editor.page.locator('.codicon-debug-breakpoint').count()) await editor.command('Remove All Breakpoints');
  });
  return () => editor;
}
