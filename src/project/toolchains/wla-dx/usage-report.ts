import type { Usage } from '../../../asm/result';
import { hex } from '../../../base/format';

const BAR_WIDTH = 20;

const total = (parts: Usage[], key: 'size' | 'free'): number => parts.reduce((sum, part) => sum + part[key], 0);

function row(name: string, start: string, size: number, free: number, largestGap?: number): string[] {
  const share = size > 0 ? (size - free) / size : 0;
  // The bar is full or empty only when the bank is.
  const filled = Math.min(Math.ceil(share * BAR_WIDTH), free > 0 ? BAR_WIDTH - 1 : BAR_WIDTH);
  const bar = `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '.')}] ${String(Math.floor(share * 100)).padStart(3)}%`;
  return [name, start, String(size), String(size - free), String(free), String(largestGap ?? ''), bar];
}

function ramName({ slot, slotName, bank }: Usage, all: Usage[]): string {
  const banked = all.some((other) => other.slot === slot && other.bank !== bank);
  if (slot === undefined) return 'RAM';
  return `RAM slot ${slot}${slotName ? ` "${slotName}"` : ''}${banked ? ` bank ${bank}` : ''}`;
}

/** Free space by ROM bank and by RAM slot, as a table in bytes. */
export function usageReport(usage: Usage[]): string {
  const banks = usage.filter((part) => part.kind === 'rom');
  const ram = usage.filter((part) => part.kind === 'ram');
  const rows = [
    ['', 'Start', 'Size', 'Used', 'Free', 'Largest gap', ''],
    ...banks.map((bank) => row(`ROM bank ${bank.bank}`, hex(bank.start, 5), bank.size, bank.free, bank.largestGap)),
    ...(banks.length > 1 ? [row('ROM', '', total(banks, 'size'), total(banks, 'free'))] : []),
    ...ram.map((slot) => row(ramName(slot, ram), hex(slot.start, 4), slot.size, slot.free, slot.largestGap)),
  ];
  const widths = rows[0].map((_, column) => rows.reduce((most, cells) => Math.max(most, cells[column].length), 0));
  const lines = rows.map((cells) =>
    cells
      .map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column])))
      .join('  ')
      .trimEnd(),
  );
  if (ram.length === 0) lines.push('RAM is not counted: the program has no .ramsection.');
  return `${lines.join('\n')}\n`;
}
