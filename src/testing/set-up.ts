import type { Machine } from '../core/machine';
import { bankOf, type DebugInfo } from '../symbols/debug-info';
import { applyEdit, numberEdits, registerEdit } from '../debugger/edits';
import { BANK_SIZE, RAM_START } from '../debugger/memory';
import type { RoutineTest } from './test-case';

/** Where a test returns to. No program has code there, and it is not a number that one is likely to push. */
export const RETURN_ADDRESS = 0xfff9;

/** Where the BIOS leaves the stack, just under the mirror of the mapper's registers. */
const USUAL_STACK_TOP = 0xdff0;
const ENOUGH_STACK_BYTES = 256;
const SEGA_SLOT_REGISTERS = 0xfffd;

/** The usual place, unless the program keeps variables there and leaves more room elsewhere. */
export function stackTopFor(machine: Machine, info: DebugInfo): number {
  const { length } = machine.memory('ram');
  const top = USUAL_STACK_TOP & (length - 1);
  const isTaken = new Uint8Array(length);
  for (const { space, address, size } of info.variables) {
    if (space === 'ram') isTaken.fill(1, address & (length - 1), (address & (length - 1)) + size);
  }
  let [best, bestRoom] = [top, 0];
  for (let end = top; end > 0 && bestRoom < ENOUGH_STACK_BYTES;) {
    const start = isTaken.lastIndexOf(1, end - 1) + 1;
    if (end - start > bestRoom) [best, bestRoom] = [end, end - start];
    end = start - 1;
  }
  return best === top ? USUAL_STACK_TOP : RAM_START + best;
}

/** Puts a fresh console at the start of a test, as if the test had been paged in and called. */
export function callTest(machine: Machine, { address, romOffset }: RoutineTest, stackTop: number): void {
  const [slot, bank] = [address >> 14, bankOf(romOffset)];
  const store = (offset: number, size: number, value: number): void =>
    numberEdits(machine, { space: 'cpu', offset }, size, value).forEach((edit) => applyEdit(machine, edit));
  if (address < RAM_START) {
    if (machine.romOffsetAt(address) !== romOffset) machine.setBank(slot, bank);
    // Sega's mapper cannot be read, so code that pages and comes back reads the RAM under its registers.
    if (machine.mapper === 'sega' && machine.memory('rom').length > 2 * BANK_SIZE)
      store(SEGA_SLOT_REGISTERS + slot, 1, bank & 0xff);
  }
  store(stackTop - 2, 2, RETURN_ADDRESS);
  applyEdit(machine, registerEdit('sp', stackTop - 2));
  applyEdit(machine, registerEdit('pc', address));
}
