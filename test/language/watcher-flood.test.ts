import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { Text } from '../../src/language/text';
import { Workspace } from '../../src/language/workspace';
import { Tree } from '../project/support';
import { host } from '../support/host';

describe('a flood of file events', () => {
  it('does not keep the language server from answering, and the last one is still acted on', async () => {
    const tree = new Tree();
    let [checks, flooding] = [0, true];
    const answers: Record<string, () => unknown> = {
      targetOf: () => ({ request: { program: tree.path('main.asm') }, isFragment: false }),
      check() {
        // An event comes during every assembly.
        if (++checks < 100 && flooding) workspace.fileChanged(tree.path(`${checks}.o`), true);
        return { diagnostics: [], inputs: [tree.path('main.asm')], milliseconds: 0 };
      },
      index: () => 'same',
    };
    const thread: any = { notify() {}, call: async (method: string) => answers[method]() };
    const workspace = new Workspace(host, thread, { changed() {}, modelsUpdated() {}, failed: assert.fail });
    workspace.setText(tree.path('main.asm'), new Text(''));
    await workspace.settled();
    assert.equal(checks, 1);
    flooding = false;
    await workspace.settled();
    assert.equal(checks, 2);
  });
});
