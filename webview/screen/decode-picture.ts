import { inflateSync } from 'fflate';
import type { Picture } from '../../src/views/screen-messages';

let indices = new Uint8Array();

/** Fills `out`, which has room for exactly the picture. */
export function decodePixels({ pixels, palette }: Pick<Picture, 'pixels' | 'palette'>, out: Uint32Array): void {
  if (!palette) return void inflateSync(pixels, { out: new Uint8Array(out.buffer) });
  if (indices.length !== out.length) indices = new Uint8Array(out.length);
  inflateSync(pixels, { out: indices });
  for (let at = 0; at < out.length; at++) out[at] = palette[indices[at]];
}
