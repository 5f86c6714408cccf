import { on } from 'node:events';
import { MessageChannel } from 'node:worker_threads';
import { afterEach } from 'mocha';
import { attachViews } from '../../../src/views/attach';
import type { Client } from './client';

const closers: (() => void)[] = [];

afterEach(() => {
  for (const close of closers.splice(0)) close();
});

/** The panels' end of a real session. The function sends requests, and returns all that they caused. */
export function viewsOf(client: Client) {
  const { port1, port2 } = new MessageChannel();
  attachViews(client.session, port2);
  closers.push(() => port1.close());
  const messages = on(port1, 'message');
  return async (...requests: object[]) => {
    const received: any[] = [];
    // Requests are served in order, so the answer to this last one ends the exchange.
    for (const request of [...requests, { kind: 'locate', expression: 'the_end', space: 'cpu' }])
      port1.postMessage(request);
    for (;;) {
      const [message] = (await messages.next()).value;
      if (message.reason?.includes('the_end')) return received;
      if (message.kind === 'output') port1.postMessage({ kind: 'received', serial: message.serial });
      received.push(message);
    }
  };
}
