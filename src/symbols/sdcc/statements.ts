// Turns the compiler's line marks into runs of code that stop and step as a reader expects.
import type { Emission, Expansion } from '../debug-data';
import { entersByCall, type Body } from './frames';
import {
  afterParameterStores,
  Code,
  oneMarkPerOffset,
  withoutHoisted,
  withoutReloads,
  type SourceMark,
} from './optimised';

export interface FunctionLines {
  /** In order, with the first at the function's entry. Each has a path for its file, and its text. */
  marks: SourceMark[];
  lastLine: number;
  /** The places of the parameters that come in registers. */
  slots: ReadonlySet<string>;
}

const CALL_SIZE = 3;

/** A line with a condition of its own, so that it has run whichever way its jump goes. */
const HAS_CONDITION = /\b(if|while|for|switch|case|default|__asm\w*|__endasm)\b|&&|\|\||\?|[=!<>]=|[<>]\s/;

/** One mark for each run of code, and the place of a return that stands for the function's end. */
function runsOf(code: Code, { marks, lastLine, slots }: FunctionLines): { runs: SourceMark[]; exit?: number } {
  // When nothing reaches a function's end, its return is dropped, and its last lines land on the loop's jump.
  const final = code.instructions[code.instructions.length - 1];
  const loops = final.target !== undefined && !final.isConditional;
  const emptyLoopAt = loops && final.target === final.romOffset ? final.romOffset : undefined;
  const live = loops && emptyLoopAt === undefined ? marks.filter((mark) => mark.romOffset < final.romOffset) : marks;
  const merged = withoutHoisted(withoutReloads(oneMarkPerOffset(live, lastLine, emptyLoopAt), code), code);
  const runs = afterParameterStores(merged, code, slots);

  // The dropped lines may belong to the loop's only exit, a conditional return.
  const exits = code.instructions.filter(
    ({ flow, target }) => flow === 'return' || (flow === 'jump' && target === undefined),
  );
  const dropped = marks.slice(live.length);
  const ending = dropped.findLast(({ line }) => line !== lastLine) ?? dropped.at(-1);
  const at = runs.findLastIndex(({ romOffset }) => romOffset < exits[0]?.romOffset);
  if (!ending || exits.length !== 1 || !/^ret \w/.test(exits[0].text) || at < 0) return { runs };
  const exit = exits[0].romOffset;
  // A `return` inside the loop has a mark of its own.
  if (runs[at + 1]?.romOffset === exit || /\breturn\b/.test(runs[at].text ?? '')) return { runs };
  const rest = runs[at + 1]?.romOffset === exit + 1 ? [] : [{ ...runs[at], romOffset: exit + 1 }];
  return { runs: runs.toSpliced(at + 1, 0, { ...ending, romOffset: exit }, ...rest), exit };
}

export function statementsOf(body: Body, lines: FunctionLines): { emissions: Emission[]; bodyOffset: number } {
  const { marks } = lines;
  const code = new Code(body);
  const { runs, exit } = runsOf(code, lines);
  const emissions: Emission[] = [];
  const begun = new Set<number>();
  let inlinedLines = new Set<number>();
  runs.forEach(({ romOffset, file, line, inlined, text = '' }, index) => {
    const size = (runs[index + 1]?.romOffset ?? body.romOffset + body.size) - romOffset;
    const last = emissions.at(-1);
    let expansion: Expansion | undefined;
    if (inlined) {
      const call = marks.findLast((each) => !each.inlined && each.romOffset <= romOffset) ?? marks[0];
      const continues = last?.expansion?.macro === inlined && last.expansion.line === call.line;
      expansion = continues
        ? last.expansion
        : { macro: inlined, file: call.file, line: call.line, midLine: begun.has(call.line) };
      if (!continues) inlinedLines = new Set();
      begun.add(call.line);
    }
    if (last?.line === line && last.file === file && last.expansion === expansion) return void (last.size += size);
    const seen = inlined ? inlinedLines : begun;
    // The jump over a lone `return`, `break` or call is made into a conditional one, which gets that line's mark.
    const isFolded = code.between(romOffset, romOffset + 1)[0]?.isConditional && !HAS_CONDITION.test(text);
    const role = seen.has(line) ? 'rest of line' : isFolded || romOffset === exit ? 'conditional' : undefined;
    const address = body.address + romOffset - body.romOffset;
    const place = { romOffset, address, size, file, line };
    emissions.push({ kind: 'code', ...place, ...(expansion && { expansion }), ...(role && { role }) });
    seen.add(line);
  });

  const [first, second] = emissions;
  const onHeading = emissions.filter(({ line, expansion }) => line === marks[0].line && !expansion);
  const isHeading = second && onHeading.length === 1 && onHeading[0] === first;
  if (!isHeading || !code.isStraightLine(body.romOffset + (entersByCall(body) ? CALL_SIZE : 0), second.romOffset)) {
    return { emissions, bodyOffset: body.romOffset };
  }
  first.role = 'prologue';
  return { emissions, bodyOffset: code.isJumpedTo(second.romOffset) ? body.romOffset : second.romOffset };
}
