import type { PixelView, ProgramPlace, Subject } from '../../src/views/inspector-messages';
import { hex } from '../../src/base/format';

/** The bits of a Mode 4 name table entry. */
export const ENTRY = { tile: 0x1ff, flipX: 0x200, flipY: 0x400, spritePalette: 0x800, priority: 0x1000 } as const;
export const ENTRY_FLAGS = [
  ['Flip X', ENTRY.flipX],
  ['Flip Y', ENTRY.flipY],
  ['Sprite Palette', ENTRY.spritePalette],
  ['Priority', ENTRY.priority],
] as const;

export const hexAndDecimal = (value: number, digits: number): string => `${hex(value, digits)} (${value})`;
export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function titleOf(subject: Subject): string {
  switch (subject.kind) {
    case 'tile':
      return `Tile ${hexAndDecimal(subject.tile, 3)}`;
    case 'cell':
      return `Cell ${subject.column}, ${subject.row}`;
    case 'sprite':
      return `Sprite ${subject.sprite}`;
    case 'colour':
      return `Colour ${subject.colour}`;
  }
}

/** What a pixel is made of, most specific first. */
export function subjectsOf({ cell, sprite, pattern, colour, layer }: PixelView): Subject[] {
  const subjects: Subject[] = [];
  if (layer === 'sprite' && sprite !== undefined) subjects.push({ kind: 'sprite', sprite });
  else if (cell) subjects.push({ kind: 'cell', column: cell.column, row: cell.row });
  if (pattern) subjects.push({ kind: 'tile', tile: pattern.tile });
  return [...subjects, { kind: 'colour', colour }];
}

/** Such as `3, 8-15`. */
export function formatRanges(numbers: readonly number[]): string {
  const runs: [from: number, to: number][] = [];
  for (const number of [...new Set(numbers)].sort((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last?.[1] === number - 1) last[1] = number;
    else runs.push([number, number]);
  }
  return runs.map(([from, to]) => (from === to ? from : `${from}-${to}`)).join(', ');
}

export function placeText({ name, file, line, address }: ProgramPlace): string {
  const source = file === undefined ? hex(address, 4) : `${file.split(/[\\/]/).at(-1)}:${line}`;
  return name === undefined ? source : `${name} (${source})`;
}

/** Reads `42`, `$2A`, `0x2A` or `%101010`. */
export function parseNumber(text: string): number | undefined {
  const plain = text.trim().replace(/^\$/, '0x').replace(/^%/, '0b');
  return /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(plain) ? Number(plain) : undefined;
}
