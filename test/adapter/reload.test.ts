import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { mock } from 'node:test';
import { describe, it } from 'mocha';
import { BUTTONS } from '../../src/core/buttons';
import { indexed, pngOf } from '../assets/support';
import { layer, mapOf, tileset, xmlOf } from '../assets/tiled';
import { debug, type Client } from './support/client';
import { program } from './support/program';

/** Adds `STEP` to `x` on each frame that right is held, from inside a routine. */
const GAME = `
.define STEP 1
  ld hl,0
  ld (ticks),hl
  ld (x),hl
  FRAME_INTERRUPTS
loop:
  halt
  call move ;@call
  jr loop
move:
  ld hl,ticks
  inc (hl)
  in a,($DC) ;@read
  and 8
  ret nz
  ld a,(x)
  add a,STEP
  ld (x),a
  ret
table: .db 1,2,3
irq:
  push af
  in a,($BF)
  pop af
  ei
  ret
.ramsection "state" slot 3
  ticks dw
  x dw
.ends`;

const FASTER = GAME.replace('STEP 1', 'STEP 3');
const SHIFTED = FASTER.replace('loop:', '  nop\n  nop\nloop:').replace('move:', 'move:\n  nop');

async function runToTick(client: Client, tick: number, command = 'continue') {
  await client.breakAt({ at: 'read', condition: `@ticks == ${tick}` });
  await client.go(command);
  await client.breakAt();
}

/** Stopped in `move` on tick 30, after ten frames of holding right. */
async function played(reload?: string, source = GAME, files = {}) {
  const client = await debug(source, { reload }, files);
  await runToTick(client, 10, 'configurationDone');
  client.session.game.emulator.setButtons(BUTTONS.right);
  await runToTick(client, 20);
  client.session.game.emulator.setButtons(0);
  await runToTick(client, 30);
  assert.equal(await client.value('@x'), 10);
  return client;
}

async function save(client: Client, source: string) {
  client.write('main.asm', program(source));
  const outcome = await client.request('sms/reload');
  assert.equal((await client.stopped()).reason, 'reload');
  return outcome;
}

const stateOf = async (client: Client) => [
  await client.value('@ticks'),
  await client.value('@x'),
  ...(await client.stack()),
];

describe('reloading by replay', () => {
  it('runs the same input on the new build, and stays paused on the same frame and line', async () => {
    const client = await played();
    const { frame } = client.machine;
    assert.deepEqual(await save(client, SHIFTED), { reloaded: 'replay' });
    assert.deepEqual([client.machine.frame, await stateOf(client)], [frame, [30, 30, 'read', 'call']]);
    await runToTick(client, 15, 'reverseContinue');
    assert.equal(await client.value('@x'), 12);
  });

  it('keeps a running game running, with breakpoints that follow their lines', async () => {
    const client = await debug(GAME, { speed: 1 });
    const [{ id }] = await client.breakAt({ at: 'read', condition: 'STEP == 3' });
    await client.request('configurationDone');
    client.write('main.asm', program(SHIFTED));
    await client.request('sms/reload');
    assert.deepEqual([(await client.stopped()).hitBreakpointIds, await client.at()], [[id], 'read']);
    assert.equal(client.bodies('breakpoint').at(-1).breakpoint.line, client.mark('read').line);
  });

  it('leaves the old game if the build fails, and says so once', async () => {
    const client = await played();
    client.write('main.asm', program(GAME.replace('call move', 'call mvoe')));
    for (let again = 0; again < 2; again++)
      assert.match(await client.refusal('sms/reload'), /main.asm:\d+:8: error: .*mvoe/);
    assert.equal(client.bodies('output').filter(({ output }) => output.includes('mvoe')).length, 1);
    await runToTick(client, 31);
    assert.equal((await save(client, FASTER)).reloaded, 'replay');
  });

  it('ends on the last of several quick saves', async () => {
    const client = await played();
    const answers = [2, 5, 7].map((step) => {
      client.write('main.asm', program(GAME.replace('STEP 1', `STEP ${step}`)));
      return client.request('sms/reload');
    });
    await Promise.all(answers);
    assert.equal(await client.value('@x'), 70);
  });

  it('keeps the history and the edits when only a comment has changed', async () => {
    const client = await played();
    await client.shown('x = 99', 'repl');
    assert.deepEqual(await client.request('sms/reload'), { reloaded: 'nothing' });
    assert.deepEqual(await save(client, `; More.${GAME}`), { reloaded: 'lines' });
    assert.deepEqual(await stateOf(client), [30, 99, 'read', 'call']);
  });

  it('does not damage the cartridge save', async () => {
    const saving = (value: number) =>
      `  ld a,8\n  ld ($FFFC),a\n  ld a,($8000)\n  add a,${value}\n  ld ($8000),a${GAME}`;
    const client = await played(undefined, saving(1), { 'main.sav': new Uint8Array(0x8000).fill(10) });
    await save(client, saving(5));
    await runToTick(client, 40);
    assert.equal(await client.value('sram@@0'), 15);
    await client.request('disconnect');
    assert.equal(readFileSync(client.path('main.sav'))[0], 11);
  });

  it('happens by itself when a binary that the program includes is written', async () => {
    const client = await played('replay', `${GAME}\nart: .incbin "art/tiles.bin"`, {
      'art/tiles.bin': Uint8Array.of(1),
    });
    client.write('art/tiles.bin', Uint8Array.of(2));
    await client.stopped();
    assert.equal(await client.value('@art'), 2);
  });

  it('happens by itself when a map, its tileset or its picture is saved', async () => {
    const map = (gid: number) =>
      xmlOf(mapOf(1, 1, [layer([gid])], { tilesets: [{ firstgid: 1, source: 'rock.tsx' }] }));
    const rock = (margin: number) => xmlOf(tileset(8, { margin }), 'csv', 'tileset');
    const picture = (first: number) => pngOf(indexed(24, 16, (x) => first + (x >> 3)));
    const client = await played('replay', `${GAME}\nart: .incbin "tiles.bin"`, {
      'mode4.json': JSON.stringify({ assets: [{ map: 'maps/a.tmx', tiles: 'tiles.bin' }] }),
      'maps/a.tmx': map(1),
      'maps/rock.tsx': rock(0),
      'maps/rock.png': picture(0),
    });
    const saves = { 'maps/a.tmx': map(2), 'maps/rock.tsx': rock(8), 'maps/rock.png': picture(1) };
    const firstPlanes = [];
    for (const [name, contents] of Object.entries(saves)) {
      client.write(name, contents);
      await client.stopped();
      firstPlanes.push(await client.value('@art'));
    }
    assert.deepEqual(firstPlanes, [0xff, 0, 0xff]);
  });

  it('shows progress when it is long, and can be cancelled', async () => {
    const client = await debug(GAME.replace('  halt', '  nop'));
    await client.request('configurationDone');
    while (client.machine.frame < 200) await new Promise(setImmediate);
    await client.go('pause');
    const { machine } = client;
    client.write('main.asm', program(FASTER.replace('  halt', '  nop')));
    // By this clock the replay is long on any machine.
    let now = performance.now();
    const clock = mock.method(performance, 'now', () => (now += 100));
    try {
      const answer = client.refusal('sms/reload');
      while (client.bodies('progressStart').length === 0) await new Promise(setImmediate);
      await client.request('cancel', client.bodies('progressStart')[0]);
      assert.match(await answer, /cancelled/);
    } finally {
      clock.mock.restore();
    }
    assert.equal(client.machine, machine);
  });
});

describe('reloading by patch', () => {
  it('keeps RAM, and moves PC and return addresses to the same lines', async () => {
    const client = await played('patch');
    assert.deepEqual(await save(client, SHIFTED), { reloaded: 'patch' });
    assert.deepEqual(await stateOf(client), [30, 10, 'read', 'call']);
    client.session.game.emulator.setButtons(BUTTONS.right);
    await runToTick(client, 32);
    assert.deepEqual(await stateOf(client), [32, 13, 'read', 'call']);
  });

  it('works in a halt, in an interrupt, and on the line that changed', async () => {
    const client = await played('patch');
    assert.equal((await save(client, GAME.replace('in a,($DC)', 'in a,($C0)'))).reloaded, 'patch');
    await client.go('sms/stepFrame');
    assert.deepEqual(await save(client, SHIFTED), { reloaded: 'patch' });
    await client.breakOn('irq');
    await client.go('continue');
    await client.breakOn();
    assert.deepEqual(await save(client, GAME), { reloaded: 'patch' });
    await runToTick(client, 33);
    assert.deepEqual(await stateOf(client), [33, 10, 'read', 'call']);
  });

  it('moves a pointer that is lying idle along with its data', async () => {
    const client = await played('patch');
    await client.shown('de = table+1', 'repl');
    assert.deepEqual(await save(client, SHIFTED), { reloaded: 'patch' });
    assert.equal(await client.value('de - table'), 1);
  });

  it('replays when a register that is in use may point at data that has moved', async () => {
    const using = (source: string) => source.replace('  jr loop', '  ld ($C100),de\n  jr loop');
    const client = await played('patch', using(GAME));
    await client.shown('de = table+1', 'repl');
    const { reloaded, because } = await save(client, using(SHIFTED));
    assert.equal(reloaded, 'replay');
    assert.match(because, /DE may point at table/);
  });

  const UNSAFE: [string, string, RegExp][] = [
    [
      'the RAM layout has moved',
      FASTER.replace('  ticks dw', '  first db\n  ticks dw'),
      /RAM layout has changed: ticks/,
    ],
    ['there is a new variable', FASTER.replace('  x dw', '  x dw\n  y db'), /y is new/],
    [
      'a line in use has gone',
      FASTER.replace('  call move ;@call\n', '  nop\n  call nz,move\n  call z,move\n'),
      /main.asm:\d+ is in use/,
    ],
  ];
  for (const [when, source, reason] of UNSAFE) {
    it(`says why and replays when ${when}`, async () => {
      const client = await played('patch');
      const { reloaded, because } = await save(client, source);
      assert.deepEqual([reloaded, await client.value('@x')], ['replay', 30]);
      assert.match(because, reason);
      assert.ok(client.bodies('output').at(-1).output.includes(because));
    });
  }

  it('keeps the input from before it for a later replay', async () => {
    const client = await played('patch');
    await save(client, FASTER);
    await runToTick(client, 35);
    await save(client, FASTER.replace('  x dw', '  y db\n  x dw'));
    assert.deepEqual((await stateOf(client)).slice(0, 2), [35, 30]);
  });
});

describe('other reloads', () => {
  it('restart from power-on', async () => {
    const client = await played('restart');
    await save(client, FASTER);
    assert.deepEqual([await client.at(), await client.value('STEP')], ['boot', 3]);
  });

  it('do nothing when off', async () => {
    const client = await played('off');
    client.write('main.asm', program(FASTER));
    assert.deepEqual([await client.request('sms/reload'), await client.value('STEP')], [{ reloaded: 'nothing' }, 1]);
  });

  it('patch a game that began from a save state, as there is no input to replay', async () => {
    const client = await played();
    client.session.game.saveState(1);
    client.session.game.loadState(1);
    await client.stopped();
    assert.equal((await save(client, FASTER)).reloaded, 'patch');
  });
});
