import { Decompress } from 'fflate';
import { joinBytes } from '../../base/lists';

/** Deflate can grow a piece a thousandfold, so this limits the output beyond the picture's size. */
const INFLATE_PIECE = 1 << 14;

/**
 * The first `size` bytes of a zlib or gzip stream that comes in parts. Undefined if it is damaged or too short, or if
 * it must be `exact` and is longer.
 */
export function inflate(parts: Uint8Array[], size: number, exact = false): Uint8Array | undefined {
  const packed = joinBytes(parts);
  const data = new Uint8Array(size);
  let filled = 0;
  const inflater = new Decompress((piece) => {
    if (filled < size) data.set(piece.subarray(0, size - filled), filled);
    filled += piece.length;
  });
  try {
    for (let at = 0; at < packed.length && filled < size + Number(exact); at += INFLATE_PIECE) {
      inflater.push(packed.subarray(at, at + INFLATE_PIECE), at + INFLATE_PIECE >= packed.length);
    }
  } catch {
    return undefined;
  }
  return filled === size || (filled > size && !exact) ? data : undefined;
}
