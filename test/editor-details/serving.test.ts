import assert from 'node:assert/strict';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { describe, it } from 'mocha';
import { CodeServer } from '../../scripts/setup/code-server.mjs';
import { temporaryFolder } from '../editor/support/browser';

describe('the editor that npm start serves', function () {
  this.timeout(240_000);

  it('takes another port when its own is taken, and still asks for its password', async () => {
    const other = createServer().listen(0, '127.0.0.1');
    await once(other, 'listening');
    const { port } = other.address() as AddressInfo;
    const server = new CodeServer(temporaryFolder());
    try {
      const url = await server.start({ auth: 'password', port });
      assert.notEqual(Number(new URL(url).port), port);
      const answer = await fetch(url, { redirect: 'manual' });
      assert.match(answer.headers.get('location')!, /login/);
    } finally {
      await server.stop();
      other.close();
    }
  });
});
