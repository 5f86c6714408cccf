import { UserError } from '../base/errors';
import { hexDigits } from '../base/format';
import { BANK_SIZE, type MemoryPlace, type MemorySpace } from '../debugger/memory';
import type { CodePoint } from '../debugger/code/locator';

export function toReference({ space, offset }: MemoryPlace): string {
  return `${space === 'cpu' ? '' : `${space}:`}0x${hexDigits(offset, space === 'cram' ? 2 : 4)}`;
}

export function fromReference(reference: string, offset = 0): MemoryPlace {
  const [, space, number] = /^(?:(vram|cram|rom|sram):)?((?:0x|\$)[\da-f]{1,8}|\d{1,9})$/i.exec(reference.trim()) ?? [];
  if (!number) {
    throw new UserError(`'${reference.slice(0, 40)}' is not a memory reference. Write one like 0xC000 or vram:0x3800.`);
  }
  return { space: (space?.toLowerCase() ?? 'cpu') as MemorySpace, offset: Number(number.replace('$', '0x')) + offset };
}

/** The disassembly view knows code by one number, so banked code has its bank above the CPU's 16 bits. */
export function bankedAddress(address: number, romOffset: number): number {
  return (Math.floor(romOffset / BANK_SIZE) + 1) * 0x10000 + address;
}

/** As `fromReference`, but it also takes what `bankedAddress` gives. */
export function fromCodeReference(reference: string, offset = 0): MemoryPlace {
  const place = fromReference(reference, offset);
  if (place.space !== 'cpu' || place.offset <= 0xffff) return place;
  return { space: 'rom', offset: ((place.offset >>> 16) - 1) * BANK_SIZE + (place.offset % BANK_SIZE) };
}

/** Clients cache a disassembly by reference, so the same address in another bank needs another. */
export function codeReference({ address, offset }: CodePoint): string {
  return toReference(offset < 0 || offset === address ? { space: 'cpu', offset: address } : { space: 'rom', offset });
}
