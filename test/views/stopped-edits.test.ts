import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { rgbAt } from '../debugger/video/support';
import type { Client } from '../adapter/support/client';
import { runToFrame, sceneAt } from '../adapter/support/scene-client';
import { viewsOf } from '../adapter/support/views';

const [RED, GREEN, BLUE, WHITE, BLACK] = ['#FF0000', '#00FF00', '#0000FF', '#FFFFFF', '#000000'];
const WATCH_SCREEN = { kind: 'watchScreen', picture: true, sound: false };

const write = (space: string, offset: number, value: number) => ({ kind: 'writeByte', space, offset, value });
const scrub = (frame: number) => ({ kind: 'scrub', frame, done: true });
const watch = (name: string, more = {}) => ({ kind: 'watchInspectors', names: [name], outlines: false, ...more });
const latest = (messages: any[], name: string) =>
  messages.findLast((each) => each.inspections?.[name]).inspections[name];
const pictureOf = ({ machine }: Client) => Buffer.from(machine.picture.pixels.slice().buffer);

/** The scene, stopped in the middle of a frame, just after its split. */
async function midFrame(args = {}) {
  const { client, inspector } = await sceneAt(10, '', args);
  inspector.dispose();
  await client.breakAt('page2');
  await client.go('continue');
  await client.breakAt();
  const ask = viewsOf(client);
  await ask(WATCH_SCREEN);
  return { client, ask, shown: (x: number, y: number) => rgbAt(client.machine, x, y) };
}

describe('the present', () => {
  it('is the instruction that was stopped at, with its edits and its picture', async () => {
    const { client, ask } = await midFrame();
    await ask(write('cpu', 0xc100, 0x5a), write('cram', 1, 0x30));
    const [state, picture] = [client.machine.snapshot(), pictureOf(client)];
    for (const end of [10, Number.MAX_SAFE_INTEGER]) {
      assert.equal(latest(await ask(watch('history'), scrub(4)), 'history').past, true);
      assert.notEqual(client.machine.peek(0xc100), 0x5a);
      await ask(scrub(end));
      assert.equal(latest(await ask(watch('history')), 'history').past, false);
      assert.deepEqual(client.machine.snapshot(), state);
      assert.ok(pictureOf(client).equals(picture));
      assert.equal(await client.at(), 'page2');
    }
  });

  it('is not an earlier moment of the same frame', async () => {
    const { client, ask } = await midFrame();
    for (const [command, args] of [['stepBack'], ['sms/goToFrame', { frame: 10 }]] as const) {
      await client.go(command, args);
      const { frame, last, past } = latest(await ask(watch('history')), 'history');
      assert.deepEqual([frame, last, past], [10, 10, true]);
    }
    await client.go('sms/goToFrame', { frame: 11 });
    assert.equal(await client.at(), 'page2');
  });
});

describe('an edit at a stop', () => {
  it('is painted, wherever it is made', async () => {
    const { client, ask, shown } = await midFrame();
    assert.deepEqual([shown(9, 10), shown(100, 50), shown(200, 150)], [RED, GREEN, WHITE]);
    assert.ok((await ask(write('cram', 1, 0x30))).some((message) => message.picture));
    assert.equal(shown(9, 10), BLUE);
    await ask(write('vram', 0x3844, 1));
    assert.equal(shown(17, 10), BLUE);
    await client.request('writeMemory', { memoryReference: 'cram:0x1A', data: btoa('\x03') });
    assert.equal(shown(100, 50), RED);
    await client.shown('vram@@$3842 = 0', 'repl');
    assert.equal(shown(9, 10), BLACK);
    await ask(write('cram', 16, 0x0c));
    assert.deepEqual([shown(-5, 100), shown(100, -10), shown(100, 200)], [GREEN, GREEN, GREEN], 'the border');
  });

  it('of a VDP register is painted', async () => {
    const { client, shown } = await midFrame();
    client.session.game.emulator.edit([{ kind: 'vdp-register', index: 8, value: 32 }]);
    assert.deepEqual([shown(9, 10), shown(41, 10)], [BLACK, RED]);
  });

  it('is painted where the game sets that colour within the frame', async () => {
    const { ask, shown } = await midFrame();
    await ask(write('cram', 0, 0x30));
    assert.equal(shown(200, 150), BLUE);
  });

  it('stays in the picture after a step and another edit', async () => {
    const { client, ask, shown } = await midFrame();
    await ask(write('cram', 1, 0x30));
    await client.go('next');
    await ask(write('cram', 0x1a, 0x03));
    assert.deepEqual([shown(9, 10), shown(100, 50)], [BLUE, RED]);
  });

  it('is painted straight after a state is loaded, and the split stays', async () => {
    const { ask, shown } = await midFrame();
    await ask({ kind: 'saveState', slot: 1 }, { kind: 'loadState', slot: 1 }, write('cram', 0x1a, 0x30));
    assert.deepEqual([shown(100, 50), shown(200, 20), shown(200, 150)], [BLUE, BLACK, WHITE]);
  });

  it("of either byte of a Game Gear's colour is painted", async () => {
    const { client, ask, shown } = await midFrame({ model: 'gg', cartridge: 'gg' });
    assert.equal(client.machine.memory('cram').length, 64);
    await ask(write('cram', 0x34, 0x0f), write('cram', 0x35, 0));
    assert.equal(shown(100 - 48, 50 - 24), RED);
    await ask(write('cram', 0x35, 0x0f));
    assert.equal(shown(100 - 48, 50 - 24), '#FF00FF');
  });
});

describe("the card's fields", () => {
  const edit = (subject: object, change: object) => ({ kind: 'edit', edit: { ...subject, ...change } });

  for (const [model, bits] of [
    ['sms2', 2],
    ['gg', 4],
  ] as const) {
    it(`of a colour add up at any line, on ${model}`, async () => {
      const { ask } = await midFrame({ model, cartridge: model === 'gg' ? 'gg' : 'sms' });
      const subject = { kind: 'colour', colour: 0 };
      const most = (1 << bits) - 1;
      for (const [line, level] of [
        [50, 1],
        [150, 2],
        [undefined, 3],
      ]) {
        await ask(watch('selection', { subject, line }));
        for (const part of [0, 1, 2])
          await ask(edit(subject, { raw: level! << (part * bits), mask: most << (part * bits) }));
        const { colour } = latest(await ask(watch('selection', { subject, line })), 'selection');
        assert.equal(colour.raw, level! * (1 + (1 << bits) + (1 << (2 * bits))));
      }
    });
  }

  it('of a map cell, a sprite and a tile show their edits at a line', async () => {
    const { ask } = await midFrame();
    const after = async (subject: object, ...edits: object[]) => {
      await ask(watch('selection', { subject, line: 20 }), ...edits);
      return latest(await ask(watch('selection', { subject, line: 20 })), 'selection');
    };
    const [cell, sprite] = [
      { kind: 'cell', column: 1, row: 1 },
      { kind: 'sprite', sprite: 0 },
    ];
    const flips = [0x200, 0x400].map((bit) => edit(cell, { entry: bit, mask: bit }));
    assert.equal((await after(cell, ...flips, edit(cell, { entry: 0x102, mask: 0x1ff }))).entry, 0x702);
    const { x, y } = (await after(sprite, edit(sprite, { x: 7 }), edit(sprite, { y: 9 }))).sprite;
    assert.deepEqual([x, y], [7, 9]);
    const dots = [0, 1].map((at) => edit({ kind: 'pixel', tile: 5 }, { x: at, y: 0, colour: 6 + at }));
    assert.deepEqual([...(await after({ kind: 'tile', tile: 5 }, ...dots)).tile.pixels.slice(0, 3)], [6, 7, 0]);
  });
});

describe('a state loaded at a stop', () => {
  it('shows the picture that it was saved with, with every layer', async () => {
    const { client, ask } = await midFrame();
    await ask(write('vram', 0x3f00, 20));
    const picture = pictureOf(client);
    const hide = (sprites: boolean) => ({ kind: 'hideLayers', background: false, sprites });
    await ask(hide(true), { kind: 'saveState', slot: 1 }, hide(false), scrub(0), { kind: 'loadState', slot: 1 });
    assert.ok(pictureOf(client).equals(picture));
    await ask(hide(true));
    assert.ok(!pictureOf(client).equals(picture));
    await ask(hide(false));
    assert.ok(pictureOf(client).equals(picture));
  });
});

describe('an edit to ROM', () => {
  const redInRom = (client: Client) => client.session.game.emulator.debugInfo.placesNamed('colours')[0].offset + 1;

  it('stays through Reset, a change of console and Load State, also for the inspectors', async () => {
    const { client, ask, shown } = await midFrame();
    const offset = redInRom(client);
    await ask({ kind: 'saveState', slot: 1 }, write('rom', offset, 0x30), { kind: 'loadState', slot: 1 });
    assert.equal(client.machine.memory('rom')[offset], 0x30);
    await client.stopped();
    for (const request of [{ kind: 'reset' }, { kind: 'changeConsole', options: { region: 'pal' } }]) {
      await ask(request);
      await client.stopped();
      await runToFrame(client, 5);
      assert.equal(shown(9, 10), BLUE);
      assert.equal(latest(await ask(watch('palettes', { line: 10 })), 'palettes').raw[1], 0x30);
    }
  });

  it('ends at Restart, which says so', async () => {
    const { client, ask } = await midFrame();
    await ask(write('rom', redInRom(client), 0x30));
    await client.request('restart');
    assert.equal(client.machine.memory('rom')[redInRom(client)], 0x03);
    assert.ok(client.bodies('output').some(({ output }) => /without your edits to 1 byte/.test(output)));
  });
});

describe('undo and redo of edits', () => {
  const paint = (x: number, continues: boolean) => ({
    kind: 'edit',
    edit: { kind: 'pixel', tile: 1, x, y: 0, colour: 9 },
    continues,
  });
  const step = (direction: string) => ({ kind: 'stepEdits', direction });

  it('takes back a whole stroke at a time, and forgets all at a reset', async () => {
    const { client, ask } = await midFrame();
    const row = () => client.machine.memory('vram').slice(32, 36).join();
    const can = async (...requests: object[]) => {
      const selection = latest(
        await ask(...requests, watch('selection', { subject: { kind: 'tile', tile: 1 } })),
        'selection',
      );
      return [selection.canUndo, selection.canRedo];
    };
    const first = row();
    await ask(paint(0, false), paint(1, true), paint(2, true));
    const second = row();
    assert.deepEqual(await can(paint(3, false)), [true, false]);
    assert.deepEqual([await can(step('undo')), row()], [[true, true], second]);
    assert.deepEqual([await can(step('undo'), step('undo')), row()], [[false, true], first]);
    assert.deepEqual([await can(step('redo')), row()], [[true, true], second]);
    assert.deepEqual(await can(paint(5, true)), [true, false]);
    assert.deepEqual(await can({ kind: 'reset' }), [false, false]);
  });
});
