// What a BIOS or a flash cartridge would make of the ROM file.
import { fileError, fileWarning, type Diagnostic } from '../../base/diagnostic';
import { sizeText, withCommas } from '../../base/format';
import { bootProblem, CHECKED_SIZES, readHeader } from '../../core/cartridge/header';
import { isSgOrSc, type MachineConfig } from '../../core/config';
import type { Program } from '../../project/program';
import { BANK_SIZE } from '../../symbols/debug-info';

/** The mappers have eight bits for a bank. */
const MAX_SIZE = 256 * BANK_SIZE;
const HEADER_END = 0x8000;

export function cartridgeProblems({ entry, rom, console }: Program, configs: MachineConfig[]): Diagnostic[] {
  const [{ cartridge }] = configs;
  if (isSgOrSc(cartridge)) return [];
  const problems: Diagnostic[] = [];
  const add = (kind: typeof fileError, code: string, message: string, remedy: string): number =>
    problems.push(kind(entry, code, { message, remedy }));
  const header = readHeader(rom);
  const meetsBios = !console.japanese && configs.some(({ model }) => model === 'sms1' || model === 'sms2');
  const isSummed = cartridge === 'sms' && meetsBios;
  const refusal = isSummed && bootProblem(rom);
  const summed = 1024 * (CHECKED_SIZES[header?.sizeCode ?? -1] ?? 0);
  if (isSummed && summed > rom.length) {
    add(
      fileError,
      'rom-size',
      `The header has the BIOS add up ${sizeText(summed)}, but the ROM has only ${sizeText(rom.length)}. On a flash cartridge the rest is left from another game, so the checksum fails.`,
      'Pad the ROM to that size, or give the header a smaller size code.',
    );
  }
  if (refusal) problems.push(fileError(entry, 'boot-header', refusal));
  if (cartridge === 'gg' && !header) {
    const message = 'A Game Gear with a BIOS would not boot this ROM: it has no "TMR SEGA" header at $7FF0.';
    add(fileError, 'boot-header', message, 'Add .smstag to the source, in a ROM of 32 KB or more.');
  }
  if (rom.length > MAX_SIZE) {
    const message = `The ROM has ${sizeText(rom.length)}, and a mapper reaches only ${sizeText(MAX_SIZE)}.`;
    add(fileError, 'rom-size', message, 'Make it smaller.');
  } else if (isSummed && header && rom.length < HEADER_END) {
    const message = `The ROM has only ${sizeText(rom.length)}. On a flash cartridge the BIOS may find another game's header at $7FF0 first.`;
    add(fileWarning, 'rom-size', message, 'Pad it to 32 KB, with the header at $7FF0.');
  } else if (rom.length % BANK_SIZE !== 0) {
    const message = `The ROM has ${withCommas(rom.length)} bytes, which is not a whole number of 16 KB banks. A flash cartridge may refuse it, or take its start for a copier's header.`;
    add(fileWarning, 'rom-size', message, 'Pad it to a multiple of 16 KB.');
  }
  return problems;
}
