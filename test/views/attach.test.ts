import fc from 'fast-check';
import { decode } from 'fast-png';
import { afterEach, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { on } from 'node:events';
import { MessageChannel } from 'node:worker_threads';
import * as v from 'valibot';
import { attachViews } from '../../src/views/attach';
import { FromFeedSchema, ToFeedSchema } from '../../src/views/feed-messages';
import { FromScreenSchema } from '../../src/views/screen-messages';
import { fakeSession } from './fake-session';

describe('attaching views', () => {
  let channel: MessageChannel | undefined;
  afterEach(() => channel?.port1.close());

  function attached() {
    const fake = fakeSession();
    const { port1, port2 } = (channel = new MessageChannel());
    attachViews(fake.session, port2);
    /** Sends requests, and returns all that came back, which ends with a screenshot. */
    async function exchange(...requests: unknown[]) {
      const received: any[] = [];
      for (const request of [...requests, { kind: 'export', id: 1, what: 'screen' }]) port1.postMessage(request);
      for await (const [message] of on(port1, 'message')) {
        assert.ok(v.is(FromFeedSchema, message));
        received.push(message);
        if (message.kind === 'exported') break;
      }
      return received;
    }
    return { ...fake, exchange, port: port2 };
  }

  it('tells the status at once, and takes screenshots', async () => {
    const [{ status }, { data: png, romPath }] = await attached().exchange();
    assert.deepEqual([status.name, status.model, status.running], ['test', 'sms2', true]);
    assert.deepEqual([decode(png).width, decode(png).height, romPath], [256, 192, '/games/test.sms']);
  });

  it('passes controls on to the session', async () => {
    const { exchange, calls } = attached();
    await exchange(
      { kind: 'togglePause' },
      { kind: 'setSpeed', speed: 0.5 },
      { kind: 'changeConsole', options: { region: 'pal' } },
      { kind: 'loadState', slot: 2 },
    );
    assert.deepEqual(calls, [['pause'], ['setSpeed', 0.5], ['reset', { region: 'pal' }], ['loadState', 2, false]]);
  });

  it('lets go of the buttons, and does nothing else, when the screen closes', async () => {
    const { exchange, calls } = attached();
    await exchange({ kind: 'buttons', buttons: 0x8011 }, { kind: 'forgetScreen' });
    assert.deepEqual(calls, [
      ['setButtons', 0x11],
      ['setRewinding', true],
      ['setButtons', 0],
      ['setRewinding', false],
    ]);
  });

  it('scrubs within the history, and says when it has', async () => {
    const { exchange, calls } = attached();
    const received = await exchange(
      { kind: 'scrub', frame: 40, done: false },
      { kind: 'scrub', frame: 999, done: true },
    );
    assert.deepEqual(calls, [
      ['scrub', 40, false],
      ['scrub', 100, true],
    ]);
    assert.equal(received.filter(({ kind }) => kind === 'scrubbed').length, 2);
  });

  it('ignores malformed requests', async () => {
    const { exchange, calls } = attached();
    const received = await exchange(
      null,
      { kind: 'toString' },
      { kind: 'buttons', buttons: 1.5 },
      { kind: 'setSpeed', speed: NaN },
      { kind: 'saveState', slot: '../x' },
      { kind: 'changeConsole', options: { model: 'nes' } },
      { kind: 'watchMemory', space: 'rom', offset: 0, count: 1e9 },
    );
    assert.deepEqual([calls, received.length], [[], 2]);
  });

  it('checks any value without throwing, and takes no command from a webview that only the host may give', () => {
    const anything = fc.oneof(fc.anything(), fc.record({ kind: fc.constant('watchInspectors'), names: fc.anything() }));
    fc.assert(
      fc.property(anything, (value) => !v.is(ToFeedSchema, value) && !v.is(FromScreenSchema, value)),
      { seed: 4 },
    );
    assert.equal(v.is(FromScreenSchema, { kind: 'saveState', slot: 1 }), false);
  });

  it('leaves no listener behind', () => {
    const { session, port } = attached();
    session.events.emit({ kind: 'closing' });
    assert.deepEqual([(session.events as any).listeners.size, port.listenerCount('message')], [0, 0]);
  });
});
