import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { BUTTONS } from '../../src/core/buttons';
import { debug, stoppedAt, type Client } from './support/client';
import { TICKING } from './support/program';

async function runToTick(client: Client, tick: number, command = 'continue') {
  await client.breakAt({ at: 'again', condition: `hl == ${tick}` });
  await client.go(command);
  await client.breakAt();
  return client;
}

const atTick = async (tick: number, source = TICKING) => runToTick(await debug(source), tick, 'configurationDone');

/** Holds right for ticks 11 to 20 or so, and stops at tick 40. */
async function played() {
  const client = await atTick(10);
  client.session.game.emulator.setButtons(BUTTONS.right);
  await runToTick(client, 20);
  client.session.game.emulator.setButtons(0);
  return runToTick(client, 40);
}

describe('reverse continue', () => {
  it('stops at earlier hits, newest first, with the state and the picture as they were', async () => {
    const client = await atTick(30, TICKING.replace('  jr loop', '  VDP $C010\n  ld a,l\n  out ($BE),a\n  jr loop'));
    const [state, picture] = [client.machine.snapshot(), client.machine.picture.pixels.slice()];
    await runToTick(client, 100);
    await client.breakAt({ at: 'again', condition: 'hl % 30 == 0' });
    for (const tick of [90, 60, 30]) {
      assert.equal((await client.go('reverseContinue')).reason, 'breakpoint');
      assert.equal(await client.value('hl'), tick);
    }
    assert.deepEqual(client.machine.snapshot(), state);
    assert.ok(Buffer.from(picture.buffer).equals(Buffer.from(client.machine.picture.pixels.slice().buffer)));
    assert.equal((await client.go('reverseContinue')).reason, 'entry');
    assert.equal(await client.value('cycles'), 0);
  });

  it('stops on the instruction that wrote, before it does', async () => {
    const client = await atTick(50);
    await client.breakOn({ name: 'write ticks', condition: 'value == 7' });
    assert.equal((await client.go('reverseContinue')).reason, 'data breakpoint');
    assert.deepEqual([await client.at(), await client.value('@ticks')], ['tick', 6]);
  });

  it('stops at interrupts and scanlines', async () => {
    const client = await atTick(50);
    await client.breakOn('interrupt');
    await client.go('reverseContinue');
    assert.deepEqual(await client.stack(), ['vector', 'Frame interrupt', 'halt']);
    await client.breakOn('scanline 9');
    await client.go('reverseContinue');
    assert.deepEqual([await client.value('scanline'), await client.value('word@@ticks')], [9, 49]);
  });

  it('finds the same counted hit as the run forwards did', async () => {
    const client = await debug(TICKING);
    await client.breakAt({ at: 'tick', hitCondition: '%4' });
    await client.walk('configurationDone continue continue reverseContinue');
    assert.equal(await client.value('hl'), 8);
    await client.walk('continue continue');
    assert.equal(await client.value('hl'), 16);
  });

  it('shows progress, and can be cancelled', async () => {
    const client = await atTick(600, TICKING.replace('  halt', '- in a,($7E)\n  cp $C0\n  jr nz,-\n  halt'));
    await client.breakOn({ name: '0..$3FFF', condition: Array(40).fill('sp == 1').join('||') });
    await client.request('reverseContinue');
    while (client.bodies('progressStart').length === 0) await new Promise(setImmediate);
    const [{ progressId, cancellable }] = client.bodies('progressStart');
    assert.match(
      await client.refusal('evaluate', { expression: 'a = 1', context: 'repl' }),
      /reverse search is running/,
    );
    assert.deepEqual([cancellable, (await client.go('cancel', { progressId })).reason], [true, 'pause']);
    assert.equal(client.bodies('progressEnd').length, 1);
    await client.breakOn();
    await runToTick(client, 601);
  });
});

describe('go to last write', () => {
  it('finds the writer of a variable and of a byte of VRAM', async () => {
    const client = await atTick(90, `  VDP $4100\n  out ($BE),a ;@vram${TICKING}`);
    await client.go('sms/lastWrite', { range: 'ticks' });
    assert.deepEqual([await client.at(), await client.value('hl')], ['tick', 90]);
    assert.equal(await client.walk('sms/lastWrite', { range: 'vram:0x100' }), 'vram');
  });

  it('stays where it is if there was none', async () => {
    const client = await atTick(30);
    const { cycles } = client.machine;
    assert.equal((await client.go('sms/lastWrite', { range: '$C800' })).text, 'The program has not written to $C800.');
    assert.equal(client.machine.cycles, cycles);
    assert.match(await client.refusal('sms/lastWrite', { range: 'nothing' }), /not defined/);
  });
});

describe('running on from the past', () => {
  const history = (client: Client) => client.request('sms/history');

  it('plays the recorded input again', async () => {
    const client = await played();
    const state = client.machine.snapshot();
    await client.go('sms/goToFrame', { frame: 3 });
    await runToTick(client, 15);
    assert.equal(await client.value('@pad'), 0xf7);
    await runToTick(client, 40);
    assert.deepEqual(client.machine.snapshot(), state);
  });

  it('begins a new future when a button is pressed', async () => {
    const client = await played();
    await client.go('sms/goToFrame', { frame: 3 });
    assert.ok((await history(client)).last >= 39);
    client.session.game.emulator.setButtons(BUTTONS.up);
    await runToTick(client, 15);
    assert.equal(await client.value('@pad'), 0xfe);
    assert.ok((await history(client)).last <= 16);
  });

  it('begins a new future at an edit, which is undone before it and redone after it', async () => {
    const client = await played();
    await runToTick(client, 5, 'reverseContinue');
    await client.shown('ticks = 1000', 'repl');
    await client.shown('rom@@$8000 = 9', 'repl');
    assert.equal((await history(client)).last, await client.value('frame'));
    await runToTick(client, 1030);
    await runToTick(client, 4, 'reverseContinue');
    assert.equal(await client.value('rom@@$8000'), 0);
    await runToTick(client, 1001);
    assert.deepEqual([await client.value('rom@@$8000'), await client.value('@pad')], [9, 0xff]);
  });

  it('prints no log point or message twice', async () => {
    const message = '  ld d,d\n  jr +\n.dw $6464,0\n.db "m"\n+ ld a,\'s\'\n  out ($FD),a\n  jr loop';
    const client = await debug(
      `  ld a,$AF\n  out ($3E),a${TICKING.replace('  jr loop', message)}`.replace('  in a,($DC)', '  nop'),
    );
    const until = (tick: number) =>
      client.breakAt({ at: 'tick', logMessage: '{l}' }, { at: 'halt', condition: `hl == ${tick}` });
    await until(2);
    await client.walk('configurationDone reverseContinue');
    await until(3);
    await client.go('continue');
    assert.equal(client.printed, '$01 (1)\nm\ns$02 (2)\nm\ns$03 (3)\nm\ns');
  });

  it('rewinds at a stop: a frame for a tap, and on while the key is held', async () => {
    const client = await atTick(60);
    const { player } = client.session.game;
    const { frame } = client.machine;
    for (const expected of [frame, frame - 1]) {
      player.setRewinding(true);
      player.setRewinding(false);
      assert.deepEqual([(await client.stopped()).reason, client.machine.frame], ['goto', expected]);
    }
    player.setRewinding(true);
    while (client.machine.frame > frame - 5) await new Promise((resolve) => setTimeout(resolve, 5));
    player.setRewinding(false);
    assert.equal((await client.stopped()).reason, 'goto');
    assert.equal(player.status.running, false);
  });

  it('rewinds while the key is held, then plays on', async () => {
    const client = await atTick(60);
    const { player } = client.session.game;
    player.setRewinding(true);
    await client.request('continue');
    while (client.machine.frame > 50) await new Promise((resolve) => setTimeout(resolve, 5));
    await client.breakAt({ at: 'again', condition: 'hl == 59' });
    player.setRewinding(false);
    assert.equal((await client.stopped()).reason, 'breakpoint');
  });
});

describe('recordings', () => {
  it('export as an input file that mode4 run plays the same', async () => {
    const client = await debug(TICKING.replace('  ld (pad),a', '  ld hl,pad\n  add a,(hl)\n  ld (hl),a'), {
      stopOnEntry: true,
    });
    await client.go('configurationDone');
    for (const buttons of [0, BUTTONS.left, BUTTONS.left | BUTTONS['p2.up'], 0, BUTTONS.pause, BUTTONS.b1, 0]) {
      client.session.game.emulator.setButtons(buttons);
      await client.walk('sms/stepFrame sms/stepFrame');
    }
    const { missing } = await client.request('sms/exportInput', { path: client.path('play.input') });
    assert.deepEqual(missing, []);
    assert.match(readFileSync(client.path('play.input'), 'utf8'), /\n2 left\n4 left p2.up\n6\n8 pause\n10 b1\n12\n$/);
    const args = ['run', 'main.asm', '--frames', '14', '--input', 'play.input', '--dump', 'ram=ram.bin'];
    execFileSync(process.execPath, [join(__dirname, '../../dist/cli.js'), ...args], {
      cwd: client.folder,
      stdio: 'pipe',
    });
    assert.deepEqual(readFileSync(client.path('ram.bin')), Buffer.from(client.machine.memory('ram')));

    await client.shown('a = 1', 'repl');
    assert.deepEqual((await client.request('sms/exportInput')).missing, ['1 edit made in the debugger']);
  });

  it('hold a tap that is shorter than a frame', async () => {
    const client = await atTick(3);
    client.session.game.emulator.setButtons(BUTTONS.b1);
    client.session.game.emulator.setButtons(0);
    await runToTick(client, 8);
    assert.match((await client.request('sms/exportInput')).text, /\n\d b1\n\d\n$/);
  });

  it('of instructions go to a file', async () => {
    const client = await stoppedAt('read', TICKING);
    await client.request('sms/startTrace', { path: client.path('trace.log') });
    await client.walk('next next');
    assert.equal((await client.request('sms/stopTrace')).instructions, 2);
    const [, first, second] = readFileSync(client.path('trace.log'), 'utf8').split('\n');
    assert.match(
      first,
      new RegExp(`00:01\\w\\w DBDC +in a,\\(\\$DC\\) +AF=\\w{4} .* ; main.asm:${client.mark('read').line}$`),
    );
    assert.equal(parseInt(second) - parseInt(first), 11);
    assert.match(await client.refusal('sms/startTrace', { path: client.folder }), /Cannot write .*: it is a folder/);
  });
});
