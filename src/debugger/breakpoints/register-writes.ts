// Finds the instruction that last wrote a register. The bus does not show that, so it comes from the opcode.
import { UserError } from '../../base/errors';
import { hex } from '../../base/format';
import { StepKind, type Machine } from '../../core/machine';
import { lengthOf, opcodeIndex, opcodeAt } from '../../core/z80/opcode-table';
import type { Opcode } from '../../core/z80/opcodes';
import { compile } from '../expression/compile';
import { findName, findPlace, findVariable } from '../expression/names';
import { registersText } from '../expression/objects';
import type { Context } from '../expression/term';
import { searchBack, type Search } from '../history/reverse';
import type { Timeline } from '../history/timeline';
import { FLOW_REGISTERS, flowTable } from '../origins/flows';
import { readRegister, REGISTERS, halvesOf } from '../registers';
import type { Hit } from './detector';

/** State that is outside memory: a register, a flag, a bank or the VDP's address. */
export interface WatchedRegister {
  title: string;
  /** The single bytes and flags that it is made of. */
  parts: string[];
  digits: number;
  read(): number;
}

const FLAGS = ['sf', 'zf', 'hf', 'pf', 'nf', 'cf'];
const CLOCKS = ['scanline', 'frame', 'cycles'];

const FLAGS_WRITTEN: [RegExp, string][] = [
  [/^(add (hl|ix|iy),|(rlca|rrca|rla|rra|scf|ccf)$)/, 'hf nf cf'],
  [/^(inc|dec) (bc|de|hl|ix|iy|sp)$/, ''],
  [/^(inc |dec |bit |r[lr]d$|cp[id]r?$|in \w,\(c\)|ld a,[ir]$)/, 'sf zf hf pf nf'],
  [/^ld[id]r?$/, 'hf pf nf'],
  [/^cpl$/, 'hf nf'],
  [/^daa$/, 'sf zf hf pf cf'],
  [/^((add|adc|sub|sbc|and|or|xor|cp|r[lr]c?|s[lr][al]) |(neg|in[id]r?|out[id]|ot[id]r)$)/, FLAGS.join(' ')],
  [/^(pop|ex) af/, FLAGS.join(' ')],
];

const OTHERS_WRITTEN: [RegExp, string][] = [
  [/^(di|ei)$/, 'iff1 iff2'],
  [/^ret[in]$/, 'iff1'],
  [/^im /, 'im'],
];

function partsOf(name: string): string[] {
  if (name === 'f') return FLAGS;
  return halvesOf(name).length > 0 ? halvesOf(name).toReversed().flatMap(partsOf) : [name];
}

function partsWrittenBy(index: number): string[] {
  const listed = (table: [RegExp, string][]): string[] =>
    table.find(([pattern]) => pattern.test(opcodeAt(index).syntax))?.[1].split(' ') ?? [];
  const moved = flowTable()[index].moves.flatMap(({ to }) => FLOW_REGISTERS[to] ?? []);
  return [...moved, ...listed(FLAGS_WRITTEN), ...listed(OTHERS_WRITTEN)];
}

/** Undefined if the text names memory instead. */
export function watchedRegister(text: string, context: Context): WatchedRegister | undefined {
  const { machine } = context;
  const name = text.trim();
  const lower = name.toLowerCase();
  if (findVariable(name, context)) {
    const location = compile(name, context).object?.locate();
    if (!location || !('registers' in location)) return undefined;
    const parts = location.registers;
    const read = (): number => parts.reduceRight((sum, part) => sum * 256 + readRegister(machine, part), 0);
    return { title: registersText(parts), parts, digits: 2 * parts.length, read };
  }
  const isProgramName = findPlace(name, context) !== undefined || context.info.constants.has(name);
  const register = lower === 'flags' && !isProgramName ? 'f' : lower;
  const bits = REGISTERS.get(register)?.bits;
  if (bits) {
    const read = (): number => readRegister(machine, register);
    return { title: register.toUpperCase(), parts: partsOf(register), digits: bits > 8 ? 4 : 2, read };
  }
  if (isProgramName) return undefined;
  if (CLOCKS.includes(lower)) throw new UserError(`No instruction writes '${name}'. Choose a register or memory.`);
  const term = /^(bank[012]|vaddress)$/.test(lower) ? findName(lower, context) : undefined;
  return term && { title: lower, parts: [], digits: 2 * (term.size ?? 1), read: term.value };
}

/** A write of the value that was already there counts. For PC, a write is a jump, a call, a return or an interrupt. */
export function lastRegisterWrite(timeline: Timeline, register: WatchedRegister): Search<Hit[]> {
  const { machine } = timeline;
  const { parts, title, digits } = register;
  const writes: (boolean | undefined)[] = [];
  let [index, oldValue] = [0, 0];
  let last: Hit | undefined;
  const beforeStep = (): void => {
    index = opcodeIndex(machine, machine.cpu.state.pc);
    oldValue = register.read();
  };
  const wasWritten = (kind: StepKind, address: number): boolean => {
    const isInstruction = kind === StepKind.Instruction;
    if (parts[0] === 'pc')
      return isInstruction ? hasJumped(machine, opcodeAt(index), address) : kind !== StepKind.Halted;
    writes[index] ??= partsWrittenBy(index).some((part) => parts.includes(part));
    // R counts by itself.
    return (isInstruction && writes[index]) || (parts[0] !== 'r' && register.read() !== oldValue);
  };
  const afterStep = (kind: StepKind, address: number, offset: number, began: number): void => {
    if (!wasWritten(kind, address)) return;
    const text = `write of ${hex(register.read(), digits)} to ${title}, which held ${hex(oldValue, digits)}`;
    last = { cycles: machine.cycles, cyclesBefore: began, point: { address, offset }, text, isAccess: true };
  };
  return searchBack(
    timeline,
    (limit) => timeline.run([{ beforeStep, afterStep }], limit),
    () => last && [last],
  );
}

function hasJumped(machine: Machine, opcode: Opcode, address: number): boolean {
  const isBranch = opcode.flow === 'jump' || opcode.flow === 'call' || opcode.flow === 'return';
  return isBranch && machine.cpu.state.pc !== ((address + lengthOf(opcode)) & 0xffff);
}
