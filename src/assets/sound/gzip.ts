import { Gunzip } from 'fflate';
import { crc32 } from '../../base/crc32';
import type { UserError } from '../../base/errors';
import { sizeText } from '../../base/format';
import { joinBytes } from '../../base/lists';
import { badSound } from './problem';

/** A piece of this size unpacks to 4 MB at most, so a compression bomb is seen early. */
const PIECE = 1 << 12;
const TRAILER_SIZE = 8;

export const isGzip = (file: Uint8Array): boolean => file[0] === 0x1f && file[1] === 0x8b;

export const tooLarge = (limit: number): UserError =>
  badSound(`It holds more than ${sizeText(limit)}, which is the limit.`, 'Export a shorter tune, without samples.');

const damaged = (): UserError => badSound('Its compressed data is damaged or cut short.', 'Export or copy it again.');

/** fflate does not check the CRC. Some tools pad the file, so the trailer may not be its last bytes. */
function hasTrailerFor(file: Uint8Array, data: Uint8Array): boolean {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const crc = crc32(data);
  for (let at = file.length - TRAILER_SIZE; at >= 0; at--) {
    if (view.getUint32(at, true) === crc && view.getUint32(at + 4, true) === data.length) return true;
  }
  return false;
}

/** Throws a `UserError` if the file is damaged, or holds more than `limit` bytes. */
export function gunzip(file: Uint8Array, limit: number): Uint8Array {
  const pieces: Uint8Array[] = [];
  let size = 0;
  const inflater = new Gunzip((piece) => {
    pieces.push(piece);
    size += piece.length;
  });
  try {
    for (let at = 0; at < file.length && size <= limit; at += PIECE) inflater.push(file.subarray(at, at + PIECE));
  } catch {
    // Damage or padding: the CRC tells which.
  }
  if (size > limit) throw tooLarge(limit);
  const data = joinBytes(pieces);
  if (!hasTrailerFor(file, data)) throw damaged();
  return data;
}
