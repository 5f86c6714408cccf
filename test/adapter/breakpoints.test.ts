import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { describe, it } from 'mocha';
import { Client, debug, stoppedAt } from './support/client';
import { program, TICKING } from './support/program';

const BANKED = `
  ld a,2
  ld ($FFFF),a
  call $8000 ;@call2
  ld a,3
  ld ($FFFF),a
  call $8000 ;@call3
- jr - ;@end
.bank 2 slot 2
.org 0
two:
  ret ;@two
.bank 3 slot 2
.org 0
three:
  ret ;@three`;

const MACROS = `
.macro INNER
  inc a ;@inner
.endm
.macro OUTER
  INNER ;@outer
  inc b ;@outer2
.endm
  OUTER ;@first
  OUTER ;@second
- jr - ;@end`;

describe('source breakpoints', () => {
  it('stop at address 0', async () => {
    const client = await debug('- jr -');
    const [{ id }] = await client.breakAt('boot');
    const stop = await client.go('configurationDone');
    assert.deepEqual([stop.reason, stop.hitBreakpointIds, await client.value('cycles')], ['breakpoint', [id], 0]);
  });

  it('move past comments, labels and data to the next line with code', async () => {
    const client = await debug('  jr +\n; a comment ;@comment\n.db 1\n+:\n  nop ;@code\n- jr -\n; the end ;@after');
    const [moved, lost] = await client.breakAt('comment', 'after');
    assert.deepEqual([moved.verified, moved.line], [true, client.mark('code').line]);
    assert.equal(lost.verified, false);
    assert.match(lost.message, /no code on this line or after it/);
    assert.equal(await client.walk('configurationDone'), 'code');
  });

  it('do not fire for another bank at the same address', async () => {
    const client = await debug(BANKED);
    await client.breakAt('three', 'end');
    await client.go('configurationDone');
    assert.deepEqual(await client.stack(), ['three', 'call3']);
    assert.equal(await client.walk('continue'), 'end');
  });

  it('follow their bank into another slot', async () => {
    const client = await stoppedAt('two', BANKED.replace('$FFFF', '$FFFE').replace('call $8000', 'call $4000'));
    assert.equal(await client.value('pc'), 0x4000);
  });

  it('stop in every expansion of a macro, inside it', async () => {
    const client = await debug(MACROS);
    await client.breakAt('inner');
    await client.go('configurationDone');
    assert.deepEqual(await client.stack(), ['inner', 'outer', 'first']);
    await client.go('continue');
    assert.deepEqual(await client.stack(), ['inner', 'outer', 'second']);
  });

  it('stop on a macro call, at the call', async () => {
    const client = await stoppedAt('second', MACROS);
    assert.deepEqual(await client.stack(), ['second']);
  });

  it('stop in each repetition, and each inclusion of a file', async () => {
    const files = { 'twice.inc': '.rept 2\n  inc c ;@body\n.endr' };
    const client = await debug('  ld c,0\n.include "twice.inc"\n.include "twice.inc"\n- jr -', {}, files);
    await client.breakAt('body');
    const seen = [];
    for (const command of ['configurationDone', 'continue', 'continue', 'continue']) {
      await client.go(command);
      seen.push(await client.value('c'));
    }
    assert.deepEqual(seen, [0, 1, 2, 3]);
  });

  it('bind after an .org that is lower than an earlier one', async () => {
    const client = await stoppedAt('low', '  jp high\n.org $2000\nhigh: jp low\n.org $1000\nlow: jr low ;@low');
    assert.equal(await client.value('pc'), 0x1000);
  });

  it('tell apart two files with one name', async () => {
    const files = { 'a/code.inc': '  nop ;@a', 'b/code.inc': '  nop ;@b' };
    const client = await stoppedAt('b', '.include "a/code.inc"\n.include "b/code.inc"\n- jr -', {}, files);
    assert.deepEqual([await client.at(), await client.value('pc')], ['b', 0x101]);
  });

  it('bind whatever the slashes, the letter case or the links in their path', async () => {
    const client = await debug('.include "Sub\\Code.inc"\n- jr -', {}, { 'sub/code.inc': '  nop ;@code' });
    const { path } = client.mark('code');
    symlinkSync(client.path('sub'), client.path('link'), 'junction');
    for (const spelling of [path.replaceAll('/', '\\'), path.toUpperCase(), client.path('link/code.inc')]) {
      const body = await client.request('setBreakpoints', { source: { path: spelling }, breakpoints: [{ line: 1 }] });
      assert.equal(body.breakpoints[0].verified, true, spelling);
    }
    await client.go('configurationDone');
    const [{ source, line }] = await client.frames();
    assert.deepEqual([source.path, line], [client.path('link/code.inc'), 1]);
  });

  it('can be set and cleared while the game runs', async () => {
    const client = await debug(TICKING);
    await client.request('configurationDone');
    await client.breakAt('tick');
    await client.stopped();
    assert.equal(await client.at(), 'tick');
    await client.breakAt();
    await client.request('continue');
    const { frame } = client.machine;
    while (client.machine.frame < frame + 3) await new Promise(setImmediate);
    assert.equal((await client.go('pause')).reason, 'pause');
  });

  it('stop once on each pass, even when an interrupt comes first', async () => {
    const client = await debug(TICKING);
    await client.breakAt('read');
    await client.go('configurationDone');
    await client.walk('continue continue');
    assert.equal(await client.value('word@@ticks'), 2);
  });

  it('that were set before the launch bind when it has built', async () => {
    const client = new Client({ 'main.asm': program(TICKING) });
    await client.request('initialize');
    const [{ id, reason }] = await client.breakAt('tick');
    assert.equal(reason, 'pending');
    await client.request('configurationDone');
    await client.go('launch', { program: client.path('main.asm') });
    assert.deepEqual(client.bodies('breakpoint')[0].breakpoint, { id, verified: true, line: client.mark('tick').line });
  });

  it('and watches are fresh after a rebuild', async () => {
    const source = (padding: number) => `.rept ${padding}\n  nop\n.endr\nspot:\n  jr spot ;@spot`;
    const client = await debug(source(1));
    await client.breakAt({ at: 'spot', condition: 'pc == spot' });
    await client.go('configurationDone');
    client.write('main.asm', program(source(9)));
    await client.go('restart');
    assert.deepEqual([await client.value('pc'), await client.value('spot')], [0x109, 0x109]);
  });

  it('stay on their code when the file is edited under the running game', async () => {
    const client = await stoppedAt('read', TICKING);
    client.write('main.asm', program(TICKING.replace('loop:', '; two\n; lines\nloop:\n  nop ;@new')));
    const [kept, fresh] = await client.breakAt('tick', 'new');
    assert.deepEqual([kept.line, fresh.verified], [client.mark('tick').line, false]);
    assert.match(fresh.message, /not in the running build/);
    assert.equal(await client.walk('continue'), 'tick');
    assert.equal(await client.value('@pc'), 0x22);
  });

  it('work in code that was copied to RAM, even once it has changed itself', async () => {
    const client = await debug(`
  ld hl,routine
  ld de,$D000
  ld bc,routine_end-routine
  ldir
  ld a,7
  ld ($D001),a
  call $D000 ;@call
- jr -
routine:
  ld b,1 ;@first
  inc b ;@second
  ret ;@last
routine_end:`);
    await client.breakAt('second');
    await client.go('configurationDone');
    assert.deepEqual(
      [await client.stack(), await client.value('pc'), await client.value('b')],
      [['second', 'call'], 0xd002, 7],
    );
    assert.equal(await client.walk('next stepBack stepBack'), 'last second first');
  });

  it('do nothing when running without debugging', async () => {
    const client = await debug('  ld b,b\n- jr - ;@end', { noDebug: true, stopOnEntry: true });
    await client.breakAt('end');
    await client.request('configurationDone');
    while (client.machine.frame < 3) await new Promise(setImmediate);
    assert.deepEqual(client.bodies('stopped'), []);
  });
});

describe('conditions, hit counts and log points', () => {
  async function ticksAtStops(options: object, stops: number) {
    const client = await debug(TICKING);
    await client.breakAt({ at: 'tick', ...options });
    const ticks = [];
    while (ticks.length < stops) {
      await client.go(ticks.length === 0 ? 'configurationDone' : 'continue');
      ticks.push(await client.value('hl'));
    }
    return ticks;
  }

  it('stop when the condition holds', async () =>
    assert.deepEqual(await ticksAtStops({ condition: 'hl = 7 || word@@ticks > 9' }, 3), [7, 11, 12]));

  it('count hits', async () => {
    assert.deepEqual(await ticksAtStops({ hitCondition: '4' }, 1), [4]);
    assert.deepEqual(await ticksAtStops({ hitCondition: '>= 3' }, 2), [3, 4]);
    assert.deepEqual(await ticksAtStops({ hitCondition: '%5' }, 2), [5, 10]);
    assert.deepEqual(await ticksAtStops({ hitCondition: '2', condition: 'l > 10' }, 1), [12]);
  });

  it('keep their count when another breakpoint is added', async () => {
    const client = await debug(TICKING);
    const counted = { at: 'tick', hitCondition: '5' };
    await client.breakAt(counted, { at: 'again', condition: 'hl == 3' });
    await client.go('configurationDone');
    await client.breakAt(counted);
    await client.go('continue');
    assert.equal(await client.value('hl'), 5);
  });

  it('are refused when set if they are faulty', async () => {
    const client = await debug(TICKING);
    const faults = await client.breakAt(
      { at: 'tick', condition: 'tiks > 1' },
      { at: 'read', condition: 'a +' },
      { at: 'halt', hitCondition: 'often' },
      { at: 'irq', logMessage: '{value}' },
    );
    assert.deepEqual(
      faults.map(({ verified, message }: any) => !verified && message),
      [
        "In the condition: 'tiks' is not defined. Did you mean 'ticks'?",
        'In the condition: Expected a number, a register or a label at the end.',
        "'often' is not a hit count. Write one like 5, >= 5 or % 5.",
        "In the log message: 'value' is known only in a data breakpoint.",
      ],
    );
  });

  it('log without stopping, with their line', async () => {
    const client = await debug(TICKING);
    await client.breakAt({ at: 'tick', logMessage: 'tick {hl}, {1/(l-2)}' }, { at: 'again', condition: 'l == 2' });
    await client.go('configurationDone');
    assert.equal(client.printed, 'tick $0001 (1), $FF (-1)\ntick $0002 (2), <Division by zero.>\n');
    assert.equal(client.bodies('output').at(-1).line, client.mark('tick').line);
  });
});

describe('other breakpoints', () => {
  it('on a label know its bank, and on an address do not', async () => {
    const client = await debug(BANKED);
    await client.breakOn('three');
    assert.equal((await client.go('configurationDone')).reason, 'function breakpoint');
    assert.equal(await client.at(), 'three');
    await client.breakOn('$8000');
    assert.equal(await client.walk('restart continue'), 'two three');
    await client.breakOn('3:$8000');
    assert.equal(await client.walk('restart'), 'three');
  });

  it('on an instruction go by the reference in the stack trace', async () => {
    const client = await stoppedAt('three', BANKED);
    const [callee, caller] = (await client.frames()).map((frame) => frame.instructionPointerReference);
    const breakpoints = [{ instructionReference: callee }, { instructionReference: caller, offset: 3 }];
    await client.request('setInstructionBreakpoints', { breakpoints });
    assert.equal(await client.walk('restart continue'), 'three end');
    assert.equal(client.bodies('stopped').at(-1).reason, 'instruction breakpoint');
  });

  it('on an interrupt stop at its vector', async () => {
    const client = await debug(TICKING);
    await client.request('setExceptionBreakpoints', {
      filters: [],
      filterOptions: [{ filterId: 'interrupt', condition: 'frame > 4' }],
    });
    assert.equal((await client.go('configurationDone')).reason, 'exception');
    assert.deepEqual(await client.stack(), ['vector', 'Frame interrupt', 'halt']);
    assert.equal(await client.value('frame'), 5);
  });

  it('on the pause button stop at $66', async () => {
    const client = new Client({ 'main.asm': program(TICKING), 'play.txt': '3 pause' });
    await client.launch({ input: client.path('play.txt') });
    await client.breakOn('nmi');
    await client.go('configurationDone');
    assert.deepEqual((await client.stack()).slice(0, 2), ['nmi', 'Pause interrupt (NMI)']);
  });

  it('on a scanline stop as it begins, once a frame, even in a halt', async () => {
    const client = await stoppedAt('tick', TICKING);
    await client.breakOn('scanline 100');
    await client.go('continue');
    assert.deepEqual([await client.at(), await client.value('scanline')], ['halt', 100]);
    assert.ok(client.machine.beam.cycle < 24);
    const frame = await client.value('frame');
    await client.go('continue');
    assert.deepEqual([await client.value('frame'), await client.value('scanline')], [frame + 1, 100]);
  });

  it('in the program are ld b,b and .breakpoint, but not an operand of $40', async () => {
    const client = await debug('  ld a,$40\n  ld b,b ;@one\n  nop\n.breakpoint\n  nop ;@two\n- jr -');
    assert.equal(await client.walk('configurationDone continue'), 'one two');
  });

  it('that name nothing say so', async () => {
    const client = await debug(TICKING);
    const faults = await client.breakOn('lop', 'write', 'write v$4000', 'scanline 400', 'v$10', 'read $10..$5');
    assert.deepEqual(
      faults.map(({ verified, message }: any) => !verified && message),
      [
        "'lop' is not defined. Did you mean 'loop'?",
        "Put a range after 'write', such as v$3800..$3EFF.",
        "'v$4000' is outside the VRAM addresses. Use $0 to $3FFF.",
        "Put a line from 0 to 261 after 'scanline'.",
        "Code cannot run there. To stop on an access, put 'read', 'write' or 'access' in front.",
        "'$10..$5' ends before it begins. Put the lower address first.",
      ],
    );
  });
});

describe('data breakpoints', () => {
  const ACCESSES = `
  ld a,$11
  ld (score+1),a
  nop ;@wrote
  ld a,(score)
  nop ;@read
  ld (score+$2000),a
  nop ;@mirror
  ld a,(table+1)
  nop ;@rom
  ld a,8
  ld ($FFFC),a
  ld ($8005),a
  nop ;@sram
  VDP $7800
  out ($BE),a
  out ($BE),a
  nop ;@vram
  VDP $3801
  in a,($BE)
  nop ;@vramRead
  VDP $C011
  out ($BE),a
  nop ;@cram
  VDP $8855
  nop ;@register
  in a,($DC)
  nop ;@port
  push bc
  nop ;@push
  ld b,b ;@end
table: .db 1,2
.ramsection "state" slot 3
  score dw
.ends`;

  async function stopsFor(breakpoint: string | object) {
    const client = await debug(ACCESSES);
    assert.equal((await client.breakOn(breakpoint))[0].verified, true);
    const stops = [await client.walk('configurationDone')];
    while (stops.at(-1) !== 'end') stops.push(await client.walk('continue'));
    return stops.slice(0, -1).join(' ');
  }

  const CASES = {
    'write score': 'wrote mirror',
    'read score': 'read',
    'access score': 'wrote read mirror',
    'write $E001': 'wrote',
    'read table': 'rom',
    'read main': '',
    'write s$0005': 'sram',
    'write v$3801..$3EFF': 'vram',
    'read v$3801': 'vramRead',
    'write c17': 'cram',
    'write r8': 'register',
    'read p$DC': 'port',
    'write $DFEE..$DFEF': 'push',
  };
  for (const [name, stops] of Object.entries(CASES)) it(name, async () => assert.equal(await stopsFor(name), stops));

  it('know the value, the old value and the address', async () => {
    assert.equal(await stopsFor({ name: 'write score', condition: 'value = $11 && address = score+1' }), 'wrote');
    assert.equal(await stopsFor({ name: 'write r8', condition: 'value = $55 && oldvalue = 0' }), 'register');
    assert.equal(await stopsFor({ name: 'write r8', condition: 'value = oldvalue' }), '');
  });

  it('can be set on a variable or a range, and say what happened and where', async () => {
    const client = await stoppedAt('read', TICKING);
    const { parent } = await client.variable('Variables', 'ticks');
    const info = await client.request('dataBreakpointInfo', { variablesReference: parent, name: 'ticks' });
    await client.request('setDataBreakpoints', { breakpoints: [{ dataId: info.dataId, accessType: 'write' }] });
    const stop = await client.go('continue');
    assert.deepEqual([stop.reason, stop.text], ['data breakpoint', 'write of $01 to $C000, which held $00']);
    assert.equal(client.bodies('output').at(-1).line, client.mark('tick').line);

    const infoFor = (args: object) => client.request('dataBreakpointInfo', args);
    assert.equal((await infoFor({ name: 'v$3800..$3EFF' })).dataId, 'v$3800..$3EFF');
    assert.equal((await infoFor({ name: '0xC010', asAddress: true, bytes: 4 })).dataId, '$C010..$C013');
    const register = await client.variable('Registers', 'HL');
    assert.equal((await infoFor({ variablesReference: register.parent, name: 'HL' })).dataId, null);
  });
});
