import type { Tiles } from '../../src/adapter/views/inspector-messages';

export const TILE_SIZE = 8;

const TMS_BLACK = 1;
const TMS_WHITE = 15;
const TMS_TABLE_BYTES = 0x800;
const GRAPHICS2_TABLE_BYTES = 0x1800;

/** A Mode 4 tile has four bit planes; a TMS9918 pattern has one, and its colours elsewhere. */
export const bytesPerTile = ({ mode }: Tiles): number => (mode === 'mode4' ? 32 : 8);
export const tileCount = (tiles: Tiles): number => tiles.vram.length / bytesPerTile(tiles);

/** The number by which a TMS9918 name table refers to the pattern at `address`, if it can. */
export function backgroundPattern({ mode, registers }: Tiles, address: number): number | undefined {
  const offset = address - (registers[4] & (mode === 'graphics2' ? 4 : 7)) * TMS_TABLE_BYTES;
  return offset >= 0 && offset < (mode === 'graphics2' ? GRAPHICS2_TABLE_BYTES : TMS_TABLE_BYTES)
    ? offset >> 3
    : undefined;
}

/** The same for a TMS9918 sprite. */
export function spritePattern({ registers }: Tiles, address: number): number | undefined {
  const offset = address - (registers[6] & 7) * TMS_TABLE_BYTES;
  return offset >= 0 && offset < TMS_TABLE_BYTES ? offset >> 3 : undefined;
}

/** Foreground in the high nibble, background in the low one. */
function tmsColours({ mode, vram, registers }: Tiles, pattern: number, row: number): number {
  if (mode === 'text') return registers[7];
  if (mode === 'graphics1') return vram[(registers[3] << 6) + (pattern >> 3)];
  // In Graphics II the low bits of register 3 mask the address.
  return vram[((registers[3] << 6) | 0x3f) & (0x2000 | (pattern << 3) | row)];
}

/**
 * Draws a tile's 8 by 8 pixels from `start` on. `palette` is 0 for the background's and 1 for the sprites'. A TMS9918
 * sprite takes its colour from its attributes, so those patterns, and any outside the tables, are white on black.
 */
export function drawTile(
  tiles: Tiles,
  index: number,
  palette: number,
  out: Uint32Array,
  start: number,
  stride: number,
): void {
  const { mode, vram, colours, registers } = tiles;
  const address = index * bytesPerTile(tiles);
  if (mode === 'mode4') {
    for (let row = 0, at = address; row < TILE_SIZE; row++, at += 4) {
      for (let bit = 7, to = start + row * stride; bit >= 0; bit--) {
        const low = ((vram[at] >> bit) & 1) | (((vram[at + 1] >> bit) & 1) << 1);
        const high = ((vram[at + 2] >> bit) & 1) | (((vram[at + 3] >> bit) & 1) << 1);
        out[to++] = colours[(palette << 4) | (high << 2) | low];
      }
    }
    return;
  }
  const pattern = palette === 0 ? backgroundPattern(tiles, address) : undefined;
  for (let row = 0; row < TILE_SIZE; row++) {
    let bits = vram[address + row];
    let pair = (TMS_WHITE << 4) | TMS_BLACK;
    if (pattern !== undefined && mode === 'multicolor') [bits, pair] = [0xf0, bits];
    else if (pattern !== undefined) pair = tmsColours(tiles, pattern, row);
    for (let bit = 7, to = start + row * stride; bit >= 0; bit--) {
      // Colour 0 is transparent, and lets the backdrop through.
      out[to++] = colours[((bits >> bit) & 1 ? pair >> 4 : pair & 15) || registers[7] & 15];
    }
  }
}
