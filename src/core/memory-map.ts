import { chipSize } from './cartridge/header';
import { MapperDetector, SegaUse, type DetectionState, type MapperChange } from './cartridge/mapper-detection';
import { MAPPER_BY_KIND, SG_RAM_CARTRIDGE, Slots, type Mapper } from './cartridge/mappers';
import { isSgOrSc, MAPPERS, type MachineConfig } from './config';
import { restoreFields } from './fields';
import { Cell } from './written';
import { ARENA, createArena, type Arena } from './z80/arena';

/** Port $3E. A set bit switches its device off. */
export const enum MemoryControl {
  Io = 0x04,
  Bios = 0x08,
  Ram = 0x10,
  Cartridge = 0x40,
}

/** The Sega mapper pins the first 1 KB, so that is the size of a page. */
export const enum Page {
  Shift = 10,
  Size = 1 << Shift,
  Mask = Size - 1,
  PerSlot = 16,
  Count = 64,
  /** In place of an offset: a write here needs more than a store. */
  Watched = -1,
}

/** Where each device lies in `bytes`. The BIOS follows the cartridge's ROM. */
const enum Base {
  /** The two RAMs lie at their `Cell` numbers. */
  Ram = 0,
  CartridgeRam = 0x2000,
  Nothing = CartridgeRam + 0x8000,
  Rom = Nothing + Page.Size,
}

export interface Location {
  space: 'rom' | 'ram' | 'sram' | 'bios' | 'none';
  offset: number;
}

export interface MemoryState extends DetectionState {
  readonly ram: Uint8Array;
  readonly cartridgeRam: Uint8Array;
  /** The game has written to cartridge RAM, or a save was loaded. */
  cartridgeRamUsed: boolean;
  readonly cartridgeRegisters: Uint8Array;
  readonly biosRegisters: Uint8Array;
  control: number;
}

const BIOS_MAPPER = MAPPER_BY_KIND.sega;

/** All memory in one array, and the page tables that say what the CPU sees of it. */
export class MemoryMap {
  readonly bytes: Uint8Array;
  readonly arena: Arena;
  readonly written: Uint8Array;
  readonly readPages: Int32Array;
  readonly writePages: Int32Array;
  readonly state: MemoryState;
  readonly rom: Uint8Array;
  readonly hasBattery: boolean;
  private mapper: Mapper;
  private readonly detector: MapperDetector | undefined;
  private readonly romMask: number;
  private readonly biosBase: number;
  private readonly biosSize: number;
  /** The bits of port $3E that have an effect on this model. */
  private readonly switches: number;
  private readonly gameGear: boolean;

  constructor({ rom, bios, model, mapper, cartridge, detectsMapper }: MachineConfig) {
    const sgRam = isSgOrSc(cartridge) && mapper === 'none' && rom.length <= 0x8000;
    const firstMapper = detectsMapper ? 'sega' : mapper;
    this.mapper = sgRam ? SG_RAM_CARTRIDGE : MAPPER_BY_KIND[firstMapper];
    this.hasBattery = !sgRam && this.mapper.ramSize > 0;
    this.gameGear = model === 'gg';
    this.switches = this.gameGear ? MemoryControl.Bios : model === 'sms1' || model === 'sms2' ? 0xff : 0;
    this.romMask = chipSize(rom) - 1;
    this.biosBase = Base.Rom + chipSize(rom);
    this.biosSize = bios && this.switches ? chipSize(bios) : 0;

    const size = this.biosBase + this.biosSize;
    const { buffer } = (this.arena = createArena(size));
    this.written = new Uint8Array(buffer, ARENA.Written, Cell.Count);
    this.readPages = new Int32Array(buffer, ARENA.ReadPages, Page.Count);
    this.writePages = new Int32Array(buffer, ARENA.WritePages, Page.Count);
    const bytes = (this.bytes = new Uint8Array(buffer, ARENA.Bytes, size).fill(0xff, Base.CartridgeRam));
    this.rom = bytes.subarray(Base.Rom, Base.Rom + rom.length);
    this.rom.set(rom);
    if (bios && this.hasBios) bytes.set(bios, this.biosBase);
    this.state = {
      ram: bytes.subarray(Base.Ram, model !== 'sg1000' ? 0x2000 : cartridge === 'sc' ? 0x800 : 0x400),
      cartridgeRam: bytes.subarray(Base.CartridgeRam, Base.CartridgeRam + this.mapper.ramSize),
      cartridgeRamUsed: false,
      cartridgeRegisters: Uint8Array.from(this.mapper.powerOn),
      biosRegisters: Uint8Array.from(BIOS_MAPPER.powerOn),
      control: 0,
      mapper: MAPPERS.indexOf(firstMapper),
      segaUse: SegaUse.None,
    };
    this.detector = detectsMapper ? new MapperDetector(this.state, rom.length, mapper) : undefined;
    this.remap(Slots.All);
  }

  restore(saved: MemoryState): void {
    restoreFields(this.state, saved);
    if (this.detector) this.mapper = MAPPER_BY_KIND[MAPPERS[saved.mapper]];
    this.remap(Slots.All);
  }

  get hasBios(): boolean {
    return this.biosSize > 0;
  }

  get banks(): number[] {
    const offsetAt = (address: number): number => this.mapper.romOffset(this.state.cartridgeRegisters, address);
    return [0x2000, 0x4000, 0x8000].map((address) => (offsetAt(address) & this.romMask) >> 14);
  }

  setBank(slot: number, bank: number): void {
    this.mapper.setBank(this.state.cartridgeRegisters, slot, bank & 0xff);
    this.remap(Slots.All);
  }

  isOn(device: MemoryControl): boolean {
    return (this.state.control & this.switches & device) === 0;
  }

  setControl(value: number): void {
    // A BIOS writes to Sega's registers too, before it hands over to the cartridge.
    if (this.hasBios && !this.isOn(MemoryControl.Cartridge)) this.state.segaUse = SegaUse.None;
    this.state.control = value;
    this.remap(Slots.All);
  }

  peek(address: number): number {
    return this.bytes[this.indexOf(address)];
  }

  romOffsetAt(address: number): number {
    return this.romOffsetOf(this.indexOf(address));
  }

  /** For an index of `bytes`; -1 outside the cartridge's ROM. */
  romOffsetOf(index: number): number {
    const offset = index - Base.Rom;
    return offset >= 0 && offset < this.rom.length ? offset : -1;
  }

  locate(address: number): Location {
    const index = this.indexOf(address);
    if (index < Base.CartridgeRam) return { space: 'ram', offset: index };
    if (index < Base.Nothing) return { space: 'sram', offset: index - Base.CartridgeRam };
    if (index >= this.biosBase) return { space: 'bios', offset: index - this.biosBase };
    const offset = this.romOffsetAt(address);
    return offset < 0 ? { space: 'none', offset: address } : { space: 'rom', offset };
  }

  /** A write to ROM, to cartridge RAM, or to the page that has the Sega mapper's registers. */
  writeWatched(address: number, value: number): void {
    const { state } = this;
    const index = this.indexOf(address);
    if (index < Base.Nothing) {
      this.bytes[index] = value;
      this.written[index] = 1;
      if (index >= Base.CartridgeRam) state.cartridgeRamUsed = true;
      if (address < 0xc000) return;
    }
    let changed = Slots.None;
    if (this.isOn(MemoryControl.Cartridge)) {
      const change = state.segaUse !== SegaUse.Paged && this.detector?.write(address, value);
      if (change) this.changeMapper(change);
      changed |= this.mapper.write(state.cartridgeRegisters, address, value);
    }
    if (this.biosIsOn) changed |= BIOS_MAPPER.write(state.biosRegisters, address, value);
    if (changed) this.remap(changed);
  }

  remap(slots: Slots): void {
    for (let slot = 0; slots >> slot !== 0; slot++) {
      if (!(slots & (1 << slot))) continue;
      for (let page = slot * Page.PerSlot; page < (slot + 1) * Page.PerSlot; page++) {
        const index = this.resolve(page << Page.Shift);
        this.readPages[page] = index;
        this.writePages[page] = index < Base.CartridgeRam && page < Page.Count - 1 ? index : Page.Watched;
      }
    }
  }

  private changeMapper({ kind, keepsBanks }: MapperChange): void {
    const { state, banks } = this;
    state.mapper = MAPPERS.indexOf(kind);
    this.mapper = MAPPER_BY_KIND[kind];
    state.cartridgeRegisters.set(this.mapper.powerOn);
    if (keepsBanks) banks.forEach((bank, slot) => this.mapper.setBank(state.cartridgeRegisters, slot, bank));
    this.remap(Slots.All);
  }

  private get biosIsOn(): boolean {
    return this.hasBios && this.isOn(MemoryControl.Bios);
  }

  private indexOf(address: number): number {
    return this.readPages[(address & 0xffff) >> Page.Shift] + (address & Page.Mask);
  }

  private resolve(address: number): number {
    const { state, mapper } = this;
    const cartridgeIsOn = this.isOn(MemoryControl.Cartridge);
    const ramOffset = cartridgeIsOn ? mapper.ramOffset(state.cartridgeRegisters, address) : -1;
    if (ramOffset >= 0) return Base.CartridgeRam + ramOffset;
    if (address >= 0xc000) return this.isOn(MemoryControl.Ram) ? address & (state.ram.length - 1) : Base.Nothing;
    // A Game Gear's BIOS lies over the first 1 KB of the cartridge.
    if (this.biosIsOn && (this.gameGear ? address < Page.Size : !cartridgeIsOn)) {
      return this.biosBase + (BIOS_MAPPER.romOffset(state.biosRegisters, address) & (this.biosSize - 1));
    }
    return cartridgeIsOn
      ? Base.Rom + (mapper.romOffset(state.cartridgeRegisters, address) & this.romMask)
      : Base.Nothing;
  }
}
