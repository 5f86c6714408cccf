// Conditions and loops.
import type { Loop, Unit } from '../assembling/unit';
import { compare } from '../expressions/arithmetic';
import { readCondition, readInRange, readInteger, readName, readPath } from '../expressions/readers';
import { LIMITS } from '../limits';
import { Fault } from '../reporting/reporter';
import { type BlockSyntax, BRANCH, CONDITIONAL, DISABLED, findBlockEnd, LOOP } from '../syntax/skipping';
import type { Site } from '../syntax/cursor';
import { Token } from '../syntax/source';
import { type Directive, type Directives, failAsUnopened } from './directives';

/** Where the current file or macro ends. */
function limitOf({ call, invocation, source }: Unit): number {
  return call?.macro === undefined ? source.kinds.length - 1 : invocation!.macro.end;
}

/** Moves to the directive that ends the block. If there is none, says so, moves to the limit and returns false. */
function skipTo(unit: Unit, syntax: BlockSyntax, opener: Site): boolean {
  const end = findBlockEnd(unit.source, unit.at, syntax, unit.build);
  const limit = limitOf(unit);
  if (end < limit) {
    unit.at = end;
    return true;
  }
  const [closer] = syntax.closes;
  const message = `This '${opener.source.textOf(opener.at)}' is never closed.`;
  unit.build.reporter.error({ code: 'unterminated', message, remedy: `End it with '${closer}'.`, site: opener });
  unit.excuse(unit.at, limit);
  unit.at = limit;
  return false;
}

/** Reads what opens a block. After a mistake there, nobody knows what the block would do, so it is passed over. */
function guarded<T>(unit: Unit, syntax: BlockSyntax, read: (unit: Unit) => T): T {
  try {
    return read(unit);
  } catch (fault) {
    if (!(fault instanceof Fault)) throw fault;
    const end = findBlockEnd(unit.source, unit.statementAt + 1, syntax, unit.build);
    if (end < limitOf(unit) && end >= unit.at) {
      unit.excuse(unit.source.statementEnd(unit.at), end);
      unit.at = end;
    }
    throw fault;
  }
}

function conditional(test: (unit: Unit) => boolean): Directive {
  return (unit) => {
    let isTaken = guarded(unit, CONDITIONAL, test);
    const site = unit.site();
    while (!isTaken) {
      if (!skipTo(unit, BRANCH, site)) return;
      const { word } = unit;
      unit.statementAt = unit.at++;
      if (word === '.endif') return;
      isTaken = word === '.else' || guarded(unit, CONDITIONAL, readCondition);
    }
    // A loop whose body leaves one open would otherwise pile them up.
    if (unit.conditions.push(site) > LIMITS.macroDepth) unit.build.record(2);
  };
}

function endBranch(unit: Unit): void {
  const site = unit.conditions.pop() ?? failAsUnopened(unit, '.if');
  if (skipTo(unit, CONDITIONAL, site)) unit.at++;
}

function comparing(operator: Token): Directive {
  return conditional((unit) => compare(operator, readInteger(unit), readInteger(unit)) !== 0);
}

function hasArgument(unit: Unit): boolean {
  if (unit.kind !== Token.Argument || !unit.invocation) unit.expected("a macro's argument, such as '\\1'");
  return unit.source.values[unit.at++] <= unit.invocation.values.length;
}

function startLoop(unit: Unit, count: number, hasPass: () => boolean, finish: () => void): void {
  const site = unit.site();
  const end = findBlockEnd(unit.source, unit.at, LOOP, unit.build);
  if (end >= limitOf(unit)) {
    unit.warn(
      'unterminated',
      `This '${unit.directive}' is never closed, so nothing is repeated.`,
      "End it with '.endr'.",
    );
    hasPass();
    return;
  }
  const loop = { site, end, conditionDepth: unit.conditions.length, count, again: hasPass, finish };
  unit.loops.push(loop);
  nextPass(unit, loop);
}

function endLoop(unit: Unit, loop: Loop): void {
  unit.loops.pop();
  loop.finish();
  unit.at = loop.end + 1;
}

function nextPass(unit: Unit, loop: Loop): void {
  try {
    if (!loop.again()) endLoop(unit, loop);
  } catch (fault) {
    endLoop(unit, loop);
    throw fault;
  }
}

function currentLoop(unit: Unit): Loop {
  const loop = unit.loops.at(-1);
  return loop && loop.site.call === unit.call ? loop : failAsUnopened(unit, '.rept');
}

/** The loop that `.break` or `.continue` jumps out of, together with the conditions around it. */
function abandonPass(unit: Unit): Loop {
  const loop = currentLoop(unit);
  unit.conditions.length = Math.min(unit.conditions.length, loop.conditionDepth);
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
  const { count, start, step, index } = guarded(unit, LOOP, readRepetition);
  const counter = index === undefined ? undefined : unit.definitionEntry(index);
  const body = unit.at;
  let pass = 0;
  const hasPass = (): boolean => {
    if (pass === count) return false;
    if (counter) counter.value = start + pass * step;
    pass++;
    unit.at = body;
    return true;
  };
  startLoop(unit, count, hasPass, () => {
    if (counter && count > 0) counter.value = undefined;
  });
}

function loopWhile(unit: Unit): void {
  const { statementAt, at: condition } = unit;
  let first: boolean | undefined = guarded(unit, LOOP, readCondition);
  const hasPass = (): boolean => {
    const known = first;
    first = undefined;
    if (known !== undefined) return known;
    unit.statementAt = statementAt;
    unit.at = condition;
    return readCondition(unit);
  };
  startLoop(unit, Infinity, hasPass, () => {});
}

export const CONTROL_DIRECTIVES: Directives = {
  if: conditional(readCondition),
  ifdef: conditional((unit) => unit.isDefined(readName(unit))),
  ifndef: conditional((unit) => !unit.isDefined(readName(unit))),
  ifdefm: conditional(hasArgument),
  ifndefm: conditional((unit) => !hasArgument(unit)),
  ifexists: conditional((unit) => unit.findFile(readPath(unit)) !== undefined),
  ifeq: comparing(Token.Equal),
  ifneq: comparing(Token.NotEqual),
  ifgr: comparing(Token.Greater),
  ifgreq: comparing(Token.GreaterOrEqual),
  ifle: comparing(Token.Less),
  ifleeq: comparing(Token.LessOrEqual),
  'else elif': endBranch,
  endif: (unit) => void (unit.conditions.pop() ?? failAsUnopened(unit, '.if')),
  'rept repeat': repeat,
  while: loopWhile,
  endr: (unit) => nextPass(unit, currentLoop(unit)),
  continue: (unit) => nextPass(unit, abandonPass(unit)),
  break: (unit) => endLoop(unit, abandonPass(unit)),
  endasm: (unit) => void (unit.at = Math.min(findBlockEnd(unit.source, unit.at, DISABLED, unit.build), limitOf(unit))),
  asm: () => {},
};
