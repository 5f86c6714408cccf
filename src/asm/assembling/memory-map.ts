import { firstIndex } from '../../base/lists';
import { suggest } from '../../base/suggestions';

export interface Slot {
  address: number;
  size: number;
  name?: string;
}

/** The slots that the CPU sees, and the banks that the ROM is made of. */
export class MemoryMap {
  slots: (Slot | undefined)[] = [];
  defaultSlot = 0;
  defaultSectionSlot: number | undefined = undefined;
  defaultRamSlot: number | undefined = undefined;
  /** From `.rombanksize`. */
  uniformBankSize: number | undefined = undefined;
  /** Set after an error in the map, so that errors which follow from it are not reported. */
  isGuessed = false;
  /** Where each bank starts, and last where the ROM ends. */
  private bankStarts = [0];

  get bankCount(): number {
    return this.bankStarts.length - 1;
  }

  get romSize(): number {
    return this.bankStarts[this.bankCount];
  }

  get bankSizes(): number[] {
    return this.bankStarts.slice(1).map((_, bank) => this.bankSize(bank));
  }

  setBanks(sizes: number[]): void {
    this.bankStarts = [0];
    for (const size of sizes) this.bankStarts.push(this.romSize + size);
  }

  bankStart(bank: number): number {
    return this.bankStarts[bank] ?? this.romSize;
  }

  bankSize(bank: number): number {
    return this.bankStart(bank + 1) - this.bankStart(bank);
  }

  /** Past the end of the ROM, assumes more banks of the same size as the last. */
  bankOf(romOffset: number): number {
    const last = this.bankCount - 1;
    if (last < 0) return 0;
    if (romOffset >= this.romSize) return last + Math.floor((romOffset - this.bankStart(last)) / this.bankSize(last));
    return Math.max(firstIndex(this.bankStarts, (start) => start > romOffset) - 1, 0);
  }

  slotAddress(slot: number): number {
    return this.slots[slot]?.address ?? 0;
  }

  slotSize(slot: number): number {
    return this.slots[slot]?.size ?? 0;
  }

  slotTitle(slot: number): string {
    return this.slots[slot]?.name ?? String(slot);
  }

  /** A slot is given by its name, its number or its address. */
  findSlot(key: string | number): number | undefined {
    if (typeof key === 'number' && this.slots[key]) return key;
    const index = this.slots.findIndex((slot) => slot?.name === key || slot?.address === key);
    return index < 0 ? undefined : index;
  }

  /** The remedy to show when `findSlot` fails. */
  slotRemedy(key: string | number): string {
    const names = this.slots.flatMap((slot) => slot?.name ?? []);
    const numbers = this.slots.flatMap((slot, index) => (slot ? index : []));
    return suggest(String(key), names, `The memory map has slots ${numbers.join(', ')}.`);
  }
}
