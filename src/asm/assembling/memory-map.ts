import { readInteger, readTextOrName } from '../expressions/readers';
import { firstIndex } from '../lists';
import { suggest } from '../reporting/wording';
import { Token } from '../syntax/source';
import type { Unit } from './unit';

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

  /** Past the end of the ROM, banks are counted on as if more of the last kind followed. */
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

  /** What to do when `findSlot` fails. */
  slotRemedy(key: string | number): string {
    const names = this.slots.flatMap((slot) => slot?.name ?? []);
    const numbers = this.slots.flatMap((slot, index) => (slot ? index : []));
    return suggest(String(key), names, `The memory map has slots ${numbers.join(', ')}.`);
  }
}

export function readSlot(unit: Unit): number {
  unit.requireMap(false);
  unit.hasMore();
  const { at, kind, source } = unit;
  const isQuoted = kind === Token.Text || kind === Token.BracedText;
  const name = kind === Token.Name ? source.names[source.values[at]] : '';
  const value = kind === Token.Argument ? unit.invocation?.values[source.values[at] - 1] : unit.definitionOf(name);
  const isNamed =
    isQuoted || typeof value === 'string' || (value === undefined && unit.map.findSlot(name) !== undefined);
  const key = isNamed ? readTextOrName(unit, 'a slot') : readInteger(unit);
  const slot = unit.map.findSlot(key) ?? (unit.isMapGuessed ? 0 : undefined);
  return (
    slot ?? unit.fail('unknown-slot', `There is no slot ${source.textOf(at, unit.at)}.`, unit.map.slotRemedy(key), at)
  );
}
