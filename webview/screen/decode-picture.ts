import { inflateSync } from 'fflate';
import { deepEqual } from '../../src/base/equal';
import type { Picture } from '../../src/views/screen-messages';

type Pixels = Pick<Picture, 'pixels' | 'palette'>;

let indices = new Uint8Array();

/** Fills `out`, which has room for exactly the picture. */
export function decodePixels({ pixels, palette }: Pixels, out: Uint32Array): void {
  if (!palette) return void inflateSync(pixels, { out: new Uint8Array(out.buffer) });
  if (indices.length !== out.length) indices = new Uint8Array(out.length);
  inflateSync(pixels, { out: indices });
  for (let at = 0; at < out.length; at++) out[at] = palette[indices[at]];
}

/** For two pictures of one size. */
export function hasSamePixels(a: Pixels, b: Pixels): boolean {
  return deepEqual(a.pixels, b.pixels) && deepEqual(a.palette, b.palette);
}
