import { hex, hexDigits } from '../../base/format';
import type { Machine } from '../../core/machine';
import { disassemble } from '../../core/z80/disassemble';
import type { Emission } from '../../symbols/debug-data';
import type { DebugInfo } from '../../symbols/debug-info';
import { BANK_SIZE, RAM_START } from '../memory';
import type { CodePoint } from './locator';

/** An instruction, or bytes that are not one. */
export interface Row extends CodePoint {
  bytes: number[];
  text: string;
  label?: string;
  emission?: Emission;
}

const VECTORS = new Map([
  [0x0000, 'reset'],
  [0x0038, 'interrupt'],
  [0x0066, 'pause'],
]);

/** The name for code that has none. */
export function generatedLabel(address: number, reachedBy: 'call' | 'jump'): string {
  return VECTORS.get(address) ?? `${reachedBy === 'call' ? 'sub' : 'loc'}_${hexDigits(address, 4)}`;
}

const DATA_ROW_BYTES = 8;

/** A disassembly of the CPU's 64 KB, with one point's bank in its slot whether or not it is paged in now. */
export class Listing {
  private readonly generated = new Map<number, string>();
  /** Addresses at which an instruction is known to begin, so that the disassembly aligns with them. */
  private readonly starts = new Set<number>();

  /** `entries` are more addresses that are known to be routines. */
  constructor(
    private readonly machine: Machine,
    private readonly info: DebugInfo,
    private readonly point: CodePoint,
    entries: number[] = [],
  ) {
    const routines = [...VECTORS.keys(), ...entries];
    for (const address of routines) this.generated.set(address, generatedLabel(address, 'call'));
    const inData = info.lines.at(point.offset)?.kind === 'data' && point.address !== machine.cpu.state.pc;
    this.trace(inData ? routines : [...routines, point.address]);
  }

  /** The rows from `from` up to `to`. */
  rows(from: number, to: number): Row[] {
    const rows: Row[] = [];
    for (let address = from; address < to; address += rows[rows.length - 1].bytes.length) {
      rows.push(this.rowAt(address));
    }
    return rows;
  }

  private rowAt(address: number): Row {
    const offset = this.offsetAt(address);
    const emission = offset >= 0 ? this.info.lines.at(offset) : undefined;
    const instruction = disassemble(this.read, address, this.nameOf);
    const isData = emission?.kind === 'data' && !this.starts.has(address);
    const wanted = isData ? Math.min(DATA_ROW_BYTES, emission.romOffset + emission.size - offset) : instruction.length;
    let length = 1;
    while (length < wanted && address + length <= 0xffff && !this.beginsRow(address + length)) length++;
    // An instruction that hides another in its operand is still shown as what it is.
    const whole = length === wanted || this.starts.has(address);
    const bytes = Array.from({ length }, (_, index) => this.read(address + index));
    const text = whole && !isData ? instruction.text : `.db ${bytes.map((byte) => hex(byte)).join(',')}`;
    return { address, offset, bytes, text, label: this.labelAt(address), emission };
  }

  private beginsRow(address: number): boolean {
    const offset = this.offsetAt(address);
    return this.starts.has(address) || (offset >= 0 && this.info.lines.at(offset)?.romOffset === offset);
  }

  /** Follows the code from known entries, naming the places that it calls and jumps to. */
  private trace(pending: number[]): void {
    for (let address = pending.pop(); address !== undefined; address = pending.pop()) {
      const offset = this.offsetAt(address);
      if (this.starts.has(address) || (offset >= 0 && this.info.lines.at(offset) && address !== this.point.address))
        continue;
      if (offset < 0 && Math.abs(address - this.point.address) > 0x400) continue;
      this.starts.add(address);
      let target: number | undefined;
      const { opcode, length } = disassemble(this.read, address, (operand) => void (target = operand));
      const flow = opcode?.flow;
      if (opcode?.syntax.startsWith('rst')) target = this.read(address) & 0x38;
      if ((flow === 'call' || flow === 'jump') && target !== undefined) {
        if (flow === 'call' || !this.generated.has(target)) this.generated.set(target, generatedLabel(target, flow));
        pending.push(target);
      }
      const fallsThrough = !/^(ret[in]?$|j[pr] [{(])/.test(opcode?.syntax ?? '');
      if (fallsThrough && address + length <= 0xffff) pending.push(address + length);
    }
  }

  private offsetAt(address: number): number {
    const { point, machine } = this;
    const paged = point.offset >= 0 && machine.romOffsetAt(point.address) !== point.offset;
    const inSlot = Math.floor(address / BANK_SIZE) === Math.floor(point.address / BANK_SIZE);
    return paged && inSlot ? point.offset + address - point.address : machine.romOffsetAt(address & 0xffff);
  }

  private readonly read = (address: number): number => {
    const offset = this.offsetAt(address);
    return offset >= 0 ? (this.machine.memory('rom')[offset] ?? 0xff) : this.machine.peek(address & 0xffff);
  };

  private labelAt(address: number): string | undefined {
    const [space, offset] =
      address >= RAM_START ? (['ram', address % 0x2000] as const) : (['rom', this.offsetAt(address)] as const);
    const [named] = address < 0xfffc ? this.info.labelsIn(space, offset, offset + 1) : [];
    return named?.name ?? this.generated.get(address);
  }

  /** Small numbers are nearly always counts, not the addresses of the restarts. */
  private readonly nameOf = (address: number): string | undefined => {
    return address >= 0x100 || this.starts.has(address) ? this.labelAt(address) : undefined;
  };
}

/** Runs of one filler byte at least this long become one line. */
const FILLER_ROWS = 32;

/** Rows as source text, with the row that each line shows. A label's line shows the row after it. */
export function listingText(title: string, rows: Row[], keep: number): { text: string; lines: Row[] } {
  const text = [`; ${title}`];
  const lines = [rows[0]];
  const isFiller = (row: Row, byte: number): boolean =>
    row.bytes.length === 1 && row.bytes[0] === byte && row.address !== keep;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    let run = 0;
    while (rows[index + run] && isFiller(rows[index + run], row.bytes[0]) && (run === 0 || !rows[index + run].label))
      run++;
    if (row.label) text.push('', `${row.label}:`);
    const folded = run >= FILLER_ROWS;
    const code = folded ? `.dsb ${run},${hex(row.bytes[0])}` : row.text;
    const bytes = folded ? '' : row.bytes.map((byte) => hexDigits(byte, 2)).join(' ');
    text.push(`  ${code.padEnd(26)} ; ${hexDigits(row.address, 4)}  ${bytes}`.trimEnd());
    while (lines.length < text.length) lines.push(row);
    if (folded) index += run - 1;
  }
  return { text: `${text.join('\n')}\n`, lines };
}
