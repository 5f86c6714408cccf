import { hex } from '../core/hex';

export { count as plural } from '../asm/reporting/wording';
export { hex, hexDigits } from '../core/hex';

/** `$2A (42)`. A negative number shows its two's complement. */
export function formatNumber(value: number, bytes?: number): string {
  if (!Number.isInteger(value)) return String(value);
  const magnitude = value < 0 ? -value * 2 - 1 : value;
  const size = bytes ?? (magnitude <= 0xff ? 1 : magnitude <= 0xffff ? 2 : value < 0 ? 4 : 3);
  return `${hex(value < 0 ? (value >>> 0) % 256 ** size : value, size * 2)} (${value})`;
}
