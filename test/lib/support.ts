// Runs routines of lib/mode4 on the console, under every hardware check, and holds each call to the routine's comment.
import assert from 'node:assert/strict';
import type { Model, Region } from '../../src/core/config';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { AnalysedRun } from '../../src/debugger/analysis/analysed-run';
import { Checker } from '../../src/debugger/checks/checker';
import { StepLoop } from '../../src/debugger/step-loop';
import { DebugInfo } from '../../src/symbols/debug-info';
import { Tree, type Files } from '../project/support';
import { contractOf, REGISTERS, type Counts } from './contract';

export interface Console {
  model: Model;
  region: Region;
}

/** Every model that has Mode 4, in each of its regions. */
export const CONSOLES: Console[] = [
  ...(['sms2', 'sms1', 'md'] as const).flatMap((model) =>
    (['ntsc', 'pal'] as const).map((region) => ({ model, region })),
  ),
  { model: 'gg', region: 'ntsc' },
];

/** Banks 0 and 1 are fixed, and 2 to 7 go in slot 2. */
export const BANKED_MAP = `.memorymap
defaultslot 0
slot 0 $0000 $4000
slot 1 $4000 $4000
slot 2 $8000 $4000
slot 3 $c000 $2000
.endme
.rombankmap
bankstotal 8
banksize $4000
banks 8
.endro
.bank 0 slot 0
`;

/** Sets up the mapper, clears RAM, and turns the display on with no sprites. Interrupts stay disabled. */
const BOOT = `.org 0
.section "Test boot" force
  di
  im 1
  ld sp, $dff0
  jp TestSetUp
.ends
.section "Test set-up" free
TestSetUp:
  ld hl, 0
  ld ($fffc), hl
  ld hl, $0201
  ld ($fffe), hl
  ld hl, 0
  ld b, 0
-:.repeat 15
    push hl
  .endr
  djnz -
  ld b, $f8
-:push hl
  djnz -
  ld sp, $dff0
  ld hl, TestCommands
  ld bc, 24 << 8 | $bf
  otir
  ld a, $d0
  out ($be), a
  jp Main
TestCommands: .dw $8006, $82ff, $83ff, $84ff, $85ff, $86ff, $8700, $8800, $8900, $8aff, $81c0, $7f00
.ends`;

/** The test puts the CPU at TestCall, and moves it from TestRoutine to the routine. */
const DRIVER = `.section "Test driver" free keep
Main: jr Main
TestCall: call TestRoutine
TestReturned: jr Main
TestRoutine: ret
.ends`;

export interface ProgramOptions {
  /** Files of lib/mode4, such as `vram.asm`. With `system.asm`, that starts the console, and interrupts are enabled. */
  parts: string[];
  /** Before the parts: settings. */
  before?: string;
  /** After the parts, in bank 0 and outside any section. */
  source?: string;
  /** Beside the program, such as a mode4.json and its assets. */
  files?: Files;
}

/** `(await libraryProgram(...)).start()` gives a console that is ready for calls. GAME_GEAR is defined for that model. */
export async function libraryProgram({ parts, before = '', source = '', files }: ProgramOptions) {
  const includes = parts.map((part) => `.include "mode4/${part}"`);
  const text = [BANKED_MAP, before, parts.includes('system.asm') ? '' : BOOT, DRIVER, ...includes, source, ''].join(
    '\n',
  );
  const tree = new Tree({ ...files, 'main.asm': text });
  const build = async (isGameGear: boolean) => {
    const request = isGameGear ? { defines: { GAME_GEAR: 1 }, console: { model: 'gg' as const } } : {};
    const result = await tree.load('main.asm', request);
    assert.equal(tree.messages(result), '');
    return { rom: result.program!.rom, info: new DebugInfo(result.program!.debug) };
  };
  const [sms, gg] = [await build(false), await build(true)];
  const start = (console = CONSOLES[0]) => {
    const { rom, info } = console.model === 'gg' ? gg : sms;
    return new LibraryConsole(rom.slice(), info, console);
  };
  return { start, onEveryConsole: (test: (z80: LibraryConsole) => void) => CONSOLES.map(start).forEach(test) };
}

export type LibraryProgram = Awaited<ReturnType<typeof libraryProgram>>;

/** A name stands for a label's address or a constant's value. */
type Value = number | string;

type Inputs = Partial<Record<'a' | 'f' | 'b' | 'c' | 'd' | 'e' | 'h' | 'l' | 'bc' | 'de' | 'hl' | 'ix' | 'iy', Value>>;

export interface CallOptions {
  /** For the units of the routine's `Cycles` line. */
  counts?: Counts;
  /** By default the call starts in the active display. `blank` is the start of the vertical blank. */
  when?: 'display' | 'blank' | 'now';
}

const MAX_FRAMES_OF_A_CALL = 300;

export class LibraryConsole {
  readonly machine: Machine;
  readonly isGameGear: boolean;
  private readonly loop: StepLoop;
  private readonly analysed: AnalysedRun;
  private readonly checker: Checker;
  private noise = 1;

  constructor(
    rom: Uint8Array,
    readonly info: DebugInfo,
    readonly console: Console,
  ) {
    this.isGameGear = console.model === 'gg';
    this.machine = new Machine(
      configure(
        rom,
        { powerOn: 'random:1', vramTiming: 'console', ...console, mapper: 'sega' },
        { cartridge: this.isGameGear ? 'gg' : 'sms' },
      ),
    );
    this.machine.output = false;
    this.loop = new StepLoop(this.machine);
    this.analysed = new AnalysedRun(this.loop);
    // `BOOT` turns the display on without clearing VRAM. The library's own start-up must clear it.
    const silenced = info.placesNamed('TestSetUp').length > 0 ? ['uninitialised-vram' as const] : [];
    const options = { silenced, vramSpacing: 29, romPath: 'main.sms', textOf: () => undefined };
    this.checker = this.analysed.add(new Checker(this.analysed, info, options));
    this.runTo('Main');
  }

  valueOf(value: Value): number {
    if (typeof value === 'number') return value;
    const found = this.info.placesNamed(value)[0]?.address ?? this.info.constants.get(value)?.value;
    assert.equal(typeof found, 'number', `The program has no ${value}.`);
    return found as number;
  }

  /** From the CPU's address space. */
  read(address: Value, length = 1) {
    return Array.from({ length }, (_, at) => this.machine.peek(this.valueOf(address) + at));
  }

  /** To RAM, or to the ROM that is mapped there. */
  write(address: Value, bytes: ArrayLike<number>) {
    for (let at = 0, start = this.valueOf(address); at < bytes.length; at++) {
      const { space, offset } = this.machine.locate(start + at);
      this.machine.patch(space as 'ram', offset, bytes[at]);
    }
  }

  vram(address: Value, length: number) {
    return [...this.machine.memory('vram').subarray(this.valueOf(address)).subarray(0, length)];
  }

  /** Lets whole frames pass, with interrupts if they are enabled. */
  runFrames(count: number) {
    const end = this.machine.frame + count;
    this.runUntil(() => this.machine.frame >= end, count + 1);
  }

  /**
   * Fails if the routine takes more than its `Cycles`, changes a register that is not under `Out` or `Changes`, or
   * earns a finding. Time in interrupt handlers and in `halt` is not counted.
   */
  call(label: string, inputs: Inputs = {}, { counts = {}, when = 'display' }: CallOptions = {}) {
    const { kept, cycles } = contractOf(label);
    const { before, result } = this.enter(label, inputs, when);
    const { state } = this.machine.cpu;
    for (const name of kept) assert.equal(state[name], before[name], `${label} changed ${name}.`);
    const allowed = cycles(counts, this.isGameGear);
    assert.ok(result.cycles <= allowed, `${label} took ${result.cycles} cycles, and its comment allows ${allowed}.`);
    return { ...result, allowed };
  }

  /** Calls a routine of the test's own source, which has no comment to keep to. */
  run(label: string, inputs: Inputs = {}, when: CallOptions['when'] = 'now') {
    return this.enter(label, inputs, when).result;
  }

  private enter(label: string, inputs: Inputs, when: CallOptions['when']) {
    const { machine } = this;
    const { state } = machine.cpu;
    const main = this.valueOf('Main');
    if (when === 'blank') this.runUntil(() => machine.scanline === 192);
    if (when === 'blank') this.runUntil(() => machine.scanline >= 193 && state.pc === main);
    else this.runUntil(() => state.pc === main && (when === 'now' || machine.scanline < 150));
    state.pc = this.valueOf('TestCall');
    this.runTo('TestRoutine');

    for (const name of REGISTERS) {
      this.noise = (this.noise * 1103515245 + 12345) >>> 0;
      state[name] = (this.noise >>> 12) & (name.length === 1 ? 0xff : 0xffff);
    }
    for (const [name, given] of Object.entries(inputs)) {
      const value = this.valueOf(given);
      if (name.length === 1 || name[0] === 'i') state[name as 'a'] = value & (name.length === 1 ? 0xff : 0xffff);
      else [state[name[0] as 'b'], state[name[1] as 'c']] = [(value >> 8) & 0xff, value & 0xff];
    }
    state.pc = this.valueOf(label);
    const before = { ...state };
    const cycles = this.runTo('TestReturned');
    assert.equal(state.sp, before.sp + 2, `${label} moved the stack.`);
    assert.equal(state.iff1, before.iff1, `${label} did not leave interrupts as they were.`);
    const { a, f, b, c, d, e, h, l, ix, iy } = state;
    const pairs = { bc: b * 256 + c, de: d * 256 + e, hl: h * 256 + l, ix, iy };
    return { before, result: { a, b, c, d, e, h, l, ...pairs, carry: (f & 1) !== 0, zero: (f & 0x40) !== 0, cycles } };
  }

  /** Returns the cycles that it took outside interrupt handlers and `halt`. */
  private runTo(label: string) {
    const { machine } = this;
    const { state } = machine.cpu;
    const address = this.valueOf(label);
    let [cycles, last, counts] = [0, machine.cycles, false];
    let interrupted: { pc: number; sp: number } | undefined;
    this.runUntil(() => {
      if (counts) cycles += machine.cycles - last;
      last = machine.cycles;
      if (state.pc === interrupted?.pc && state.sp === interrupted.sp) interrupted = undefined;
      if (machine.interruptDue) interrupted ??= { pc: state.pc, sp: state.sp };
      counts = !interrupted && !state.halted;
      return state.pc === address && counts;
    });
    return cycles;
  }

  private runUntil(isDone: () => boolean, frames = MAX_FRAMES_OF_A_CALL) {
    const end = this.machine.frame + frames;
    const observers = [...this.analysed.observers, { afterStep: isDone }];
    if (!isDone())
      while (!this.loop.run(observers)) assert.ok(this.machine.frame < end, 'The program never got there.');
    const findings = this.checker.findings.all.map(
      ({ code, message, span }) => `${span.file}:${span.line}: ${code}: ${message}`,
    );
    assert.deepEqual(findings, []);
  }
}
