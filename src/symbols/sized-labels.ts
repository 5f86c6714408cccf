import { lastAtOrBefore } from '../base/lists';
import type { Label } from './debug-data';
import { BANK_SIZE, RAM_START } from './debug-info';

export type BareLabel = Omit<Label, 'size'>;

/** One sort key for ROM, cartridge RAM and RAM. */
const positionOf = ({ romOffset, address }: Pick<Label, 'romOffset' | 'address'>): number =>
  romOffset ?? 2 ** 24 + address;

/** In RAM, more room than this before the next name is taken to be unused, unless the linker says otherwise. */
const MAX_GUESSED_SIZE = 0x400;

/**
 * For symbol files with no sizes: each label extends to the next in its bank, or to one of `stops`, which are the ends
 * of sections and what has a size already. The last in RAM is a byte.
 */
export function withSizes(labels: BareLabel[], stops: Pick<Label, 'romOffset' | 'address'>[] = []): Label[] {
  const certain = new Set(stops.map(positionOf));
  const positions = [...labels.map(positionOf), ...certain].sort((a, b) => a - b);
  return labels.map((label) => {
    const position = positionOf(label);
    const next = positions[lastAtOrBefore(positions, position, (each) => each) + 1] ?? Infinity;
    const room = next - position;
    if (label.romOffset !== undefined) {
      const bankEnd = Math.max(2 * BANK_SIZE, position - (position % BANK_SIZE) + BANK_SIZE);
      return { ...label, size: Math.min(room, bankEnd - position) };
    }
    const fits = label.address + room <= (label.address < RAM_START ? RAM_START : 0xe000);
    return { ...label, size: fits && (room <= MAX_GUESSED_SIZE || certain.has(next)) ? room : 1 };
  });
}

/** C's name for a symbol of the linker's, which has an underscore in front. The compiler's own have more. */
export const cNameOf = (symbol: string): Pick<Label, 'name' | 'fromC'> =>
  /^_[^_]/.test(symbol) ? { name: symbol.slice(1), fromC: true } : { name: symbol };
