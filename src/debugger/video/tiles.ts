import { Entry } from '../../assets/pictures/tilemap-entry';
import { nibble, planarRow, twoColourRow, type Layout } from './layout';
import { MARKED_BYTES } from './recording';
import { SpriteTable } from './sprite-table';
import type { TilesView, TileUses, VramRegion } from './video-messages';

const enum Mark {
  InMap = 1,
  InSprite = 2,
  JustWritten = 4,
}

const WHITE_ON_BLACK = 0xf1;
const PATTERN_TABLE_BYTES = 0x800;
const THIRDS = [0, 1, 2];
const BLANK_GAP = 32;

function eachCell(layout: Layout, visit: (tile: number, column: number, row: number) => void): void {
  for (let row = 0; row < layout.rows; row++) {
    for (let column = 0; column < layout.columns; column++) {
      visit(layout.tileOf(layout.cellRow(column, 8 * row)), column, row);
    }
  }
}

function eachSprite(layout: Layout, visit: (tile: number, sprite: number) => void): void {
  const table = new SpriteTable(layout);
  for (let sprite = table.listed - 1; sprite >= 0; sprite--) {
    for (const tile of table.tilesOf(sprite)) visit(tile, sprite);
  }
}

export function usesOf(layout: Layout, wanted: number): TileUses {
  const uses: TileUses = { cells: [], sprites: [] };
  eachCell(layout, (tile, column, row) => tile === wanted && uses.cells.push({ column, row }));
  eachSprite(layout, (tile, sprite) => tile === wanted && uses.sprites.unshift(sprite));
  return uses;
}

/** Mode 4 has no pattern table: there, a tile is unused if it is blank and nothing shows it. */
function regionsOf(layout: Layout, marks: Uint8Array): VramRegion[] {
  const { vram, regs, mode } = layout;
  const kinds = new Array<VramRegion['kind']>(vram.length / MARKED_BYTES).fill('unused');
  const claim = (kind: VramRegion['kind'], start: number, length: number): void =>
    void kinds.fill(kind, start / MARKED_BYTES, (start + length) / MARKED_BYTES);
  const sprites = new SpriteTable(layout);
  if (layout.mode4) {
    const words = new Int32Array(vram.buffer);
    marks.forEach((mark, tile) => {
      const used = mark & (Mark.InMap | Mark.InSprite) || words.subarray(8 * tile, 8 * tile + 8).some(Boolean);
      if (used) claim('patterns', 32 * tile, 32);
    });
  } else {
    if (mode !== 'text') claim('sprite patterns', (regs[6] & 7) << 11, PATTERN_TABLE_BYTES);
    for (const third of THIRDS) claim('patterns', layout.patternTable(third), PATTERN_TABLE_BYTES);
    for (let name = 0; name < 3 * 256 && mode.startsWith('graphics'); name++) {
      claim('colour table', layout.colourAddress(name >> 8, name & 0xff, 0) & -MARKED_BYTES, MARKED_BYTES);
    }
  }
  for (let row = 0; row < layout.rows; row++) {
    claim('name table', layout.cellAddress(0, row), layout.columns * layout.bytesPerEntry);
  }
  if (mode !== 'text') claim('sprite table', sprites.address, layout.mode4 ? 64 : 128);
  if (layout.mode4) claim('sprite table', sprites.bytesOf(0).x, 128);

  const regions: VramRegion[] = [];
  kinds.forEach((kind, piece) => {
    const last = regions.at(-1);
    if (last?.kind === kind) last.end += MARKED_BYTES;
    else regions.push({ kind, start: piece * MARKED_BYTES, end: (piece + 1) * MARKED_BYTES });
  });
  return regions;
}

/** A TMS pattern has the colours that the screen gives it, or else is white on black. */
function tmsRows(layout: Layout): (tile: number, y: number) => number {
  const { vram } = layout;
  const table = new SpriteTable(layout);
  const spriteColours = new Map<number, number>();
  eachSprite(layout, (tile, sprite) => spriteColours.set(tile, vram[table.bytesOf(sprite).y + 3] & 15));
  const thirds = Array.from({ length: 8 }, (_, block) =>
    THIRDS.find((third) => layout.patternTable(third) === block * PATTERN_TABLE_BYTES),
  );
  return (tile, y) => {
    const third = thirds[tile >> 8];
    const ink = spriteColours.get(tile);
    if (third !== undefined && ink === undefined) return layout.tmsPattern(third, tile & 0xff, y).pixels;
    return twoColourRow(vram[8 * tile + y], ink ? ink << 4 : WHITE_ON_BLACK);
  };
}

/** How a tile was last seen to be used. */
const enum Use {
  Unknown,
  FirstPalette,
  SecondPalette,
}

/** Most frames of an animation are not on the screen, so a tile with no known use takes that of the nearest with one. */
function palettesOf(layout: Layout, marks: Uint8Array, lastUses: Uint8Array): Uint8Array {
  const palettes = new Uint8Array(marks.length);
  if (!layout.mode4) return palettes;
  // Cells outside the screen are often left as tile 0, so any sprite outweighs the map.
  const votes = new Int32Array(marks.length);
  for (let cell = 0; cell < layout.rows * layout.columns; cell++) {
    const { entry } = layout.cellRow(cell % layout.columns, 8 * Math.floor(cell / layout.columns));
    votes[entry & Entry.Tile] += entry & Entry.SecondPalette ? 1 : -1;
  }
  const sprites = new SpriteTable(layout);
  const inSight = new Set<number>();
  eachSprite(layout, (tile, sprite) => {
    if (layout.vram[sprites.bytesOf(sprite).y] < layout.vdp.activeLines) inSight.add(tile);
  });
  marks.forEach((mark, tile) => {
    if (inSight.has(tile)) lastUses[tile] = Use.SecondPalette;
    else if (mark & Mark.InMap) lastUses[tile] = votes[tile] > 0 ? Use.SecondPalette : Use.FirstPalette;
    else if (mark & Mark.InSprite) lastUses[tile] = Use.SecondPalette;
  });
  // Art is loaded in runs, so a blank tile between two sets them far apart.
  const words = new Int32Array(layout.vram.buffer);
  const gapAfter = (tile: number): number => (words.subarray(8 * tile, 8 * tile + 8).some(Boolean) ? 1 : BLANK_GAP);
  const distances = new Float64Array(marks.length).fill(Infinity);
  for (const order of [[...marks.keys()], [...marks.keys()].reverse()]) {
    let [use, distance] = [Use.Unknown, Infinity];
    for (const tile of order) {
      [use, distance] = lastUses[tile] ? [lastUses[tile], 0] : [use, distance + gapAfter(tile)];
      if (distance < distances[tile]) [palettes[tile], distances[tile]] = [Number(use === Use.SecondPalette), distance];
    }
  }
  return palettes;
}

/** `lastUses` is kept from one call to the next, so that a tile keeps its palette while it is off the screen. */
export function tilesView(layout: Layout, justWritten: Uint8Array, lastUses: Uint8Array): TilesView {
  const { mode, vram, bytesPerTile, tileCount, colours } = layout;
  const rowOf = layout.mode4 ? (tile: number, y: number) => planarRow(vram, 32 * tile + 4 * y) : tmsRows(layout);
  const pixels = new Uint8Array(64 * tileCount);
  for (let row = 0; row < 8 * tileCount; row++) {
    const nibbles = rowOf(row >> 3, row & 7);
    for (let x = 0; x < 8; x++) pixels[8 * row + x] = nibble(nibbles, x);
  }
  const marks = new Uint8Array(tileCount);
  eachCell(layout, (tile) => (marks[tile] |= Mark.InMap));
  eachSprite(layout, (tile) => (marks[tile] |= Mark.InSprite));
  justWritten.forEach((written, piece) => {
    if (written) marks[Math.floor((piece * MARKED_BYTES) / bytesPerTile)] |= Mark.JustWritten;
  });
  return {
    mode,
    bytesPerTile,
    pixels,
    colours,
    marks,
    palettes: palettesOf(layout, marks, lastUses),
    regions: regionsOf(layout, marks),
  };
}
