import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { debug, type Client } from './support/client';
import { program, TICKING } from './support/program';

/** The seed, and some RAM that the program never writes. */
function noiseOf(client: Client) {
  const { machine } = client.session.game.emulator;
  return [machine.powerOn, ...machine.memory('ram').subarray(0x1000, 0x1010)];
}

const reports = (client: Client) => client.bodies('output').filter(({ output }) => output.includes('random bytes'));

async function played(options: object) {
  const client = await debug(TICKING, options);
  await client.breakAt({ at: 'again', condition: 'word@@ticks == 10' });
  await client.go('configurationDone');
  await client.breakAt();
  return client;
}

describe('a random power-on in a session', () => {
  for (const reload of ['replay', 'patch'])
    it(`reports its seed once, and keeps it through a ${reload}, a rewind and a reset`, async () => {
      const client = await played({ powerOn: 'random', vramTiming: 'console', reload });
      const first = noiseOf(client);
      assert.match(String(first[0]), /^random:\d+$/);
      client.write('main.asm', program(TICKING.replace('  ld (pad),a\n', '  cpl\n  ld (pad),a\n')));
      await client.request('sms/reload');
      await client.stopped();
      assert.deepEqual(noiseOf(client), first);
      await client.go('reverseContinue');
      assert.deepEqual(noiseOf(client), first);
      client.session.game.reset();
      assert.deepEqual(noiseOf(client), first);
      assert.deepEqual(
        reports(client).map(({ output }) => output.includes(first[0])),
        [true],
      );
    });

  it('takes the seed of a save state, and exports it with the input', async () => {
    const client = await played({ powerOn: 'random:5' });
    const { game } = client.session;
    const first = noiseOf(client);
    game.saveState(1);
    game.reset({ powerOn: 'random:6' });
    assert.notDeepEqual(noiseOf(client), first);
    game.loadState(1);
    assert.deepEqual(noiseOf(client), first);
    game.reset();
    assert.deepEqual(noiseOf(client), first);
    assert.match(game.exportInput().text, /--power-on random:5 /);
  });
});
