import { after, afterEach, before, type AsyncFunc, type Context, type Runnable, type Test } from 'mocha';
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

/** A suite's tests build on each other, so a test that is tried again needs all that came before it done again. */
async function repeatUpTo(failed: Test, context: Context) {
  const suite = failed.parent!;
  const hooks: Runnable[] = (suite as any)._beforeAll;
  const earlier = suite.tests.slice(
    0,
    suite.tests.findIndex(({ title }) => title === failed.title),
  );
  for (const { fn } of [...hooks, ...earlier.filter(({ state }) => state === 'passed')]) {
    await (fn as AsyncFunc).call(context);
  }
}

/**
 * Call this at the top of a `describe`. All test files share one editor, in which the suite gets a fresh
 * workspace. A test that fails leaves a screenshot. Returns the function that gives the editor inside a test.
 */
export function useEditor(workspace: Workspace): () => Editor {
  let editor: Editor;
  before('open the workspace', async function () {
    this.timeout(START_TIMEOUT);
    // Not when starting over: Mocha would restart the clocks of tests that have ended.
    if (!editor) this.test?.parent?.eachTest((test) => test.timeout(Math.max(test.timeout(), TEST_TIMEOUT)));
    editor = await (shared ??= Editor.launch());
    await editor.openWorkspace(workspace);
  });
  afterEach('start over after a failure', async function () {
    const test = this.currentTest;
    if (!test || test.state === 'passed') return;
    this.timeout(START_TIMEOUT);
    await editor.screenshot(`failed-${test.title}`);
    // A test that is about to be tried again has no state yet.
    if (test.state !== undefined) return;
    await editor.page.keyboard.press('Escape');
    await repeatUpTo(test, this).catch((error) => console.log(`Starting over failed: ${error.message}`));
  });
  return () => editor;
}
