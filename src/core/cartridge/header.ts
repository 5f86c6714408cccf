import type { ErrorText } from '../../base/diagnostic';
import { hex } from '../../base/format';
import { hasTextAt } from '../../base/text';

/** Where the BIOS looks for `TMR SEGA`, in its order. */
const HEADER_OFFSETS = [0x7ff0, 0x3ff0, 0x1ff0];

/** By the header's size code: how much of the ROM the checksum covers, in KB. */
export const CHECKED_SIZES: Record<number, number> = {
  0xa: 8,
  0xb: 16,
  0xc: 32,
  0xd: 48,
  0xe: 64,
  0xf: 128,
  0: 256,
  1: 512,
  2: 1024,
};

export const enum RegionCode {
  SmsJapan = 3,
  SmsExport,
  GameGearJapan,
  /** 6, in between, is for an export Game Gear. */
  GameGearInternational = 7,
}

export interface Header {
  offset: number;
  checksum: number;
  region: number;
  sizeCode: number;
}

export const wordAt = (rom: Uint8Array, offset: number): number => rom[offset] | (rom[offset + 1] << 8);

export function readHeader(rom: Uint8Array): Header | undefined {
  const offset = HEADER_OFFSETS.find((at) => at + 16 <= rom.length && hasTextAt(rom, at, 'TMR SEGA'));
  if (offset === undefined) return undefined;
  return { offset, checksum: wordAt(rom, offset + 10), region: rom[offset + 15] >> 4, sizeCode: rom[offset + 15] & 15 };
}

/** Codemasters' own header has a checksum and its negative. */
export function hasCodemastersHeader(rom: Uint8Array): boolean {
  return rom.length >= 0x8000 && wordAt(rom, 0x7fe6) + wordAt(rom, 0x7fe8) === 0x10000;
}

/** The size of the chip that would hold the ROM. Its unused end reads $FF, and addresses past it wrap. */
export function chipSize(rom: Uint8Array): number {
  return 2 ** Math.ceil(Math.log2(Math.max(rom.length, 0x400)));
}

/** Four bytes at a time, since a build sums its ROM twice, and is over before V8 would optimise the loop. */
export function sumOfBytes(bytes: Uint8Array): number {
  const words = new Int32Array(Math.ceil(bytes.length / 4));
  new Uint8Array(words.buffer).set(bytes);
  let sum = 0;
  for (let at = 0, { length } = words; at < length; at++) {
    const word = words[at];
    const pairs = (word & 0xff00ff) + ((word >> 8) & 0xff00ff);
    sum += (pairs & 0xffff) + (pairs >> 16);
  }
  return sum;
}

/** The sum leaves out the last 16 bytes of the first 32 KB, or of a smaller range; the 48 KB range ends 16 early. */
function checksumOf(rom: Uint8Array, size: number): number {
  const chip = chipSize(rom);
  const skipped = size === 0xc000 ? size - 16 : Math.min(size, 0x8000) - 16;
  const sumFrom = (start: number, length: number): number => {
    const stored = rom.subarray(start % chip, (start % chip) + length);
    return sumOfBytes(stored) + 0xff * (length - stored.length);
  };
  let sum = -sumFrom(skipped, 16);
  for (let start = 0; start < size; start += chip) sum += sumFrom(start, Math.min(chip, size - start));
  return sum & 0xffff;
}

/** Why the BIOS of an export Master System would refuse this ROM, if it would. */
export function bootProblem(rom: Uint8Array): ErrorText | undefined {
  const header = readHeader(rom);
  const problem = (cause: string, remedy: string): ErrorText => ({
    message: `An export Master System would not boot this ROM: ${cause}.`,
    remedy,
  });
  if (!header) {
    return problem('it has no "TMR SEGA" header at $7FF0', 'Add .smstag to the source, in a ROM of 32 KB or more.');
  }
  const codesAt = hex(header.offset + 15, 4);
  if (header.region !== RegionCode.SmsExport) {
    return problem(`its header has region code ${header.region}`, `Set the high digit of the byte at ${codesAt} to 4.`);
  }
  const kilobytes = CHECKED_SIZES[header.sizeCode];
  if (!kilobytes) {
    return problem(
      `its header has size code ${hex(header.sizeCode, 1)}, which is not a valid size`,
      `Set the low digit of the byte at ${codesAt} to $C, for 32 KB.`,
    );
  }
  const sum = checksumOf(rom, 1024 * kilobytes);
  if (sum === header.checksum) return undefined;
  return problem(
    `its header has checksum ${hex(header.checksum, 4)}, but the first ${kilobytes} KB add up to ${hex(sum, 4)}`,
    `Add .computesmschecksum or .smstag to the source, or store ${hex(sum, 4)} at ${hex(header.offset + 10, 4)}.`,
  );
}

/** Two decimal digits in a byte, as the header and the SDSC tag store numbers. */
export const bcd = (value: number): number => Math.floor(value / 10) * 16 + (value % 10);
