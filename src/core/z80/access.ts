// The bus cycles that instructions and interrupts share. As alu.ts, this is also compiled to WebAssembly.
import type { Z80Bus, Z80State } from './state';

export function fetchByte(s: Z80State, bus: Z80Bus): number {
  const pc = s.pc;
  s.pc = (pc + 1) & 0xffff;
  return bus.fetch(pc);
}

export function fetchOpcode(s: Z80State, bus: Z80Bus): number {
  s.refresh = (s.refresh + 1) & 0x7f;
  return fetchByte(s, bus);
}

export function fetchSigned(s: Z80State, bus: Z80Bus): number {
  return (fetchByte(s, bus) << 24) >> 24;
}

export function readWord(bus: Z80Bus, address: number): number {
  return bus.read(address) | (bus.read((address + 1) & 0xffff) << 8);
}

export function fetchWord(s: Z80State, bus: Z80Bus): number {
  const pc = s.pc;
  s.pc = (pc + 2) & 0xffff;
  return bus.fetch(pc) | (bus.fetch((pc + 1) & 0xffff) << 8);
}

export function push(s: Z80State, bus: Z80Bus, value: number): void {
  const sp = s.sp;
  bus.write((sp - 1) & 0xffff, value >> 8);
  bus.write((s.sp = (sp - 2) & 0xffff), value & 0xff);
}

export function pop(s: Z80State, bus: Z80Bus): number {
  const sp = s.sp;
  s.sp = (sp + 2) & 0xffff;
  return readWord(bus, sp);
}
