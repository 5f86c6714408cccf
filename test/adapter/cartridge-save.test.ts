import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { describe, it } from 'mocha';
import { SaveRescue } from '../../src/session/save-rescue';
import { listStates } from '../../src/project/saves/state-files';
import { succeed } from '../cli/support';
import { Tree } from '../project/support';
import { host } from '../support/host';
import { Client } from './support/client';
import { program } from './support/program';

/** Button 1 adds one to byte 0 of the save on each frame that it is held, and button 2 to byte 1. */
const SAVER = program(`
  ld a,8
  ld ($FFFC),a
  FRAME_INTERRUPTS
loop:
  halt
  in a,($DC)
  ld hl,$8000
  bit 4,a
  jr nz,+
  inc (hl)
+ inc hl
  bit 5,a
  jr nz,loop
  inc (hl)
  jr loop
irq:
  in a,($BF)
  ei
  ret
mark: .db 1`);

const FILES = {
  'main.asm': SAVER,
  'main.sav': Buffer.alloc(0x8000),
  'a.input': '10 b1\n20\n',
  'b.input': '10 b2\n13\n',
  'ab.input': '10 b1\n20\n100 b2\n101\n',
};

/** A session on the program in `home`'s folder, stopped at power-on. */
async function start(input: string, args: object = {}, home?: Client) {
  const client = new Client(home ? {} : FILES);
  const path = (name: string) => (home ?? client).path(name);
  await client.launch({ program: path('main.asm'), input: path(input), stopOnEntry: true, reload: 'off', ...args });
  await client.go('configurationDone');
  return client;
}

async function playTo(client: Client, frame: number) {
  await client.breakOn({ name: 'scanline 0', condition: `frame >= ${frame}` });
  await client.go('continue');
  await client.breakOn();
}

const saved = (place: Client | Tree, name = 'main.sav') => [...readFileSync(place.path(name)).subarray(0, 2)];
const backups = (client: Client) => readdirSync(client.folder).filter((name) => name.endsWith('.bak'));
const said = (client: Client) =>
  client
    .bodies('output')
    .map(({ output }) => output)
    .join('');

describe('a cartridge save', () => {
  it("needs no backup for the game's own progress, across a look at the past, a reload and a restart", async () => {
    const client = await start('a.input', { reload: 'replay' });
    await playTo(client, 30);
    await client.go('sms/goToFrame', { frame: 5 });
    await client.go('sms/goToFrame', { frame: 30 });
    client.write('main.asm', SAVER.replace('.db 1', '.db 2'));
    await client.go('sms/reload');
    await client.go('restart');
    await playTo(client, 30);
    assert.deepEqual([saved(client), backups(client)], [[20, 0], []]);
  });

  it('that another session has written is kept', async () => {
    const first = await start('a.input');
    const second = await start('b.input', {}, first);
    await playTo(first, 30);
    await playTo(second, 30);
    assert.deepEqual(saved(first), [0, 3]);
    assert.deepEqual(saved(first, 'main.sav.bak'), [10, 0]);
    assert.match(said(second), /main.sav was changed by another session .* main.sav.bak/);
  });

  it('that is copied in during a session is kept, also if a state then fails to load', async () => {
    const client = await start('b.input');
    client.write('main.sav', Buffer.alloc(0x8000, 99));
    client.session.game.loadState(4);
    await playTo(client, 30);
    assert.deepEqual(saved(client, 'main.sav.bak'), [99, 99]);
  });

  for (const reload of ['replay', 'restart', 'patch']) {
    it(`is not taken back by a ${reload} in the past`, async () => {
      const client = await start('a.input', { reload });
      await playTo(client, 30);
      await client.go('sms/goToFrame', { frame: 5 });
      client.write('main.asm', SAVER.replace('.db 1', '.db 2'));
      await client.request('sms/reload');
      await client.request('disconnect');
      assert.deepEqual(saved(client), [10, 0]);
    });
  }

  it('is kept when a replay plays differently and the game then saves', async () => {
    const client = await start('ab.input', { reload: 'replay' });
    await playTo(client, 50);
    client.write('main.asm', SAVER.replace('bit 4,a', 'bit 3,a'));
    await client.go('sms/reload');
    assert.deepEqual(saved(client), [10, 0]);
    await playTo(client, 110);
    assert.deepEqual(saved(client), [0, 1]);
    assert.deepEqual(saved(client, 'main.sav.bak'), [10, 0]);
    assert.match(said(client), /kept as main.sav.bak/);
  });

  it('is kept when play goes on from the past', async () => {
    const client = await start('a.input');
    await playTo(client, 30);
    await client.go('sms/goToFrame', { frame: 5 });
    client.session.game.emulator.timeline.dropFuture();
    await client.go('sms/stepFrame');
    assert.deepEqual(saved(client), [0, 0]);
    assert.deepEqual(saved(client, 'main.sav.bak'), [10, 0]);
  });

  it('is kept when a state is loaded', async () => {
    const client = await start('a.input');
    client.session.game.saveState(1);
    await playTo(client, 30);
    client.session.game.loadState(1);
    await client.request('disconnect');
    assert.deepEqual(saved(client, 'main.sav.bak'), [10, 0]);
  });

  it('is kept when it is edited, and many edits do not push that copy out', async () => {
    const client = await start('a.input');
    await playTo(client, 30);
    for (let value = 50; value < 65; value++)
      client.session.game.emulator.writeMemory({ space: 'sram', offset: 0 }, Uint8Array.of(value));
    await client.request('disconnect');
    assert.deepEqual([saved(client)[0], saved(client, 'main.sav.bak')[0], backups(client).length], [64, 10, 3]);
  });

  it('that cannot be written lasts through a restart, and is written once it can be', async () => {
    const client = await start('a.input');
    host.trust.restrictTo([client.folder]);
    try {
      await playTo(client, 30);
      await client.go('sms/goToFrame', { frame: 5 });
      await client.go('restart');
      assert.deepEqual([await client.value('sram@@0'), saved(client)], [10, [0, 0]]);
    } finally {
      host.trust.restrictTo(undefined);
    }
    await client.request('disconnect');
    assert.deepEqual([saved(client), backups(client)], [[10, 0], []]);
  });

  it('that cannot be read leaves the progress in the console through a restart', async () => {
    const client = await start('a.input');
    rmSync(client.path('main.sav'));
    mkdirSync(client.path('main.sav'));
    await client.go('restart');
    await playTo(client, 30);
    const played = await client.value('sram@@0');
    await client.go('restart');
    assert.deepEqual([await client.value('sram@@0'), client.machine.batteryRam?.[0]], [played, played]);
  });

  it('that changed on disk is kept when a dead worker is rescued', () => {
    const tree = new Tree({ 'main.sav': Buffer.alloc(0x8000, 7) });
    const rescue = new SaveRescue();
    rescue.keep({ path: tree.path('main.sav'), bytes: Buffer.alloc(0x8000, 1), mayReplace: '12345678' });
    assert.match(rescue.write(host)!, /kept as main.sav.bak/);
    assert.deepEqual([saved(tree)[0], saved(tree, 'main.sav.bak')[0]], [1, 7]);
  });

  it('is not taken back by --load-state, and is kept if the game then saves', () => {
    const tree = new Tree(FILES);
    const run = (flags: string) => succeed(tree, `run . --sav main.sav --frames ${flags}`).stderr;
    assert.equal(run('1 --save-state s') + run('30 --input a.input') + run('1 --load-state s'), '');
    assert.deepEqual(saved(tree), [10, 0]);
    assert.match(run('30 --load-state s --input b.input'), /^mode4: warning: .* kept as main.sav.bak/);
    assert.deepEqual([saved(tree), saved(tree, 'main.sav.bak')].flat(), [0, 3, 10, 0]);
  });

  it('that holds more than the cartridge does is kept', () => {
    const tree = new Tree({ ...FILES, 'main.sav': Buffer.alloc(0x10000).fill(5, 0x9000) });
    assert.match(succeed(tree, 'run . --sav main.sav --frames 30 --input a.input').stderr, /is longer/);
    assert.equal(readFileSync(tree.path('main.sav.bak')).length, 0x10000);
  });
});

describe('a save-state slot', () => {
  it('keeps the state that it held, and both are listed with their frames', async () => {
    const client = await start('a.input');
    const { game } = client.session;
    for (const frame of [3, 8]) {
      await playTo(client, frame);
      game.saveState(2);
    }
    client.write('main.5.state', 'junk');
    const listed = listStates(host, game.emulator.program.romPath, 9).map(({ slot, replaced, frame }) =>
      [slot, replaced, frame].join(),
    );
    assert.deepEqual(listed, ['2,false,8', '2,true,3', '5,false,']);
    game.loadState(2, true);
    assert.equal(client.machine.frame, 3);
  });
});

describe("a session's exports", () => {
  for (const command of ['sms/startTrace', 'sms/exportInput', 'sms/exportProfile']) {
    it(`${command} replaces its own file and no other`, async () => {
      const client = await start('a.input');
      await playTo(client, 3);
      client.write('other.asm', ' nop\n');
      client.write('notes.txt', 'To do\n');
      client.session.game.saveState(1);
      for (const name of ['main.asm', 'other.asm', 'notes.txt', 'main.sav', 'captures/main.1.state']) {
        const before = readFileSync(client.path(name));
        assert.match(await client.refusal(command, { path: client.path(name) }), /would be lost/);
        assert.deepEqual(readFileSync(client.path(name)), before);
      }
      for (let round = 0; round < 2; round++) await client.request(command, { path: client.path('out') });
      assert.deepEqual(backups(client), []);
    });
  }
});
