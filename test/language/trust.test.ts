import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { source, Tree } from '../project/support';
import { Client } from './support';

describe('the language server', () => {
  it('reads nothing outside the folders of an untrusted workspace', async () => {
    const tree = new Tree({ 'in/main.asm': source('.include "../out/secret.inc"'), 'out/secret.inc': 'nop' });
    const codesWith = async (readableFolders?: string[]) => {
      const client = await Client.start(undefined, undefined, { readableFolders });
      try {
        await client.project({});
        await client.open(tree.path('in/main.asm'));
        return (await client.diagnostics(tree.path('in/main.asm'))).map(({ code }) => code);
      } finally {
        await client.stop();
      }
    };
    assert.deepEqual(await codesWith([tree.path('in')]), ['missing-file']);
    assert.deepEqual(await codesWith(), []);
  });
});
