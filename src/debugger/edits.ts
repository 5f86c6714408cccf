import { UserError } from '../base/errors';
import { hex } from '../base/format';
import type { Machine } from '../core/machine';
import { BANK_SIZE, bytesOf, spaceSize, type MemoryPlace, type PhysicalSpace } from './memory';
import { REGISTERS } from './registers';

/** A change that the user makes to the console, as plain data so that history can play it again. */
export type Edit =
  | { kind: 'byte'; space: PhysicalSpace; offset: number; value: number }
  | { kind: 'register'; name: string; value: number }
  | { kind: 'vdp-register'; index: number; value: number }
  | { kind: 'bank'; slot: number; bank: number };

export const isRomEdit = (change: { kind: string; space?: string }): change is Edit & { kind: 'byte' } =>
  change.kind === 'byte' && change.space === 'rom';

export function applyEdit(machine: Machine, edit: Edit): void {
  switch (edit.kind) {
    case 'byte':
      return machine.patch(edit.space, edit.offset, edit.value);
    case 'register':
      return REGISTERS.get(edit.name)?.write(machine.cpu.state, edit.value);
    case 'vdp-register':
      return machine.setVdpRegister(edit.index, edit.value);
    case 'bank':
      return machine.setBank(edit.slot, edit.bank);
  }
}

/** A value as `bits` unsigned bits. A negative one is taken as two's complement. */
export function fitted(value: number, bits: number, what: string): number {
  const limit = 2 ** bits;
  const lowest = bits < 8 ? 0 : -limit / 2;
  if (!Number.isInteger(value) || value < lowest || value >= limit) {
    throw new UserError(`${value} does not fit in ${what}. Give a value from ${lowest} to ${limit - 1}.`);
  }
  return (value + limit) % limit;
}

export function registerEdit(name: string, value: number): Edit {
  if (name === 'im' && value === 3) throw new UserError('There is no interrupt mode 3. Give 0, 1 or 2.');
  return { kind: 'register', name, value: fitted(value, REGISTERS.get(name)?.bits ?? 0, name.toUpperCase()) };
}

export function bankEdit(machine: Machine, slot: number, bank: number): Edit {
  const count = Math.ceil(spaceSize(machine, 'rom') / BANK_SIZE);
  if (machine.config.mapper === 'none') throw new UserError('This cartridge has no mapper, so its banks cannot move.');
  if (!Number.isInteger(bank) || bank < 0 || bank >= count) {
    throw new UserError(`The ROM has no bank ${bank}. Give a bank from 0 to ${count - 1}.`);
  }
  return { kind: 'bank', slot, bank };
}

/** Writing through the CPU's view changes whatever is paged in there, ROM included, and never triggers the mapper. */
export function memoryEdits(machine: Machine, { space, offset }: MemoryPlace, bytes: Uint8Array): Edit[] {
  const size = spaceSize(machine, space);
  if (offset < 0 || offset + bytes.length > size) {
    const extent = size > 0 ? `Its addresses are $0 to ${hex(size - 1)}.` : 'This console has none.';
    throw new UserError(`The write does not fit in ${space === 'cpu' ? 'memory' : space.toUpperCase()}. ${extent}`);
  }
  return Array.from(bytes, (value, index): Edit => {
    const target = space === 'cpu' ? machine.locate(offset + index) : { space, offset: offset + index };
    if (target.space === 'bios' || target.space === 'none') {
      throw new UserError(`Neither RAM nor the cartridge is at ${hex(offset + index, 4)} now. Choose another address.`);
    }
    return { kind: 'byte', space: target.space, offset: target.offset, value };
  });
}

export function numberEdits(machine: Machine, place: MemoryPlace, size: number, value: number): Edit[] {
  const what = size === 1 ? 'a byte' : size === 2 ? 'a word' : `${size} bytes`;
  return memoryEdits(machine, place, bytesOf(fitted(value, size * 8, what), size));
}
