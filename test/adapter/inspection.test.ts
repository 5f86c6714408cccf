import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { Client, stoppedAt } from './support/client';

const STATE = `
.struct Actor
  x db
  speed dw
.endst
.ramsection "state" slot 3
  lives db
  score dw
  buffer dsb 300
  player instanceof Actor
  foes instanceof Actor 2
.ends
.enum $D000
  timer dw
.ende
.define level $D100
.define MAX_LIVES 5
.define TITLE "Hi"
.bank 3 slot 2
.org 0
far: .db $11,$22
.bank 0 slot 0
.org $100
  ld a,3
  ld (lives),a
  ld hl,$1234
  ld (score),hl
  ld (timer),hl
  ld (foes.2.speed),hl
  VDP $82FD
  VDP $7800
  out ($BE),a
  ld a,$8E
  out ($7F),a
  ld a,$0F
  out ($7F),a
  ld a,$92
  out ($7F),a
  ld hl,score
  xor a
Draw:
  nop ;@here
@again:
  jr @again ;@next`;

const stopped = () => stoppedAt('here', STATE);
const rows = (variables: any[]) => Object.fromEntries(variables.map(({ name, value }) => [name, value]));
const bytesOf = (body: any) => [...Buffer.from(body.data, 'base64')];

describe('scopes', () => {
  it('show registers, with flags and what they point at', async () => {
    const client = await stopped();
    const registers = rows(await client.children(await client.variable('Registers')));
    for (const name of 'AF BC DE HL IX IY SP PC'.split(' ')) assert.match(registers[name], /^\$[\dA-F]{4} \(\d+\)/);
    assert.deepEqual([registers.A, registers.Flags], ['$00 (0)', '- Z - P - -']);
    assert.match(registers.HL, / score$/);
    assert.match(registers.PC, / Draw$/);
  });

  it('let registers, halves and flags be edited', async () => {
    const client = await stopped();
    assert.equal(await client.set('$1234+1', 'Registers', 'BC'), '$1235 (4661)');
    await client.set('-1', 'Registers', 'BC', 'B');
    await client.set('1', 'Registers', 'Flags', 'CF');
    await client.set('$AB00', 'Registers', "DE'");
    assert.deepEqual(await Promise.all(['bc', 'f', "d'"].map((name) => client.value(name))), [0xff35, 0x45, 0xab]);
  });

  it('take whichever half of a shown value was typed over', async () => {
    const client = await stopped();
    assert.equal(await client.set('$04 (3)', 'Variables', 'lives'), '$04 (4)');
    assert.equal(await client.set('$04 (9)', 'Variables', 'lives'), '$09 (9)');
  });

  it('refuse a value that does not fit', async () => {
    const client = await stopped();
    const { parent } = await client.variable('Registers', 'A');
    assert.equal(
      await client.refusal('setVariable', { variablesReference: parent, name: 'A', value: '256' }),
      '256 does not fit in A. Give a value from -128 to 255.',
    );
  });

  it('show variables by their declared types', async () => {
    const client = await stopped();
    const variables = rows(await client.children(await client.variable('Variables')));
    assert.deepEqual(Object.keys(variables).sort(), 'buffer foes level lives player score timer'.split(' '));
    assert.deepEqual([variables.lives, variables.score, variables.timer], ['$03 (3)', '$1234 (4660)', '$1234 (4660)']);
    assert.match(variables.player, /^\{x: \$\w\w, speed: \$\w{4}\}$/);
    const speed = await client.variable('Variables', 'foes', '[1]', 'speed');
    assert.deepEqual([speed.value, speed.evaluateName], ['$1234 (4660)', 'foes.2.speed']);
    assert.equal((await client.variable('Definitions', 'MAX_LIVES')).value, '$05 (5)');
  });

  it('page a long array, and edit its elements', async () => {
    const client = await stopped();
    const buffer = await client.variable('Variables', 'buffer');
    assert.equal(buffer.indexedVariables, 300);
    await client.set('7', 'Variables', 'buffer', '[299]');
    const page = await client.children(buffer, { filter: 'indexed', start: 298, count: 100 });
    assert.deepEqual([page.length, page[1].value], [2, '$07 (7)']);
    assert.equal(await client.value(page[1].evaluateName), 7);
  });

  it('decode the VDP, and let its registers be edited', async () => {
    const client = await stopped();
    const vdp = rows(await client.children(await client.variable('VDP')));
    assert.equal(vdp['R2 Name table'], '$FD (253) at $3000');
    assert.equal(vdp.Address, '$3801 (14337) write VRAM');
    assert.equal(
      vdp.Beam,
      `line ${client.machine.beam.line}, cycle ${client.machine.beam.cycle}${client.machine.beam.line > 191 ? ', vertical blanking' : ''}`,
    );
    await client.set('1', 'VDP', 'R1 Mode control 2', 'Display on');
    assert.equal((await client.variable('VDP', 'R1 Mode control 2')).value, '$E0 (224) Display on, Frame interrupt');
  });

  it('do not clear the VDP status by looking at it', async () => {
    const client = await stopped();
    await client.walk('sms/stepFrame sms/stepFrame');
    for (let look = 0; look < 2; look++) assert.match((await client.variable('VDP', 'Status')).value, /Frame ended/);
  });

  it('show the sound, and the banks, which can be switched', async () => {
    const client = await stopped();
    assert.equal((await client.variable('Sound', 'Tone 0')).value, 'A4 440.4 Hz, -4 dB');
    assert.equal(await client.set('3', 'Banks', 'Slot 2'), '$03 (3)');
    assert.equal(await client.value('@$8001'), 0x22);
  });
});

describe('watches, hovers and the console', () => {
  it('show a variable as its address and its contents', async () => {
    const client = await stopped();
    assert.equal(await client.shown('timer', 'hover'), '$D000 (53248) → $1234 (4660)');
    assert.equal(await client.shown('far'), '$8000 (32768) in bank 3');
    assert.equal(await client.shown('TITLE'), '"Hi"');
    const player = await client.request('evaluate', { expression: 'player' });
    assert.deepEqual(Object.keys(rows(await client.children(player))), ['x', 'speed']);
  });

  it('read every space, and a bank that is paged out', async () => {
    const client = await stopped();
    const expected = {
      '@lives': 3,
      'word@@hl': 0x1234,
      '@(score+1)': 0x12,
      '@(far+1)': 0x22,
      '@3:$8001': 0x22,
      'word.rom@@far': 0x2211,
      'rom@@$C000': 0x11,
      'vram@@$3800': 0x78,
      '&&far': 3,
      _sizeof_buffer: 300,
      '@again - Draw': 1,
      'Draw@again - pc': 1,
      'pc == 0:Draw': 1,
      'pc == 2:Draw': 0,
      'vaddress + bank2': 0x3803,
    };
    for (const [text, value] of Object.entries(expected)) assert.equal(await client.value(text), value, text);
  });

  it('assign in the console, and compare elsewhere', async () => {
    const client = await stopped();
    assert.equal(await client.shown('a = 5'), '$00 (0)');
    assert.equal(await client.shown('a = 4 | 1', 'repl'), '$05 (5)');
    assert.equal(await client.shown('a == 4', 'repl'), '$00 (0)');
    assert.equal(await client.shown('2 = 2', 'repl'), '$01 (1)');
    await client.shown('score = 300', 'repl');
    await client.shown('word.vram@@2 = word@@score', 'repl');
    await client.request('setExpression', { expression: 'cram@@1', value: 'a' });
    assert.deepEqual([await client.value('vram@@3'), await client.value('cram@@1')], [1, 5]);
    assert.ok(client.bodies('invalidated').length > 0);
  });

  it('complete names', async () => {
    const client = await stopped();
    const { targets } = await client.request('completions', { text: '1+@foes.2. x', column: 11 });
    assert.deepEqual(
      targets.map(({ label, length }: any) => [label, length]),
      [
        ['foes.2.x', 7],
        ['foes.2.speed', 7],
      ],
    );
  });

  it('give inline values for variables and registers only', async () => {
    const client = await stopped();
    const { values } = await client.request('sms/values', { names: ['lives', 'a', 'Draw', 'ld', 'MAX_LIVES'] });
    assert.deepEqual(values, { lives: '$03 (3)', a: '$00 (0)' });
  });

  it('never run as JavaScript', async () => {
    const client = await stopped();
    for (const expression of ['process.exit()', 'constructor', '__proto__', '`${1}`', 'toString@@0']) {
      assert.match(await client.refusal('evaluate', { expression }), /not defined|Expected|cannot come before/);
    }
  });
});

describe('memory', () => {
  it('is read and written in every space', async () => {
    const client = await stopped();
    for (const memoryReference of ['0xC800', 'vram:0x3FFD', 'cram:0x10', 'rom:0xC000', 'sram:0x0000']) {
      await client.request('writeMemory', { memoryReference, offset: 1, data: Buffer.from([1, 2]).toString('base64') });
      assert.deepEqual(bytesOf(await client.request('readMemory', { memoryReference, offset: 1, count: 2 })), [1, 2]);
    }
    assert.equal(await client.value('@$E801'), 1);
  });

  it('ends where its space does', async () => {
    const client = await stopped();
    const body = await client.request('readMemory', { memoryReference: 'cram:0x1E', count: 1e9 });
    assert.deepEqual([bytesOf(body).length, body.unreadableBytes], [2, 1e9 - 2]);
    const write = { memoryReference: 'cram:0x1F', data: 'AQI=' };
    assert.match(await client.refusal('writeMemory', write), /does not fit in CRAM. Its addresses are \$0 to \$1F/);
    assert.equal((await client.request('writeMemory', { ...write, allowPartial: true })).bytesWritten, 1);
  });

  it('is written without working the mapper', async () => {
    const client = await stopped();
    await client.shown('@$FFFF = 3', 'repl');
    assert.equal(await client.value('bank2'), 2);
  });

  it('is searched by value, by text and by change', async () => {
    const client = await stoppedAt(
      'here',
      '  ld hl,$C010\n  ld (hl),5\n  nop ;@here\n  inc (hl)\n  dec (hl)\n- jr -\n.db "SEGA!"',
    );
    const find = async (query: string, more = {}) =>
      (await client.request('sms/searchMemory', { query, ...more })).matches;
    assert.deepEqual(await find('"SE" ?? "A" 33', { space: 'rom' }), ['rom:0x010A']);
    assert.deepEqual(await find('$21, $C010'), ['0x0100']);
    await client.walk('next');
    assert.deepEqual(await find('changed'), []);
    await client.walk('next');
    assert.deepEqual([await find('decreased'), await find('increased')], [[], ['0xC010']]);
    await client.walk('next');
    assert.deepEqual(await find('5', { narrow: true }), ['0xC010']);
  });
});

describe('disassembly', () => {
  it('has labels and source lines, before and after the reference', async () => {
    const client = await stopped();
    const [{ instructionPointerReference: memoryReference }] = await client.frames();
    const { instructions } = await client.request('disassemble', {
      memoryReference,
      instructionOffset: -2,
      instructionCount: 4,
    });
    assert.deepEqual(
      instructions.map(({ symbol, instruction }: any) => `${symbol ?? ''} ${instruction}`.trim()),
      ['ld hl,score', 'xor a', 'Draw nop', 'Draw@again jr Draw@again'],
    );
    assert.deepEqual([instructions[2].address, instructions[2].line], [memoryReference, client.mark('here').line]);
  });

  it('pads what is outside memory, and shows a bank that is paged out', async () => {
    const client = await stopped();
    const at = async (memoryReference: string) =>
      (await client.request('disassemble', { memoryReference, instructionOffset: -1, instructionCount: 2 }))
        .instructions;
    assert.deepEqual(
      (await at('0x0000')).map((each: any) => each.presentationHint ?? each.instruction),
      ['invalid', 'di'],
    );
    const [, far] = await at('rom:0xC000');
    assert.deepEqual([far.symbol, far.instruction], ['far', '.db $11,$22']);
  });

  it('stands in for the source of a bare ROM, and takes breakpoints', async () => {
    const rom = new Uint8Array(0x8000);
    rom.set([0x31, 0xf0, 0xdf, 0xcd, 0x00, 0x02, 0x18, 0xfb]);
    rom.set([0x3c, 0xc9], 0x200);
    const client = new Client({ 'bare game.sms': rom });
    await client.launch({ program: client.path('bare game.sms'), stopOnEntry: true });
    await client.go('configurationDone');
    const [{ source, line }] = await client.frames();
    assert.equal(source.path, undefined);
    const lines = (await client.request('source', { source })).content
      .split('\n')
      .map((text: string) => text.replace(/\s*;.*/, '').trim());
    assert.deepEqual(lines.slice(line - 2, line + 4), [
      'reset:',
      'ld sp,$DFF0',
      '',
      'loc_0003:',
      'call sub_0200',
      'jr loc_0003',
    ]);
    assert.ok(lines.length < 100, 'filler is folded');

    await client.request('setBreakpoints', { source, breakpoints: [{ line: lines.indexOf('sub_0200:') + 1 }] });
    await client.go('continue');
    const [callee, caller] = await client.frames();
    assert.deepEqual(
      [callee.name, lines[callee.line - 1], lines[caller.line - 1]],
      ['sub_0200', 'inc a', 'call sub_0200'],
    );
  });
});
