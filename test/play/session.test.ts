import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { describe, it } from 'mocha';
import { BUTTONS } from '../../src/core/buttons';
import { Client } from '../adapter/support/client';
import { game, WALK } from './support';

async function started(script: string, args: object = {}, files = {}) {
  const client = new Client({ 'main.asm': game(), 'go.play': script, ...files });
  await client.launch({ script: client.path('go.play'), stopOnEntry: true, checks: false, speed: 1, ...args });
  return { client, stop: await client.go('configurationDone') };
}

/** The user holds these buttons for some frames. */
async function playByHand(client: Client, buttons: number, frames: number) {
  const { emulator, player } = client.session.game;
  emulator.setButtons(buttons);
  for (let frame = 0; frame < frames; frame++) {
    player.move({ kind: 'frame' });
    await client.stopped();
  }
  emulator.setButtons(0);
}

async function reload(client: Client, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) client.write(name, text);
  const { reloaded } = await client.session.reload();
  return { reloaded, stop: await client.stopped() };
}

const logOf = (client: Client) =>
  client
    .bodies('output')
    .map(({ output }) => output)
    .join('');

describe('a launch with a script', () => {
  it('plays it at full speed, past breakpoints, and hands over with nothing held', async () => {
    const client = new Client({
      'main.asm': game(),
      'go.play': 'wait 300\nhold right\nuntil @Steps == 9\nuntil at Stepped\nprint frame',
    });
    await client.launch({ program: client.path('go.play'), speed: 0.01, checks: false });
    await client.breakOn('Stepped');
    assert.equal((await client.go('configurationDone')).reason, 'function breakpoint');
    assert.deepEqual([client.printed, await client.value('@Steps')], ['frame = 309\n', 10]);
    await playByHand(client, 0, 3);
    assert.equal(await client.value('@Steps'), 10);
  });

  it('is refused for a mistake, at its line', async () => {
    const client = new Client({ 'main.asm': game(), 'go.play': 'wait 1\nuntil @Stepz' });
    await client.request('initialize', {});
    assert.match(await client.refusal('launch', { script: client.path('go.play') }), /go\.play:2:7: .*'Steps'/);
  });

  it('stops where it fails, with its line on top', async () => {
    const { client, stop } = await started(`${WALK}assert @Steps == 3 ;@no\nwait 9`.replace(' ;@no', ''));
    const [top] = await client.frames();
    assert.deepEqual([stop.reason, top.source.path, top.line], ['exception', client.path('go.play'), 5]);
    assert.match(logOf(client), /go\.play:5:8: error: .*expected \$03/);
  });

  it("starts from its own cartridge save, and leaves the user's alone", async () => {
    const { client } = await started(
      'save mine.sav\nassert sram@@0 == 7\nset sram@@0 = 8\nwait 1',
      {},
      { 'mine.sav': Uint8Array.of(7), 'main.sav': Uint8Array.of(1) },
    );
    assert.equal(await client.value('sram@@0'), 8);
    client.session.close();
    assert.deepEqual(
      ['mine.sav', 'main.sav'].map((name) => [...readFileSync(client.path(name))]),
      [[7], [1]],
    );
  });

  it("plays it again at a reload, and then the user's input, however long it takes now", async () => {
    const { client, stop } = await started(`${WALK}set Steps = @Steps + 100`);
    assert.equal(stop.reason, 'entry');
    await playByHand(client, 0, 2);
    await playByHand(client, BUTTONS.right, 5);
    const before = client.machine.frame;
    assert.equal((await reload(client, { 'main.asm': game(20) })).reloaded, 'replay');
    assert.deepEqual([await client.value('@Steps'), client.machine.frame], [115, before + 20]);
    assert.doesNotMatch(logOf(client), /dropped|moved/);

    await reload(client, { 'go.play': WALK.replace('10', '30') });
    assert.equal(await client.value('@Steps'), 35);

    // The input outlives a script that has a mistake, and one that fails.
    client.write('go.play', 'wiat 1');
    await assert.rejects(client.session.reload(), /no command 'wiat'/);
    assert.equal((await reload(client, { 'go.play': 'until 0 within 3' })).stop.reason, 'exception');
    await reload(client, { 'go.play': WALK });
    assert.equal(await client.value('@Steps'), 15);
  });

  it('keeps a rewind, and a take-over in the middle of the script, through a reload', async () => {
    const { client } = await started(WALK);
    const end = client.machine.frame;
    await playByHand(client, BUTTONS.right, 6);
    client.session.game.player.goToFrame(end + 2);
    await client.stopped();
    await reload(client, { 'main.asm': game(5) });
    assert.deepEqual([await client.value('@Steps'), client.session.game.emulator.history.last], [12, end + 11]);

    client.session.game.player.goToFrame(end + 5 - 4);
    await client.stopped();
    await playByHand(client, BUTTONS.b1, 8);
    await reload(client, { 'main.asm': `${game(5)}\n.db 1` });
    assert.equal(await client.value('@Steps'), 6);
  });

  it('plays it again at a restart, but not at a reset', async () => {
    const { client } = await started(`${WALK}screenshot out/a.png`, { reload: 'restart' });
    assert.ok(existsSync(client.path('out/a.png')));
    await reload(client, { 'main.asm': game(2) });
    assert.equal(await client.value('@Steps'), 10);
    client.session.game.reset();
    await client.stopped();
    await playByHand(client, 0, 20);
    assert.equal(await client.value('@Steps'), 0);
    await client.go('restart');
    assert.equal(await client.value('@Steps'), 10);
  });
});

describe('a script that is debugged as a test', () => {
  const resultsOf = (client: Client) =>
    client.bodies('sms/testResult').map(({ name, failures }) => `${name}: ${failures.length}`);
  const exited = async (client: Client) => {
    while (client.bodies('exited').length === 0) await new Promise((resolve) => setTimeout(resolve, 5));
    return client.bodies('exited')[0].exitCode;
  };

  it('stops at breakpoints and at its failure, also after going back, and goes on to the next console', async () => {
    const client = new Client({
      'main.asm': game(),
      'a.test.play': `region ntsc pal\n${WALK}hold right\nuntil at Stepped\nassert @Steps == 0`,
    });
    await client.launch({ program: client.path('a.test.play'), checks: false });
    await client.breakAt({ at: 'step', condition: '@Steps == 4' });
    await client.go('configurationDone');
    await client.breakAt();
    assert.equal((await client.go('continue')).reason, 'exception');
    const { cycles } = client.machine;
    assert.deepEqual([(await client.frames())[0].line, await client.value('@Steps')], [8, 11]);
    client.session.game.player.goToFrame(5);
    await client.stopped();
    await client.go('continue');
    assert.equal(client.machine.cycles, cycles);
    await client.go('continue');
    await client.request('continue', { threadId: 1 });
    assert.equal(await exited(client), 1);
    assert.deepEqual([...new Set(resultsOf(client))], ['sms2 ntsc: 1', 'sms2 pal: 1']);
  });

  it('goes on to the build of the next target', async () => {
    const targets = { near: { defines: { START: 4 } }, far: { defines: { START: 11 } } };
    const script = 'target near far\nuntil iff1\nassert @Steps < 10';
    const client = new Client({ 'main.asm': game(), 'mode4.json': JSON.stringify({ targets }), 'a.test.play': script });
    await client.launch({ program: client.path('a.test.play'), checks: false });
    await client.go('configurationDone');
    assert.deepEqual([resultsOf(client), await client.value('START')], [['near sms2 ntsc: 0', 'far sms2 ntsc: 1'], 11]);
  });

  it('goes on from an earlier line after an edit in the past', async () => {
    const client = new Client({ 'main.asm': game(), 'a.test.play': 'wait 10\nassert @Steps == 7\nwait 2' });
    await client.launch({ program: client.path('a.test.play'), checks: false });
    await client.go('configurationDone');
    client.session.game.player.goToFrame(5);
    await client.stopped();
    await client.shown('Steps = 7', 'repl');
    await client.request('continue', { threadId: 1 });
    await exited(client);
    assert.equal(client.machine.frame, 12);
  });
});
