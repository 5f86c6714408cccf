import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, it } from 'mocha';
import { ProgramLoader } from '../../src/project/loader';
import { Tree } from '../project/support';
import { host } from '../support/host';
import { buildC, GAME, lineOf, needsSdcc, without, type Built } from '../support/sdcc';
import { CClient } from './support/c-client';
import { Client } from './support/client';
import { program } from './support/program';

const EDITED = `${GAME['main.c']}`.replace('lives = 3', 'lives = 9').replace('ticks++;', 'ticks++;\n  alive = 0;');
const rebuilt = () => buildC({ sources: { ...GAME, 'main.c': EDITED } });

function writeAll(client: Client, files: Built, folder = '.') {
  for (const [name, bytes] of Object.entries(files)) client.write(`${folder}/${name}`, bytes);
}

async function reloaded(client: Client) {
  const said = () => client.bodies('output').filter(({ output }) => /^Re(loaded|built)/.test(output));
  while (said().length === 0) await sleep(10);
  return said()
    .map(({ output }) => output)
    .join('');
}

describe('a ROM that other tools build', () => {
  needsSdcc();

  async function running(reload: string) {
    const client = await CClient.launch(buildC(), { reload });
    await client.breakIn('main.c', { at: 'count++', condition: 'ticks == 2' });
    await client.go('configurationDone');
    return client;
  }

  for (const [order, last] of [
    ['symbols', /\.sms$/],
    ['ROM', /\.(cdb|noi|map|ihx)$/],
  ] as const) {
    it(`reloads once, with no warning, when the ${order} came first`, async () => {
      const client = await running('replay');
      writeAll(client, without(rebuilt(), last));
      await sleep(250);
      writeAll(client, Object.fromEntries(Object.entries(rebuilt()).filter(([name]) => last.test(name))));
      assert.match(await reloaded(client), /^Reloaded by replaying \d+ frames.\n$/);
      assert.equal(client.warnings, '');
      assert.deepEqual([await client.value('lives'), await client.at()], [9, 'count++;']);
    });
  }

  it('keeps its lines while the source is saved and not yet built', async () => {
    const client = await running('replay');
    client.write('main.c', EDITED);
    assert.deepEqual(await client.request('sms/reload'), { reloaded: 'nothing' });
    assert.deepEqual([client.warnings, await client.at()], ['', 'count++;']);
    assert.equal((await client.frames())[0].line, lineOf(EDITED, 'count++'));
  });

  it('is replayed rather than patched when a running function has changed', async () => {
    const client = await running('patch');
    writeAll(client, rebuilt());
    const { reloaded, because } = await client.request('sms/reload');
    assert.equal(reloaded, 'replay');
    assert.match(because, /has (changed or )?moved/);
  });

  it('reloads after a clean build has removed its folder', async () => {
    const client = new CClient({});
    writeAll(client, buildC(), 'build');
    await client.launch({ program: client.path('build/game.sms'), reload: 'restart', stopOnEntry: true });
    await client.go('configurationDone');
    rmSync(client.path('build'), { recursive: true });
    await client.refusal('sms/reload');
    writeAll(client, rebuilt(), 'build');
    assert.match(await reloaded(client), /^Reloaded by restarting/);
  });
});

describe("a breakpoint in WLA-DX's own line map", () => {
  it('is refused on code that the map leaves out, rather than moved past it', async () => {
    const source = program('  ld a,LIVES ;@unmapped\n  ; ;@comment\n  nop ;@mapped\n- jr -');
    const tree = new Tree({ 'main.asm': source });
    await new ProgramLoader(host).build({ program: tree.path('main.asm'), defines: { LIVES: 3 } });
    const symbols = readFileSync(tree.path('main.sym'), 'utf8')
      .replace(/^;.*\n/, '')
      .replace(/version \d/, 'version 2')
      .replace(/^00000100 .*\n/m, '');
    const client = new Client({
      'main.asm': source,
      'main.sms': readFileSync(tree.path('main.sms')),
      'main.sym': symbols,
    });
    await client.launch({ program: client.path('main.sms') });
    const [unmapped, comment] = await client.breakAt('unmapped', 'comment');
    assert.match(unmapped.message, /no address for this line/);
    assert.equal(comment.line, client.mark('mapped').line);
  });
});
