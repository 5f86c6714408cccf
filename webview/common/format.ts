export const digits = (value: number, count: number): string => value.toString(16).toUpperCase().padStart(count, '0');
export const hex = (value: number, count: number): string => `$${digits(value, count)}`;
export const px = (length: number): string => `${length}px`;

/** A pixel, which is RGBA in memory order, as `#RRGGBB`. */
export function cssColour(pixel: number): string {
  return `#${[0, 8, 16].map((shift) => digits((pixel >>> shift) & 0xff, 2)).join('')}`;
}
