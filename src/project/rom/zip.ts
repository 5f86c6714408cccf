// Reads the directory itself, because the small zip libraries neither check CRCs nor stop a member that lies about its size.
import { inflateRawSync } from 'node:zlib';
import { crc32 } from '../../core/crc32';

export interface ZipMember {
  name: string;
  /** Once unzipped, as the directory declares it. */
  size: number;
  extract(): Buffer | 'encrypted' | 'method' | 'damaged';
}

const END_RECORD = Buffer.from('PK\x05\x06', 'latin1');
const END_RECORD_64 = Buffer.from('PK\x06\x06', 'latin1');
const DIRECTORY_ENTRY = 0x02014b50;
/** A 32-bit field whose true value is in a Zip64 record. */
const ELSEWHERE = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;

export const isZip = (start: Buffer): boolean =>
  ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'].includes(start.toString('latin1', 0, 4));

/** Undefined if the archive is damaged. */
export function listZip(archive: Buffer): ZipMember[] | undefined {
  try {
    const end = archive.lastIndexOf(END_RECORD);
    if (end < 0) return undefined;
    let at = archive.readUInt32LE(end + 16);
    if (at === ELSEWHERE) at = Number(archive.readBigUInt64LE(archive.lastIndexOf(END_RECORD_64) + 48));
    const members: ZipMember[] = [];
    while (archive.readUInt32LE(at) === DIRECTORY_ENTRY) {
      members.push(memberAt(archive, at));
      at += 46 + archive.readUInt16LE(at + 28) + archive.readUInt16LE(at + 30) + archive.readUInt16LE(at + 32);
    }
    return members.length >= archive.readUInt16LE(end + 10) ? members : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function memberAt(archive: Buffer, at: number): ZipMember {
  const nameEnd = at + 46 + archive.readUInt16LE(at + 28);
  let wide = nameEnd;
  const extrasEnd = nameEnd + archive.readUInt16LE(at + 30);
  while (wide < extrasEnd && archive.readUInt16LE(wide) !== 1) wide += 4 + archive.readUInt16LE(wide + 2);
  let wideFields = 0;
  const [size, storedSize, header] = [24, 20, 42].map((field) => {
    const value = archive.readUInt32LE(at + field);
    return value === ELSEWHERE && wide < extrasEnd
      ? Number(archive.readBigUInt64LE(wide + 4 + 8 * wideFields++))
      : value;
  });

  const extract: ZipMember['extract'] = () => {
    const method = archive.readUInt16LE(at + 10);
    if (archive.readUInt16LE(at + 8) & 1) return 'encrypted';
    if (method !== STORED && method !== DEFLATED) return 'method';
    try {
      const start = header + 30 + archive.readUInt16LE(header + 26) + archive.readUInt16LE(header + 28);
      const stored = archive.subarray(start, start + storedSize);
      const bytes = method === STORED ? stored : inflateRawSync(stored, { maxOutputLength: size + 1 });
      return bytes.length === size && crc32(bytes) === archive.readUInt32LE(at + 16) ? bytes : 'damaged';
    } catch {
      return 'damaged';
    }
  };
  return { name: archive.toString('utf8', at + 46, nameEnd), size, extract };
}
