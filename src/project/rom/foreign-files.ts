import { UserError } from '../../base/errors';
import { extensionOf } from '../../base/paths';
import { hasTextAt, latin1 } from '../../base/text';

/** How much of a file `foreignFileError` looks at. */
export const SNIFF_SIZE = 0x8200;

export const SUPPORTED_FILES =
  'Choose a ROM (.sms, .gg, .sg, .sc, .bin or .zip), an assembly file or a project folder.';
const UNPACK = 'Unpack it first; of archives, only .zip can be opened.';

export const badRom = (message: string, remedy: string): UserError =>
  new UserError(message, { code: 'bad-rom', remedy });

export const megaDriveError = (): UserError =>
  badRom(
    'This is a Mega Drive (Genesis) ROM, and only Master System, Game Gear and SG-1000 programs can be run.',
    'The md model is a Mega Drive running a Master System cartridge; use a Mega Drive emulator for this one.',
  );

const SIGNATURES: [offset: number, bytes: string, kind: string, remedy?: string][] = [
  [0, '\x89PNG\r\n', 'a PNG image'],
  [0, 'GIF87a', 'a GIF image'],
  [0, 'GIF89a', 'a GIF image'],
  [0, '\xff\xd8\xff\xe0', 'a JPEG image'],
  [0, '\xff\xd8\xff\xe1', 'a JPEG image'],
  [0, '%PDF-', 'a PDF document'],
  [0, 'RIFF', 'a sound or video file'],
  [0, 'Vgm ', 'a VGM music file'],
  [0, '\x7fELF', 'a Linux program'],
  [0, 'MZ\x90\x00', 'a Windows program'],
  [0, 'NES\x1a', 'an NES ROM'],
  [0x104, '\xce\xed\x66\x66\xcc\x0d', 'a Game Boy ROM'],
  [4, '\x24\xff\xae\x51\x69\x9a', 'a Game Boy Advance ROM'],
  [0, '7z\xbc\xaf\x27\x1c', 'a 7-Zip archive', UNPACK],
  [0, 'Rar!\x1a\x07', 'a RAR archive', UNPACK],
  [0, '\x1f\x8b\x08', 'a gzip archive', UNPACK],
  [0, 'version https://git-lfs', 'a Git LFS pointer', "Run 'git lfs pull' to get the file itself."],
];

export const hasMegaDriveName = (name: string): boolean => ['.gen', '.smd', '.32x', '.md'].includes(extensionOf(name));

/** Whether Sega's 8-bit header is in one of its three places, when the ROM starts at `start`. */
export const hasSegaHeader = (bytes: Uint8Array, start = 0): boolean =>
  [0x7ff0, 0x3ff0, 0x1ff0].some((at) => hasTextAt(bytes, start + at, 'TMR SEGA'));

export function isMegaDriveRom(bytes: Uint8Array): boolean {
  if (hasSegaHeader(bytes) || hasSegaHeader(bytes, 512)) return false;
  // A .smd file has a 512-byte header, then blocks of 8 KB of odd bytes and 8 KB of even ones.
  const interleaved = Uint8Array.from([0x2280, 0x280, 0x2281, 0x281].map((at) => bytes[at] ?? 0));
  if (latin1(interleaved) === 'SEGA') return true;
  return [0, 512].some((start) => {
    const system = latin1(bytes.subarray(start + 0x100, start + 0x110));
    // A 68000's reset vector is an even 24-bit address.
    const resetVector = bytes[start + 4] === 0 && bytes[start + 7] % 2 === 0;
    return /^ ?SEGA[ _]?(MEGA|GENESIS|32X|PICO)/i.test(system) || (/^ ?SEGA/.test(system) && resetVector);
  });
}

/** An error for a file whose first bytes show another format. */
export function foreignFileError(start: Uint8Array): UserError | undefined {
  if (isMegaDriveRom(start)) return megaDriveError();
  const match = SIGNATURES.find(([at, bytes]) => hasTextAt(start, at, bytes));
  return match && badRom(`This is ${match[2]}, not a Master System program.`, match[3] ?? SUPPORTED_FILES);
}
