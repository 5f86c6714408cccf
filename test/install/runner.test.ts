// The parts of `npm test` that decide whether it has passed.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { runSideBySide, runTests } from '../../scripts/test/processes.mjs';
import { Tree } from '../project/support';

async function totalsOf(source: string) {
  const file = new Tree({ 'one.test.js': source }).path('one.test.js');
  const reporter = join(__dirname, '../support/totals-reporter.ts');
  let output = '';
  const args = ['node_modules/mocha/bin/mocha.js', '--reporter', reporter, '--retries', '1', file];
  const totals = await runTests(args, (text: string) => (output += text));
  return { ...totals, output };
}

describe('the test runner', () => {
  it('names each test that failed or was tried twice', async () => {
    const { passes, failed, retried, output } = await totalsOf(`let tries = 0;
      it('steady', () => {});
      it('shaky', () => { if (tries++ === 0) throw new Error('the first try'); });
      it('broken', () => { throw new Error(); });`);
    assert.deepEqual({ passes, failed, retried }, { passes: 2, failed: ['broken'], retried: ['shaky', 'broken'] });
    assert.match(output, /tried again: shaky\nError: the first try/);
  });

  it('counts a process that leaves early, or runs no test, as a failure', async () => {
    assert.match((await totalsOf(`it('leaves', () => process.exit(0));`)).failed.join(), /crashed/);
    assert.match((await totalsOf('')).failed.join(), /ran no test/);
  });

  it('runs two tasks at a time, and does not mix their output', async () => {
    const started: string[] = [];
    const finish: Record<string, () => void> = {};
    const task = (name: string) => async (print: (text: string) => void) => {
      started.push(name);
      print(`<${name}`);
      await new Promise<void>((resolve) => (finish[name] = resolve));
      print(`${name}>`);
    };
    let output = '';
    const done = runSideBySide(['a', 'b', 'c'].map(task), 2, (text: string) => (output += text));
    assert.deepEqual([started, output], [['a', 'b'], '<a']);
    for (const name of ['b', 'c', 'a']) {
      finish[name]();
      await new Promise(setImmediate);
    }
    await done;
    assert.equal(output, '<aa><bb><cc>');
  });
});
