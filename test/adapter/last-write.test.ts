import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { OPCODES } from '../../src/core/z80/opcodes';
import { lastRegisterWrite, watchedRegister } from '../../src/debugger/breakpoints/register-writes';
import { Timeline } from '../../src/debugger/history/timeline';
import { REGISTERS } from '../../src/debugger/registers';
import { NO_DEBUG_DATA } from '../../src/symbols/debug-data';
import { DebugInfo } from '../../src/symbols/debug-info';
import { stoppedAt } from './support/client';

const WRITES = `
  ld a,3
  ld ($FFFF),a ;@bank
  ld i,a ;@i
  ld r,a ;@r
  im 1 ;@im
  di ;@di
  ld ix,$1234 ;@ixh
  ld ixl,5 ;@ixl
  ld iy,0 ;@iy
  exx ;@exx
  ex af,af' ;@ex
  ld bc,1 ;@c
  ld a,7 ;@before
  ld a,7 ;@a
  ld h,0 ;@h
  ld l,0 ;@l
  push hl
  pop de ;@pop
  cp 9 ;@carry
  inc b ;@inc
  jr + ;@jump
  nop
+ ld ($C000),a
  nop ;@end
- jr -`;

describe('Go to Last Write on a register', () => {
  it('finds the instruction for every register, half, pair and flag, also if it wrote the same value', async () => {
    const expected = {
      ...{ a: 'a', A: 'a', b: 'inc', c: 'c', d: 'pop', e: 'pop', h: 'h', l: 'l', f: 'inc', Flags: 'inc' },
      ...{ af: 'inc', bc: 'inc', de: 'pop', hl: 'l', ix: 'ixl', ixh: 'ixh', ixl: 'ixl', iy: 'iy', iyh: 'iy' },
      ...{ "af'": 'ex', "f'": 'ex', "bc'": 'exx', "hl'": 'exx', "e'": 'exx', sp: 'pop', pc: 'jump', i: 'i', r: 'r' },
      ...{ zf: 'inc', cf: 'carry', hf: 'inc', im: 'im', iff1: 'di', bank2: 'bank' },
    };
    const client = await stoppedAt('end', WRITES);
    const found: Record<string, string> = {};
    for (const range of Object.keys(expected)) {
      await client.go('sms/lastWrite', { range });
      found[range] = await client.at();
      await client.breakAt('end');
      await client.go('continue');
    }
    assert.deepEqual(found, expected);
  });

  it('says what was written, goes further back when asked again, and stays if there was no write', async () => {
    const client = await stoppedAt('end', WRITES);
    const stop = await client.go('sms/lastWrite', { range: 'a' });
    assert.deepEqual([stop.reason, stop.text], ['data breakpoint', 'write of $07 to A, which held $07']);
    assert.equal(await client.walk('sms/lastWrite sms/lastWrite', { range: 'a' }), 'before ex');
    await client.go('sms/lastWrite', { range: 'iy' });
    assert.equal((await client.go('sms/lastWrite', { range: 'iy' })).text, 'The program has not written to iy.');
    assert.equal(await client.at(), 'iy');
    assert.match(await client.refusal('sms/lastWrite', { range: 'frame' }), /No instruction writes 'frame'/);
  });

  it('takes each instruction that can change a register as a write, whatever the register holds', () => {
    const info = new DebugInfo(NO_DEBUG_DATA);
    const machine = new Machine(configure(new Uint8Array(0x8000), {}));
    const fresh = machine.snapshot();
    const names = "a b c d e h l ixh ixl iyh iyl a' f' b' l' i sf zf hf pf nf cf".split(' ');
    const noise = fc.sample(fc.uint8Array({ minLength: names.length, maxLength: names.length }), {
      seed: 1,
      numRuns: 9,
    });
    for (const { syntax, encoding } of OPCODES) {
      encoding.forEach((byte, at) => machine.patch('rom', at, typeof byte === 'number' ? byte : 0x55));
      const start = (values: Uint8Array) => {
        machine.restore(fresh);
        names.forEach((name, at) => {
          const { bits, write } = REGISTERS.get(name)!;
          write(machine.cpu.state, values[at] % 2 ** bits);
        });
      };
      const read = () => names.map((name) => REGISTERS.get(name)!.read(machine.cpu.state));
      const changed = new Set<string>();
      for (const values of noise) {
        start(values);
        const before = read();
        machine.step();
        read().forEach((value, at) => value !== before[at] && changed.add(names[at]));
      }
      const timeline = new Timeline((start(noise[0]), machine));
      timeline.run([], 1);
      for (const name of changed) {
        // With a constant value, only the opcode can tell.
        const register = { ...watchedRegister(name, { machine, info })!, read: () => 0 };
        const search = lastRegisterWrite(timeline, register);
        let result = search.next();
        while (!result.done) result = search.next();
        assert.ok(result.value, `${syntax} writes ${name}`);
      }
    }
  });
});
