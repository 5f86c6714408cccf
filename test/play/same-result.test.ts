import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import type { Machine } from '../../src/core/machine';
import { Playback } from '../../src/debugger/script/playback';
import { readPlayScript } from '../../src/project/play/play-script';
import { GameDriver } from '../../src/session/game-driver';
import { HeadlessSession } from '../../src/session/headless-session';
import { DebugInfo } from '../../src/symbols/debug-info';
import { Client } from '../adapter/support/client';
import { Tree } from '../project/support';
import { host } from '../support/host';
import { run } from '../testing/support';
import { game } from './support';

const line = fc.constantFrom(
  ...['hold right', 'hold right b1', 'release', 'press right', 'press pause', 'wait 0', 'wait 1', 'wait 3'],
  ...[
    'until @Steps & 1 within 5',
    'until at Stepped within 4',
    'until at irq',
    'until at loop',
    'set Steps = @Steps + 3',
  ],
  ...[
    'assert @Steps < 12',
    'repeat 2\npress right\nuntil at loop\nend',
    'print r',
    'until at Spin within 3',
    'until at Spun within 3',
    'until at Copied within 3',
  ],
);
const STATE = 'print cycles\nprint @Steps\nprint pc';

/** A step also spins until the next frame, and runs code that is copied to RAM. */
const SOURCE = game()
  .replace(
    'Stepped: nop',
    `Stepped: ld hl,Copied
  ld de,$c800
  ld bc,9
  ldir
  call $c800
  ld a,(Steps)
  and 2
  jr z,Over
  xor a
  ld ($c300),a
Spin: ld a,($c300)
Spun: or a
  jr z,Spin
  jr Over
Copied: ld bc,$1234
  ld de,$5678
  inc b
  inc d
  ret
Over:`,
  )
  .replace('irq:', 'irq:\n  ld ($c300),sp');

const stateOf = (machine: Machine) => [machine.cycles, { ...machine.cpu.state }, machine.memory('ram').slice()];

describe('a play script', () => {
  it('gives the same result headless, as a test, at a launch, at a reload and through the driver', async () => {
    const scripts = fc
      .array(line, { minLength: 1, maxLength: 10 })
      .map((lines) => `wait 2\n${lines.join('\n')}\n${STATE}\n`);
    await fc.assert(
      fc.asyncProperty(scripts, async (text) => {
        const files = { 'main.asm': SOURCE, 'a.test.play': text };
        const [tested] = (await run(new Tree(files), 'a.test.play')).results;

        const plain = await new Client(files).launch({ checks: false });
        const { program } = plain.session.game.emulator;
        const { commands } = readPlayScript(host, text, plain.path('a.test.play')).script!;
        const driven = await new GameDriver(plain.session.game).play(commands);
        const expected = { printed: tested.output, failure: tested.failures[0]?.message };
        assert.deepEqual(
          { printed: driven.printed.map((each) => `${each}\n`).join(''), failure: driven.failure?.message },
          expected,
        );

        const headless = new HeadlessSession(host, program);
        let printed = '';
        const context = { machine: headless.machine, info: new DebugInfo(program.debug) };
        const playback = new Playback(commands, context, {
          print: (each) => (printed += `${each}\n`),
          picture: () => undefined,
        });
        headless.run.play(playback);
        headless.play(undefined, { picture: false, sound: false });
        assert.deepEqual({ printed, failure: playback.end!.failure?.message }, expected);
        assert.deepEqual(stateOf(headless.machine), stateOf(plain.machine));

        const client = new Client(files);
        await client.launch({ script: client.path('a.test.play'), stopOnEntry: true, checks: false });
        await client.go('configurationDone');
        assert.deepEqual([client.printed, stateOf(client.machine)], [printed, stateOf(plain.machine)]);
        client.write('a.test.play', `release\n${text}`);
        assert.equal((await client.session.reload()).reloaded, 'replay');
        assert.deepEqual([client.printed, stateOf(client.machine)], [printed + printed, stateOf(plain.machine)]);
        assert.deepEqual(client.machine.picture.pixels, plain.machine.picture.pixels);
      }),
      { numRuns: Number(process.env.RUNS ?? 6), seed: 15 },
    );
  });
});
