// SDCC's optimisers move code without moving its line marks. These functions fix the most common results.
import { FUNCTION_LEVEL } from './cdb';
import type { Body } from './frames';
import type { LineMark } from './listing';
import { disassembleRom } from '../../core/z80/disassemble';

export interface SourceMark extends LineMark {
  /** The function that the line is in, if that is not the one whose code this is. */
  inlined?: string;
}

interface Instruction {
  romOffset: number;
  text: string;
  /** For a call, a jump or a return. */
  flow?: string;
  isConditional: boolean;
  /** The ROM offset that it jumps to, if that is in the function. */
  target?: number;
}

/** A function's instructions. */
export class Code {
  readonly instructions: Instruction[] = [];
  private readonly indexes = new Map<number, number>();
  private readonly targets = new Set<number | undefined>();

  constructor({ rom, romOffset, address, size }: Body) {
    for (let at = 0; at < size;) {
      let operand = -1;
      const { text, length, opcode } = disassembleRom(
        rom,
        romOffset + at,
        address + at,
        (value) => void (operand = value - address),
      );
      const flow = opcode?.flow === 'repeat' ? undefined : opcode?.flow;
      const target = flow === 'jump' && operand >= 0 && operand < size ? romOffset + operand : undefined;
      const isConditional = /^(ret \w|(jp|jr|call) \w+,)/.test(text);
      this.indexes.set(romOffset + at, this.instructions.length);
      this.instructions.push({ romOffset: romOffset + at, text, flow, isConditional, target });
      this.targets.add(target);
      at += length;
    }
  }

  between(from: number, to: number): Instruction[] {
    const first = this.indexes.get(from) ?? this.instructions.length;
    let end = first;
    while (this.instructions[end]?.romOffset < to) end++;
    return this.instructions.slice(first, end);
  }

  isJumpedTo(romOffset: number): boolean {
    return this.targets.has(romOffset);
  }

  /** Whether it runs straight through, and touches no port. */
  isStraightLine(from: number, to: number): boolean {
    return !this.between(from, to).some(({ flow, text }) => flow || /^(in |out|ot)/.test(text));
  }

  /** Whether it is straight-line code that changes only registers. */
  onlyLoads(from: number, to: number): boolean {
    const stores = ({ text }: Instruction): boolean =>
      /^(ld[id]|(ld|ex) \(|(?!ld|ad|sbc|sub|and|x?or|cp|bit).*\()/.test(text);
    return this.isStraightLine(from, to) && !this.between(from, to).some(stores);
  }
}

const sameLine = (a: SourceMark, b: SourceMark): boolean => a.line === b.line && a.file === b.file;

/**
 * Of several lines at one offset, keeps the last. But an empty `return` is kept in place of the brace after it, and so
 * is an empty loop, which is at `emptyLoopAt`.
 */
export function oneMarkPerOffset(marks: SourceMark[], lastLine: number, emptyLoopAt?: number): SourceMark[] {
  const kept: SourceMark[] = [];
  for (const mark of marks) {
    const before = kept.at(-1);
    if (before?.romOffset !== mark.romOffset) kept.push(mark);
    else {
      const together = before.nesting?.block === mark.nesting?.block || mark.romOffset === emptyLoopAt;
      const yields = mark.line === lastLine && !mark.inlined && !before.inlined && together && before !== marks[0];
      if (!yields) kept[kept.length - 1] = mark;
    }
  }
  return kept;
}

/** Merges each selected mark into the line after it, or into the line before if a jump lands in between. */
function mergeIntoNeighbours(
  marks: SourceMark[],
  code: Code,
  shouldMerge: (index: number, next: SourceMark) => boolean,
): SourceMark[] {
  const kept = marks.slice(-1);
  for (let index = marks.length - 2; index >= 0; index--) {
    const next = kept[kept.length - 1];
    if (index === 0 || marks[index].inlined || next.inlined || !shouldMerge(index, next)) kept.push(marks[index]);
    else if (!code.isJumpedTo(next.romOffset)) kept[kept.length - 1] = { ...next, romOffset: marks[index].romOffset };
  }
  return kept.reverse();
}

/** A value that several lines use is reloaded under the first line's number, so stepping would jump back. */
export function withoutReloads(marks: SourceMark[], code: Code): SourceMark[] {
  const passed: number[] = [];
  const isReload = marks.map(({ line, romOffset, inlined }, index) => {
    const end = marks[index + 1]?.romOffset ?? romOffset;
    const isOld = passed.includes(line) && line < passed.at(-1)! && line !== passed.at(-2);
    if (isOld && code.onlyLoads(romOffset, end)) return true;
    if (!inlined && line !== passed.at(-1)) passed.push(line);
    return false;
  });
  return mergeIntoNeighbours(marks, code, (index) => isReload[index]);
}

/** Parts of a line are hoisted above its `if` or loop. A stop there would show a line that may never run. */
export function withoutHoisted(marks: SourceMark[], code: Code): SourceMark[] {
  return mergeIntoNeighbours(marks, code, (index, next) => {
    const mark = marks[index];
    const comesAgain = (later: SourceMark, at: number): boolean => at > index && sameLine(later, mark);
    return next.line < mark.line && code.isStraightLine(mark.romOffset, next.romOffset) && marks.some(comesAgain);
  });
}

/**
 * A .cdb has only the last place of a line. One that comes after later lines is a reload, far from where the line
 * begins, so the line is better left with no place at all. Hoisted code keeps a place, which has the function's own
 * level though the line lies deeper.
 */
export function withoutDisplaced(all: LineMark[]): LineMark[] {
  const depthOf = ({ nesting }: LineMark): number => Math.floor((nesting?.level ?? 0) / FUNCTION_LEVEL);
  const marks = all.filter((mark, index) => {
    const others = all.filter((other, at) => at > index && other.line === mark.line);
    return index === 0 || depthOf(mark) > 1 || others.length === 0 || others.some((other) => depthOf(other) < 3);
  });
  const kept: LineMark[] = [];
  marks.forEach((mark, index) => {
    const before = kept.at(-1);
    const isLate = before && mark.line < before.line && !marks.slice(index).some(({ line }) => line === before.line);
    if (!isLate || kept.some(({ line }) => line === mark.line)) kept.push(mark);
  });
  return kept;
}

/**
 * Parameters come in registers, and the instructions that put them in their places may follow the first statement's
 * mark. `slots` are those places, as the disassembler writes them.
 */
export function afterParameterStores(marks: SourceMark[], code: Code, slots: ReadonlySet<string>): SourceMark[] {
  const [heading, first, next] = marks;
  if (!next || first.line === heading.line) return marks;
  const storesParameter = ({ text, romOffset }: Instruction): boolean =>
    slots.has(/^ld (.*),[adehl]$/.exec(text)?.[1] ?? '') && !code.isJumpedTo(romOffset);
  const start = code.between(first.romOffset, next.romOffset).find((each) => !storesParameter(each));
  return start ? marks.with(1, { ...first, romOffset: start.romOffset }) : marks;
}
