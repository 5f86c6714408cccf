import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { debug, stoppedAt, type Client } from './support/client';
import { program } from './support/program';

const GAME = `
  ld a,2
  ld (Player.lives),a
  ld (Enemies.1.x),a
  ld hl,RowScroll+7
  ld b,0
loop:
  xor a ;@loop
  ld (PadHeld),a ;@same
  inc b
  ld a,b
  srl a
  srl a
  ld (RowScroll+7),a ;@scroll
  ld (Enemies.2.path+1),a
  ld (Score+1),a
  jr loop
.struct Actor
  x db
  lives db
  path dsb 3
.endst
.ramsection "state" slot 3
  PadHeld db
  Score dw
  RowScroll dsb 24
  Player instanceof Actor
  Enemies instanceof Actor 3
.ends
.ramsection "one" slot 3
  _temp dsb 2
.ends
.ramsection "two" slot 3
  _temp dsb 3
.ends
.bank 2 slot 2
.org 0
Far: .db 1`;

const MOVED = GAME.replace('  PadHeld db', '  Added dsb 5\n  PadHeld db');

const consoleText = (client: Client) =>
  client
    .bodies('output')
    .flatMap(({ category, output }) => (category === 'console' ? output : []))
    .join('');

async function breakOnChange(client: Client, args: object, accessType = 'write') {
  const { dataId } = await client.request('dataBreakpointInfo', args);
  await client.request('setDataBreakpoints', { breakpoints: [{ dataId, accessType }] });
  return dataId;
}

async function rowOf(client: Client, ...names: string[]) {
  const { parent, name } = await client.variable('Variables', ...names);
  return { variablesReference: parent, name };
}

describe('a label used as its value', () => {
  it('is warned of, with the remedy, in a watch, a hover and the console', async () => {
    const client = await stoppedAt('loop', GAME);
    for (const context of ['watch', 'hover', 'repl'])
      assert.match(await client.shown('Player.lives == 2', context), /^\$00 \(0\) .*write @Player\.lives for its/);
    const remedies = {
      '2 != Player.lives': '@Player.lives',
      'Enemies.1.x == 2': '@Enemies.1.x or Enemies[0].x',
      'Score > 100': 'word@@Score',
      'a == PadHeld': '@PadHeld',
      'PadHeld & 4': '@PadHeld',
      '!PadHeld': '@PadHeld',
      'zf && PadHeld': '@PadHeld',
      'PadHeld ? 1 : 2': '@PadHeld',
      'Player.lives - 1 == 1': '@Player.lives',
      'Player.x < Enemies.2.x': '@Enemies.2.x or Enemies[1].x',
      'Player == 0': '@Player.x',
      '@Enemies[1].x == 2': 'Remove the @',
      'Enemies[3].x': '[0] to [2]',
    };
    for (const [text, remedy] of Object.entries(remedies)) {
      const shown = await client.shown(text);
      assert.ok(shown.includes('Warning') && shown.includes(remedy), `${text}: ${shown}`);
    }
    const refusal = await client.refusal('evaluate', { expression: 'a = PadHeld', context: 'repl' });
    assert.match(refusal, /does not fit.*@PadHeld/);
  });

  it('is not warned of where an address is meant', async () => {
    const client = await stoppedAt('loop', GAME);
    const sound = `Player.lives; @Player.lives == 2; Enemies[0].x == 2; hl == RowScroll + 7; hl - RowScroll == 7;
      PadHeld == $C000; &PadHeld != 0; l == (PadHeld & $FF); h == PadHeld >> 8; Player - RowScroll == 24; pc == loop;
      word@@Score != Player; @(RowScroll + b); Score - $C000 == 1; vram@@RowScroll[7]; Far == 3`;
    for (const text of sound.split(';')) assert.doesNotMatch(await client.shown(text), /Warning/, text);
  });

  it('is warned of once in a condition and a log point, also if they are set before the build', async () => {
    const client = await debug(GAME);
    const wanted = [
      { at: 'loop', condition: 'Player.lives == 2' },
      { at: 'same', logMessage: 'pad {PadHeld}' },
      { at: 'scroll', condition: 'Score' },
    ];
    await client.breakAt(...wanted);
    const placed = await client.breakAt(...wanted);
    assert.deepEqual(
      placed.map(({ verified, message }: any) => [verified, /write (\S+)/.exec(message)?.[1]]),
      ['@Player.lives', '@PadHeld', 'word@@Score'].map((remedy) => [true, remedy]),
    );
    await client.request('restart');
    assert.equal(consoleText(client).match(/Warning, in a breakpoint/g)?.length, 3);
  });

  it("is warned of in a data breakpoint's condition, as is a register taken for its range", async () => {
    const client = await stoppedAt('loop', GAME);
    const [condition, range] = await client.breakOn({ name: 'write Score', condition: 'value == PadHeld' }, 'write hl');
    assert.match(condition.message, /write @PadHeld/);
    assert.match(range.message, /the address that is in hl now/);
  });

  it("is warned of once in the program's debug message", async () => {
    const message = '  ld d,d\n  jr +\n  .dw $6464, 0\n  .db "%PadHeld%"\n+ inc b';
    const client = await debug(GAME.replace('  inc b', message));
    await client.breakAt({ at: 'scroll', hitCondition: '3' });
    await client.go('configurationDone');
    assert.equal(client.printed, '$C000 (49152)\n'.repeat(3));
    assert.equal(consoleText(client).match(/debug message: .*write @PadHeld/g)?.length, 1);
  });
});

describe("WLA-DX's operators on a label", () => {
  it('give its bank and the bytes of its address', async () => {
    const client = await stoppedAt('loop', GAME);
    const expected = { ':Far': 2, ':Far + 1': 3, 'bank2 == :Far': 1, '0 ? :loop : :Far': 2, '>Far': 0x80, '<Score': 1 };
    for (const [text, value] of Object.entries(expected)) assert.equal(await client.value(text), value, text);
    assert.equal(await client.value('@(:Far:Far)'), 1);
    assert.match(await client.refusal('evaluate', { expression: ':hl' }), /has no bank/);
  });
});

describe('watches and data breakpoints', () => {
  it('name every row of the Variables view, and follow it when the layout moves', async () => {
    const client = await stoppedAt('loop', GAME);
    const rowsUnder = async (parent: any): Promise<any[]> => {
      const rows = parent.variablesReference ? await client.children(parent) : [];
      return [...rows, ...(await Promise.all(rows.map(rowsUnder))).flat()];
    };
    const addresses = async () => {
      const rows = await rowsUnder(await client.variable('Variables'));
      return new Map<string, string>(rows.map((row) => [row.evaluateName, row.memoryReference]));
    };
    const before = await addresses();
    for (const name of ['RowScroll[7]', 'Enemies.2.path[1]', '_temp#1[1]', '_temp#2[2]'])
      assert.ok(before.has(name), name);
    client.write('main.asm', program(MOVED));
    await client.request('sms/reload');
    const after = await addresses();
    for (const [expression, address] of before) {
      const { memoryReference } = await client.request('evaluate', { expression });
      assert.deepEqual([memoryReference, memoryReference === address], [after.get(expression), false], expression);
    }
  });

  const ELEMENT: Record<string, (client: Client) => Promise<object>> = {
    'the Variables view': (client) => rowOf(client, 'RowScroll', '[7]'),
    'a watch': async () => ({ name: 'RowScroll[7]', frameId: 1 }),
    'a watch through a register': async () => ({ name: '@hl', frameId: 1 }),
  };
  for (const [where, argsFor] of Object.entries(ELEMENT)) {
    it(`stop on a change of an element from ${where}, also after the layout moves`, async () => {
      const client = await stoppedAt('loop', GAME);
      await breakOnChange(client, await argsFor(client));
      await client.go('continue');
      assert.equal(await client.value('b'), 4);
      client.write('main.asm', program(MOVED));
      await client.request('sms/reload');
      await client.stopped();
      assert.match((await client.go('continue')).text, /write of \$02 to \$C00F, which held \$01/);
    });
  }

  it("name a part of a watch's element, and see a change in the high byte alone", async () => {
    const client = await stoppedAt('loop', GAME);
    const { variablesReference } = await client.request('evaluate', { expression: 'Enemies[1].path' });
    assert.equal(await breakOnChange(client, { variablesReference, name: '[1]' }), 'change Enemies[1].path[1]');
    assert.equal(
      await breakOnChange(client, { name: 'RowScroll', asAddress: true, bytes: 4 }),
      'RowScroll..RowScroll+3',
    );
    await breakOnChange(client, await rowOf(client, 'Score'));
    assert.match((await client.go('continue')).text, /write of \$01 to \$C002/);
  });

  it('pass over a write of the same value to a variable, but not to a range or in an id from the first release', async () => {
    const client = await stoppedAt('scroll', GAME);
    await client.breakAt({ at: 'scroll', condition: 'b % 8 == 0' });
    const reason = async () => (await client.go('continue')).reason;
    await breakOnChange(client, await rowOf(client, 'PadHeld'));
    assert.equal(await reason(), 'breakpoint');
    await breakOnChange(client, await rowOf(client, 'PadHeld'), 'readWrite');
    assert.equal(await reason(), 'data breakpoint');
    for (const args of [{ name: '$C000..$C000', frameId: 1 }, { name: 'PadHeld' }, { name: '0xC000', bytes: 1 }]) {
      await breakOnChange(client, args);
      assert.equal(await reason(), 'data breakpoint', args.name);
    }
    await client.request('setDataBreakpoints', { breakpoints: [] });
    await client.breakOn('change PadHeld');
    assert.equal(await reason(), 'breakpoint');
  });
});
