import type { PlacedSection } from '../result';

/** The labels that WLA-DX makes for the first and the last used byte of each RAM bank. */
export function ramUsageLabels(sections: PlacedSection[]): { name: string; bank: number; address: number }[] {
  const extents = new Map<string, { bank: number; first: number; last: number }>();
  for (const { romOffset, slot, bank, address, size } of sections) {
    if (romOffset !== undefined || size === 0) continue;
    const stem = `RAM_USAGE_SLOT_${slot}_BANK_${bank}`;
    const { first = Infinity, last = 0 } = extents.get(stem) ?? {};
    extents.set(stem, { bank, first: Math.min(first, address), last: Math.max(last, address + size - 1) });
  }
  return [...extents].flatMap(([stem, { bank, first, last }]) => [
    { name: `${stem}_START`, bank, address: first },
    { name: `${stem}_END`, bank, address: last },
  ]);
}
