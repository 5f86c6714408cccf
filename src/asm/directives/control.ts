// Conditions and loops.
import type { Directive, Directives } from '../assembling/directive-table';
import type { Loop } from '../assembling/open-constructs';
import type { Unit } from '../assembling/unit';
import { compare } from '../expressions/arithmetic';
import { readCondition, readInRange, readInteger, readName, readPath } from '../expressions/readers';
import { LIMITS } from '../limits';
import { StatementError } from '../reporting/reporter';
import { type BlockSyntax, BRANCH, CONDITIONAL, DISABLED, findBlockEnd, LOOP } from '../syntax/skipping';
import type { Site } from '../syntax/cursor';
import { Token } from '../syntax/source';

/** Where the current file or macro ends. */
function limitOf({ call, calls, source }: Unit): number {
  return call?.macro === undefined ? source.kinds.length - 1 : calls.invocation!.macro.end;
}

/** Moves to the directive that ends the block. If there is none, reports that, moves to the limit and returns false. */
function skipTo(unit: Unit, syntax: BlockSyntax, opener: Site): boolean {
  const end = findBlockEnd(unit.source, unit.at, syntax, unit.build);
  const limit = limitOf(unit);
  if (end < limit) {
    unit.at = end;
    return true;
  }
  const [closer] = syntax.closes;
  unit.open.reportUnclosed(opener, closer);
  unit.markSkipped(unit.at, limit);
  unit.at = limit;
  return false;
}

/** Reads a block's opening line. After an error there, the whole block is skipped. */
function readOrSkipBlock<T>(unit: Unit, syntax: BlockSyntax, read: (unit: Unit) => T): T {
  try {
    return read(unit);
  } catch (error) {
    if (!(error instanceof StatementError)) throw error;
    const end = findBlockEnd(unit.source, unit.statementAt + 1, syntax, unit.build);
    if (end < limitOf(unit) && end >= unit.at) {
      unit.markSkipped(unit.source.statementEnd(unit.at), end);
      unit.at = end;
    }
    throw error;
  }
}

function conditional(test: (unit: Unit) => boolean): Directive {
  return (unit) => {
    let isTaken = readOrSkipBlock(unit, CONDITIONAL, test);
    const site = unit.site();
    while (!isTaken) {
      if (!skipTo(unit, BRANCH, site)) return;
      const { word } = unit;
      unit.statementAt = unit.at++;
      if (word === '.endif') return;
      isTaken = word === '.else' || readOrSkipBlock(unit, CONDITIONAL, readCondition);
    }
    // A loop that leaves an `.if` open would otherwise grow this list without limit.
    if (unit.open.conditions.push(site) > LIMITS.macroDepth) unit.build.countRecords(2);
  };
}

function endBranch(unit: Unit): void {
  const site = unit.open.conditions.pop() ?? unit.failWithout('.if');
  if (skipTo(unit, CONDITIONAL, site)) unit.at++;
}

function comparing(operator: Token): Directive {
  return conditional((unit) => compare(operator, readInteger(unit), readInteger(unit)) !== 0);
}

function hasArgument(unit: Unit): boolean {
  if (unit.kind !== Token.Argument || !unit.calls.invocation) unit.expected("a macro's argument, such as '\\1'");
  return unit.source.values[unit.at++] <= unit.calls.invocation.values.length;
}

function startLoop(unit: Unit, count: number, startIteration: () => boolean, finish: () => void): void {
  const site = unit.site();
  const end = findBlockEnd(unit.source, unit.at, LOOP, unit.build);
  if (end >= limitOf(unit)) {
    unit.warn(
      'unterminated',
      `This '${unit.directive}' is never closed, so nothing is repeated.`,
      "End it with '.endr'.",
    );
    startIteration();
    return;
  }
  const { conditions, loops } = unit.open;
  const loop = { site, end, conditionDepth: conditions.length, count, startIteration, finish };
  loops.push(loop);
  nextIteration(unit, loop);
}

function endLoop(unit: Unit, loop: Loop): void {
  unit.open.loops.pop();
  loop.finish();
  unit.at = loop.end + 1;
}

function nextIteration(unit: Unit, loop: Loop): void {
  try {
    if (!loop.startIteration()) endLoop(unit, loop);
  } catch (error) {
    endLoop(unit, loop);
    throw error;
  }
}

function currentLoop(unit: Unit): Loop {
  const loop = unit.open.loops.at(-1);
  return loop && loop.site.call === unit.call ? loop : unit.failWithout('.rept');
}

/** For `.break` and `.continue`: closes the conditions inside the current loop, and returns the loop. */
function exitIteration(unit: Unit): Loop {
  const loop = currentLoop(unit);
  unit.open.conditions.length = Math.min(unit.open.conditions.length, loop.conditionDepth);
  return loop;
}

function readRepetition(unit: Unit): { count: number; start: number; step: number; index?: string } {
  const count = readInRange(unit, `The count of '${unit.directive}'`, 0, LIMITS.repeatCount);
  const repetition: ReturnType<typeof readRepetition> = { count, start: 0, step: 1 };
  while (unit.hasMore()) {
    if (unit.acceptWord('index')) repetition.index = readName(unit);
    else if (unit.acceptWord('start')) repetition.start = readInteger(unit);
    else if (unit.acceptWord('step')) repetition.step = readInteger(unit);
    else unit.expected("'index', 'start' or 'step'");
  }
  return repetition;
}

function repeat(unit: Unit): void {
  const { count, start, step, index } = readOrSkipBlock(unit, LOOP, readRepetition);
  const counter = index === undefined ? undefined : unit.definitions.entryFor(index);
  const body = unit.at;
  let iteration = 0;
  const startIteration = (): boolean => {
    if (iteration === count) return false;
    if (counter) counter.value = start + iteration * step;
    iteration++;
    unit.at = body;
    return true;
  };
  startLoop(unit, count, startIteration, () => {
    if (counter && count > 0) counter.value = undefined;
  });
}

function loopWhile(unit: Unit): void {
  const { statementAt, at: condition } = unit;
  let first: boolean | undefined = readOrSkipBlock(unit, LOOP, readCondition);
  const startIteration = (): boolean => {
    const known = first;
    first = undefined;
    if (known !== undefined) return known;
    unit.statementAt = statementAt;
    unit.at = condition;
    return readCondition(unit);
  };
  startLoop(unit, Infinity, startIteration, () => {});
}

export const CONTROL_DIRECTIVES: Directives = {
  if: conditional(readCondition),
  ifdef: conditional((unit) => unit.definitions.isDefined(readName(unit))),
  ifndef: conditional((unit) => !unit.definitions.isDefined(readName(unit))),
  ifdefm: conditional(hasArgument),
  ifndefm: conditional((unit) => !hasArgument(unit)),
  ifexists: conditional((unit) => unit.search.find(readPath(unit)) !== undefined),
  ifeq: comparing(Token.Equal),
  ifneq: comparing(Token.NotEqual),
  ifgr: comparing(Token.Greater),
  ifgreq: comparing(Token.GreaterOrEqual),
  ifle: comparing(Token.Less),
  ifleeq: comparing(Token.LessOrEqual),
  'else elif': endBranch,
  endif: (unit) => void (unit.open.conditions.pop() ?? unit.failWithout('.if')),
  'rept repeat': repeat,
  while: loopWhile,
  endr: (unit) => nextIteration(unit, currentLoop(unit)),
  continue: (unit) => nextIteration(unit, exitIteration(unit)),
  break: (unit) => endLoop(unit, exitIteration(unit)),
  endasm: (unit) => void (unit.at = Math.min(findBlockEnd(unit.source, unit.at, DISABLED, unit.build), limitOf(unit))),
  asm: () => {},
};
