import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { AccessWatcher } from '../../src/debugger/breakpoints/access-watcher';
import { atInstruction, StepLoop } from '../../src/debugger/step-loop';
import { romWith } from '../core/support';

const ROUTINES = 6;
const ROUTINE_SIZE = 0x100;
const FRAMES = 3;

const routineAt = (index: number) => (index + 1) * ROUTINE_SIZE;
const word = (value: number) => [value & 0xff, value >> 8];
const routine = fc.nat(ROUTINES - 1).map((index) => word(routineAt(index)));

const usual = fc.oneof(
  fc.tuple(fc.constantFrom(0xcd, 0xc4, 0xcc), routine).map(([call, target]) => [0x0c, 0xcb, 0x41, call, ...target]),
  fc.constantFrom(
    [0x0c, 0xcb, 0x49, 0xc8], // inc c; bit 1,c; ret z
    [0xe5, 0xdd, 0xe5, 0xdd, 0xe1, 0xe1], // push hl; push ix; pop ix; pop hl
    [0x3a, 0x20, 0xc0, 0x3c, 0x32, 0x21, 0xc0], // ld a,($C020); inc a; ld ($C021),a
    [0xdd, 0x21, 0x20, 0xe0, 0xdd, 0x34, 0x00], // ld ix,$E020; inc (ix+0)
    [0xd3, 0xbe, 0xdb, 0x7e], // out ($BE),a; in a,($7E)
    [0x06, 0x40, 0x10, 0xfe], // ld b,$40; djnz $
  ),
);

const unusual = fc.constantFrom(
  [0xe1, 0x00, 0xe5], // pop hl; nop; push hl
  [0xe1, 0xe9], // pop hl; jp (hl)
  [0xfd, 0xe1, 0xc9], // pop iy; ret
  [0x33, 0x3b], // inc sp; dec sp
  [0x21, 0x80, 0x00, 0xe5, 0xc9], // ld hl,$0080; push hl; ret
  [0x21, 0x02, 0x00, 0x39, 0xf9], // ld hl,2; add hl,sp; ld sp,hl
  [0x31, 0xf0, 0xdf], // ld sp,$DFF0
  [0x3e, 0xc9, 0x32, 0x30, 0xc0, 0xcd, 0x30, 0xc0], // Calls a `ret` in RAM.
  [0xed, 0x4d], // reti
  [0xfb, 0x76], // ei; halt
  [0x21, 0x10, 0xc0, 0x7e, 0xfb, 0xbe, 0x28, 0xfd], // Spins until the interrupt's handler has changed $C010.
);

const body = fc.array(fc.oneof({ arbitrary: usual, weight: 6 }, { arbitrary: unusual, weight: 1 }), { maxLength: 8 });

function programOf(bodies: number[][][]) {
  const setRegister = (index: number, value: number) => [0x3e, value, 0xd3, 0xbf, 0x3e, 0x80 | index, 0xd3, 0xbf];
  const rom = romWith([...setRegister(0, 0x14), ...setRegister(1, 0x60), ...setRegister(10, 40), 0xc3, 0x80, 0x00]);
  // push af; in a,($BF); ld a,r; ld ($C010),a; pop af; ei; ret
  rom.set([0xf5, 0xdb, 0xbf, 0xed, 0x5f, 0x32, 0x10, 0xc0, 0xf1, 0xfb, 0xc9], 0x38);
  // ei; call $0084; pop hl; call Routine0; jr back
  rom.set([0xfb, 0xcd, 0x84, 0x00, 0xe1, 0xcd, ...word(routineAt(0)), 0x18, 0xf6], 0x80);
  bodies.forEach((pieces, index) => rom.set([...pieces.flat(), 0xc9], routineAt(index)));
  return rom;
}

const WATCHES = [
  { range: { space: 'cpu', from: 0xc020, to: 0xc020 }, access: 'read' },
  { range: { space: 'cpu', from: 0xc020, to: 0xc021 }, access: 'write' },
  { range: { space: 'cpu', from: 0xdfe8, to: 0xdfe8 }, access: 'access' },
  { range: { space: 'port', from: 0x7e, to: 0xbe }, access: 'access' },
] as const;

/** All that an observer is shown, and the state at the end of each stretch. */
function observe(path: 'steps' | 'runs' | 'compiled runs', rom: Uint8Array, trapped: number[], watched, stretch) {
  const machine = new Machine(configure(rom, {}));
  if (path === 'compiled runs') assert.ok(machine.cpu.compile());
  const loop = new StepLoop(machine);
  const seen: string[] = [];
  const note = (...facts: unknown[]) => {
    const { calls } = loop.stack;
    seen.push(JSON.stringify([facts, machine.cycles, loop.previousAddress, calls.length, calls[0], calls.slice(-3)]));
  };
  const traps = new Uint8Array(rom.length);
  for (const offset of trapped) traps[offset] = 1;
  const watches = watched.map((each) => ({ ...each, owner: 0 }));
  const bus = watched.length > 0 ? new AccessWatcher(machine, watches, () => loop.requestCallback()) : undefined;
  const observer = {
    traps: path === 'steps' ? undefined : traps,
    bus,
    onRequestOnly: true,
    beforeStep: (offset: number) => void (traps[offset] && atInstruction(machine) && note(offset)),
    afterStep: (_, ...step: number[]) => void (bus?.accesses.length && note(step, bus.accesses.splice(0))),
  };
  while (machine.frame < FRAMES) {
    loop.run([observer], machine.cycles + stretch);
    note(machine.cpu.state);
  }
  return { seen, calls: loop.stack.calls, machine: machine.snapshot() };
}

describe('the step loop', () => {
  it('shows an observer the same traps, accesses and calls on each of its paths', () => {
    const property = fc.property(
      fc.array(body, { minLength: ROUTINES, maxLength: ROUTINES }).map(programOf),
      fc.array(
        fc.tuple(fc.nat(ROUTINES - 1), fc.nat(12)).map(([index, at]) => routineAt(index) + at),
        { maxLength: 3 },
      ),
      fc.oneof(fc.constant([]), fc.subarray([...WATCHES])),
      fc.constantFrom(Infinity, 7001),
      (...given) => {
        const stepped = observe('steps', ...given);
        assert.deepEqual(observe('runs', ...given), stepped);
        assert.deepEqual(observe('compiled runs', ...given), stepped);
      },
    );
    fc.assert(property, { seed: 7, numRuns: 30, endOnFailure: true });
  });
});
