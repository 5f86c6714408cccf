// Reads the directory itself, because the small zip libraries neither check CRCs nor stop a member that lies about its size.
import { UserError } from '../../base/errors';
import { decodeUtf8, hasTextAt, lastIndexOfText } from '../../base/text';
import type { Codecs } from '../../host/host';

export interface ZipMember {
  name: string;
  /** Once unzipped, as the directory declares it. */
  size: number;
  /** Throws a `UserError`. */
  extract(): Uint8Array;
}

const END_RECORD = 'PK\x05\x06';
const END_RECORD_64 = 'PK\x06\x06';
const DIRECTORY_ENTRY = 0x02014b50;
/** A 32-bit field whose true value is in a Zip64 record. */
const IN_ZIP64_RECORD = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;

export const DOWNLOAD_AGAIN = 'Download or copy it again.';

const zipError = (what: string, remedy = 'Unzip the ROM first.'): UserError =>
  new UserError(`The zip archive ${what}.`, { code: 'bad-zip', remedy });
const damaged = (): UserError => zipError('is damaged or cut short', DOWNLOAD_AGAIN);

export const isZip = (start: Uint8Array): boolean =>
  ['PK\x03\x04', END_RECORD, 'PK\x07\x08'].some((signature) => hasTextAt(start, 0, signature));

/** Throws a `UserError` if the archive is damaged. */
export function listZip(archive: Uint8Array, codecs: Codecs): ZipMember[] {
  const view = new DataView(archive.buffer, archive.byteOffset, archive.length);
  try {
    const end = lastIndexOfText(archive, END_RECORD);
    if (end < 0) throw damaged();
    let at = view.getUint32(end + 16, true);
    if (at === IN_ZIP64_RECORD) at = Number(view.getBigUint64(lastIndexOfText(archive, END_RECORD_64) + 48, true));
    const members: ZipMember[] = [];
    while (view.getUint32(at, true) === DIRECTORY_ENTRY) {
      members.push(memberAt(archive, view, at, codecs));
      at += 46 + view.getUint16(at + 28, true) + view.getUint16(at + 30, true) + view.getUint16(at + 32, true);
    }
    if (members.length < view.getUint16(end + 10, true)) throw damaged();
    return members;
  } catch (error) {
    throw error instanceof RangeError ? damaged() : error;
  }
}

function memberAt(archive: Uint8Array, view: DataView, at: number, { inflate, crc32 }: Codecs): ZipMember {
  const nameEnd = at + 46 + view.getUint16(at + 28, true);
  let wide = nameEnd;
  const extrasEnd = nameEnd + view.getUint16(at + 30, true);
  while (wide < extrasEnd && view.getUint16(wide, true) !== 1) wide += 4 + view.getUint16(wide + 2, true);
  let wideFields = 0;
  const [size, storedSize, header] = [24, 20, 42].map((field) => {
    const value = view.getUint32(at + field, true);
    return value === IN_ZIP64_RECORD && wide < extrasEnd
      ? Number(view.getBigUint64(wide + 4 + 8 * wideFields++, true))
      : value;
  });

  const extract: ZipMember['extract'] = () => {
    const method = view.getUint16(at + 10, true);
    if (view.getUint16(at + 8, true) & 1) throw zipError('needs a password');
    if (method !== STORED && method !== DEFLATED) throw zipError('uses a compression other than Deflate');
    try {
      const start = header + 30 + view.getUint16(header + 26, true) + view.getUint16(header + 28, true);
      const stored = archive.subarray(start, start + storedSize);
      const bytes = method === STORED ? stored : inflate(stored, size + 1);
      if (bytes.length === size && crc32(bytes) === view.getUint32(at + 16, true)) return bytes;
    } catch {
      // Its data does not inflate, or lies outside the archive.
    }
    throw damaged();
  };
  return { name: decodeUtf8(archive.subarray(at + 46, nameEnd)), size, extract };
}
