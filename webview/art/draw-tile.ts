import type { Box, TilePixels } from '../../src/views/art-messages';
import { ENTRY } from '../inspectors/describe';
import { TILE } from '../inspectors/drawing';

/** An image that is being drawn, and the part of the map or the frame that it shows. */
export interface Canvas extends Box {
  out: Uint32Array;
}

/** Draws a name-table word at a place. A sprite's colour 0 is transparent. */
export function drawTile(
  { out, ...view }: Canvas,
  { pixels, colours }: TilePixels,
  entry: number,
  place: { x: number; y: number },
  isSprite = false,
): void {
  const first = (isSprite ? entry : entry & ENTRY.tile) * TILE * TILE;
  const flags = isSprite ? 0 : entry;
  const flips = (flags & ENTRY.flipX ? 0o07 : 0) | (flags & ENTRY.flipY ? 0o70 : 0);
  const palette = flags & ENTRY.spritePalette ? 16 : 0;
  for (let at = 0; at < TILE * TILE; at++) {
    const [x, y] = [place.x - view.x + (at & 7), place.y - view.y + (at >> 3)];
    const colour = pixels[first + (at ^ flips)] ?? 0;
    const isInView = x >= 0 && x < view.width && y >= 0 && y < view.height;
    if (isInView && (colour > 0 || !isSprite)) out[y * view.width + x] = colours[palette + colour];
  }
}
