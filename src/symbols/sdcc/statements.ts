// From the places where the compiler says that lines begin, to runs of code that stop and step as a reader expects.
import { disassemble } from '../../core/z80/disassemble';
import type { Emission, Expansion } from '../debug-data';
import { entersByCall, type Body } from './frames';
import type { Mark } from './listing';

export interface PlacedMark extends Mark {
  /** The function that the line is in, if that is not the one whose code this is. */
  inlined?: string;
}

interface Instruction {
  romOffset: number;
  text: string;
  /** For a call, a jump or a return. */
  flow?: string;
  /** The ROM offset that it jumps to, if that is in the function. */
  target?: number;
}

function instructionsOf({ rom, romOffset, address, size }: Body): Instruction[] {
  const instructions: Instruction[] = [];
  const read = (at: number): number => rom[at - address + romOffset] ?? 0;
  for (let at = 0; at < size;) {
    let operand = -1;
    const { text, length, opcode } = disassemble(read, address + at, (value) => void (operand = value - address));
    const flow = opcode?.flow === 'repeat' ? undefined : opcode?.flow;
    const target = flow === 'jump' && operand >= 0 && operand < size ? romOffset + operand : undefined;
    instructions.push({ romOffset: romOffset + at, text, flow, target });
    at += length;
  }
  return instructions;
}

const sameLine = (a: PlacedMark, b: PlacedMark): boolean => a.line === b.line && a.file === b.file;

/**
 * Of several lines at one place, the last has the code. But a `return` with nothing to do says more than the brace
 * after it, and so does an empty loop.
 */
function oneAtEachPlace(marks: PlacedMark[], lastLine: number, spinsAt?: number): PlacedMark[] {
  const kept: PlacedMark[] = [];
  for (const mark of marks) {
    const before = kept.at(-1);
    if (before?.romOffset !== mark.romOffset) kept.push(mark);
    else {
      const together = before.nesting?.block === mark.nesting?.block || mark.romOffset === spinsAt;
      const yields = mark.line === lastLine && !mark.inlined && !before.inlined && together && before !== marks[0];
      if (!yields) kept[kept.length - 1] = mark;
    }
  }
  return kept;
}

/**
 * The optimiser works out parts of a line early, even ahead of the `if` or the loop that it is in. A stop there would
 * be a stop on a line that may never run, so such code counts as a part of the line that it comes before.
 */
function withoutHoisted(marks: PlacedMark[], isPlain: (from: number, to: number) => boolean): PlacedMark[] {
  const result = [...marks];
  for (let index = marks.length - 2; index > 0; index--) {
    const [mark, next] = [marks[index], result[index + 1]];
    if (mark.inlined || next.inlined || next.line >= mark.line || !isPlain(mark.romOffset, next.romOffset)) continue;
    if (marks.some((later, at) => at > index && sameLine(later, mark)))
      result[index] = { ...next, romOffset: mark.romOffset };
  }
  return result;
}

/** `marks` are in order, the first is at the function's entry, and their files are paths. */
export function statementsOf(
  body: Body,
  marks: PlacedMark[],
  lastLine: number,
): { emissions: Emission[]; bodyOffset: number } {
  const instructions = instructionsOf(body);
  const isPlain = (from: number, to: number): boolean =>
    !instructions.some(
      ({ romOffset, flow, text }) => romOffset >= from && romOffset < to && (flow || /^(out|ot)/.test(text)),
    );

  // When nothing reaches a function's end, its return is dropped, and its last lines land on the loop's jump.
  const final = instructions[instructions.length - 1];
  const loops = final.target !== undefined && !final.text.includes(',');
  const spinsAt = loops && final.target === final.romOffset ? final.romOffset : undefined;
  const live = loops && spinsAt === undefined ? marks.filter((mark) => mark.romOffset < final.romOffset) : marks;
  const runs = withoutHoisted(oneAtEachPlace(live, lastLine, spinsAt), isPlain);
  // What is left of them may be the loop's one way out, a conditional return.
  const exits = instructions.filter(
    ({ flow, target }) => flow === 'return' || (flow === 'jump' && target === undefined),
  );
  const dropped = marks.slice(live.length);
  const ending = dropped.findLast(({ line }) => line !== lastLine) ?? dropped.at(-1);
  const exit = ending && exits.length === 1 && /^ret \w/.test(exits[0].text) ? exits[0].romOffset : undefined;
  if (ending && exit !== undefined) {
    const at = runs.findLastIndex(({ romOffset }) => romOffset <= exit);
    const rest = runs[at + 1]?.romOffset === exit + 1 ? [] : [{ ...runs[at], romOffset: exit + 1 }];
    runs.splice(at + 1, 0, { ...ending, romOffset: exit }, ...rest);
  }

  const emissions: Emission[] = [];
  const begun = new Set<number>();
  let inlinedLines = new Set<number>();
  runs.forEach((mark, index) => {
    const { romOffset, file, line, inlined } = mark;
    const size = (runs[index + 1]?.romOffset ?? body.romOffset + body.size) - romOffset;
    if (size === 0) return;
    const last = emissions.at(-1);
    let expansion: Expansion | undefined;
    if (inlined) {
      const call = marks.findLast((each) => !each.inlined && each.romOffset <= romOffset) ?? marks[0];
      const goesOn = last?.expansion?.macro === inlined && last.expansion.line === call.line;
      expansion = goesOn
        ? last.expansion
        : { macro: inlined, file: call.file, line: call.line, midLine: begun.has(call.line) };
      if (!goesOn) inlinedLines = new Set();
      begun.add(call.line);
    }
    if (last?.line === line && last.file === file && last.expansion === expansion) return void (last.size += size);
    const seen = inlined ? inlinedLines : begun;
    const address = body.address + romOffset - body.romOffset;
    emissions.push({
      ...{ kind: 'code', romOffset, address, size, file, line },
      ...(expansion && { expansion }),
      ...(seen.has(line) && { role: 'rest of line' }),
      ...(romOffset === exit && { role: 'conditional return' }),
    });
    seen.add(line);
  });

  const [first, second] = emissions;
  const onHeading = emissions.filter(({ line, expansion }) => line === marks[0].line && !expansion);
  const isHeading = second && onHeading.length === 1 && onHeading[0] === first;
  if (!isHeading || !isPlain(body.romOffset + (entersByCall(body) ? 1 : 0), second.romOffset)) {
    return { emissions, bodyOffset: body.romOffset };
  }
  first.role = 'prologue';
  const isLoop = instructions.some(({ target }) => target === second.romOffset);
  return { emissions, bodyOffset: isLoop ? body.romOffset : second.romOffset };
}
