import type { Label, MemoryWindow } from '../../src/views/memory-messages';
import { hex } from '../../src/base/format';

const BANK_SIZE = 0x4000;

/** Enough hex digits for the last address of a space. */
export const addressDigits = (size: number): number => Math.max(4, (size - 1).toString(16).length);

/** The innermost label that holds `offset`: a field rather than its structure. */
export function labelAt(labels: readonly Label[], offset: number): Label | undefined {
  const containing = labels.filter(
    (label) => offset >= label.offset && offset < label.offset + Math.max(1, label.size),
  );
  return containing.sort((a, b) => b.offset - a.offset || a.size - b.size)[0];
}

export function nameOf(label: Label, offset: number): string {
  return offset === label.offset ? label.name : `${label.name}+${offset - label.offset}`;
}

/** A byte's address, name and value, and the word that starts there. */
export function describeByte(window: MemoryWindow, offset: number): string {
  const [value, next] = [0, 1].map((step): number | undefined => window.bytes[offset - window.offset + step]);
  if (value === undefined) return '';
  const label = labelAt(window.labels, offset);
  return [
    hex(offset, addressDigits(window.size)),
    window.space === 'rom' && `bank ${Math.floor(offset / BANK_SIZE)}`,
    label && nameOf(label, offset),
    `${hex(value, 2)} (${value}${value >= 0x80 ? `, ${value - 0x100}` : ''})`,
    `%${value.toString(2).padStart(8, '0')}`,
    next !== undefined && `word ${hex(value | (next << 8), 4)}`,
  ]
    .filter(Boolean)
    .join('  ');
}
