import { hexDigits } from '../base/format';
import { disassemble } from '../core/z80/disassemble';
import type { Engine } from './engine';
import { BANK_SIZE } from './memory';
import { readRegister } from './registers';
import { describeLine } from './reload/relocation';

const SHOWN = ['af', 'bc', 'de', 'hl', 'ix', 'iy', 'sp'];

export const TRACE_HEADING =
  '# Mode 4 trace, version 1: cycles frame scanline bank:PC bytes instruction registers-before ; source\n';

/** One line for the instruction that is about to run. */
export function traceLine({ machine, locator }: Engine): string {
  const point = locator.here;
  const read = (address: number): number => machine.peek(address & 0xffff);
  const { text, length } = disassemble(read, point.address);
  const bank = point.offset < 0 ? '--' : hexDigits(Math.floor(point.offset / BANK_SIZE), 2);
  const bytes = Array.from({ length }, (_, index) => hexDigits(read(point.address + index), 2)).join('');
  const registers = SHOWN.map((name) => `${name.toUpperCase()}=${hexDigits(readRegister(machine, name), 4)}`).join(' ');
  const emission = locator.emissionAt(point);
  const source = emission ? ` ; ${describeLine(emission)}` : '';
  const time = `${String(machine.cycles).padStart(11)} ${String(machine.frame).padStart(6)} ${String(machine.scanline).padStart(3)}`;
  return `${time} ${bank}:${hexDigits(point.address, 4)} ${bytes.padEnd(8)} ${text.padEnd(20)} ${registers}${source}\n`;
}
