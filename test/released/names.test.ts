// A program written against a release keeps working. Names are added to `names.json`, and never removed from it.
import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { Client, debug } from '../adapter/support/client';
import { Client as LanguageClient } from '../language/support';
import released from './names.json';
import { offeredNames } from './offered';

const missingFrom = (offered: string[], names: string[]) => names.filter((name) => !offered.includes(name));
const enabledKeys = (capabilities: object) => Object.entries(capabilities).flatMap(([key, on]) => (on ? key : []));

describe('every released name is still offered', () => {
  for (const [kind, names] of Object.entries(released.declared)) {
    it(kind, () => assert.deepEqual(missingFrom(offeredNames()[kind], names), []));
  }

  it('requests of the debug adapter', async () => {
    const isUnknown = async (request: string) =>
      /has no request/.test((await new Client({}).send(request, {})).message ?? '');
    assert.ok(await isUnknown('sms/neverOffered'));
    for (const request of released.debugAdapter.requests) assert.ok(!(await isUnknown(request)), request);
  });

  it('capabilities and exception filters of the debug adapter', async () => {
    const capabilities = await new Client({}).request('initialize', {});
    assert.deepEqual(missingFrom(enabledKeys(capabilities), released.debugAdapter.capabilities), []);
    const filters = released.debugAdapter.exceptionFilters;
    const { breakpoints } = await (await debug('  nop')).request('setExceptionBreakpoints', { filters });
    assert.deepEqual(
      filters.filter((_, index) => !breakpoints[index].verified),
      [],
    );
  });

  it('capabilities of the language server', async () => {
    const client = await LanguageClient.start();
    try {
      assert.deepEqual(missingFrom(enabledKeys(client.offered), released.languageServer.capabilities), []);
    } finally {
      await client.stop();
    }
  });
});
