import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, it } from 'mocha';
import { program, TICKING } from '../adapter/support/program';
import { runTo, variableRow } from './debug-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

describe('a file that is open through a link', () => {
  const files = { 'main.asm': program('.include "code/loop.inc"'), 'code/loop.inc': TICKING };
  const editor = useEditor({ files });

  it('has the stop and the problems in its own tab, and no second tab opens', async () => {
    const e = editor();
    const names = (paths: string[]) => paths.map((path) => relative(e.folder, path));
    const tabs = async () =>
      names(
        await e.inHost(({ window }) =>
          window.tabGroups.all.flatMap((group) => group.tabs.flatMap(({ input }: any) => input?.uri?.fsPath ?? [])),
        ),
      );
    const errors = async () =>
      names(
        await e.inHost(({ languages }) =>
          languages
            .getDiagnostics()
            .flatMap(([uri, list]) => list.flatMap(({ severity }) => (severity ? [] : uri.fsPath))),
        ),
      );
    symlinkSync('code', join(e.folder, 'alias'));
    await runTo(e, 'alias/loop.inc', ';@tick');
    assert.deepEqual(await tabs(), ['alias/loop.inc']);
    await variableRow(e, 'HL');
    await e.screenshot('linked-file-stop');
    await e.stopDebugging();

    await e.openFile('alias/loop.inc');
    await e.inHost(({ window, Position }) =>
      window.activeTextEditor!.edit((edit) => edit.insert(new Position(0, 0), '  call Missing')),
    );
    await until('the error in the unsaved text', async () => (await errors()).length > 0);
    await e.run('workbench.action.files.save');
    await e.run('mode4.build');
    await e.cursorAt(1);
    assert.deepEqual([await errors(), await tabs()], [['alias/loop.inc'], ['alias/loop.inc']]);
  });
});
