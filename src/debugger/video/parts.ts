// The bytes that make up a tile, a map cell, a sprite or a colour.
import { UserError } from '../../base/errors';
import { Cell } from '../../core/written';
import type { Edit } from '../edits';
import type { Layout } from './layout';
import { SpriteTable } from './sprite-table';
import type { Part, Subject } from './video-messages';

export interface PartByte {
  label: string;
  cell: number;
}

export interface PartBytes {
  part: Part;
  bytes: PartByte[];
}

const HALVES = ['low byte', 'high byte'];

export const FIRST_CELLS = { ram: Cell.Ram, sram: Cell.CartridgeRam, vram: Cell.Vram, cram: Cell.Cram };

/** -1 for an edit of ROM, of a bank or of the CPU. */
export function cellOfEdit(edit: Edit): number {
  if (edit.kind === 'vdp-register') return Cell.VdpRegister + edit.index;
  return edit.kind === 'byte' && edit.space !== 'rom' ? FIRST_CELLS[edit.space] + edit.offset : -1;
}

export const vramByte = (label: string, address: number): PartByte => ({ label, cell: Cell.Vram + address });

export const BACKDROP_REGISTER: PartByte = { label: 'register 7', cell: Cell.VdpRegister + 7 };

export function nameBytes({ mode4 }: Layout, address: number): PartBytes {
  const labels = mode4 ? HALVES : ['name'];
  return { part: 'name', bytes: labels.map((label, index) => vramByte(label, address + index)) };
}

export function spriteBytes(table: SpriteTable, sprite: number): PartBytes {
  const { y, x, pattern, attributes } = table.bytesOf(sprite);
  const bytes = [vramByte('Y', y), vramByte('X', x), vramByte('tile', pattern)];
  return { part: 'sprite', bytes: attributes === undefined ? bytes : [...bytes, vramByte('colour', attributes)] };
}

/** Where the colours are fixed, the byte that chose among them stands in. */
export function colourBytes(layout: Layout, colour: number, chosenBy?: PartByte): PartBytes {
  const stored = layout.cramBytes(colour).map((offset, index, { length }) => ({
    label: length > 1 ? HALVES[index] : `colour ${colour}`,
    cell: Cell.Cram + offset,
  }));
  return { part: 'colour', bytes: stored.length === 0 && chosenBy ? [chosenBy] : stored };
}

export function patternRowBytes({ mode4 }: Layout, pattern: number, highPlanes = pattern): PartBytes {
  const planes = [0, 1, 2, 3].map((plane) => vramByte(`plane ${plane}`, (plane < 2 ? pattern : highPlanes) + plane));
  return { part: 'pattern', bytes: mode4 ? planes : [vramByte('pattern', pattern)] };
}

function tileBytes({ mode4, bytesPerTile }: Layout, tile: number): PartBytes {
  const label = (index: number): string => (mode4 ? `row ${index >> 2}, plane ${index & 3}` : `row ${index}`);
  const bytes = Array.from({ length: bytesPerTile }, (_, index) => vramByte(label(index), tile * bytesPerTile + index));
  return { part: 'pattern', bytes };
}

export function checkBelow(value: number, limit: number, what: string): void {
  if (Number.isInteger(value) && value >= 0 && value < limit) return;
  throw new UserError(`There is no ${what} ${value} in this video mode. Give 0 to ${limit - 1}.`);
}

/** Its own bytes, and then those of the tile that it shows. */
export function partsOf(subject: Subject, layout: Layout): PartBytes[] {
  switch (subject.kind) {
    case 'tile':
      checkBelow(subject.tile, layout.tileCount, 'tile');
      return [tileBytes(layout, subject.tile)];
    case 'cell': {
      checkBelow(subject.column, layout.columns, 'column');
      checkBelow(subject.row, layout.rows, 'row');
      const row = layout.cellRow(subject.column, 8 * subject.row);
      return [nameBytes(layout, row.address), tileBytes(layout, layout.tileOf(row))];
    }
    case 'sprite': {
      const table = new SpriteTable(layout);
      checkBelow(subject.sprite, table.count, 'sprite');
      return [spriteBytes(table, subject.sprite), tileBytes(layout, table.tilesOf(subject.sprite)[0])];
    }
    case 'colour': {
      checkBelow(subject.colour, 32, 'colour');
      const colour = colourBytes(layout, subject.colour);
      if (colour.bytes.length === 0) throw new UserError('This video mode has fixed colours, which are not in CRAM.');
      return [colour];
    }
  }
}
