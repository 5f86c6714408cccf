// SDCC's files have no checksum of the ROM, so they are matched against its code.
import type { Cdb, Linked } from './cdb';
import type { Layout } from './layout';
import type { HexRecord } from './linker-files';
import { disassembleRom } from '../../core/z80/disassemble';

const LONGEST_INSTRUCTION = 4;
const [CALL, JP] = [0xcd, 0xc3];

export const lengthAt = (rom: Uint8Array, offset: number): number => disassembleRom(rom, offset).length;

/** Whether the ROM's instructions have the lengths that the distances between the records imply. */
export function instructionsMatch(cdb: Cdb, layout: Layout, rom: Uint8Array): boolean {
  const instructions = layout.inRom(cdb.instructions);
  if (cdb.instructions.some((each) => each.address < 0x8000 && layout.romOffsetOf(each) === undefined)) return false;
  return instructions.every(({ romOffset, listing, line }, index) => {
    const next = instructions[index + 1];
    if (!next || next.romOffset === romOffset) return true;
    const [room, length] = [next.romOffset - romOffset, lengthAt(rom, romOffset)];
    const adjoins = next.listing === listing && next.line === line + 1 && room <= LONGEST_INSTRUCTION;
    return adjoins ? length === room : length <= room;
  });
}

/** Whether the ROM has the bytes that the linker wrote, except for its headers, which are filled in afterwards. */
export function hexMatches(records: HexRecord[], rom: Uint8Array): boolean {
  const fixed = records.filter(({ address }) => address < 0x8000);
  const isHeader = (offset: number): boolean => offset % 0x4000 >= 0x3fe0;
  // Later records win where the linker has let areas overlap.
  const image = new Map(fixed.flatMap(({ address, bytes }) => bytes.map((byte, at) => [address + at, byte] as const)));
  return [...image].every(([offset, byte]) => offset >= 0x8000 || isHeader(offset) || rom[offset] === byte);
}

/** The check of last resort: start-up code calls `main`. */
export function reachesMain(symbols: Linked[], rom: Uint8Array): boolean {
  const address = symbols.find(({ symbol }) => symbol === '_main')?.address;
  if (address === undefined || address >= 0x8000) return true;
  const jumpsToMain = (byte: number, at: number): boolean =>
    (byte === CALL || byte === JP) && rom[at + 1] + rom[at + 2] * 256 === address;
  return rom.subarray(0, 0x8000).some(jumpsToMain);
}
