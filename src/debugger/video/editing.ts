import { hex } from '../../base/format';
import { Cell } from '../../core/written';
import { fitted, type Edit } from '../edits';
import type { Layout } from './layout';
import { checkBelow, partsOf, type PartByte } from './parts';
import type { Subject, VideoEdit } from './video-messages';

function byteEdit({ cell }: PartByte, value: number): Edit {
  const inCram = cell >= Cell.Cram;
  return { kind: 'byte', space: inCram ? 'cram' : 'vram', offset: cell - (inCram ? Cell.Cram : Cell.Vram), value };
}

function valueOf({ vdp: { state } }: Layout, { cell }: PartByte): number {
  return cell >= Cell.Cram ? state.cram[cell - Cell.Cram] : state.vram[cell - Cell.Vram];
}

function pixelEdits(layout: Layout, { tile, x, y, colour }: Extract<VideoEdit, { kind: 'pixel' }>): Edit[] {
  const [{ bytes }] = partsOf({ kind: 'tile', tile }, layout);
  checkBelow(x, 8, 'pixel column');
  checkBelow(y, 8, 'pixel row');
  checkBelow(colour, 16, 'colour');
  const planes = bytes.length / 8;
  return bytes.slice(y * planes, (y + 1) * planes).map((byte, plane) => {
    const old = valueOf(layout, byte);
    if (layout.mode === 'multicolor' && tile >> 8 !== (layout.regs[6] & 7)) {
      return byteEdit(byte, x < 4 ? (old & 0x0f) | (colour << 4) : (old & 0xf0) | colour);
    }
    const set = layout.mode4 ? colour & (1 << plane) : colour;
    return byteEdit(byte, set ? old | (0x80 >> x) : old & ~(0x80 >> x));
  });
}

export function editsFor(edit: VideoEdit, layout: Layout): Edit[] {
  if (edit.kind === 'pixel') return pixelEdits(layout, edit);
  const [{ bytes }] = partsOf(edit, layout);
  if (edit.kind === 'sprite') {
    const values = [edit.y, edit.x, edit.pattern, edit.attributes];
    return bytes.flatMap((byte, index) => {
      const value = values[index];
      return value === undefined ? [] : byteEdit(byte, fitted(value, 8, `a sprite's ${byte.label}`));
    });
  }
  const value =
    edit.kind === 'cell'
      ? fitted(edit.entry, 8 * bytes.length, 'a map entry')
      : fitted(edit.raw, 6 * bytes.length, 'a colour');
  const { mask = 0xffff } = edit;
  return bytes.map((byte, index) => {
    const shift = 8 * index;
    return byteEdit(byte, (((value & mask) >> shift) | (valueOf(layout, byte) & ~(mask >> shift))) & 0xff);
  });
}

/** Lines that assemble to its bytes. */
export function asSource(subject: Subject, layout: Layout): string {
  const [{ bytes }] = partsOf(subject, layout);
  const line = (some: PartByte[]): string => `.db ${some.map((byte) => hex(valueOf(layout, byte))).join(', ')}`;
  switch (subject.kind) {
    case 'tile': {
      const perLine = layout.mode4 ? 4 : 8;
      const starts = Array.from({ length: bytes.length / perLine }, (_, index) => index * perLine);
      return `; Tile ${subject.tile}\n${starts.map((start) => `${line(bytes.slice(start, start + perLine))}\n`).join('')}`;
    }
    case 'cell':
      return `${line(bytes)} ; Column ${subject.column}, row ${subject.row}\n`;
    case 'sprite':
      return `${line(bytes)} ; Sprite ${subject.sprite}: ${bytes.map(({ label }) => label).join(', ')}\n`;
    case 'colour':
      return `${line(bytes)} ; Colour ${subject.colour}\n`;
  }
}
