// The language server when the editor and the build spell a file differently.
import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { after, before, describe, it } from 'mocha';
import { Client, MAP } from './support';

const MAIN = `${MAP}Start:\n  call Helper\n  jr Start\n.include "code/part.inc"\n`;
const PART = 'Helper:\n  ret\n';

describe('a file with two spellings', () => {
  let client: Client;
  before(async () => (client = await Client.start()));
  after(() => client.stop());

  async function projectIn(folder: string) {
    await client.project({});
    client.write(`${folder}/main.asm`, MAIN);
    client.write(`${folder}/code/part.inc`, PART);
  }
  const link = (name: string, target: string) => symlinkSync(client.path(target), client.path(name));
  const codes = async (name: string) => (await client.diagnostics(name)).map(({ code }) => code);

  async function renamedFrom(name: string, marked: string) {
    const { changes } = await client.ask('rename', name, marked, { newName: 'Aid' });
    return Object.keys(changes).map(client.nameOf).sort();
  }

  it('works in a folder whose accents are decomposed on disk and composed in the editor, as on macOS', async () => {
    const [stored, shown] = ['NFD', 'NFC'].map((form) => 'Zoë'.normalize(form));
    await projectIn(stored);
    await client.open(`${shown}/main.asm`, MAIN);
    client.replace(`${shown}/main.asm`, 'jr Start', 'jr Strat');
    assert.deepEqual(await codes(`${shown}/main.asm`), ['unknown-name']);
    client.replace(`${shown}/main.asm`, 'jr Strat', 'jr Start');
    assert.deepEqual(await renamedFrom(`${shown}/main.asm`, 'call Hel|per'), [
      `${shown}/code/part.inc`,
      `${shown}/main.asm`,
    ]);
  });

  it('is assembled from its unsaved text when it is open through a link', async () => {
    await projectIn('game');
    link('game/alias', 'game/code');
    await client.open('game/main.asm');
    await client.open('game/alias/part.inc');
    client.replace('game/alias/part.inc', 'ret', 'ret\n  call Missing');
    assert.deepEqual(await codes('game/alias/part.inc'), ['unknown-name']);
    assert.deepEqual(await codes('game/code/part.inc'), []);
    client.replace('game/alias/part.inc', 'Missing', 'Start');
    assert.deepEqual(await renamedFrom('game/main.asm', 'call Hel|per'), ['game/alias/part.inc', 'game/main.asm']);
  });

  it('is renamed whole when two programs include it by different paths', async () => {
    await projectIn('game');
    link('game/alias', 'game/code');
    client.write('game/code/part.inc', `${PART}.ifdef OTHER\n  call Helper\n.endif\n`);
    client.write('game/other.asm', `.define OTHER\n${MAIN.replace('code/', 'alias/')}`);
    await client.open('game/main.asm');
    await client.apply(await client.ask('rename', 'game/main.asm', 'call Hel|per', { newName: 'Aid' }));
    for (const name of ['main.asm', 'other.asm', 'code/part.inc'])
      assert.doesNotMatch(client.text(`game/${name}`), /Helper/);
  });

  it('is one program when its files are open through different folders', async () => {
    await projectIn('game');
    link('door', 'game');
    await client.open('game/main.asm');
    await client.open('door/code/part.inc');
    client.replace('door/code/part.inc', 'Helper', 'Other');
    assert.deepEqual(await codes('game/main.asm'), ['unknown-name']);
    assert.equal((await client.allProblems()).length, 1);
  });

  it('has problems in both of its tabs, answers each in its own name, and outlives one of them', async () => {
    await projectIn('game');
    link('door', 'game');
    const broken = `${MAIN}  call Missing\n`;
    for (const name of ['game/main.asm', 'door/main.asm']) await client.open(name, broken);
    for (const name of ['game/main.asm', 'door/main.asm']) {
      assert.deepEqual(await codes(name), ['unknown-name']);
      const [{ uri }] = await client.ask('definition', name, 'jr St|art');
      assert.equal(client.nameOf(uri), name);
    }
    await client.close('door/main.asm');
    assert.deepEqual([await codes('game/main.asm'), await codes('door/main.asm')], [['unknown-name'], []]);
  });

  it('is assembled again when it changes on disk under its other name', async () => {
    await projectIn('game');
    link('door', 'game');
    await client.open('game/main.asm');
    assert.deepEqual(await codes('game/main.asm'), []);
    client.write('game/code/part.inc', 'Other: ret\n');
    const changes = [{ uri: client.uri('door/code/part.inc'), type: 2 }];
    await client.notify('workspace/didChangeWatchedFiles', { changes });
    assert.deepEqual(await codes('game/main.asm'), ['unknown-name']);
  });
});
