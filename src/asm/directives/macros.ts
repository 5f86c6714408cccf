import { bindParameters, type Macro } from '../assembling/call-stack';
import type { Directives } from '../assembling/directive-table';
import { callMacro } from '../assembling/macro-call';
import { assembleUntil } from '../assembling/statements';
import type { Unit } from '../assembling/unit';
import { asNumeric } from '../expressions/operations';
import { readName, readTextOrName, failWithUnknown } from '../expressions/readers';
import type { Numeric, Value } from '../expressions/value';
import { LIMITS } from '../limits';
import { StatementError, LimitError } from '../reporting/reporter';
import { findBlockEnd, MACRO } from '../syntax/skipping';
import { Token } from '../syntax/source';

function readSignature(unit: Unit, macro: Macro): void {
  let takesNames = unit.accept(Token.Open);
  while (unit.hasMore()) {
    const { word } = unit;
    if (word === 'isolated') macro.isolatesLocal = macro.isolatesAnonymous = true;
    else if (word === 'isolatelocal') macro.isolatesLocal = true;
    else if (word === 'isolateunnamed') macro.isolatesAnonymous = true;
    else if (word === 'childlabels') macro.hasChildLabels = true;
    else if (word === 'args' && !takesNames) takesNames = true;
    else if (unit.kind === Token.Close) takesNames = false;
    else if (!takesNames) unit.expected("'args' before the names of the parameters");
    else {
      macro.parameters.push(unit.definitions.entryFor(readName(unit, "a parameter's name")));
      continue;
    }
    unit.at++;
  }
}

function defineMacro(unit: Unit): void {
  const { source } = unit;
  const { inclusion } = unit.calls;
  const { namespace, definitionPrefix } = unit.scope;
  const end = findBlockEnd(unit.source, unit.at, MACRO, unit.build);
  const isClosed = source.wordAt(end) === '.endm';
  try {
    const name = namespace + readName(unit, "the macro's name");
    const site = unit.site();
    const flags = { isolatesLocal: false, isolatesAnonymous: false, hasChildLabels: false };
    const macro = {
      inclusion,
      name,
      site,
      start: end,
      end,
      parameters: [],
      namespace,
      definitionPrefix,
      calls: 0,
      ...flags,
    };
    const first = unit.macros.get(name);
    if (first) {
      const message = `Macro '${name}' is already defined.`;
      const related = [{ message: 'It is first defined here.', site: first.site }];
      throw new StatementError({
        code: 'duplicate-macro',
        message,
        remedy: "Rename one, or use '.delmacro' first.",
        site,
        related,
      });
    }
    if (!isClosed) {
      unit.error('unterminated', `Macro '${name}' is never closed.`, "End it with '.endm'.");
      unit.markSkipped(unit.statementAt, end);
      return;
    }
    unit.build.countRecords(4);
    // Until the signature is read, the body is empty, so that calls do nothing if the signature has an error.
    unit.macros.set(name, macro);
    readSignature(unit, macro);
    macro.start = unit.at;
  } finally {
    unit.at = Math.max(unit.at, isClosed ? end + 1 : end - 1);
  }
}

export function readMacro(unit: Unit): Macro {
  const from = unit.startOperand();
  const name = readTextOrName(unit, "a macro's name");
  return unit.macroOf(name) ?? failWithUnknown(unit, 'macro', name, unit.macros, from);
}

/** Runs a filter macro to its end. `NARGS` is `argumentCount`, though it may be given more. */
export function runFilter(unit: Unit, macro: Macro, values: Value[], argumentCount: number): void {
  if (++unit.calls.filterDepth > LIMITS.filterDepth) {
    const message = `Filter macros are nested more than ${LIMITS.filterDepth} deep.`;
    throw new LimitError({ code: 'endless-recursion', message, remedy: 'Stop the recursion.', site: unit.site() });
  }
  const { output, calls } = unit;
  const { isLogged, block, length } = output;
  unit.calls.enterMacro(macro, values).argumentCount = argumentCount;
  assembleUntil(unit, calls.depth - 1);
  unit.calls.filterDepth--;
  output.isLogged = isLogged && output.length === length && output.block === block;
}

/** The value that a filter macro left in `_out`. */
export function filterResult(unit: Unit, macro: Macro): Numeric {
  const value = unit.definitions.lookUp('_out', macro.namespace) ?? unit.definitions.lookUp('_OUT', macro.namespace);
  if (value !== undefined) return asNumeric(unit, value, unit.statementAt);
  return unit.fail('no-filter-result', `Filter '${macro.name}' gives no result.`, "End it with '.redefine _out ...'.");
}

export const MACRO_DIRECTIVES: Directives = {
  macro: defineMacro,
  endm: (unit) => (unit.call?.macro === undefined ? unit.failWithout('.macro') : unit.calls.leave()),
  delmacro: (unit) => void unit.macros.delete(readMacro(unit).name),
  invoke: (unit) => callMacro(unit, readMacro(unit)),
  shift: (unit) => {
    const invocation = unit.calls.invocation ?? unit.failWithout('.macro');
    unit.build.countSteps(invocation.macro.parameters.length + (invocation.values.length >> 4));
    invocation.values.shift();
    invocation.immediates?.shift();
    invocation.argumentCount = invocation.values.length;
    bindParameters(invocation, invocation.values.length + 1);
  },
};
