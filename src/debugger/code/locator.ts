import { addTo } from '../../base/lists';
import type { Machine } from '../../core/machine';
import type { Emission } from '../../symbols/debug-data';
import type { DebugInfo } from '../../symbols/debug-info';
import type { Call } from '../call-stack';

/** An instruction's address, and where it is in ROM, or -1. */
export interface CodePoint {
  address: number;
  offset: number;
}

/** Instructions compared on each side. */
const COMPARED_INSTRUCTIONS = 16;
/** This many equal bytes identify a copy; fewer are enough if they are a whole routine. */
const MIN_MATCHING_BYTES = 8;
/** `ret`, `jp`, `jr` and `jp (hl)`. */
const ENDINGS = [0xc9, 0xc3, 0x18, 0xe9];

/**
 * Finds the source of the instruction at an address. Code in RAM is recognised by its bytes, however it was copied,
 * and also if it has changed its own operands. That needs no history, so it holds in the past as well.
 */
export class CodeLocator {
  private byOpcode?: Map<number, number[]>;
  private readonly copies = new Map<number, { bytes: number; index: number }>();

  constructor(
    private readonly machine: Machine,
    readonly info: DebugInfo,
  ) {}

  /** The instruction that the CPU is at. While it waits, that is the `halt`. */
  get here(): CodePoint {
    const { pc, halted } = this.machine.cpu.state;
    const address = halted ? (pc - 1) & 0xffff : pc;
    return { address, offset: this.machine.romOffsetAt(address) };
  }

  emissionAt({ address, offset }: CodePoint): Emission | undefined {
    return offset >= 0 ? this.info.lines.at(offset) : this.originalOf(address);
  }

  /** A C library has no lines, so a point in it maps to the line that called it. Other points are unchanged. */
  callerInC(point: CodePoint, calls: readonly Call[]): CodePoint {
    const { c, lines } = this.info;
    if (!c || this.emissionAt(point)) return point;
    const call = calls.findLast(({ kind, fromOffset }) => kind !== 'call' || lines.at(fromOffset));
    return call?.kind === 'call' ? { address: call.from, offset: call.fromOffset } : point;
  }

  /** Where in ROM the code is, or was copied from; else -1. */
  originOf(point: CodePoint): number {
    return point.offset >= 0 ? point.offset : (this.originalOf(point.address)?.romOffset ?? -1);
  }

  private originalOf(address: number): Emission | undefined {
    const { code } = this.info.lines;
    if (code.length === 0 || this.info.c) return undefined;
    let bytes = 0;
    for (let index = -2; index < 4; index++) bytes = bytes * 256 + this.machine.peek((address + index) & 0xffff);
    let copy = this.copies.get(address);
    if (copy?.bytes !== bytes) this.copies.set(address, (copy = { bytes, index: this.search(address) }));
    return code[copy.index];
  }

  private search(address: number): number {
    if (this.machine.locate(address).space === 'bios') return -1;
    const { code } = this.info.lines;
    if (!this.byOpcode) {
      const rom = this.machine.memory('rom');
      const byOpcode = (this.byOpcode = new Map());
      code.forEach(({ romOffset }, index) => addTo(byOpcode, rom[romOffset], index));
    }
    let best = { index: -1, score: 0 };
    for (const index of this.byOpcode.get(this.machine.peek(address)) ?? []) {
      const score = this.matchScore(address, index);
      if (score > best.score) best = { index, score };
    }
    return best.index;
  }

  /** How well RAM around `address` matches the instructions around `code[index]`; 0 if too little matches. */
  private matchScore(address: number, index: number): number {
    const { code } = this.info.lines;
    const rom = this.machine.memory('rom');
    const shift = address - code[index].romOffset;
    const matches = (offset: number): boolean => this.machine.peek((offset + shift) & 0xffff) === rom[offset];
    let equal = 0;
    let labelled = false;
    let ended = false;
    for (const direction of [1, -1]) {
      for (
        let at = direction > 0 ? index : index - 1, count = 0;
        count < COMPARED_INSTRUCTIONS;
        at += direction, count++
      ) {
        if (!code[at] || !matches(code[at].romOffset)) break;
        const { romOffset, size } = code[at];
        for (let offset = romOffset; offset < romOffset + size; offset++) if (matches(offset)) equal++;
        labelled ||= at <= index && this.info.labelsIn('rom', romOffset, romOffset + 1).length > 0;
        ended ||= at >= index && ENDINGS.includes(rom[romOffset]);
      }
    }
    if (code[index].address === address) return equal + MIN_MATCHING_BYTES;
    return equal >= MIN_MATCHING_BYTES || (labelled && ended && equal > 1) ? equal : 0;
  }
}
