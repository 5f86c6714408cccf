import assert from 'node:assert/strict';
import { after, before, describe, it } from 'mocha';
import { source } from '../project/support';
import { Client } from './support';

describe('the language server: test files', () => {
  let client: Client;
  before(async () => void (client = await Client.start()));
  after(() => client.stop());
  const NAME = 'tests/a.test.asm';
  const marked = async () => (await client.diagnostics(NAME)).map(({ range }) => client.textIn(NAME, range));

  it('builds one on its own, beside the game, and checks its assertions as they are typed', async () => {
    await client.project({
      [NAME]: '.include "main.asm"\ntest_a:\n  call Clear\n  ; assert a == 0\n  ret\n',
      'main.asm': source('Start: jr Start\nClear: xor a\n ret'),
      'mode4.json': '{ "entry": "main.asm" }',
    });
    assert.deepEqual(await marked(), []);
    client.replace(NAME, 'a == 0', '@Nothing');
    assert.deepEqual(await marked(), ['; assert @Nothing']);
    client.replace(NAME, 'Clear', 'Claer');
    assert.deepEqual(await marked(), ['Claer']);
  });
});
