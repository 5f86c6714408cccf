import { hexDigits } from '../../src/base/format';

export const px = (length: number): string => `${length}px`;

/** Sets `--tint` to one of the theme's colours, such as `charts-blue`, or to a fixed one that starts with `#`. */
export const tint = (colour: string): Record<string, string> => ({
  '--tint': colour.startsWith('#') ? colour : `var(--vscode-${colour})`,
});

/** A pixel, which is RGBA in memory order, as `#RRGGBB`. */
export function cssColour(pixel: number): string {
  return `#${[0, 8, 16].map((shift) => hexDigits((pixel >>> shift) & 0xff, 2)).join('')}`;
}
