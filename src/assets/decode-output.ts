import { unpackGaiden, unpackPhantasyStar, unpackStm, unpackZx0, unpackZx7 } from './compression/unpack';
import { formatOf, type Compression } from './output-formats';

const UNPACKERS: Record<Compression, (data: Uint8Array) => Uint8Array | undefined> = {
  zx0: unpackZx0,
  zx7: unpackZx7,
  psgcompr: unpackGaiden,
  pscompr: (data) => unpackPhantasyStar(data)?.bytes,
  stmcompr: unpackStm,
};

/**
 * The raw bytes that an output holds, with tiles in all four bitplanes. Undefined if `bytes` are not in the format that
 * the name gives. For source text, pass the bytes that it assembles to.
 */
export function decodeOutput(fileName: string, bytes: Uint8Array): Uint8Array | undefined {
  const { compression, planes } = formatOf(fileName);
  const unpacked = compression ? UNPACKERS[compression](bytes) : bytes;
  if (!unpacked || !planes) return unpacked;
  const rows = Math.floor(unpacked.length / planes);
  return new Uint8Array(rows * 4).map((_, at) => (at % 4 < planes ? unpacked[(at >> 2) * planes + (at % 4)] : 0));
}
