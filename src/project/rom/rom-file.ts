import { attempt, orUndefined, UserError } from '../../base/errors';
import { listOf, sizeText } from '../../base/format';
import { basename, extensionOf } from '../../base/paths';
import type { CartridgeKind } from '../../core/config';
import type { Host } from '../../host/host';
import {
  foreignFileError,
  hasMegaDriveName,
  hasSegaHeader,
  SNIFF_SIZE,
  SUPPORTED_FILES,
  badRom,
  isMegaDriveRom,
  megaDriveError,
} from './foreign-files';
import { DOWNLOAD_AGAIN, isZip, listZip, type ZipMember } from './zip';

export interface RomFile {
  rom: Uint8Array;
  cartridge?: CartridgeKind;
}

/** 256 banks of 16 KB: all that a mapper's register can select. */
const MAX_ROM_SIZE = 4 << 20;
const MAX_ZIP_SIZE = 64 << 20;
const COPIER_HEADER = 512;

const CARTRIDGES: Record<string, CartridgeKind | undefined> = { '.sms': 'sms', '.gg': 'gg', '.sg': 'sg', '.sc': 'sc' };

export const cartridgeFromName = (name: string): CartridgeKind | undefined => CARTRIDGES[extensionOf(name)];

const isImageName = (name: string): boolean =>
  !!cartridgeFromName(name) || ['.bin', '.rom'].includes(extensionOf(name));

export const isRomName = (name: string): boolean => isImageName(name) || extensionOf(name) === '.zip';

const oversized = (what: string, size: number): UserError =>
  badRom(
    `${what} is too large: it has ${size} bytes, and a cartridge holds at most ${sizeText(MAX_ROM_SIZE)}.`,
    'Check that it is a Master System, Game Gear or SG-1000 ROM.',
  );

/** A cartridge or BIOS image, bare, with a copier's header or in a zip. `contents` saves reading it. Throws a `UserError`. */
export function readRomFile(host: Host, path: string, contents?: Uint8Array): RomFile {
  const read = (count: number): Uint8Array => {
    const bytes = contents?.subarray(0, count) ?? attempt(() => host.files.readStart(path, count));
    if (bytes instanceof UserError) throw badRom(`Cannot read the ROM: ${bytes.reason}.`, 'Check its path.');
    return bytes;
  };
  const start = read(SNIFF_SIZE);
  const size = contents?.length ?? host.files.tryStat(path)?.size ?? start.length;

  const zipped = isZip(start);
  if (zipped && size > MAX_ZIP_SIZE) {
    const message = `The zip archive is too large (${sizeText(size)}; the limit is ${sizeText(MAX_ZIP_SIZE)}).`;
    throw badRom(message, 'Unzip the ROM that you want.');
  }
  if (!zipped && size > 0 && extensionOf(path) === '.zip') {
    throw foreignFileError(start) ?? badRom('This is not a zip archive, or it is damaged.', DOWNLOAD_AGAIN);
  }
  if (!zipped && size > MAX_ROM_SIZE + COPIER_HEADER) throw foreignFileError(start) ?? oversized('The ROM', size);

  const bytes = size > start.length ? read(size) : start;
  return zipped ? fromZip(host, bytes) : fromImage(bytes, path);
}

function fromImage(bytes: Uint8Array, name: string): RomFile {
  if (bytes.length === 0) throw badRom('The ROM file is empty.', 'Build or copy it again.');
  const foreign = foreignFileError(bytes);
  if (foreign) throw foreign;
  if (isPlainText(bytes)) {
    throw badRom('This is a text file, not a ROM.', `If it is source, name it .asm. ${SUPPORTED_FILES}`);
  }
  const rom = new Uint8Array(bytes.subarray(hasCopierHeader(bytes) ? COPIER_HEADER : 0));
  if (rom.length > MAX_ROM_SIZE) throw oversized('The ROM', rom.length);
  return { rom, cartridge: cartridgeFromName(name) };
}

/** Many printable characters are opcodes too, so a ROM that is one of them over and over does not count. */
function isPlainText(bytes: Uint8Array): boolean {
  const printable = (byte: number): boolean => (byte >= 32 && byte < 127) || byte === 9 || byte === 10 || byte === 13;
  return bytes.every(printable) && new Set(bytes.subarray(0, 256)).size > 4;
}

/** Homebrew comes in any size, so 512 odd bytes are not proof of a header by themselves. */
function hasCopierHeader(bytes: Uint8Array): boolean {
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

function fromZip(host: Host, archive: Uint8Array): RomFile {
  // macOS adds a metadata file for each file, with the same extension.
  const members = listZip(archive, host.codecs).filter(
    ({ name }) => !name.endsWith('/') && !/(^|\/)(__MACOSX\/|\._)/.test(name),
  );
  const certain = members.filter(({ name }) => cartridgeFromName(name));
  const roms = certain.length > 0 ? certain : members.filter(({ name }) => isImageName(name));

  if (roms.length > 1) {
    throw badRom(`The zip archive holds several ROMs: ${namesOf(roms)}.`, 'Unzip the one that you want.');
  }
  if (roms.length === 0) {
    const isMegaDrive = (member: ZipMember): boolean => {
      const bytes = member.size <= 2 * MAX_ROM_SIZE && orUndefined(member.extract);
      return !!bytes && isMegaDriveRom(bytes);
    };
    const suspects = members.filter(({ name }) => hasMegaDriveName(name));
    if (suspects.slice(0, 4).some(isMegaDrive)) throw megaDriveError();
    throw badRom(
      `The zip archive holds no ROM${members.length > 0 ? `, only ${namesOf(members)}` : ': it is empty'}.`,
      'It must hold one .sms, .gg, .sg, .sc or .bin file.',
    );
  }

  const [{ name, size, extract }] = roms;
  if (size > MAX_ROM_SIZE + COPIER_HEADER) throw oversized(`Once unzipped, ${basename(name)}`, size);
  return fromImage(extract(), name);
}

function namesOf(members: ZipMember[]): string {
  const names = members.slice(0, 5).map(({ name }) => name.slice(-80));
  return listOf(members.length > names.length ? [...names, `${members.length - names.length} more`] : names, 'and');
}
