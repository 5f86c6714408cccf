import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { isCancellation } from '../../src/host/processes';
import { ProgramLoader } from '../../src/project/loader';
import { succeed } from '../cli/own-process';
import { Tree } from '../project/support';
import { eventually, runEntry, runsIn, toolProject } from '../project/tool-support';
import { host } from '../support/host';

describe('a run entry on Windows', () => {
  it('runs a program once, with its arguments as they are written', () => {
    const odd = ['%PATH%', 'a b', '"q"', 'a&b'];
    const tree = new Tree(toolProject([runEntry('waves.csv', 'out/waves.bin', ...odd)]));
    succeed(tree, 'build');
    succeed(tree, 'build');
    assert.deepEqual(
      runsIn(tree).map((run) => run.slice(3)),
      [odd],
    );
  });

  it('runs a batch file that is named without its extension', async () => {
    const entry = { ...runEntry(), run: ['tools/convert', 'waves.csv', 'out/waves.bin'] };
    const tree = new Tree({ ...toolProject([entry]), 'tools/convert.cmd': `@"${process.execPath}" tool.js %*\r\n` });
    assert.deepEqual(await tree.bytes('.'), [1, 2]);
  });

  it('is ended when its build is cancelled', async () => {
    const tree = new Tree({ ...toolProject(), 'waves.csv': 'hang' });
    const controller = new AbortController();
    const onEvent = ({ kind }: { kind: string }) => kind === 'output' && controller.abort();
    const building = new ProgramLoader(host).load({ program: tree.root }, { signal: controller.signal, onEvent });
    await assert.rejects(building, isCancellation);
    await eventually(() => !host.environment.isRunning(runsIn(tree)[0][0]));
  });
});
