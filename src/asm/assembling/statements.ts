// The statement loop: dispatches labels, instructions, directives and macro calls.
import { defineFromAssignment } from '../directives/definitions';
import { anonymousEnd } from '../expressions/names';
import { readName } from '../expressions/readers';
import { assembleInstruction, assemblePasted } from '../instructions/encode';
import { isMnemonic } from '../instructions/forms';
import { StatementError } from '../reporting/reporter';
import {
  failWithUnknownStatement,
  unsupportedReason,
  warnIfMisspelt,
  warnOfLabel,
} from '../reporting/unknown-statements';
import { Token } from '../syntax/source';
import { callMacro } from './macro-call';
import type { Unit } from './unit';

/** Throwing is slow, and a loop can do it on every pass. */
const ERROR_STEPS = 2000;

/** Assembles until only `depth` macros and files are left open. */
export function assembleUntil(unit: Unit, depth: number): void {
  while (unit.calls.depth > depth) {
    try {
      assembleStatements(unit, depth);
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      if (error.problem) unit.build.reporter.error(error.problem);
      unit.build.recorder?.failure(unit);
      unit.build.countSteps(ERROR_STEPS);
      // The error may leave the section empty. Keep it, so that its labels are not reported as unknown too.
      if (unit.scope.section) unit.scope.section.keep = true;
      unit.parser.reset();
      const from = unit.at;
      unit.skipStatement();
      unit.build.countSteps(unit.at - from);
    }
  }
}

function assembleStatements(unit: Unit, depth: number): void {
  const { build, calls, open, output } = unit;
  const { recorder, request } = build;
  const { testRecorder } = request;
  while (calls.depth > depth) {
    const { source } = unit;
    const { kinds } = source;
    let { at } = unit;
    testRecorder?.reach(unit);
    if (kinds[at] === Token.End) {
      unit.at = ++at;
      testRecorder?.reach(unit);
    }
    const kind: Token = kinds[at];
    if (kind === Token.EndOfFile) {
      calls.leave();
      continue;
    }
    unit.statementAt = at;
    output.isLogged = false;
    build.countSteps(2);
    recorder?.statement(unit);
    if (open.body && assembleInBody(unit)) continue;
    if (kind === Token.Name) {
      const index = source.values[unit.at++];
      assembleNamed(unit, source.names[index], source.lowerNames[index]);
    } else assembleUnnamed(unit, kind);
  }
}

/** Returns false if the statement is an ordinary one. */
function assembleInBody(unit: Unit): boolean {
  const body = unit.open.body!;
  const { word, source, at } = unit;
  if (word === body.closer) {
    unit.at++;
    unit.open.closeBody();
    return true;
  }
  if (unit.accept(Token.Comma) || body.statement()) return true;
  unit.at = at;
  if (unit.directives.isAllowedIn(body, word) || unit.macroOf(source.textOf(at))) return false;
  if (!unit.directives.get(word) && !isMnemonic(word)) {
    unit.markSkipped(at, at + 1);
    unit.expected(body.expected, `Correct it, or end the block with '${body.closer}'.`);
  }
  unit.open.abandonBody();
  return false;
}

/** For a statement that does not start with a plain name. */
function assembleUnnamed(unit: Unit, kind: Token): void {
  const { source, at } = unit;
  switch (kind) {
    case Token.Template:
    case Token.Argument: {
      const name = readName(unit);
      const isInstruction = unit.kind !== Token.Colon && isMnemonic(name.split(' ', 1)[0].toLowerCase());
      return isInstruction ? assemblePasted(unit, name) : assembleNamed(unit, name, name.toLowerCase());
    }
    case Token.Plus:
    case Token.Minus:
      unit.at = anonymousEnd(unit);
      unit.labels.define(source.textOf(at, unit.at));
      unit.accept(Token.Colon);
      return;
    case Token.Comma:
      unit.at++;
      return;
    default:
      if (!assembleIrregularLabel(unit)) unit.expected('a label, an instruction or a directive');
  }
}

/**
 * Any run of characters is a label if a colon ends it, or if it stands alone in the first column, though only an
 * ordinary name can be referred to.
 */
function assembleIrregularLabel(unit: Unit): boolean {
  const { source, statementAt } = unit;
  const isInRun = (at: number): boolean => source.kinds[at] > Token.EndOfFile && source.isAttached(at);
  let end = statementAt + 1;
  while (isInRun(end) && source.kinds[end] !== Token.Colon && source.kinds[end] !== Token.Comma) end++;
  const name = source.textOf(statementAt, end);
  const hasColon = isInRun(end) && source.kinds[end] === Token.Colon && !isInRun(end + 1);
  const isAlone =
    source.kinds[end] <= Token.EndOfFile && source.isInFirstColumn(statementAt) && !/["(]|\/\*/.test(name);
  if (!hasColon && !isAlone) return false;
  unit.at = hasColon ? end + 1 : end;
  if (isAlone)
    warnOfLabel(unit, name, "Data continues only after a '\\' at the end of a line, and a comment needs a ';'.");
  unit.labels.define(name);
  return true;
}

/** The cursor is after the name. */
function assembleNamed(unit: Unit, name: string, lower: string): void {
  const { source, statementAt } = unit;
  const next = source.kinds[unit.at];
  if (next === Token.Colon && source.isAttached(unit.at)) {
    while (unit.kind === Token.Colon && source.isAttached(unit.at)) unit.at++;
    return unit.labels.define(name);
  }
  const directive = lower[0] === '.' ? unit.directives.get(lower) : undefined;
  if (directive) return directive(unit);
  if (next === Token.Assign) return defineFromAssignment(unit, name);
  const isInstruction = isMnemonic(lower);
  if (isInstruction && assembleInstruction(unit, lower, true)) return;
  const mayBeLabel = name[0] === '_' || (source.isInFirstColumn(statementAt) && (!isInstruction || unit.atEnd));
  // It can be nothing else, so this reports what is wrong with the operands.
  if (isInstruction && !mayBeLabel && !unit.macros.has(name)) return void assembleInstruction(unit, lower, false);
  const macro = unit.macroOf(name);
  if (macro) return callMacro(unit, macro);
  if (next > Token.Comma && source.isAttached(unit.at) && assembleIrregularLabel(unit)) return;
  const isBeforeColon = next === Token.Colon && source.kinds[unit.at + 1] <= Token.EndOfFile;
  if (isBeforeColon) unit.at++;
  else if (!mayBeLabel || unsupportedReason(lower) || !startsStatement(unit))
    return failWithUnknownStatement(unit, name);
  else warnIfMisspelt(unit, name);
  unit.labels.define(name);
}

/** Whether a statement starts at the cursor. If so, the word before it in the first column is a label. */
function startsStatement(unit: Unit): boolean {
  const { kind, word, source, at } = unit;
  if (unit.atEnd) return true;
  if (kind !== Token.Name) return kind === Token.Template || kind === Token.Argument;
  if (word === '.equ' && source.kinds[at + 1] !== Token.Name) return false;
  const isKnown =
    unit.directives.get(word) !== undefined || isMnemonic(word) || unit.macroOf(source.textOf(at)) !== undefined;
  return isKnown || source.kinds[at + 1] === Token.Colon;
}
