import type { MapperKind } from '../config';

/** Bits for the four 16 KB slots of the CPU's address space. */
export const enum Slots {
  None = 0,
  First = 1,
  Second = 2,
  Third = 4,
  Ram = 8,
  All = 15,
}

/** A cartridge's paging hardware. Its state is four registers: a control byte, then the banks of the three slots. */
export interface Mapper {
  powerOn: readonly number[];
  /** Bytes of RAM that the cartridge may hold. */
  ramSize: number;
  /** Called for each write to ROM or to the last 1 KB. Returns the slots whose contents that may have changed. */
  write(registers: Uint8Array, address: number, value: number): Slots;
  /** For an address below $C000. The offset may lie beyond the ROM, which then repeats. */
  romOffset(registers: Uint8Array, address: number): number;
  /** -1 where the cartridge shows no RAM. */
  ramOffset(registers: Uint8Array, address: number): number;
  /** Puts a 16 KB bank in a slot, for a debugger. Slots that the mapper cannot page are not changed. */
  setBank(registers: Uint8Array, slot: number, bank: number): void;
}

function paged(registers: Uint8Array, address: number): number {
  return (registers[1 + (address >> 14)] << 14) | (address & 0x3fff);
}

function setBank(registers: Uint8Array, slot: number, bank: number): Slots {
  if (registers[1 + slot] === bank) return Slots.None;
  registers[1 + slot] = bank;
  return 1 << slot;
}

const none: Mapper = {
  powerOn: [0, 0, 1, 2],
  ramSize: 0,
  write: () => Slots.None,
  romOffset: paged,
  ramOffset: () => -1,
  setBank: () => undefined,
};

const enum SegaControl {
  SecondRamBank = 0x04,
  RamInSlot2 = 0x08,
  RamOverWorkRam = 0x10,
}

const sega: Mapper = {
  powerOn: [0, 0, 1, 2],
  ramSize: 0x8000,
  write(registers, address, value) {
    if (address < 0xfffc) return Slots.None;
    if (address > 0xfffc) return setBank(registers, address - 0xfffd, value);
    registers[0] = value;
    return Slots.Third | Slots.Ram;
  },
  // The first 1 KB is never paged, so the interrupt vectors stay in place.
  romOffset: (registers, address) => (address < 0x400 ? address : paged(registers, address)),
  ramOffset(registers, address) {
    const control = registers[0];
    if (address >= 0xc000) return control & SegaControl.RamOverWorkRam ? address & 0x3fff : -1;
    if (address < 0x8000 || !(control & SegaControl.RamInSlot2)) return -1;
    return (control & SegaControl.SecondRamBank ? 0x4000 : 0) | (address & 0x3fff);
  },
  setBank,
};

/** A write to a slot's first byte pages it. Bit 7 of slot 1's bank puts 8 KB of RAM at $A000 instead. */
const codemasters: Mapper = {
  powerOn: [0, 0, 1, 0],
  ramSize: 0x2000,
  write(registers, address, value) {
    const slot = address >> 14;
    if (slot === 3 || address & 0x3fff) return Slots.None;
    if (slot !== 1) return setBank(registers, slot, value);
    registers[0] = value & 0x80;
    return Slots.Third | (value & 0x80 ? Slots.None : setBank(registers, slot, value));
  },
  romOffset: paged,
  ramOffset: (registers, address) => (registers[0] && address >> 13 === 5 ? address & 0x1fff : -1),
  setBank,
};

/** $A000 pages slot 2; the first 32 KB are fixed. */
const korean: Mapper = {
  ...none,
  write: (registers, address, value) => (address === 0xa000 ? setBank(registers, 2, value) : Slots.None),
  setBank(registers, slot, bank) {
    if (slot === 2) setBank(registers, slot, bank);
  },
};

/** Korean conversions of MSX games. The registers at $0000-$0003 page 8 KB at $8000, $A000, $4000 and $6000. */
const koreanMsx: Mapper = {
  ...none,
  powerOn: [4, 5, 2, 3],
  write(registers, address, value) {
    if (address > 3) return Slots.None;
    registers[address] = value;
    return address < 2 ? Slots.Third : Slots.Second;
  },
  romOffset: (registers, address) =>
    address < 0x4000 ? address : (registers[(address >> 13) & 3] << 13) | (address & 0x1fff),
  setBank(registers, slot, bank) {
    if (slot > 0) registers.set([2 * bank, 2 * bank + 1], (2 * slot) & 3);
  },
};

/** SG-1000 cartridges of up to 32 KB may make up for the console's 1 KB with RAM of their own, without a battery. */
export const SG_RAM_CARTRIDGE: Mapper = {
  ...none,
  ramSize: 0x2000,
  ramOffset: (_, address) => (address >> 14 === 2 ? address & 0x1fff : -1),
};

export const MAPPER_BY_KIND: Record<MapperKind, Mapper> = { sega, codemasters, korean, 'korean-msx': koreanMsx, none };
