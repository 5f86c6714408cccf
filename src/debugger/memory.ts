import type { Machine } from '../core/machine';
import { DebugInfo } from '../symbols/debug-info';

export const MEMORY_SPACES = ['cpu', 'vram', 'cram', 'rom', 'sram'] as const;
export type MemorySpace = (typeof MEMORY_SPACES)[number];

/** Where a byte really is, whatever the mapper shows. */
export type PhysicalSpace = Exclude<MemorySpace, 'cpu'> | 'ram';

export interface MemoryPlace {
  space: MemorySpace;
  offset: number;
}

export { BANK_SIZE, RAM_START } from '../symbols/debug-info';

export function spaceSize(machine: Machine, space: MemorySpace): number {
  return space === 'cpu' ? 0x10000 : machine.memory(space).length;
}

/** The CPU's addresses wrap; past the end of another space is 0. */
export function readByte(machine: Machine, space: MemorySpace, offset: number): number {
  return space === 'cpu' ? machine.peek(offset & 0xffff) : (machine.memory(space)[offset] ?? 0);
}

export const peekWord = (machine: Machine, address: number): number =>
  machine.peek(address & 0xffff) | (machine.peek((address + 1) & 0xffff) << 8);

/** Low byte first. */
export function readNumber(machine: Machine, { space, offset }: MemoryPlace, size: number): number {
  let value = 0;
  for (let index = size - 1; index >= 0; index--) value = value * 256 + readByte(machine, space, offset + index);
  return value;
}

/** A copy, cut short at the end of the space. */
export function readMemory(machine: Machine, space: MemorySpace, offset: number, count: number): Uint8Array {
  const length = offset < 0 ? 0 : Math.max(0, Math.min(count, spaceSize(machine, space) - offset));
  if (space !== 'cpu') return machine.memory(space).slice(offset, offset + length);
  return Uint8Array.from({ length }, (_, index) => machine.peek(offset + index));
}

export function bytesOf(value: number, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, index) => Math.floor(value / 256 ** index));
}

/** How to read something that the symbols name, whichever bank is paged in. */
export function memoryOf(place: { space: 'rom' | 'ram' | 'sram'; offset: number; address: number }): MemoryPlace {
  return place.space === 'ram' ? { space: 'cpu', offset: place.address } : { space: place.space, offset: place.offset };
}

/** `name` or `name+3`, for a byte in a space that has labels. */
export const nameOfByte = (
  info: DebugInfo,
  { space, offset }: { space: string; offset: number },
): string | undefined =>
  space === 'rom' || space === 'ram' || space === 'sram' ? info.describe(space, offset) : undefined;
