import { addTo } from '../../base/lists';
import { BANK_SIZE, RAM_START } from '../debug-info';
import type { Linked } from './cdb';
import type { Area } from './linker-files';

/** The linker puts a program's code after this. */
export const CRT0_SIZE = 0x200;
const SLOT_2 = 2 * BANK_SIZE;

/**
 * From the linker's addresses to the ROM. With makesms, the bank is in the bits above the sixteenth. With ihx2sms,
 * every bank is an area at $8000, and only the map says which area a symbol is in.
 */
export class Layout {
  private readonly inSlot2 = new Map<number, { symbol: string; bank: number }[]>();

  constructor(
    private readonly romSize: number,
    areas: readonly Area[],
  ) {
    const banks = areas.filter(({ address, size }) => address === SLOT_2 && size > 0);
    const numbers = banks.map(({ name }) => Number(/\d+$/.exec(name) ?? 0));
    const numbered = numbers.every((number) => number >= 2) && new Set(numbers).size === banks.length;
    banks.forEach(({ symbols }, index) => {
      const bank = numbered ? numbers[index] : 2 + index;
      for (const { symbol, address } of symbols) addTo(this.inSlot2, address, { symbol, bank });
    });
  }

  /** Undefined for RAM, for a place past the end of the ROM, and where the bank is not known. */
  romOffsetOf({ symbol, address }: Linked): number | undefined {
    const seenAt = address % 0x10000;
    if (seenAt >= RAM_START) return undefined;
    let bank: number | undefined = Math.floor(address / 0x10000) || Math.floor(address / BANK_SIZE);
    if (address >= SLOT_2 && address < RAM_START && this.romSize > RAM_START) {
      const named = (this.inSlot2.get(address) ?? []).filter((each) => symbol.startsWith(each.symbol));
      bank = named.sort((a, b) => b.symbol.length - a.symbol.length)[0]?.bank;
    }
    const offset = bank === undefined ? Infinity : bank * BANK_SIZE + (seenAt % BANK_SIZE);
    return offset < this.romSize ? offset : undefined;
  }

  /** The items that are in ROM, sorted by offset. */
  inRom<T extends Linked>(items: readonly T[]): (T & { romOffset: number })[] {
    const placed = items.flatMap((item) => {
      const romOffset = this.romOffsetOf(item);
      return romOffset === undefined ? [] : { ...item, romOffset };
    });
    return placed.sort((a, b) => a.romOffset - b.romOffset);
  }
}
