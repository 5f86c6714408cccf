// What each instruction does, and to which flags. Bytes and cycles come from the opcode table.
import type { Opcode } from '../../core/z80/opcodes';

export const FLAG_NAMES = ['S', 'Z', 'H', 'P/V', 'N', 'C'];

/** For each of `FLAG_NAMES`: `-` kept, `0` cleared, `1` set, `*` by the result, `V` overflow, `P` parity, `?` unreliable. */
type Flags = string;

const UNCHANGED_FLAGS: Flags = '------';

const MEANINGS: Record<string, [meaning: string, flags?: Flags]> = {
  ld: ['Copies the second operand to the first.'],
  push: ['Lowers SP by 2, and stores the pair there.'],
  pop: ['Loads the pair from the stack, and raises SP by 2.'],
  ex: ['Swaps its operands.'],
  exx: ['Swaps BC, DE and HL with their shadows.'],
  ldi: ['Copies (HL) to (DE), raises both and lowers BC. P/V tells whether BC is not yet 0.', '--0*0-'],
  ldd: ['Copies (HL) to (DE), and lowers both and BC. P/V tells whether BC is not yet 0.', '--0*0-'],
  ldir: ['Copies BC bytes from (HL) to (DE), upwards.', '--000-'],
  lddr: ['Copies BC bytes from (HL) to (DE), downwards.', '--000-'],
  cpi: ['Compares A with (HL), raises HL and lowers BC. P/V tells whether BC is not yet 0.', '****1-'],
  cpd: ['Compares A with (HL), and lowers HL and BC. P/V tells whether BC is not yet 0.', '****1-'],
  cpir: ['Looks for A in BC bytes from (HL), upwards. Z is set if it is found; HL is then past it.', '****1-'],
  cpdr: ['Looks for A in BC bytes from (HL), downwards. Z is set if it is found; HL is then past it.', '****1-'],
  add: ['Adds the second operand to the first.', '***V0*'],
  adc: ['Adds the second operand and the carry to the first.', '***V0*'],
  sub: ['Subtracts from A.', '***V1*'],
  sbc: ['Subtracts the second operand and the carry from the first.', '***V1*'],
  and: ['Keeps the bits of A that the operand has too.', '**1P00'],
  or: ['Sets the bits of A that the operand has.', '**0P00'],
  xor: ['Flips the bits of A that the operand has.', '**0P00'],
  cp: ['Compares A with the operand: Z if they are equal, C if A is lower.', '***V1*'],
  inc: ['Adds 1.', '***V0-'],
  dec: ['Subtracts 1.', '***V1-'],
  daa: ['Corrects A to two decimal digits, after an addition or a subtraction.', '***P-*'],
  cpl: ['Flips every bit of A.', '--1-1-'],
  neg: ['Subtracts A from 0.', '***V1*'],
  ccf: ['Flips the carry.', '--*-0*'],
  scf: ['Sets the carry.', '--0-01'],
  nop: ['Does nothing.'],
  halt: ['Waits for an interrupt.'],
  di: ['Turns interrupts off. The Pause button still interrupts.'],
  ei: ['Turns interrupts on, after the next instruction.'],
  im: ['Sets the interrupt mode. Master System programs use 1, which calls $0038.'],
  rlca: ['Rotates A left. Bit 7 also goes to the carry.', '--0-0*'],
  rrca: ['Rotates A right. Bit 0 also goes to the carry.', '--0-0*'],
  rla: ['Rotates A left, through the carry.', '--0-0*'],
  rra: ['Rotates A right, through the carry.', '--0-0*'],
  rlc: ['Rotates left. Bit 7 also goes to the carry.', '**0P0*'],
  rrc: ['Rotates right. Bit 0 also goes to the carry.', '**0P0*'],
  rl: ['Rotates left, through the carry.', '**0P0*'],
  rr: ['Rotates right, through the carry.', '**0P0*'],
  sla: ['Shifts left into the carry. Bit 0 becomes 0.', '**0P0*'],
  sll: ['Shifts left into the carry. Bit 0 becomes 1.', '**0P0*'],
  sra: ['Shifts right into the carry, keeping the sign.', '**0P0*'],
  srl: ['Shifts right into the carry. Bit 7 becomes 0.', '**0P0*'],
  rld: ["Rotates (HL) left by four bits, through A's low four.", '**0P0-'],
  rrd: ["Rotates (HL) right by four bits, through A's low four.", '**0P0-'],
  bit: ['Tests a bit: Z is set if it is 0.', '?*1?0-'],
  set: ['Sets a bit.'],
  res: ['Clears a bit.'],
  jp: ['Jumps.'],
  jr: ['Jumps to a place from 128 bytes back to 127 on.'],
  djnz: ['Lowers B, and jumps unless it is then 0.'],
  call: ['Pushes the address of the next instruction, and jumps.'],
  rst: ['Calls one of the eight addresses from $00 to $38.'],
  ret: ['Returns to the address on the stack.'],
  reti: ['Returns from an interrupt. It does not turn interrupts on.'],
  retn: ["Returns from the Pause button's interrupt, with interrupts as they were."],
  in: ['Reads a port.', '**0P0-'],
  out: ['Writes to a port.'],
  ini: ['Reads port C into (HL), raises HL and lowers B.', '?*????'],
  ind: ['Reads port C into (HL), and lowers HL and B.', '?*????'],
  inir: ['Reads B bytes from port C to (HL), upwards.', '?1????'],
  indr: ['Reads B bytes from port C to (HL), downwards.', '?1????'],
  outi: ['Writes (HL) to port C, raises HL and lowers B.', '?*????'],
  outd: ['Writes (HL) to port C, and lowers HL and B.', '?*????'],
  otir: ['Writes B bytes from (HL) to port C, upwards.', '?1????'],
  otdr: ['Writes B bytes from (HL) to port C, downwards.', '?1????'],
};

/** Forms whose flags are not those of their mnemonic. */
const EXCEPTIONS: [RegExp, Flags][] = [
  [/^(inc|dec) (bc|de|hl|sp|ix|iy)$|^in a,\(\{n\}\)/, UNCHANGED_FLAGS],
  [/^add (hl|ix|iy),/, '--*-0*'],
  [/^ld a,[ir]$/, '**0*0-'],
  [/^pop af|^ex af/, '******'],
];

export const mnemonicOf = ({ syntax }: Opcode): string => syntax.split(' ', 1)[0];

export function meaningOf(mnemonic: string): string | undefined {
  const name = mnemonic === 'sl1' ? 'sll' : mnemonic;
  return Object.hasOwn(MEANINGS, name) ? MEANINGS[name][0] : undefined;
}

export function flagsOf(opcode: Opcode): Flags {
  return (
    EXCEPTIONS.find(([pattern]) => pattern.test(opcode.syntax))?.[1] ??
    MEANINGS[mnemonicOf(opcode)][1] ??
    UNCHANGED_FLAGS
  );
}

/** As manuals write it: `ld (ix+d),n`. */
export const plainSyntax = (syntax: string): string => syntax.replace('{rel}', 'label').replace(/[{}]/g, '');

export function describeCycles({ cycles, cyclesTaken, flow }: Opcode): string {
  if (cyclesTaken === undefined) return `${cycles} cycles`;
  return flow === 'repeat'
    ? `${cyclesTaken} cycles for each byte, ${cycles} for the last`
    : `${cyclesTaken} cycles if taken, ${cycles} if not`;
}
