/** Four tables of 256. Table N holds the CRC of each byte with N zero bytes after it, so four bytes go in one step. */
const TABLES = new Int32Array(4 * 256);

function fillTables(): void {
  for (let at = 0; at < TABLES.length; at++) {
    let crc = at < 256 ? at : TABLES[at - 256];
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    TABLES[at] = crc;
  }
}

/** The CRC-32 of zip files and ROM databases. */
export function crc32(bytes: Uint8Array): number {
  // On first use, as it would add 2 ms to every start.
  if (TABLES[1] === 0) fillTables();
  let crc = -1;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc ^= bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    crc =
      TABLES[0x300 + (crc & 0xff)] ^
      TABLES[0x200 + ((crc >>> 8) & 0xff)] ^
      TABLES[0x100 + ((crc >>> 16) & 0xff)] ^
      TABLES[crc >>> 24];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ TABLES[(crc ^ bytes[at]) & 0xff];
  return ~crc >>> 0;
}
