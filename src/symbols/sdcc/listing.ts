// The assembly file that SDCC leaves for each module. A .cdb keeps only the last of a line's places, and none for
// inlined code or for a function that several modules have. This file has them all, and the text of each line.
import { parseLineLabel, type Nesting } from './cdb';

/** The start of the code for a C line. */
export interface LineMark {
  romOffset: number;
  /** As the compiler was given it, or else as a .cdb has it. */
  file: string;
  line: number;
  /** Absent for inlined code. */
  nesting?: Nesting;
  /** The line as it was compiled. */
  text?: string;
}

/** In order. `offsets` has the ROM offset of each line of the file that is an instruction. */
export function marksInListing(lines: readonly string[], offsets: ReadonlyMap<number, number>): LineMark[] {
  const marks: LineMark[] = [];
  let waiting: Omit<LineMark, 'romOffset'>[] = [];
  lines.forEach((line, index) => {
    const romOffset = offsets.get(index + 1);
    if (romOffset !== undefined) {
      marks.push(...waiting.map((mark) => ({ ...mark, romOffset })));
      waiting = [];
      return;
    }
    const symbol = /^\s*([CGF]\S*\$\S+)\s*==?\s*\./.exec(line)?.[1];
    const label = symbol && parseLineLabel(symbol);
    if (label) waiting.push({ file: label.file, line: label.line, nesting: label });
    // Another function or a table begins, so the waiting marks had no code.
    else if (symbol) waiting = [];
    const [, file, number, text] = /^;(\S.*?):([1-9]\d*): ?(.*)/.exec(line) ?? [];
    if (file === undefined) return;
    const last = waiting.at(-1);
    if (last?.line === Number(number) && last.text === undefined) Object.assign(last, { file, text });
    else waiting.push({ file, line: Number(number), text });
  });
  return marks;
}
