// From the places where the compiler says that lines begin, to runs of code that stop and step as a reader expects.
import type { Emission, Expansion } from '../debug-data';
import { entersByCall, type Body } from './frames';
import { afterHoming, Code, oneAtEachPlace, withoutHoisted, withoutReloads, type PlacedMark } from './optimised';

export interface FunctionLines {
  /** In order, with the first at the function's entry. Each has a path for its file, and its text. */
  marks: PlacedMark[];
  lastLine: number;
  /** The places of the parameters that come in registers. */
  homes: ReadonlySet<string>;
}

const CALL_SIZE = 3;

/** A line with a condition of its own, so that it has run whichever way its jump goes. */
const DECIDES = /\b(if|while|for|switch|case|default|__asm\w*|__endasm)\b|&&|\|\||\?|[=!<>]=|[<>]\s/;

/** One mark for each run of code, and the place of a return that stands for the function's end. */
function runsOf(code: Code, { marks, lastLine, homes }: FunctionLines): { runs: PlacedMark[]; exit?: number } {
  // When nothing reaches a function's end, its return is dropped, and its last lines land on the loop's jump.
  const final = code.instructions[code.instructions.length - 1];
  const loops = final.target !== undefined && !final.isConditional;
  const spinsAt = loops && final.target === final.romOffset ? final.romOffset : undefined;
  const live = loops && spinsAt === undefined ? marks.filter((mark) => mark.romOffset < final.romOffset) : marks;
  const runs = afterHoming(
    withoutHoisted(withoutReloads(oneAtEachPlace(live, lastLine, spinsAt), code), code),
    code,
    homes,
  );

  // What is left of them may be the loop's one way out, a conditional return.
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
      const goesOn = last?.expansion?.macro === inlined && last.expansion.line === call.line;
      expansion = goesOn
        ? last.expansion
        : { macro: inlined, file: call.file, line: call.line, midLine: begun.has(call.line) };
      if (!goesOn) inlinedLines = new Set();
      begun.add(call.line);
    }
    if (last?.line === line && last.file === file && last.expansion === expansion) return void (last.size += size);
    const seen = inlined ? inlinedLines : begun;
    // The jump over a lone `return`, `break` or call is made into a conditional one, which gets that line's mark.
    const isFolded = code.between(romOffset, romOffset + 1)[0]?.isConditional && !DECIDES.test(text);
    const role = seen.has(line) ? 'rest of line' : isFolded || romOffset === exit ? 'conditional' : undefined;
    const address = body.address + romOffset - body.romOffset;
    emissions.push({
      kind: 'code',
      romOffset,
      address,
      size,
      file,
      line,
      ...(expansion && { expansion }),
      ...(role && { role }),
    });
    seen.add(line);
  });

  const [first, second] = emissions;
  const onHeading = emissions.filter(({ line, expansion }) => line === marks[0].line && !expansion);
  const isHeading = second && onHeading.length === 1 && onHeading[0] === first;
  if (!isHeading || !code.isPlain(body.romOffset + (entersByCall(body) ? CALL_SIZE : 0), second.romOffset)) {
    return { emissions, bodyOffset: body.romOffset };
  }
  first.role = 'prologue';
  return { emissions, bodyOffset: code.isJumpedTo(second.romOffset) ? body.romOffset : second.romOffset };
}
