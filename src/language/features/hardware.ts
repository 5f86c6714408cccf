// What a statement does to the console's ports, from the constants that the lines around it load.
import { Output, rowsIn, type StatementRow } from '../../asm/index/source-index';
import { opcodeAt } from '../../asm/index/statements';
import type { Opcode } from '../../core/z80/opcodes';
import { isRomLabel, type Model } from '../model';
import { describeByte, describePort, describeRegisterWrite, describeVdpCommand } from '../reference/ports';
import { isRegisterCommand, isVdpControl } from '../reference/ports';
import { runAt } from '../art/data-runs';

const LINES_AROUND = 16;
const MAX_NOTES = 12;
const VDP_REGISTER_COUNT = 11;
const PRESERVES_REGISTERS = /^(out|cp|bit|push|di|ei|nop|im|scf|ccf|j[pr]|ret|ld \()/;

/** A byte in a register, and the statements that put it there. */
interface KnownByte {
  value: number;
  from: StatementRow[];
}

/** Follows constants through straight code, and explains the port writes that depend on one statement. */
class ConstantTracker {
  readonly notes = new Set<string>();
  private readonly registers = new Map<string, KnownByte>();
  /** The first byte of a VDP command, while the second is awaited. */
  private low: Partial<KnownByte> | undefined;

  constructor(
    private readonly model: Model,
    private readonly target: StatementRow,
  ) {}

  forget(): void {
    this.registers.clear();
    this.low = undefined;
  }

  run(row: StatementRow): void {
    const { bytes } = this.model.index;
    for (let at = row.start, steps = 0; at < row.start + row.size && steps < 500; steps++) {
      const opcode = opcodeAt(bytes, at);
      if (!opcode) return this.forget();
      at += opcode.encoding.length + (opcode.encoding.includes('nn') ? 1 : 0);
      this.step(opcode, row, bytes[at - 1], bytes[at - 2]);
    }
  }

  private step({ syntax, flow, cyclesTaken }: Opcode, row: StatementRow, last: number, beforeLast: number): void {
    const { registers } = this;
    const [mnemonic, first = '', second] = syntax.split(/[ ,]/);
    const constant = (value: number): KnownByte => ({ value, from: [row] });
    if (/^(in[id]?r?|out[id]?|ot[id]r)$/.test(mnemonic)) {
      const port = syntax.includes('{n}') ? last : registers.get('c')?.value;
      this.access(row, port, mnemonic[0] === 'o', mnemonic === 'out' ? registers.get(second) : undefined);
      if (mnemonic !== 'out') for (const name of mnemonic === 'in' ? first : 'bhl') registers.delete(name);
      if (mnemonic !== 'out' && flow === 'repeat') this.low = undefined;
    } else if (flow === 'call' || (flow && flow !== 'halt' && cyclesTaken === undefined && second === undefined)) {
      if (flow !== 'return') this.passToRoutine();
      this.forget();
    } else if (mnemonic === 'ld' && second === '{nn}' && /^(bc|de|hl)$/.test(first)) {
      registers.set(first[0], constant(last)).set(first[1], constant(beforeLast));
    } else if (mnemonic === 'ld' && first.length === 1) {
      const known = second === '{n}' ? constant(last) : registers.get(second);
      if (known) registers.set(first, { value: known.value, from: [...known.from, row] });
      else registers.delete(first);
    } else if (syntax === 'xor a') registers.set('a', constant(0));
    else if (syntax === 'or {n}' && registers.has('a')) {
      const { value, from } = registers.get('a')!;
      registers.set('a', { value: value | last, from: [...from, row] });
    } else if (!PRESERVES_REGISTERS.test(syntax) || /^cp[lid]/.test(syntax)) {
      const touchesAll = /^(ex|ld[id]|cp[id])/.test(mnemonic);
      const target = /^(set|res)$/.test(mnemonic) ? second : /^(sub|and|or|xor)$/.test(mnemonic) ? 'a' : first || 'a';
      for (const name of touchesAll ? 'abcdehl' : mnemonic === 'djnz' ? 'b' : target[0] === '(' ? '' : target)
        registers.delete(name);
    }
  }

  private access(row: StatementRow, port: number | undefined, isWrite: boolean, byte: KnownByte | undefined): void {
    if (port === undefined) return;
    const note = (text: string | undefined, from: StatementRow[]): void => {
      if (text && from.some(({ start, size }) => start === this.target.start && size > 0)) this.notes.add(text);
    };
    note(describePort(port, isWrite, this.model.isGameGear), [row]);
    const from = [row, ...(byte?.from ?? [])];
    if (!isWrite || !isVdpControl(port)) {
      if ((port & 0xc0) === 0x80) this.low = undefined;
      if (isWrite && byte) note(describeByte(port, byte.value), from);
    } else if (!this.low) this.low = { value: byte?.value, from };
    else {
      if (byte) note(describeVdpCommand(this.low.value, byte.value), [...from, ...this.low.from!]);
      this.low = undefined;
    }
  }

  /** Many programs load a command into a pair and call a routine that sends it. A label's address is not a command. */
  private passToRoutine(): void {
    const { registers, target, model } = this;
    const { occurrences, symbols } = model.index;
    const named = rowsIn(occurrences, target.file, target.line, target.line);
    if (named.some(({ symbol, column }) => column > target.column && isRomLabel({ kind: symbols.kind[symbol] })))
      return;
    for (const pair of ['hl', 'de', 'bc']) {
      const [high, low] = [registers.get(pair[0]), registers.get(pair[1])];
      const isOwn = high?.from.length === 1 && high.from[0].start === target.start && low?.from[0] === high.from[0];
      if (isOwn && isRegisterCommand(high.value))
        this.notes.add(`As a command: ${describeVdpCommand(low.value, high.value)}`);
    }
  }
}

export function portNotes(model: Model, target: StatementRow): string[] {
  const { file, line } = target;
  const tracer = new ConstantTracker(model, target);
  const labels = new Set(
    model.definedIn(file).flatMap((symbol) => (isRomLabel(symbol) && symbol.parent < 0 ? symbol.line : [])),
  );
  let previous: StatementRow | undefined;
  for (const row of rowsIn(model.index.statements, file, line - LINES_AROUND, line + LINES_AROUND)) {
    const follows = previous && previous.start + previous.size === row.start;
    if (!follows || [...labels].some((at) => at > previous!.line && at <= row.line)) tracer.forget();
    if (row.output === Output.Instruction || row.output === Output.CodeMacro) tracer.run(row);
    else tracer.forget();
    previous = row;
  }
  return [...tracer.notes].slice(0, MAX_NOTES);
}

/** A table of register settings: pairs of a value and a command byte or, by its name, a value for each in turn. */
export function registerTableNotes(model: Model, row: StatementRow): string[] {
  const run = runAt(model, row.file, row.line);
  if (!run || run.bytes.length > 8 * VDP_REGISTER_COUNT) return [];
  const { bytes, names } = run;
  const isNamed = /vdp|reg(ister)?s/i.test(names);
  const offset = row.start - run.start;
  let paired = 0;
  while (paired + 1 < bytes.length && isRegisterCommand(bytes[paired + 1])) paired += 2;
  const offsets = Array.from({ length: Math.min(row.size, 2 * MAX_NOTES) }, (_, index) => offset + index);
  const isVaried = new Set(bytes.subarray(0, paired).filter((_, at) => at % 2 === 1)).size >= 6;
  if (isNamed ? paired >= Math.min(bytes.length, 4) : isVaried) {
    const pairs = new Set(offsets.filter((at) => at < paired).map((at) => at & ~1));
    return [...pairs].map((at) => describeVdpCommand(bytes[at], bytes[at + 1]));
  }
  const isInOrder = isNamed && bytes.length === VDP_REGISTER_COUNT;
  return isInOrder ? offsets.map((at) => describeRegisterWrite(at, bytes[at])) : [];
}
