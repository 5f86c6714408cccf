// The lines that bring an asset's files into a program.
import { stemOf, writtenPath } from '../../base/paths';

/** `level 1.tmx` and `tiles` give `Level1Tiles`. */
function labelOf(source: string, kind: string): string {
  const words = `${stemOf(source)} ${kind}`
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .split(/[^a-z\d]+/i);
  const label = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return /^\d/.test(label) ? `Data${label}` : label;
}

/** `folder` is the assembler's working directory. Definitions come first, and take no room in ROM. */
export function includeLines(source: string, outputs: { kind: string; path: string }[], folder: string): string {
  const quoted = (path: string): string => `"${writtenPath(folder, path)}"`;
  const definitions = outputs
    .filter(({ kind }) => kind === 'definitions')
    .map(({ path }) => `${/\.h$/i.test(path) ? '#' : '.'}include ${quoted(path)}\n`);
  const data = outputs
    .filter(({ kind }) => kind !== 'definitions')
    .map(({ kind, path }) => {
      const label = labelOf(source, kind);
      const directive = /\.inc$/i.test(path) ? '.include' : '.incbin';
      return `${label}:\n  ${directive} ${quoted(path)}\n${label}End:\n`;
    });
  return [...definitions, ...data].join('');
}
