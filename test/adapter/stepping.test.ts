import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { debug, stoppedAt } from './support/client';
import { TICKING } from './support/program';

/** From the line marked `start`, the commands stop at these marks. */
async function check(source: string, commands: string, places: string, args?: object) {
  const client = await stoppedAt('start', source);
  assert.equal(await client.walk(commands, args), places);
  return client;
}

const CALLS = `
  call outer ;@start
  nop ;@after
- jr - ;@end
outer:
  call inner ;@outer
  ret ;@outerEnd
inner:
  ret ;@inner`;

const MACROS = `
.macro INNER
  inc a ;@inner
  call routine ;@inner2
.endm
.macro OUTER
  INNER ;@outer
  inc b ;@outer2
.endm
  nop ;@start
  OUTER ;@first
  OUTER ;@second
- jr - ;@end
routine:
  ret ;@routine`;

describe('stepping', () => {
  it('goes into, over and out of calls', async () => {
    await check(CALLS, 'stepIn stepIn stepIn stepIn', 'outer inner outerEnd after');
    await check(CALLS, 'next next next', 'after end end');
    await check(CALLS, 'stepIn stepIn stepOut stepOut', 'outer inner outerEnd after');
  });

  it('out of the outermost code is a step over', () => check(CALLS, 'stepOut', 'after'));

  it('follows a conditional jump either way', async () => {
    const source = (set: string) => `  ${set}\n  jr c,+ ;@start\n  nop ;@fell\n+ halt ;@jumped`;
    await check(source('scf'), 'next', 'jumped');
    await check(source('or a'), 'next', 'fell');
  });

  it('goes over rst, a call that is not taken, and a block instruction', () =>
    check(
      '  xor a\n  ld bc,5000\n  ld hl,0\n  ld de,$C000\n  rst $38 ;@start\n  call nz,0 ;@call\n  ldir ;@block\n- jr - ;@end',
      'next next next',
      'call block end',
    ));

  it('goes into a block instruction one byte at a time', () =>
    check('  ld bc,2\n  ld de,$C000\n  ldir ;@start\n- jr - ;@end', 'stepIn stepIn', 'start end'));

  it('goes over a recursive call to its own return', async () => {
    const source = '  ld b,3\n  call deep\n- jr -\ndeep:\n  dec b\n  call nz,deep ;@start\n  ret ;@back';
    const client = await check(source, 'next', 'back');
    assert.equal((await client.stack()).length, 2);
  });

  describe('over a call that never returns there stops', () => {
    const caller = '  call routine ;@start\n.db 1,2\nresume:\n  jr resume ;@resume\nroutine:\n';
    it('past inline data', () =>
      check(`${caller}  ex (sp),hl\n  inc hl\n  inc hl\n  ex (sp),hl\n  ret`, 'next', 'resume'));
    it('after a pop and a jp (hl)', () => check(`${caller}  pop hl\n  inc hl\n  inc hl\n  jp (hl)`, 'next', 'resume'));
    it('after a pop and a push', () =>
      check(`${caller}  pop hl\n  inc hl\n  inc hl\n  push hl\n  ret`, 'next', 'resume'));
    it('after a discarded return address', () => check(`${caller}  pop hl\n  jr resume`, 'next', 'resume'));
    it('after the stack is reset', () => check(`${caller}  ld sp,$DFF0\n  jp resume`, 'next', 'resume'));
    it('in a loop that the routine falls into', () => check(`${caller}  pop hl\n- jr - ;@loop`, 'next', 'loop'));
    it("in the caller's caller", () =>
      check('  call one\n- jr - ;@end\none:\n  call two ;@start\n  nop\ntwo:\n  pop hl\n  ret', 'next', 'end'));
  });

  it('over a call stops at a breakpoint inside it', async () => {
    const client = await stoppedAt('start', CALLS);
    await client.breakAt('inner');
    assert.equal((await client.go('next')).reason, 'breakpoint');
  });

  it('over a call that runs for ever can be paused', async () => {
    const client = await stoppedAt('start', '  or 1\n  call forever ;@start\n  nop\nforever:\n  jr nz,forever ;@loop');
    await client.request('next');
    while (client.machine.frame < 70) await new Promise(setImmediate);
    await client.go('pause');
    assert.deepEqual(await client.stack(), ['loop', 'start']);
  });

  it('goes over a macro, into it and out of it', async () => {
    await check(MACROS, 'next next next', 'first second end');
    await check(MACROS, 'next stepIn stepIn next next next', 'first outer inner inner2 outer2 second');
    await check(MACROS, 'next stepIn next', 'first outer outer2');
    const client = await check(MACROS, 'next stepIn stepIn stepIn stepIn', 'first outer inner inner2 routine');
    assert.deepEqual(await client.stack(), ['routine', 'inner2', 'outer', 'first']);
    assert.equal(await client.walk('stepOut stepOut'), 'outer2 second');
  });

  it('stays inside a macro that loops to its first instruction', () =>
    check(
      '.macro WAIT\n- dec b ;@top\n  jr nz,- ;@jump\n.endm\n  ld b,2\n  WAIT ;@start\n- jr - ;@end',
      'stepIn next next next next',
      'top jump top jump end',
    ));

  it('by instruction goes through a macro', () =>
    check(MACROS, 'next next next next', 'inner inner2 outer2 inner', { granularity: 'instruction' }));

  it('by line takes a repeated line as one', () => check('.rept 9\n  nop ;@start\n.endr\n- jr - ;@end', 'next', 'end'));

  it('goes over a halt and its interrupt', async () => {
    const client = await stoppedAt('halt', TICKING);
    assert.equal(await client.walk('stepIn'), 'read');
    await client.breakAt('halt');
    assert.equal(await client.walk('continue next'), 'halt read');
  });

  it('does not fall into an interrupt handler, unless a breakpoint is there', async () => {
    const source = `  FRAME_INTERRUPTS
  di
  ld bc,0
- dec bc
  ld a,b
  cp $E0
  jr nz,-
  ei ;@start
  nop ;@one
  nop ;@two
  nop ;@three
- jr -
irq:
  in a,($BF) ;@irq
  ld c,$77
  ret`;
    const client = await check(source, 'stepIn stepIn stepIn', 'one two three');
    assert.equal(await client.value('c'), 0x77);
    await client.breakAt('start', 'irq');
    assert.equal(await client.walk('restart stepIn stepIn'), 'start one irq');
    assert.deepEqual(await client.stack(), ['irq', 'Frame interrupt', 'two']);
    assert.equal(await client.walk('stepOut'), 'two');
  });

  it('goes by scanline and by frame', async () => {
    const client = await stoppedAt('tick', TICKING);
    const [line, frame] = [await client.value('scanline'), await client.value('frame')];
    await client.go('sms/stepScanline');
    await client.go('sms/stepScanline');
    assert.equal(await client.value('scanline'), line + 2);
    await client.go('sms/stepFrame');
    const stop = await client.go('sms/stepFrame');
    assert.equal(await client.value('frame'), frame + 2);
    assert.match(stop.description, /^Paused on step, 59,7\d\d cycles later$/);
  });

  it('says how many cycles each step took', async () => {
    const client = await stoppedAt('start', CALLS);
    assert.equal((await client.go('next')).description, 'Paused on step, 54 cycles later');
    assert.equal((await client.variable('Time', 'Cycles since last stop')).value, '$36 (54)');
    assert.equal((await client.go('stepBack')).description, 'Paused on step, 54 cycles earlier');
  });

  it('jumps to the cursor, even out of a halt', async () => {
    const client = await stoppedAt('halt', TICKING);
    await client.go('sms/stepScanline');
    const { path, line } = client.mark('tick');
    const { targets } = await client.request('gotoTargets', { source: { path }, line });
    assert.equal((await client.go('goto', { targetId: targets[0].id })).reason, 'goto');
    assert.deepEqual([await client.at(), await client.walk('next')], ['tick', 'again']);
  });

  it('gives the same state as running freely', async () => {
    const [stepped, free] = [await debug(TICKING, { stopOnEntry: true }), await debug(TICKING)];
    await stepped.go('configurationDone');
    for (let count = 0; count < 60; count++) await stepped.go('stepIn');
    await free.breakOn({ name: '0..$3FFF', condition: `cycles == ${stepped.machine.cycles}` });
    await free.go('configurationDone');
    assert.deepEqual(free.machine.snapshot(), stepped.machine.snapshot());
  });
});

describe('the call stack', () => {
  async function stackAt(source: string) {
    return (await (await stoppedAt('here', source)).stack()).join(' ');
  }

  it('names routines, not their local labels', async () => {
    const client = await stoppedAt('here', '  call Draw\n  nop\nDraw:\n  nop\n_row:\n  nop\n@column:\n- jr - ;@here');
    assert.deepEqual(
      (await client.frames()).map(({ name }) => name),
      ['Draw', 'main'],
    );
  });

  it('shows which interrupt came', async () =>
    assert.equal(
      await stackAt(
        '  VDP $8014\n  VDP $8180\n  VDP $8A20\n  ei\n  call wait ;@call\n  nop\nwait:\n- jr - ;@wait\nirq:\n  nop ;@here',
      ),
      'here Line interrupt wait call',
    ));

  const inRoutine = (body: string) => stackAt(`  call routine ;@call\n  nop\nroutine:\n${body}`);

  it('survives a push and ret used as a jump', async () =>
    assert.equal(await inRoutine('  ld hl,target\n  push hl\n  ret\ntarget:\n  nop ;@here'), 'here call'));

  it('survives a tail call', async () =>
    assert.equal(await inRoutine('  call one\n  nop ;@here\none:\n  jp two\ntwo:\n  ret'), 'here call'));

  it('drops a call whose return address is popped', async () =>
    assert.equal(await inRoutine('  call one\n  nop\none:\n  pop hl\n  push bc\n  nop ;@here'), 'here call'));

  it('drops all calls when SP is reloaded', async () =>
    assert.equal(await inRoutine('  call one\n  nop\none:\n  ld sp,$DFF0\n  nop ;@here'), 'here'));

  it('survives SP being borrowed to move data', async () => {
    for (const buffer of ['$C100', '$DFF8']) {
      const body = `  ld ($C000),sp\n  ld sp,${buffer}\n  push bc\n  pop bc\n  pop bc\n  ld sp,($C000)\n  nop ;@here`;
      assert.equal(await inRoutine(body), 'here call');
    }
  });

  it('keeps the bank of a caller that has been paged out', async () =>
    assert.equal(
      await stackAt(`  ld a,2
  ld ($FFFF),a
  call two ;@main
page:
  ld a,3
  ld ($FFFF),a
  nop ;@here
.bank 2 slot 2
.org 0
two: call page ;@two
.bank 3 slot 2
.org 0
  call 0`),
      'here two main',
    ));

  it('stays small under runaway recursion', async () => {
    const client = await debug('  ld bc,3000\ndeep:\n  dec bc\n  ld a,b\n  or c\n  call nz,deep\n  ld b,b');
    await client.go('configurationDone');
    const { stackFrames, totalFrames } = await client.request('stackTrace', { startFrame: 1, levels: 20 });
    assert.deepEqual([stackFrames.length, stackFrames[0].id], [20, 2]);
    assert.ok(totalFrames > 300 && totalFrames <= 513);
  });
});

describe('stepping back', () => {
  it('goes over calls, and out at the top of a routine', async () => {
    await check(CALLS, 'next next stepBack stepBack', 'after end after start');
    await check(CALLS, 'stepIn stepIn stepBack stepBack', 'outer inner outer start');
  });

  it('goes into a routine by its return, and out by its call', async () => {
    const client = await check(CALLS, 'next', 'after');
    assert.equal(await client.walk('sms/stepBack sms/stepBack', { direction: 'into' }), 'outerEnd inner');
    assert.deepEqual(await client.stack(), ['inner', 'outer', 'start']);
    assert.equal(await client.walk('sms/stepBack sms/stepBack', { direction: 'out' }), 'outer start');
  });

  it('goes over a macro, within one and out of one', async () => {
    await check(MACROS, 'next next next stepBack stepBack stepBack', 'first second end second first start');
    await check(MACROS, 'next stepIn next stepBack stepBack', 'first outer outer2 outer start');
    const client = await check(MACROS, 'next stepIn stepIn next', 'first outer inner inner2');
    assert.equal(await client.walk('sms/stepBack sms/stepBack', { direction: 'out' }), 'outer first');
  });

  it('goes over a block instruction that took many frames', async () => {
    const source = '  ld bc,$C000\n  ld hl,0\n  ld de,0\n  ldir ;@start\n- jr - ;@end';
    const client = await check(source, 'next stepBack', 'end start');
    assert.equal(await client.value('bc'), 0xc000);
  });

  it('goes over a halt and its interrupt', async () => {
    const client = await stoppedAt('read', TICKING);
    assert.equal(await client.walk('stepBack'), 'halt');
    assert.equal(client.machine.cpu.state.halted, 0);
  });

  it('ends at power-on, and says so', async () => {
    const client = await stoppedAt('boot', CALLS);
    await client.walk('next stepBack');
    assert.equal((await client.go('stepBack')).reason, 'entry');
    assert.match(client.bodies('output').at(-1).output, /as far back as the history goes/);
  });
});
