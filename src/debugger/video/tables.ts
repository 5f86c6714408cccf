// The name table and the sprite table, as the inspectors show them.
import { Entry } from '../../assets/pictures/tilemap-entry';
import { R0 } from '../../core/vdp/state';
import { nibble, type Layout } from './layout';
import type { ScanlineState } from './scanlines';
import { SpriteTable } from './sprite-table';
import type { SpritesView, SpriteView, TilemapView } from './video-messages';

export function tilemapView(layout: Layout, { viewport }: ScanlineState): TilemapView {
  const { mode, mode4, columns, rows, cellWidth, colours, regs } = layout;
  const pixels = new Uint8Array(columns * cellWidth * rows * 8);
  const entries = new Uint16Array(columns * rows);
  const tiles = new Uint16Array(columns * rows);
  for (let y = 0, at = 0; y < 8 * rows; y++) {
    for (let column = 0; column < columns; column++) {
      const row = layout.cellRow(column, y);
      const flip = row.entry & Entry.FlipX ? 7 : 0;
      const palette = row.entry & Entry.SecondPalette ? 16 : 0;
      for (let x = 0; x < cellWidth; x++) pixels[at++] = palette | nibble(row.pixels, x ^ flip);
      if (y & 7) continue;
      entries[(y >> 3) * columns + column] = row.entry;
      tiles[(y >> 3) * columns + column] = layout.tileOf(row);
    }
  }
  const locks = { lockTop: mode4 && (regs[0] & R0.LockTop) !== 0, lockRight: mode4 && (regs[0] & R0.LockRight) !== 0 };
  const address = layout.nameTable;
  return { mode, address, columns, rows, cellWidth, pixels, colours, entries, tiles, viewport, ...locks };
}

export function spritesView(layout: Layout, { droppedOn }: ScanlineState): SpritesView {
  const { mode, vram, screen, colours } = layout;
  const table = new SpriteTable(layout);
  const { address, count, listed, width, height, zoom, perLine } = table;
  const pixels = new Uint8Array(count * width * height);
  const sprites = Array.from({ length: count }, (_, number): SpriteView => {
    for (let at = 0; at < width * height; at++) {
      const { colour } = table.dot(number, at % width, Math.floor(at / width));
      pixels[number * width * height + at] = colour && (layout.mode4 ? 16 : 0) | colour;
    }
    const bytes = table.bytesOf(number);
    const [left, top] = [table.left(number) - screen.left, table.top(number) - screen.top];
    const inView = left > -width * zoom && left < screen.width && top > -height * zoom && top < screen.height;
    return {
      number,
      x: vram[bytes.x],
      y: vram[bytes.y],
      pattern: vram[bytes.pattern],
      ...(bytes.attributes !== undefined && { attributes: vram[bytes.attributes] }),
      tile: table.patternOf(number) / layout.bytesPerTile,
      left,
      top,
      listed: number < listed,
      onScreen: number < listed && inView,
      droppedOn: droppedOn.get(number) ?? [],
    };
  });
  return { mode, address, width, height, zoom, perLine, sprites, pixels, colours };
}
