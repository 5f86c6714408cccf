import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import type { SessionWorker } from '../../src/extension/workers/session-worker';
import { Rpc } from '../../src/host/rpc';
import { Supervisor } from '../../src/host/supervisor';
import { ProgramLoader } from '../../src/project/loader';
import { SaveRescue } from '../../src/session/save-rescue';
import { ROOT } from '../editor/support/root';
import { host } from '../support/host';

describe("the session worker of a ROM's tab", () => {
  it('plays and takes commands without the debug protocol', async () => {
    const [views, builder] = [new MessageChannel(), new MessageChannel()];
    new Rpc(builder.port1, { load: (request) => new ProgramLoader(host).load(request) });
    const kinds = new Set<string>();
    let onStopped = (message: any) => message;
    const worker = new Supervisor<SessionWorker>(host, {
      name: 'console',
      script: join(ROOT, 'dist/session-worker.js'),
      runsOnce: true,
      data: { views: views.port2, rescue: new SaveRescue().memory },
      methods: {
        openBuilderPort: () => builder.port2,
        onMessage: (message) => kinds.add(message.kind) && message.kind === 'stopped' && onStopped(message),
      },
    });
    const move = (motion: any) =>
      new Promise<any>((resolve, reject) => ((onStopped = resolve), worker.call('move', motion).catch(reject)));
    try {
      const options = { stopOnEntry: false, checks: false, debugging: false, speed: 1, border: false };
      await worker.call('play', { request: { program: join(ROOT, 'examples/starter') }, ...options });
      await move({ kind: 'frame' });
      assert.ok((await worker.call('profile', {})).cycles > 0);
      assert.ok((await worker.call('coverage')).length > 0);
      assert.match((await move({ kind: 'last write', range: 'rom:$7000' })).text, /has not written/);
      await assert.rejects(worker.call('stopTrace'), /No trace is being written/);
      assert.deepEqual([...kinds], ['built', 'launched', 'loaded', 'stopped']);
    } finally {
      worker.dispose();
      for (const { port1 } of [views, builder]) port1.close();
    }
  });
});
