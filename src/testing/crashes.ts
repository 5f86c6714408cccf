// Tells when the CPU has left the program. Every Z80 opcode does something, so a crash has to be inferred.
import { hex } from '../base/format';
import type { Machine } from '../core/machine';
import type { DebugInfo } from '../symbols/debug-info';
import { instructionAt } from '../debugger/stepping';

const [NOP, RST_38] = [0x00, 0xff];
/** So many equal bytes are empty memory. Without source to say otherwise, a run of `nop` may be a delay. */
const [SHORT_RUN, LONG_RUN] = [16, 256];
/** `di`, `im` and `ld sp,nn`. */
const BOOT_OPCODES = [0xf3, 0xed, 0x31];

/** Sets `traps` to 1 wherever `ranIntoEmptyMemory` could report a crash in the ROM. */
export function markEmptySpace(rom: Uint8Array, traps: Uint8Array): void {
  for (let at = rom.length - 1, run = 0; at >= 0; at--) {
    run = rom[at] === rom[at + 1] ? run + 1 : 1;
    if (run >= SHORT_RUN && (rom[at] === NOP || rom[at] === RST_38)) traps[at] = 1;
  }
}

/** How control came from the instruction at `from` to PC, as the start of a sentence. */
function describeArrival(machine: Machine, from: number): { text: string; advice: string } {
  const { opcode, length, text } = instructionAt(machine, from);
  if (((from + length) & 0xffff) === machine.cpu.state.pc)
    return { text: `The CPU ran on past '${text}'`, advice: " Is a 'ret' missing?" };
  if (opcode?.flow === 'return')
    return { text: `'${text}' returned`, advice: ' A push has no pop, or the stack was overwritten.' };
  return { text: opcode?.flow ? `'${text}' went` : 'The CPU went', advice: '' };
}

/** `from` is the address of the instruction before, if no interrupt came. */
export function ranIntoEmptyMemory(
  machine: Machine,
  info: DebugInfo,
  from: number | undefined,
  isStrict: boolean,
): string | undefined {
  const { pc } = machine.cpu.state;
  const opcode = machine.peek(pc);
  if (opcode !== NOP && opcode !== RST_38) return undefined;
  const { space, offset } = machine.locate(pc);
  const run = opcode === RST_38 || (isStrict && space === 'rom') ? SHORT_RUN : LONG_RUN;
  for (let at = 1; at < run; at++) if (machine.peek((pc + at) & 0xffff) !== opcode) return undefined;
  const emission = space === 'rom' ? info.lines.at(offset) : undefined;
  if (emission && (opcode === NOP || emission.kind === 'code')) return undefined;
  const where = `${hex(pc, 4)}, where ${space === 'none' ? 'there is' : `${space.toUpperCase()} holds`} no code`;
  if (from === undefined) return `An interrupt went to ${where}. Put a handler there.`;
  const { text, advice } = describeArrival(machine, from);
  return `${text} to ${where}.${advice}`;
}

/** Call it when PC is 0 in a routine's test. A test file need not have start-up code, so a routine may be there. */
export function restarted(machine: Machine, info: DebugInfo, from: number, isTest: boolean): string | undefined {
  const { opcode } = instructionAt(machine, from);
  const name = info.routineAt(0)?.name;
  const isLoop = opcode?.flow !== 'return' && info.routineAt(machine.romOffsetAt(from))?.name === name && !!name;
  const isBoot = isTest || name === undefined || BOOT_OPCODES.includes(machine.peek(0));
  const isCall = opcode?.syntax.startsWith('call');
  const isIntended = isLoop || (name !== undefined && isCall) || (!isBoot && opcode?.flow && opcode.flow !== 'return');
  if (isIntended) return undefined;
  const { text, advice } = describeArrival(machine, from);
  return `${text} to $0000, which starts the console again.${advice}`;
}
