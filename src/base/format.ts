// Numbers and words in messages.

export function hexDigits(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

export function hex(value: number, digits = 2): string {
  return `${value < 0 ? '-' : ''}$${hexDigits(Math.abs(value), digits)}`;
}

/** `$2A (42)`. A negative number shows its two's complement. */
export function formatNumber(value: number, bytes?: number): string {
  if (!Number.isInteger(value)) return String(value);
  const magnitude = value < 0 ? -value * 2 - 1 : value;
  const size = bytes ?? (magnitude <= 0xff ? 1 : magnitude <= 0xffff ? 2 : value < 0 ? 4 : 3);
  return `${hex(value < 0 ? (value >>> 0) % 256 ** size : value, size * 2)} (${value})`;
}

/** `1,024`. The first use of `toLocaleString` would add 15 ms to a command. */
export const withCommas = (amount: number): string =>
  Number.isSafeInteger(amount) ? String(amount).replace(/\B(?=(\d{3})+$)/g, ',') : amount.toLocaleString('en-US');

/** `1 byte`, `1,024 bytes` */
export function plural(amount: number, noun: string): string {
  return `${withCommas(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

/** `a, b or c` */
export function listOf(items: readonly string[], conjunction: 'or' | 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** A user's word in quotes, cut short if a wrong kind of file made it long. */
export const quoted = (word: string): string => `'${word.length > 40 ? `${word.slice(0, 40)}…` : word}'`;

export function sizeText(bytes: number): string {
  if (bytes >= 1 << 20) return `${Math.ceil((bytes / (1 << 20)) * 10) / 10} MB`;
  return bytes >= 1024 ? `${Math.ceil(bytes / 1024)} KB` : `${bytes} bytes`;
}

/** Escapes control characters, so that text from a user's file cannot drive the terminal. Keeps tabs and line ends. */
export function plainText(text: string): string {
  return text.replace(/[^\t\n -~\u00a0-\uffff]/g, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (each) => `&#${each.charCodeAt(0)};`);

/** A time in a tune, as trackers show it: `1:05.25`. */
export function tuneTimeText(seconds: number): string {
  const hundredths = Math.round(seconds * 100);
  return `${Math.floor(hundredths / 6000)}:${((hundredths % 6000) / 100).toFixed(2).padStart(5, '0')}`;
}

/** A frame's time as minutes and seconds, such as `1:05`. */
export function frameTimeText(frames: number, framesPerSecond: number): string {
  const seconds = Math.floor(frames / framesPerSecond);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

/** The seconds in `1:05`, `1:05.5` or `65`. */
export function readTime(text: string): number | undefined {
  const [, minutes = '0', seconds] = /^(?:(\d{1,6}):)?(\d{1,6}(?:\.\d+)?)$/.exec(text.trim()) ?? [];
  return seconds === undefined ? undefined : 60 * Number(minutes) + Number(seconds);
}
