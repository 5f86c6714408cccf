// Tells a routine that is spelt out with `.db`, as in a partial disassembly, from data that the CPU has strayed into.
import type { Opcode } from '../../core/z80/opcodes';
import { disassemble } from '../../core/z80/disassemble';
import type { CheckContext } from './check';

const MAX_INSTRUCTIONS = 500;
/** Zeros are the commonest data, and a routine seldom waits for longer than this. */
const MAX_NOPS = 2;

/** A line of numbers. Text, words and pointers are not how anybody spells opcodes. */
const BYTE_LINE = /^[^;"]*\.(db|byte?|hex)\b[^;"]*(;|$)|^[^;"]*\.hex\s+"/i;
const ENDS_ROUTINE = /^(j[pr] [^,]*|ret[in]?)$/;
/** What $FF and much of ASCII decode to, and programs have no use for. */
const POINTLESS = /^(rst .*38.*|ld (\w),\2)$/;

const isUnlikely = ({ syntax, duplicate }: Opcode): boolean => !!duplicate || POINTLESS.test(syntax);

/**
 * The length of the routine at a ROM offset, or 0 if the bytes do not look like one. A routine is made of ordinary
 * instructions, and ends in a jump or a return. With `mayRunOn`, it may also run on into code that has source.
 */
export function speltRoutineLength(
  { info, machine, findings }: CheckContext,
  start: number,
  mayRunOn: boolean,
): number {
  const rom = machine.memory('rom');
  const isSpelt = (offset: number): boolean => {
    const emission = info.lines.at(offset);
    return emission?.kind === 'data' && BYTE_LINE.test(findings.lineText(emission));
  };
  let offset = start;
  for (let count = 0, nops = 0; count < MAX_INSTRUCTIONS && isSpelt(offset); count++) {
    const { opcode, length } = disassemble((at) => rom[offset + at] ?? 0, 0);
    nops = opcode?.syntax === 'nop' ? nops + 1 : 0;
    offset += length;
    // An operand may be on a line of another kind, such as `.dw Label`.
    if (!opcode || isUnlikely(opcode) || nops > MAX_NOPS || info.lines.at(offset - 1)?.kind !== 'data') return 0;
    if (ENDS_ROUTINE.test(opcode.syntax)) return offset - start;
  }
  return mayRunOn && offset > start && info.lines.at(offset)?.kind === 'code' ? offset - start : 0;
}
