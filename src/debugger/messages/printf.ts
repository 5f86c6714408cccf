/** Text stops here even if its terminator is missing. */
const MAX_TEXT = 1024;

export function textAt(read: (address: number) => number, address: number, limit = MAX_TEXT): string {
  let text = '';
  while (text.length < limit && read(address + text.length) !== 0)
    text += String.fromCharCode(read(address + text.length));
  return text;
}

export function signed(value: number, bytes: number): number {
  return value >= 256 ** bytes / 2 ? value - 256 ** bytes : value;
}

export const RADIXES: Record<string, number> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16, p: 16, b: 2 };

/** C's printf, with arguments as SDCC lays them out: two bytes each, or four for a long. */
export function printf(read: (address: number) => number, formatAddress: number, argumentsAddress: number): string {
  let next = argumentsAddress;
  const take = (bytes: number): number => {
    let value = 0;
    for (let index = 0; index < bytes; index++) value += read(next++) * 256 ** index;
    return value;
  };
  const conversion = /%([-+ 0#]*)(\d{0,3})(?:\.(\d{0,3}))?(hh|h|l)?([diuoxXpbcs%])/g;
  const convert = (
    _: string,
    flags: string,
    width: string,
    precision?: string,
    length?: string,
    format = '',
  ): string => {
    if (format === '%') return '%';
    const bytes = length === 'l' ? 4 : 2;
    const value = take(bytes);
    const pad = (text: string): string => (flags.includes('-') ? text.padEnd(+width) : text.padStart(+width));
    if (format === 'c') return pad(String.fromCharCode(value & 0xff));
    if (format === 's') return pad(textAt(read, value, precision === undefined ? undefined : +precision));
    const number = format === 'd' || format === 'i' ? signed(value, bytes) : value;
    const sign = number < 0 ? '-' : flags.includes('+') ? '+' : '';
    const zeros = flags.includes('0') && !flags.includes('-') ? +width - sign.length : Number(precision ?? 0);
    const digits = Math.abs(number).toString(RADIXES[format]).padStart(zeros, '0');
    return pad(sign + (format === 'X' ? digits.toUpperCase() : digits));
  };
  return textAt(read, formatAddress).replace(conversion, convert);
}
