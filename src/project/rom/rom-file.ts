import { basename } from 'node:path';
import type { CartridgeKind } from '../../core/config';
import { listOf, sizeText, type Refusal } from '../faults';
import { extensionOf } from '../files/paths';
import { readStart, statFile } from '../files/read-file';
import { foreignKind, hasMegaDriveName, hasSegaHeader, MEGA_DRIVE, SNIFF_SIZE, WHAT_WE_RUN } from './foreign-files';
import { isZip, listZip, type ZipMember } from './zip';

export interface RomFile {
  rom: Uint8Array;
  cartridge?: CartridgeKind;
}

/** 256 banks of 16 KB: all that a mapper's register can select. */
export const MAX_ROM_SIZE = 4 << 20;
const MAX_ZIP_SIZE = 64 << 20;
const COPIER_HEADER = 512;

const CARTRIDGES: Record<string, CartridgeKind | undefined> = { '.sms': 'sms', '.gg': 'gg', '.sg': 'sg', '.sc': 'sg' };

export const cartridgeFromName = (name: string): CartridgeKind | undefined => CARTRIDGES[extensionOf(name)];

const isImageName = (name: string): boolean =>
  !!cartridgeFromName(name) || ['.bin', '.rom'].includes(extensionOf(name));

export const isRomName = (name: string): boolean => isImageName(name) || extensionOf(name) === '.zip';

const EMPTY: Refusal = { message: 'The ROM file is empty.', remedy: 'Build or copy it again.' };
const DAMAGED_ZIP: Refusal = {
  message: 'The zip archive is damaged or cut short.',
  remedy: 'Download or copy it again.',
};

const oversized = (what: string, size: number): Refusal => ({
  message: `${what} is too large: it has ${size} bytes, and a cartridge holds at most ${sizeText(MAX_ROM_SIZE)}.`,
  remedy: 'Check that it is a Master System, Game Gear or SG-1000 ROM.',
});

/** A cartridge or BIOS image, bare, with a copier's header or in a zip. */
export function readRomFile(path: string): RomFile | Refusal {
  const unreadable = (cause: string): Refusal => ({
    message: `Cannot read the ROM: ${cause}.`,
    remedy: 'Check its path.',
  });
  const stats = statFile(path);
  if (typeof stats === 'string') return unreadable(stats);
  const start = readStart(path, Math.min(stats.size, SNIFF_SIZE));
  if (typeof start === 'string') return unreadable(start);

  const zipped = isZip(start);
  if (zipped && stats.size > MAX_ZIP_SIZE) {
    const message = `The zip archive is too large (${sizeText(stats.size)}; the limit is ${sizeText(MAX_ZIP_SIZE)}).`;
    return { message, remedy: 'Unzip the ROM that you want.' };
  }
  if (!zipped && stats.size > 0 && extensionOf(path) === '.zip') {
    return foreignKind(start) ?? { ...DAMAGED_ZIP, message: 'This is not a zip archive, or it is damaged.' };
  }
  if (!zipped && stats.size > MAX_ROM_SIZE + COPIER_HEADER)
    return foreignKind(start) ?? oversized('The ROM', stats.size);

  const bytes = stats.size > start.length ? readStart(path, stats.size) : start;
  if (typeof bytes === 'string') return unreadable(bytes);
  return zipped ? fromZip(bytes) : fromImage(bytes, path);
}

function fromImage(bytes: Buffer, name: string): RomFile | Refusal {
  if (bytes.length === 0) return EMPTY;
  const foreign = foreignKind(bytes);
  if (foreign) return foreign;
  if (isProse(bytes)) {
    return { message: 'This is a text file, not a ROM.', remedy: `If it is source, name it .asm. ${WHAT_WE_RUN}` };
  }
  const rom = new Uint8Array(bytes.subarray(hasCopierHeader(bytes) ? COPIER_HEADER : 0));
  return rom.length > MAX_ROM_SIZE ? oversized('The ROM', rom.length) : { rom, cartridge: cartridgeFromName(name) };
}

/** Many printable characters are opcodes too, so a ROM that is one of them over and over does not count. */
function isProse(bytes: Buffer): boolean {
  const printable = (byte: number): boolean => (byte >= 32 && byte < 127) || byte === 9 || byte === 10 || byte === 13;
  return bytes.every(printable) && new Set(bytes.subarray(0, 256)).size > 4;
}

/** Homebrew comes in any size, so 512 odd bytes are not proof of a header by themselves. */
function hasCopierHeader(bytes: Buffer): boolean {
  if (bytes.length <= COPIER_HEADER) return false;
  if (hasSegaHeader(bytes, COPIER_HEADER) !== hasSegaHeader(bytes)) return hasSegaHeader(bytes, COPIER_HEADER);
  // di, ld sp, jp, jr, im: how programs begin.
  const startsLikeCode = (at: number): boolean => [0xf3, 0x31, 0xc3, 0x18, 0xed].includes(bytes[at]);
  // A copier fills in a few bytes at the start of its header: a count of blocks, and $AA $BB at offset 8.
  const blank = bytes.subarray(16, COPIER_HEADER).every((byte) => byte === 0);
  if (blank && bytes[8] === 0xaa && bytes[9] === 0xbb) return true;
  if (bytes.length % 8192 === COPIER_HEADER) return !startsLikeCode(0) || startsLikeCode(COPIER_HEADER);
  return blank && !startsLikeCode(0) && startsLikeCode(COPIER_HEADER);
}

function fromZip(archive: Buffer): RomFile | Refusal {
  // macOS adds a shadow of each file, with the same extension.
  const members = listZip(archive)?.filter(({ name }) => !name.endsWith('/') && !/(^|\/)(__MACOSX\/|\._)/.test(name));
  if (!members) return DAMAGED_ZIP;
  const certain = members.filter(({ name }) => cartridgeFromName(name));
  const roms = certain.length > 0 ? certain : members.filter(({ name }) => isImageName(name));

  if (roms.length > 1) {
    return { message: `The zip archive holds several ROMs: ${namesOf(roms)}.`, remedy: 'Unzip the one that you want.' };
  }
  if (roms.length === 0) {
    const isMegaDrive = (member: ZipMember): boolean => {
      const bytes = member.size <= 2 * MAX_ROM_SIZE && member.extract();
      return Buffer.isBuffer(bytes) && foreignKind(bytes) === MEGA_DRIVE;
    };
    const suspects = members.filter(({ name }) => hasMegaDriveName(name));
    if (suspects.slice(0, 4).some(isMegaDrive)) return MEGA_DRIVE;
    return {
      message: `The zip archive holds no ROM${members.length > 0 ? `, only ${namesOf(members)}` : ': it is empty'}.`,
      remedy: 'It must hold one .sms, .gg, .sg, .sc or .bin file.',
    };
  }

  const [{ name, size, extract }] = roms;
  if (size > MAX_ROM_SIZE + COPIER_HEADER) return oversized(`Once unzipped, ${basename(name)}`, size);
  const bytes = extract();
  if (bytes === 'damaged') return DAMAGED_ZIP;
  if (bytes === 'encrypted') return { message: 'The zip archive needs a password.', remedy: 'Unzip the ROM first.' };
  if (bytes === 'method') {
    return { message: 'The zip archive uses a compression other than Deflate.', remedy: 'Unzip the ROM first.' };
  }
  return fromImage(bytes, name);
}

function namesOf(members: ZipMember[]): string {
  const names = members.slice(0, 5).map(({ name }) => name.slice(-80));
  return listOf(members.length > names.length ? [...names, `${members.length - names.length} more`] : names, 'and');
}
