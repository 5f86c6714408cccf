// Reads the arguments of a macro call.
import { referenceTo } from '../expressions/names';
import { simplifyStored } from '../expressions/operations';
import { readName } from '../expressions/readers';
import { Operation, type Value } from '../expressions/value';
import { Token } from '../syntax/source';
import type { Macro } from './call-stack';
import type { Unit } from './unit';

/** Brackets are an argument list if they enclose the rest of the line, or if they touch the name and span lines. */
function opensArgumentList({ source, at }: Unit): boolean {
  if (source.kinds[at] !== Token.Open) return false;
  const close = source.closingBracket(at);
  return source.kinds[close] === Token.Close ? source.kinds[close + 1] <= Token.EndOfFile : source.isAttached(at);
}

function readArgument(unit: Unit): Value {
  if (unit.accept(Token.Ampersand)) {
    const from = unit.at;
    return referenceTo(unit, readName(unit), from);
  }
  const value = unit.parser.read();
  return value instanceof Operation ? simplifyStored(unit, value) : value;
}

/** Reads the arguments at the cursor, and enters the macro. */
export function callMacro(unit: Unit, macro: Macro): void {
  unit.build.recorder?.call(unit, macro);
  const isBracketed = opensArgumentList(unit) && unit.accept(Token.Open);
  const values: Value[] = [];
  let immediates: boolean[] | undefined;
  const before: (Value | undefined)[] = [];
  try {
    while (unit.hasMore() || (isBracketed && unit.kind === Token.End)) {
      if (isBracketed && unit.accept(Token.End)) continue;
      if (isBracketed && unit.accept(Token.Close)) break;
      const isPassedOn =
        unit.kind === Token.Argument && unit.calls.invocation?.immediates?.[unit.source.values[unit.at] - 1];
      if (unit.accept(Token.Hash) || isPassedOn) (immediates ??= [])[values.length] = true;
      const value = readArgument(unit);
      const parameter = macro.parameters.at(values.push(value) - 1);
      // As in WLA-DX, a parameter's name already has its new value in the arguments that follow.
      if (parameter) {
        before.push(parameter.value);
        parameter.value = value;
      }
    }
  } finally {
    for (let index = before.length - 1; index >= 0; index--) macro.parameters[index].value = before[index];
  }
  unit.calls.enterMacro(macro, values, immediates);
}
