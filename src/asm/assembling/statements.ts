// The main loop: tells labels, instructions, directives and macro calls apart.
import { defineFromAssignment } from '../directives/definitions';
import { directiveOf, isAllowedIn, otherMachineOf } from '../directives/directives';
import { anonymousEnd } from '../expressions/names';
import { readName } from '../expressions/readers';
import { assembleInstruction, assemblePasted } from '../instructions/encode';
import { isMnemonic } from '../instructions/forms';
import { Fault } from '../reporting/reporter';
import { failAsUnknown, warnIfMisspelt, warnOfLabel } from '../reporting/unknown-words';

import { Token } from '../syntax/source';
import { callMacro, leave } from './calls';
import { defineLabel } from './labels';
import type { Unit } from './unit';

/** Throwing is slow, and a loop can do it on every pass. */
const FAULT_STEPS = 2000;

/** Assembles until only `depth` macros and files are left open. */
export function assembleUntil(unit: Unit, depth: number): void {
  while (unit.frames.length > depth) {
    try {
      assembleStatements(unit, depth);
    } catch (fault) {
      if (!(fault instanceof Fault)) throw fault;
      if (fault.problem) unit.build.reporter.error(fault.problem);
      unit.build.recorder?.failure(unit);
      unit.build.spend(FAULT_STEPS);
      // A section that lacks its bytes must not lose its labels as well.
      if (unit.scope.section) unit.scope.section.keep = true;
      unit.isInCondition = false;
      unit.expressionDepth = 0;
      unit.parameters = undefined;
      const from = unit.at;
      unit.skipStatement();
      unit.build.spend(unit.at - from);
    }
  }
}

function assembleStatements(unit: Unit, depth: number): void {
  const { testLog } = unit.build.request;
  while (unit.frames.length > depth) {
    const kind = unit.source.kinds[unit.at];
    testLog?.reach(unit);
    if (kind === Token.End) unit.at++;
    else if (kind === Token.EndOfFile) leave(unit);
    else {
      unit.statementAt = unit.at;
      unit.output.isLogged = false;
      unit.build.spend(2);
      unit.build.recorder?.statement(unit);
      if (!unit.body || !assembleInBody(unit)) assembleStatement(unit, kind);
    }
  }
}

export function closeUnterminatedBody(unit: Unit): void {
  const { site, closer, close } = unit.body!;
  const message = `This '${site.source.textOf(site.at)}' is never closed.`;
  unit.build.reporter.error({ code: 'unterminated', message, remedy: `End it with '${closer}'.`, site });
  unit.body = undefined;
  close();
}

/** Returns false if the statement is an ordinary one. */
function assembleInBody(unit: Unit): boolean {
  const body = unit.body!;
  const { word, source, at } = unit;
  if (word === body.closer) {
    unit.at++;
    unit.body = undefined;
    body.close();
    return true;
  }
  if (unit.accept(Token.Comma) || body.statement()) return true;
  unit.at = at;
  if (isAllowedIn(body, word) || unit.macroOf(source.textOf(at))) return false;
  if (!directiveOf(word) && !isMnemonic(word)) {
    unit.excuse(at, at + 1);
    unit.expected(body.expected, `Correct it, or end the block with '${body.closer}'.`);
  }
  closeUnterminatedBody(unit);
  return false;
}

function assembleStatement(unit: Unit, kind: Token): void {
  const { source, at } = unit;
  switch (kind) {
    case Token.Name:
      unit.at++;
      return assembleNamed(unit, source.names[source.values[at]], source.lowerNames[source.values[at]]);
    case Token.Template:
    case Token.Argument: {
      const name = readName(unit);
      const isInstruction = unit.kind !== Token.Colon && isMnemonic(name.split(' ', 1)[0].toLowerCase());
      return isInstruction ? assemblePasted(unit, name) : assembleNamed(unit, name, name.toLowerCase());
    }
    case Token.Plus:
    case Token.Minus:
      unit.at = anonymousEnd(unit);
      defineLabel(unit, source.textOf(at, unit.at));
      unit.accept(Token.Colon);
      return;
    case Token.Comma:
      unit.at++;
      return;
    default:
      if (!assembleOddLabel(unit)) unit.expected('a label, an instruction or a directive');
  }
}

/**
 * Any run of characters is a label if a colon ends it, or if it stands alone in the first column, though only an
 * ordinary name can be referred to.
 */
function assembleOddLabel(unit: Unit): boolean {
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
    warnOfLabel(unit, name, "Data goes on only after a '\\' at the end of a line, and a comment needs a ';'.");
  defineLabel(unit, name);
  return true;
}

/** The cursor is after the name. */
function assembleNamed(unit: Unit, name: string, lower: string): void {
  const { source, statementAt } = unit;
  const next = source.kinds[unit.at];
  if (next === Token.Colon && source.isAttached(unit.at)) {
    while (unit.kind === Token.Colon && source.isAttached(unit.at)) unit.at++;
    return defineLabel(unit, name);
  }
  const directive = directiveOf(lower);
  if (directive) return directive(unit);
  if (next === Token.Assign) return defineFromAssignment(unit, name);
  const isInstruction = isMnemonic(lower);
  const mayBeLabel = name[0] === '_' || (source.isInFirstColumn(statementAt) && (!isInstruction || unit.atEnd));
  if (isInstruction && assembleInstruction(unit, lower, mayBeLabel || unit.macros.has(name))) return;
  const macro = unit.macroOf(name);
  if (macro) return callMacro(unit, macro);
  if (next > Token.Comma && source.isAttached(unit.at) && assembleOddLabel(unit)) return;
  const isBeforeColon = next === Token.Colon && source.kinds[unit.at + 1] <= Token.EndOfFile;
  if (isBeforeColon) unit.at++;
  else if (!mayBeLabel || otherMachineOf(lower) || !startsStatement(unit)) return failAsUnknown(unit, name);
  else warnIfMisspelt(unit, name);
  defineLabel(unit, name);
}

/** Whether what follows a word in the first column could follow a label, so that the word is one. */
function startsStatement(unit: Unit): boolean {
  const { kind, word, source, at } = unit;
  if (unit.atEnd) return true;
  if (kind !== Token.Name) return kind === Token.Template || kind === Token.Argument;
  if (word === '.equ' && source.kinds[at + 1] !== Token.Name) return false;
  const isKnown = directiveOf(word) !== undefined || isMnemonic(word) || unit.macroOf(source.textOf(at)) !== undefined;
  return isKnown || source.kinds[at + 1] === Token.Colon;
}
