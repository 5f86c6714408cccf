// The cells of a tile layer, from each of Tiled's encodings.
import { Decompress as Unzstd } from 'fzstd';
import { plural, quoted } from '../../base/format';
import { inflate } from '../pictures/inflate';
import type { Point } from '../pictures/problem';
import type { LayerDocument } from './documents';
import { cellText, MapError, SAVE_AGAIN } from './faults';
import type { Size } from './level';

export interface Chunk extends Point, Size {
  data?: string | unknown[];
}

/**
 * The first frame, under a header that allows no more memory than `size`. Undefined if it has more blocks than that
 * size needs, since each costs a copy of the whole window.
 */
function boundedZstdFrame(packed: Uint8Array, size: number): Uint8Array | undefined {
  const flags = packed[4];
  const isSingleSegment = (flags >> 5) & 1;
  const start = 6 - isSingleSegment + [0, 1, 2, 4][flags & 3] + [isSingleSegment, 2, 4, 8][flags >> 6];
  let end = start;
  for (let blocks = 0, isLast = false; !isLast; blocks++) {
    if (!(end + 3 <= packed.length) || blocks > 256 + size / 65536) return undefined;
    const header = packed[end] | (packed[end + 1] << 8) | (packed[end + 2] << 16);
    isLast = (header & 1) === 1;
    end += 3 + ((header & 6) === 2 ? 1 : header >> 3);
  }
  const frame = new Uint8Array(9 + end - start);
  frame.set([...packed.subarray(0, 4), 0xa0, size, size >> 8, size >> 16, size >> 24]);
  frame.set(packed.subarray(start, end), 9);
  return frame;
}

/** Undefined unless there are exactly `size` bytes. It stops as soon as there are more. */
function unpackZstd(packed: Uint8Array, size: number): Uint8Array | undefined {
  const frame = boundedZstdFrame(packed, size);
  if (!frame) return undefined;
  const bytes = new Uint8Array(size);
  let filled = 0;
  try {
    new Unzstd((piece) => {
      // This throws if the piece does not fit.
      bytes.set(piece, filled);
      filled += piece.length;
    }).push(frame, true);
  } catch {
    return undefined;
  }
  return filled === size ? bytes : undefined;
}

const unpack = (packed: Uint8Array, isZstd: boolean, size: number): Uint8Array | undefined =>
  isZstd ? unpackZstd(packed, size) : inflate([packed], size, true);

function fromBase64(text: string): Uint8Array | undefined {
  try {
    const characters = atob(text);
    const bytes = new Uint8Array(characters.length);
    for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
    return bytes;
  } catch {
    return undefined;
  }
}

/** Numbers, or if any is not plain, up to `limit` texts. */
function splitCsv(text: string, limit: number): unknown[] {
  try {
    // This is several times faster than splitting.
    if (!/[^\d\s,]/.test(text)) return JSON.parse(`[${text}]`) as number[];
  } catch {
    // A cell is blank, or a comma ends the text.
  }
  const items = text.split(',', limit);
  return items.at(-1)!.trim() === '' ? items.slice(0, -1) : items;
}

export function decodeCells({ name, encoding, compression }: LayerDocument, chunk: Chunk): Uint32Array {
  const { width, height, data = [] } = chunk;
  const gids = new Uint32Array(width * height);
  const damaged = (cause: string): MapError => new MapError(`Layer ${quoted(name)} ${cause}.`, SAVE_AGAIN);
  const wrongCount = (count: string): MapError => damaged(`has ${count}, but its size is ${width} x ${height}`);

  if (typeof data === 'string' && encoding === 'base64') {
    const packed = fromBase64(data);
    if (!packed) throw damaged('has data that is not base64');
    const bytes = compression ? unpack(packed, compression === 'zstd', gids.byteLength) : packed;
    if (!bytes) throw damaged(`has ${compression} data that does not unpack to its ${width} x ${height} cells`);
    if (bytes.length !== gids.byteLength) throw wrongCount(plural(bytes.length / 4, 'cell'));
    const view = new DataView(bytes.buffer);
    for (let at = 0; at < gids.length; at++) gids[at] = view.getUint32(at * 4, true);
    return gids;
  }

  const items = typeof data === 'string' ? splitCsv(data, gids.length + 2) : data;
  const count = items.length;
  if (count !== gids.length)
    throw wrongCount(count > gids.length ? `over ${gids.length} cells` : plural(count, 'cell'));
  for (let at = 0; at < count; at++) {
    const item = items[at];
    const gid = typeof item === 'string' && item.trim() !== '' ? Number(item) : item;
    if (typeof gid === 'number' && (gids[at] = gid) === gid >>> 0) continue;
    const cell = { x: chunk.x + (at % width), y: chunk.y + Math.floor(at / width) };
    const shown = typeof item === 'object' ? 'something' : quoted(String(item).trim());
    throw new MapError(`At ${cellText(name, cell)}, ${shown} is not the number of a tile.`, SAVE_AGAIN);
  }
  return gids;
}
