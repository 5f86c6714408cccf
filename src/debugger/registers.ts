import type { Machine } from '../core/machine';

type CpuState = Machine['cpu']['state'];
type Field = Exclude<keyof CpuState, 'aftermath'>;

export interface Register {
  bits: number;
  read(cpu: CpuState): number;
  write(cpu: CpuState, value: number): void;
}

function whole(field: Field, bits: number): Register {
  return { bits, read: (cpu) => cpu[field], write: (cpu, value) => void (cpu[field] = value) };
}

function pair(high: Field, low: Field): Register {
  return {
    bits: 16,
    read: (cpu) => (cpu[high] << 8) | cpu[low],
    write(cpu, value) {
      cpu[high] = value >> 8;
      cpu[low] = value & 0xff;
    },
  };
}

function part(field: Field, shift: number, bits: number): Register {
  const mask = ((1 << bits) - 1) << shift;
  return {
    bits,
    read: (cpu) => (cpu[field] & mask) >> shift,
    write: (cpu, value) => void (cpu[field] = (cpu[field] & ~mask) | (value << shift)),
  };
}

const programCounter: Register = {
  ...whole('pc', 16),
  write(cpu, value) {
    // As a jump does.
    cpu.pc = cpu.wz = value;
    cpu.halted = 0;
  },
};

/** Every name for a part of the CPU, in lower case. */
export const REGISTERS: ReadonlyMap<string, Register> = new Map([
  ...(['a', 'f', 'b', 'c', 'd', 'e', 'h', 'l', 'i', 'r'] as const).map((name) => [name, whole(name, 8)] as const),
  ...(['ix', 'iy', 'sp', 'wz'] as const).map((name) => [name, whole(name, 16)] as const),
  ['af', pair('a', 'f')],
  ['bc', pair('b', 'c')],
  ['de', pair('d', 'e')],
  ['hl', pair('h', 'l')],
  ['pc', programCounter],
  ...(['af', 'bc', 'de', 'hl'] as const).flatMap((name) => [
    [`${name}'`, whole(`${name}2`, 16)] as const,
    [`${name[0]}'`, part(`${name}2`, 8, 8)] as const,
    [`${name[1]}'`, part(`${name}2`, 0, 8)] as const,
  ]),
  ['ixh', part('ix', 8, 8)],
  ['ixl', part('ix', 0, 8)],
  ['iyh', part('iy', 8, 8)],
  ['iyl', part('iy', 0, 8)],
  ['sf', part('f', 7, 1)],
  ['zf', part('f', 6, 1)],
  ['hf', part('f', 4, 1)],
  ['pf', part('f', 2, 1)],
  ['nf', part('f', 1, 1)],
  ['cf', part('f', 0, 1)],
  ['im', whole('im', 2)],
  ['iff1', whole('iff1', 1)],
  ['iff2', whole('iff2', 1)],
]);

/** The registers in which a program keeps addresses. */
export const POINTER_PAIRS = ['bc', 'de', 'hl', 'ix', 'iy', "bc'", "de'", "hl'"];

export function readRegister(machine: Machine, name: string): number {
  return REGISTERS.get(name)?.read(machine.cpu.state) ?? 0;
}

/** The two bytes of a register pair, low byte first. None for any other name. */
export function halvesOf(name: string): string[] {
  if (/^(ix|iy|sp)$/.test(name)) return [`${name}l`, `${name}h`];
  return /^(af|bc|de|hl)'?$/.test(name) ? [name.slice(1), name[0] + name.slice(2)] : [];
}
