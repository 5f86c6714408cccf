import { SegaUse } from '../cartridge/mapper-detection';
import { MAPPERS, MAX_SEED, type MachineConfig } from '../config';
import { PADDLE_PERIOD } from '../controllers';
import type { MachineSnapshot } from '../machine';
import { NO_SEED } from '../power-on';
import { TREMOLO_STEPS } from '../sound/fm';
import { COUNTER_MASK, PHASE_MASK, MAX_ATTENUATION, RELEASE } from '../sound/fm-operator';
import { STEP_CAPACITY } from '../sound/step-buffer';
import { Line, STANDARDS } from '../vdp/timing';
import type { IntegerArray } from './file';

/** The valid values of a number, or of each item of an array. */
export class Limit {
  constructor(
    readonly allows: (value: number) => boolean,
    /** Only for an array whose length varies. */
    readonly maxLength?: number,
  ) {}
}

/** A limit for each number and array, so that a field added to a chip does not compile until it has one. */
type Limits<S> = {
  [K in keyof S as S[K] extends boolean ? never : K]-?: S[K] extends number | IntegerArray
    ? Limit
    : Limits<NonNullable<S[K]>>;
};

function range(low: number, high: number): Limit {
  return new Limit((value) => Number.isInteger(value) && value >= low && value <= high);
}

const bits = (count: number): Limit => range(0, 2 ** count - 1);
const BIT = bits(1);
const BYTE = bits(8);
const WORD = bits(16);
const INT32 = range(-(2 ** 31), 2 ** 31 - 1);

/** A checksum shows only that a file is undamaged. These limits reject states that no console could be in. */
export function limitsFor({ region, mapper }: MachineConfig): Limits<MachineSnapshot> {
  const { lines, clockHz } = STANDARDS[region];
  // A frame is 48 lines longer when the picture grows, and its last instruction may run over.
  const longestFrame = (lines + 49) * Line.Cycles;
  const clock = range(0, longestFrame);
  const steps = { remainder: range(0, clockHz - 1), sum: INT32, pending: new Limit(INT32.allows, STEP_CAPACITY) };
  return {
    frame: bits(36),
    frameStart: bits(52),
    seed: range(NO_SEED, MAX_SEED),
    cpu: {
      ...{ a: BYTE, f: BYTE, b: BYTE, c: BYTE, d: BYTE, e: BYTE, h: BYTE, l: BYTE, i: BYTE, q: BYTE },
      ...{ pc: WORD, sp: WORD, ix: WORD, iy: WORD, wz: WORD, af2: WORD, bc2: WORD, de2: WORD, hl2: WORD },
      clock,
      deadline: clock,
      refresh: bits(7),
      refreshTop: new Limit((value) => value === 0 || value === 0x80),
      im: range(0, 2),
      iff1: BIT,
      iff2: BIT,
      halted: BIT,
      aftermath: range(0, 2),
      aftermathAt: range(-1, longestFrame),
    },
    memory: {
      ...{ ram: BYTE, cartridgeRam: BYTE, cartridgeRegisters: BYTE, biosRegisters: BYTE, control: BYTE },
      mapper: new Limit((value) => MAPPERS[value] === mapper),
      segaUse: range(SegaUse.None, SegaUse.Paged),
    },
    vdp: {
      ...{ regs: BYTE, vram: BYTE, cram: BYTE, status: BYTE, readBuffer: BYTE, firstByte: BYTE, cramLatch: BYTE },
      ...{ hLatch: BYTE, lineCounter: BYTE, scrollX: BYTE, nextScrollX: BYTE, scrollY: BYTE },
      address: bits(14),
      code: bits(2),
      line: range(0, lines - 1),
      lineStart: clock,
      sweptX: range(Line.FirstX, Line.EndX),
      fetchedX: range(Line.FirstX, Line.Width),
      busyUntil: clock,
      staleBuffer: BYTE,
      scanned: range(0, 64),
      found: range(0, 9),
      foundNumbers: bits(6),
      foundRows: bits(4),
      activeLines: new Limit((value) => value === 192 || value === 224 || value === 240),
      lightX: range(-1, Line.Width - 1),
      lightY: range(-1, 239),
      strips: range(0, 16),
      stripX: range(-32, Line.Width + 32),
      stripColours: INT32,
      stripSolid: INT32,
    },
    controllers: {
      buttons: WORD,
      pointerX: INT32,
      pointerY: INT32,
      ioControl: BYTE,
      paddlePhase: range(0, PADDLE_PERIOD - 1),
    },
    handheldRegisters: BYTE,
    sound: {
      audioControl: bits(2),
      psg: {
        periods: bits(10),
        attenuations: bits(4),
        noiseControl: bits(3),
        latched: bits(3),
        stereo: BYTE,
        due: range(0, 2 * longestFrame),
        flipFlops: BIT,
        shiftRegister: range(1, 0xffff),
      },
      fm: {
        address: BYTE,
        registers: BYTE,
        due: clock,
        counter: range(0, COUNTER_MASK),
        tremoloStep: range(0, TREMOLO_STEPS - 1),
        noise: range(1, 2 ** 23 - 1),
        dacLevel: range(-4096, 4096),
        phases: range(0, PHASE_MASK),
        levels: range(0, MAX_ATTENUATION),
        stages: range(0, RELEASE),
        feedback: range(-2048, 2047),
      },
      left: steps,
      excess: steps,
    },
  };
}

/** A snapshot is taken with the beam caught up with the CPU. */
export function beamFollowsClock({ cpu, vdp }: MachineSnapshot): boolean {
  return Math.abs(cpu.clock - vdp.lineStart) < Line.Cycles;
}
