import { bindParameters, callMacro, enterMacro, leave, type Macro } from '../assembling/calls';
import { assembleUntil } from '../assembling/statements';
import type { Unit } from '../assembling/unit';
import { asNumeric } from '../expressions/parser';
import { readName, readTextOrName } from '../expressions/readers';
import type { Numeric, Value } from '../expressions/value';
import { LIMITS } from '../limits';
import { Fault, Refusal } from '../reporting/reporter';
import { suggest } from '../reporting/wording';
import { findBlockEnd, MACRO } from '../syntax/skipping';
import { Token } from '../syntax/source';
import { type Directives, failAsUnopened } from './directives';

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
      macro.parameters.push(unit.definitionEntry(readName(unit, "a parameter's name")));
      continue;
    }
    unit.at++;
  }
}

function defineMacro(unit: Unit): void {
  const { source, inclusion, definitionPrefix } = unit;
  const { namespace } = unit.scope;
  const end = findBlockEnd(unit.source, unit.at, MACRO, unit.build);
  const isClosed = source.kinds[end] === Token.Name && source.lowerNames[source.values[end]] === '.endm';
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
      throw new Fault({
        code: 'duplicate-macro',
        message,
        remedy: "Rename one, or use '.delmacro' first.",
        site,
        related,
      });
    }
    if (!isClosed) {
      unit.error('unterminated', `Macro '${name}' is never closed.`, "End it with '.endm'.");
      unit.excuse(unit.statementAt, end);
      return;
    }
    unit.build.record(4);
    // Until the signature is read, the body is empty, so that calls of a faulty macro do nothing.
    unit.macros.set(name, macro);
    readSignature(unit, macro);
    macro.start = unit.at;
  } finally {
    unit.at = Math.max(unit.at, isClosed ? end + 1 : end - 1);
  }
}

export function readMacro(unit: Unit): Macro {
  unit.hasMore();
  const from = unit.at;
  const name = readTextOrName(unit, "a macro's name");
  const macro = unit.macroOf(name);
  if (macro) return macro;
  if (unit.build.isIncomplete) throw new Fault();
  const remedy = (): string => suggest(name, unit.macros.keys(), 'Define it before this line.');
  return unit.fail('unknown-name', `There is no macro '${name}'.`, remedy, from);
}

/** Runs a filter macro to its end. `NARGS` is `argumentCount`, though it may be given more. */
export function runFilter(unit: Unit, macro: Macro, values: Value[], argumentCount: number): void {
  if (++unit.filterDepth > LIMITS.filterDepth) {
    const message = `Filter macros are nested more than ${LIMITS.filterDepth} deep.`;
    throw new Refusal({
      code: 'endless-recursion',
      message,
      remedy: 'Stop the filter using itself.',
      site: unit.site(),
    });
  }
  const { output, frames } = unit;
  const { isLogged, block, length } = output;
  enterMacro(unit, macro, values).argumentCount = argumentCount;
  assembleUntil(unit, frames.length - 1);
  unit.filterDepth--;
  output.isLogged = isLogged && output.length === length && output.block === block;
}

/** What a filter macro has left in `_out`. */
export function filterResult(unit: Unit, macro: Macro): Numeric {
  const value = unit.definitionOf('_out', macro.namespace) ?? unit.definitionOf('_OUT', macro.namespace);
  if (value !== undefined) return asNumeric(unit, value, unit.statementAt);
  return unit.fail('no-filter-result', `Filter '${macro.name}' gives no result.`, "End it with '.redefine _out ...'.");
}

export const MACRO_DIRECTIVES: Directives = {
  macro: defineMacro,
  endm: (unit) => (unit.call?.macro === undefined ? failAsUnopened(unit, '.macro') : leave(unit)),
  delmacro: (unit) => void unit.macros.delete(readMacro(unit).name),
  invoke: (unit) => callMacro(unit, readMacro(unit)),
  shift: (unit) => {
    const invocation = unit.invocation ?? failAsUnopened(unit, '.macro');
    unit.build.spend(invocation.macro.parameters.length + (invocation.values.length >> 4));
    invocation.values.shift();
    invocation.immediates?.shift();
    invocation.argumentCount = invocation.values.length;
    bindParameters(invocation, invocation.values.length + 1);
  },
};
