import { getOrCreate } from '../../base/lists';
import type { Block, Piece } from '../assembling/block';
import type { Background, Build } from '../assembling/build';
import type { MemoryMap } from '../assembling/memory-map';
import { type Fixup, sizeOf } from '../assembling/output';
import type { Usage } from '../result';
import { type Allocation, type Range, BankSpace } from './bank-space';

/** The ROM's bytes, and the free space in each bank of ROM and RAM. */
export class Image {
  readonly rom: Uint8Array;
  readonly banks: BankSpace[];
  private readonly ram = new Map<number, BankSpace>();

  constructor(
    readonly map: MemoryMap,
    build: Build,
  ) {
    this.rom = new Uint8Array(map.romSize).fill(build.emptyFill ?? 0);
    this.banks = map.bankSizes.map((size) => new BankSpace(size));
    if (build.background) this.drawBackground(build.background);
  }

  spaceOf({ isRam, slot }: Block, bank: number): BankSpace {
    if (!isRam) return this.banks[bank] ?? new BankSpace(0);
    return getOrCreate(this.ram, slot * 0x10000 + bank, () => new BankSpace(this.map.slotSize(slot)));
  }

  /** Allocates a range of ROM offsets, which may span banks. */
  take(from: number, to: number, owner: Allocation['owner']): void {
    const { map } = this;
    for (let bank = map.bankOf(from); bank < map.bankCount && map.bankStart(bank) < to; bank++) {
      const start = map.bankStart(bank);
      this.banks[bank].take(Math.max(from - start, 0), Math.min(to - start, map.bankSize(bank)), owner);
    }
  }

  /** The allocation that holds a ROM offset. */
  allocationAt(offset: number): Allocation | undefined {
    const bank = this.map.bankOf(offset);
    const inBank = offset - this.map.bankStart(bank);
    return this.banks[bank]?.allocationIn(inBank, inBank + 1);
  }

  /** The first unused byte from an offset in the ROM on. */
  nextUnused(offset: number): number {
    const { map } = this;
    for (let bank = map.bankOf(offset); bank < map.bankCount; bank++) {
      const space = this.banks[bank];
      const start = map.bankStart(bank);
      const gap = space.gaps[space.gapAfter(offset - start)] as Range | undefined;
      if (gap) return Math.max(start + gap.from, offset);
    }
    return Math.max(map.romSize, offset);
  }

  /** From the first used byte of the ROM to past the last. */
  usedRange(): Range {
    let [from, to] = [this.rom.length, 0];
    this.banks.forEach(({ allocations }, bank) => {
      for (const allocation of allocations) {
        from = Math.min(from, this.map.bankStart(bank) + allocation.from);
        to = Math.max(to, this.map.bankStart(bank) + allocation.to);
      }
    });
    return { from: Math.min(from, to), to };
  }

  /** Copies a placed block's bytes into the ROM, up to the end of its bank. */
  write(block: Block): void {
    const { root, rootOffset, length, start } = block;
    const whole: Piece = { from: 0, length: root.size, bank: root.bank, slot: root.slot, offset: root.offset };
    for (const piece of root.pieces ?? [whole]) {
      const room = Math.min(piece.length, this.map.bankSize(piece.bank) - piece.offset);
      const from = Math.max(piece.from - rootOffset, 0);
      const to = Math.min(piece.from + room - rootOffset, length);
      if (to > from) this.rom.set(block.unit.output.bytes.subarray(start + from, start + to), block.romOffsetAt(from));
    }
  }

  /** WLA-DX fills in references last, so they replace anything that was written over them. */
  rewrite({ block, offset, kind }: Fixup): void {
    const { bytes } = block.unit.output;
    for (let at = offset; at < offset + sizeOf(kind); at++) this.rom[block.romOffsetAt(at)] = bytes[block.start + at];
  }

  usage(): Usage[] {
    const { map } = this;
    const usage: Usage[] = [];
    this.banks.forEach((space, bank) => usage.push({ kind: 'rom', bank, start: map.bankStart(bank), ...space.usage }));
    for (const [key, space] of [...this.ram].sort(([a], [b]) => a - b)) {
      const [slot, bank] = [key >> 16, key & 0xffff];
      const { name: slotName, address: start = 0 } = map.slots[slot] ?? {};
      usage.push({ kind: 'ram', bank, slot, ...(slotName && { slotName }), start, ...space.usage });
    }
    return usage;
  }

  private drawBackground({ image, site, released }: Background): void {
    const kept = new BankSpace(Math.min(image.length, this.rom.length));
    const owner = { title: BACKGROUND_TITLE, site };
    for (const { from, to } of released) kept.take(from, to, owner);
    for (const { from, to } of kept.gaps) {
      this.rom.set(image.subarray(from, to), from);
      this.take(from, to, owner);
    }
  }
}

export const BACKGROUND_TITLE = 'the background image';
