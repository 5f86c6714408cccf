export function hexDigits(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

export function hex(value: number, digits = 2): string {
  return `$${hexDigits(value, digits)}`;
}

/** `$2A (42)`. A negative number shows its two's complement. */
export function formatNumber(value: number, bytes?: number): string {
  if (!Number.isInteger(value)) return String(value);
  const magnitude = value < 0 ? -value * 2 - 1 : value;
  const size = bytes ?? (magnitude <= 0xff ? 1 : magnitude <= 0xffff ? 2 : value < 0 ? 4 : 3);
  return `${hex(value < 0 ? (value >>> 0) % 256 ** size : value, size * 2)} (${value})`;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
