import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { debug, stoppedAt } from './support/client';
import { program, TICKING } from './support/program';

describe('a breakpoint on a block instruction', () => {
  const COPY = `
  FRAME_INTERRUPTS
again:
  ld hl,0
  ld de,$C000
  ld bc,$1800
  ldir ;@copy
  jr again ;@after
irq:
  push af
  in a,($BF)
  pop af
  ei
  ret`;

  it('stops once for each copy, whatever interrupts it, forwards and backwards', async () => {
    const client = await debug(COPY);
    await client.breakAt('copy');
    for (const command of ['configurationDone', 'continue', 'continue', 'reverseContinue', 'reverseContinue']) {
      await client.go(command);
      assert.equal(await client.value('bc'), 0x1800);
    }
    assert.equal(await client.walk('next'), 'after');
  });
});

describe('Z80 idioms', () => {
  it('a step ends at a halt that nothing will wake, and says why', async () => {
    const client = await stoppedAt('start', '  call die ;@start\n  nop\ndie:\n  di\n  halt ;@halt');
    assert.match((await client.go('next')).text, /halted with interrupts off/);
    assert.deepEqual(await client.stack(), ['halt', 'start']);
  });

  it('a step over a call ends where the routine spins for ever', async () => {
    const client = await stoppedAt('start', '  call die ;@start\n  nop\ndie:\n  nop\n- jr - ;@spin');
    assert.match((await client.go('next')).text, /jumps to itself/);
    assert.deepEqual(await client.stack(), ['spin', 'start']);
  });

  it('cartridge RAM is known by the address that the CPU uses', async () => {
    const client = await debug('  ld a,8\n  ld ($FFFC),a\n  ld ($8100),a\n- jr -');
    await client.breakOn('write s$8100..$8101');
    await client.go('configurationDone');
    assert.deepEqual([await client.value('sram@@$8100'), await client.value('sram@@$100')], [8, 8]);
  });

  it('a call to the next instruction runs a routine twice', async () => {
    const client = await stoppedAt('start', '  xor a\n  call once ;@start\nonce:\n  inc a ;@once\n  ret');
    assert.equal(await client.walk('next'), 'once');
    assert.equal(await client.value('a'), 1);
  });

  it('a stack that is given up for another loses its calls, and one that is put aside keeps them', async () => {
    const source = (save: string) =>
      `  call move ;@start\n  nop\nmove:\n  ${save}\n  ld sp,$D000\n  jp on\non:\n  jr on ;@on`;
    const client = await stoppedAt('start', source('nop'));
    await client.go('next');
    assert.deepEqual(await client.stack(), ['on']);
    assert.deepEqual(await (await stoppedAt('on', source('ld ($C100),sp'))).stack(), ['on', 'start']);
  });

  it('a short loop that was copied to RAM stops on its line', async () => {
    const copy = '  ld hl,spin\n  ld de,$C100\n  ld bc,4\n  ldir\n  jp $C100';
    const client = await stoppedAt('spin', `${copy}\nspin:\n  inc a\n  inc b ;@spin\n  jr spin`);
    assert.equal(await client.value('pc'), 0xc101);
  });
});

describe('ways of writing source', () => {
  it("a macro's call and its first line each stop", async () => {
    const client = await debug('.macro M\n  inc a ;@body\n.endm\n  M ;@first\n  M ;@second\n- jr -');
    const [body, call] = await client.breakAt('body', 'first');
    assert.deepEqual((await client.go('configurationDone')).hitBreakpointIds, [call.id]);
    assert.deepEqual(await client.stack(), ['first']);
    assert.deepEqual((await client.go('continue')).hitBreakpointIds, [body.id]);
    assert.deepEqual(await client.stack(), ['body', 'first']);
    await client.go('continue');
    assert.deepEqual(await client.stack(), ['body', 'second']);
  });

  it('a label in a macro names a frame only if it was called', async () => {
    const macros = '.macro SKIP\n  jr over\nover:\n.endm\n.macro ROUTINE\nmade:\n  ret ;@made\n.endm';
    const client = await stoppedAt('made', `${macros}\n  SKIP\n  call made\n  VDP 0\n  ROUTINE`);
    const names = (await client.frames()).map(({ name }) => name);
    assert.deepEqual(names, ['ROUTINE (macro)', 'made', 'main']);
  });

  it('a breakpoint follows a line that is rewritten as others are added beside it', async () => {
    const client = await debug(TICKING);
    const source = { path: client.path('main.asm') };
    await client.request('setBreakpoints', { source, lines: [client.mark('read').line] });
    await client.go('configurationDone');
    client.write('main.asm', program(TICKING.replace('  in a,($DC)', '  nop\n  nop\n  in a,($C0)')));
    await client.request('sms/reload');
    await client.stopped();
    assert.deepEqual([await client.at(), await client.walk('continue')], ['read', 'read']);
    assert.match(await client.refusal('scopes', { frameId: 9 }), /no frame 9/);
  });

  it('a label is known by its namespace', async () => {
    const client = await debug('  jp lib.go\n.section "lib" namespace "lib" free\ngo:\n  jr go ;@go\n.ends');
    await client.breakOn('lib.go');
    await client.go('configurationDone');
    assert.deepEqual([await client.at(), await client.value('pc == lib.go')], ['go', 1]);
  });

  it('breakpoints follow their lines in UTF-16 with CRLF', async () => {
    const client = await debug(TICKING);
    const save = async (source: string) => {
      client.write('main.asm', program(source));
      client.write('main.asm', Buffer.from(`\ufeff${program(source).replaceAll('\n', '\r\n')}`, 'utf16le'));
      await client.request('sms/reload');
    };
    await client.breakAt('tick');
    await client.go('configurationDone');
    for (const source of [TICKING, `  nop\n  nop${TICKING}`]) await save(source);
    await client.stopped();
    assert.deepEqual([await client.at(), await client.walk('continue')], ['tick', 'tick']);
  });
});
