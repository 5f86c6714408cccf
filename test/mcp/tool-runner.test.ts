import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { describe, it } from 'mocha';
import { ToolRunner } from '../../src/mcp/tool-runner';
import { Tree } from '../project/support';
import { eventually } from '../project/tool-support';
import { host } from '../support/host';

/** Its `build` never ends, and reads no message. */
const WORKER = `
  import { writeFileSync } from 'node:fs';
  import { parentPort } from 'node:worker_threads';
  import { Rpc } from '../../src/host/rpc';
  new Rpc(parentPort, { run(name) { writeFileSync(__filename + '.called', ''); while (name === 'build'); return { text: name }; } });`;

describe("the MCP server's worker", () => {
  it('is replaced if a cancelled call does not end', async () => {
    const outfile = new Tree().path('worker.js');
    buildSync({ stdin: { contents: WORKER, resolveDir: __dirname }, bundle: true, platform: 'node', outfile });
    // The time that a cancelled call is given passes at once.
    const setTimer: typeof host.clock.setTimer = (action, ms, options) =>
      host.clock.setTimer(action, ms === 3000 ? 1 : ms, options);
    const runner = new ToolRunner({ ...host, clock: { ...host.clock, setTimer } }, outfile, '.', 60);
    try {
      const controller = new AbortController();
      const building = runner.call('build', {}, controller.signal);
      await eventually(() => existsSync(`${outfile}.called`));
      controller.abort();
      await assert.rejects(building, /cancelled. The game has been closed/);
      assert.deepEqual(await runner.call('test', {}, new AbortController().signal), { text: 'test' });
    } finally {
      await runner.close();
    }
  });
});
