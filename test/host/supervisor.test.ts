import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { after, afterEach, before, describe, it } from 'mocha';
import { UserError } from '../../src/base/errors';
import type { Host } from '../../src/host/host';
import { createMemoryHost } from '../../src/host/memory/memory-host';
import { createNodeHost } from '../../src/host/node/node-host';
import { ConnectionClosed, Rpc } from '../../src/host/rpc';
import { IDLE_MS, Supervisor, type SupervisorOptions } from '../../src/host/supervisor';
import { sampleError, sampleWorker } from './support/sample-worker';

type Api = ReturnType<typeof sampleWorker>;

describe('workers', () => {
  let folder: string;
  const script = () => join(folder, 'worker.js');
  const HOSTS = {
    node: () => createNodeHost(),
    memory: () => createMemoryHost(undefined, { scripts: { [script()]: sampleWorker } }),
  };
  const started: Supervisor<Api>[] = [];

  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'mode4-workers-'));
    const contents = `require('./support/sample-worker').sampleWorker(require('../../src/host/node/worker-context').workerContext())`;
    buildSync({ stdin: { contents, resolveDir: __dirname }, bundle: true, platform: 'node', outfile: script() });
  });
  afterEach(() => started.splice(0).forEach((worker) => worker.dispose()));
  after(() => rmSync(folder, { recursive: true }));

  /** The host's timers fire only when the test calls `fireTimers`. */
  function supervise(base: Host, { crashes = 0, ...options }: Partial<SupervisorOptions> & { crashes?: number } = {}) {
    const timers = new Map<() => void, number>();
    const setTimer = (action: () => void, delayMs: number) => {
      timers.set(action, delayMs);
      return () => void timers.delete(action);
    };
    const counters = new Int32Array(new SharedArrayBuffer(8));
    counters[1] = crashes;
    const exits: (Error | undefined)[] = [];
    let onExit = () => {};
    const worker = new Supervisor<Api>(
      { ...base, clock: { ...base.clock, setTimer } },
      {
        name: 'sample',
        script: script(),
        data: { counters },
        methods: { greeting: () => 'hello' },
        onExit: (crash) => (exits.push(crash), onExit()),
        ...options,
      },
    );
    started.push(worker);
    return {
      worker,
      exits,
      starts: () => counters[0],
      delays: () => [...timers.values()],
      fireTimers: () => [...timers.keys()].forEach((action) => timers.delete(action) && action()),
      nextExit: () => new Promise<void>((resolve) => (onExit = resolve)),
    };
  }

  for (const [name, createHost] of Object.entries(HOSTS)) {
    describe(`on the ${name} host`, () => {
      it('start at the first call, and take calls and notifications in order', async () => {
        const { worker, starts } = supervise(createHost());
        assert.equal(starts(), 0);
        worker.notify('note', 'a');
        void worker.call('note', 'b');
        worker.notify('note', 'c');
        assert.deepEqual(await worker.call('notes'), ['a', 'b', 'c']);
        assert.equal(starts(), 1);
      });

      it('call back, through the methods of the parent and through callback arguments', async () => {
        const { worker } = supervise(createHost());
        assert.equal(await worker.call('askParent'), 'hello');
        const seen: unknown[] = [];
        seen.push(await worker.call('count', 3, (count) => void seen.push(count)));
        assert.deepEqual(seen, [1, 2, 3, 'done']);
      });

      it('pass a UserError whole, whether it is thrown or returned', async () => {
        const { worker } = supervise(createHost());
        const errors = [await worker.call('throwUserError').catch((e) => e), await worker.call('returnUserError')];
        for (const error of errors) {
          assert.ok(error instanceof UserError);
          assert.deepEqual(error, sampleError());
        }
      });

      it('fail only the call that has a bug, and keep its stack', async () => {
        const { worker, starts } = supervise(createHost());
        await assert.rejects(worker.call('throwBug'), { name: 'TypeError', message: 'a bug', stack: /throwBug/ });
        await assert.rejects(worker.call('returnUncopyable'), /could not be cloned/);
        assert.deepEqual([await worker.call('id'), starts()], [1, 1]);
      });

      it('see a change of trust', async () => {
        const host = createHost();
        const { worker } = supervise(host);
        assert.equal(await worker.call('isRestricted'), false);
        host.trust.restrictTo([folder]);
        assert.equal(await worker.call('isRestricted'), true);
      });

      it('stop when idle, without a crash, and start again at the next call', async () => {
        const { worker, exits, delays, fireTimers, nextExit } = supervise(createHost());
        await worker.call('id');
        assert.deepEqual(delays(), [IDLE_MS]);
        fireTimers();
        await nextExit();
        assert.deepEqual([exits, await worker.call('id')], [[undefined], 2]);
      });

      it('are not idle during a call, or while kept alive', async () => {
        const { worker, delays } = supervise(createHost());
        const release = worker.keepAlive();
        await worker.call('id');
        assert.deepEqual(delays(), []);
        release();
        assert.deepEqual(delays(), [IDLE_MS]);
        worker.call('never').catch(() => {});
        await worker.call('id');
        assert.deepEqual(delays(), []);
      });

      it('do not make a call again when they are disposed', async () => {
        const { worker, starts, delays } = supervise(createHost());
        await worker.call('id');
        const unanswered = worker.call('never');
        worker.dispose();
        await assert.rejects(unanswered, /The sample was stopped/);
        assert.deepEqual([starts(), delays()], [1, []]);
      });
    });
  }

  it('make a call again after a crash, on a new worker that is set up first', async () => {
    const { worker, exits } = supervise(HOSTS.node(), { crashes: 1, onStart: () => worker.notify('note', 'set up') });
    assert.equal(await worker.call('crash'), 2);
    assert.deepEqual(await worker.call('notes'), ['set up']);
    assert.deepEqual(exits, [new Error('its worker was stopped')]);
  });

  it('give up on a call after its second crash, and still take the next', async () => {
    const { worker } = supervise(HOSTS.node(), { crashes: 2 });
    await assert.rejects(
      worker.call('crash'),
      (e) => e instanceof UserError && /sample keeps stopping/.test(e.message),
    );
    assert.equal(await worker.call('id'), 3);
  });

  it('crash with the cause when a notification throws', async () => {
    const { worker, exits, nextExit } = supervise(HOSTS.node());
    worker.notify('throwBug');
    await nextExit();
    assert.equal(exits[0]?.message, 'a bug');
  });

  it('that run once are never idle and never restarted', async () => {
    const { worker, starts, delays } = supervise(HOSTS.node(), { runsOnce: true, crashes: 1 });
    await worker.call('id');
    assert.deepEqual(delays(), []);
    await assert.rejects(worker.call('crash'), /The sample has stopped/);
    await assert.rejects(worker.call('id'), /The sample has stopped/);
    assert.equal(starts(), 1);
  });

  it('that are asked to exit count as crashed only if they must be terminated', async () => {
    const polite = supervise(HOSTS.node(), { runsOnce: true });
    polite.worker.notify('exit');
    polite.worker.terminateAfter(2000);
    await polite.nextExit();
    assert.deepEqual([polite.exits, polite.delays()], [[undefined], []]);

    const stuck = supervise(HOSTS.node(), { runsOnce: true });
    await stuck.worker.call('id');
    stuck.worker.terminateAfter(2000);
    stuck.fireTimers();
    await stuck.nextExit();
    assert.ok(stuck.exits[0]);
  });

  it('can hand out a port, whose calls fail when the worker dies', async () => {
    const { worker } = supervise(HOSTS.node());
    const direct = new Rpc<Api>(await worker.call('openPort'));
    assert.equal(await direct.call('id'), 1);
    const unanswered = direct.call('never');
    worker.dispose();
    await assert.rejects(unanswered, ConnectionClosed);
    assert.ok(direct.isClosed);
  });
});

describe('an AbortSignal as an argument of a call', () => {
  it('is aborted on the other side with its original, or when the port closes', async () => {
    const { port1, port2 } = new MessageChannel();
    const aborted: string[] = [];
    const wait = (name: string, signal: AbortSignal, onStart: () => void) =>
      new Promise<void>((resolve) => {
        signal.addEventListener('abort', () => (aborted.push(name), resolve()));
        onStart();
      });
    new Rpc(port1, { wait });
    const caller = new Rpc<{ wait: typeof wait }>(port2);
    const [first, second] = [new AbortController(), new AbortController()];
    const waiting = caller.call('wait', 'second', second.signal, () => {});
    await caller.call('wait', 'first', first.signal, () => first.abort());
    assert.deepEqual(aborted, ['first']);
    const closed = new Promise((resolve) => port1.on('close', resolve));
    port2.close();
    await Promise.all([assert.rejects(waiting, ConnectionClosed), closed]);
    assert.deepEqual(aborted, ['first', 'second']);
  });
});
