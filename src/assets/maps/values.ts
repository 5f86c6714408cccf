// The values of Tiled's custom properties.
import { quoted } from '../../base/format';
import type { Property } from './documents';

/** Undefined unless it is a number or a boolean. Those count as text too, as XML and old files have nothing else. */
export function numberOf({ value }: Property): number | undefined {
  if (typeof value === 'boolean' || typeof value === 'number') return Number(value);
  if (typeof value !== 'string') return undefined;
  const text = value.trim().toLowerCase().replace(/^\$/, '0x');
  if (text === 'true' || text === 'false') return Number(text === 'true');
  return /^(-?\d+(\.\d+)?(e[+-]?\d+)?|0x[\da-f]+)$/.test(text) ? Number(text) : undefined;
}

/** Whether the number is whole, and fits so many bytes with or without a sign. */
export const fits = (value: number | undefined, bytes: number): value is number =>
  Number.isInteger(value) && value! >= -(256 ** bytes / 2) && value! < 256 ** bytes;

export const valueText = ({ type, value }: Property): string =>
  type === 'class' || typeof value === 'object' ? 'a group of values' : quoted(String(value));
