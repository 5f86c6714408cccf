// Entering and leaving macros and included files. They are frames on a stack of our own, so depth costs no JS stack.
import { plural } from '../../base/format';
import { referenceTo } from '../expressions/names';
import { readValue } from '../expressions/parser';
import { readName } from '../expressions/readers';
import { Operation, type Scope, type Value } from '../expressions/value';
import { LIMITS } from '../limits';
import { Refusal } from '../reporting/reporter';
import type { Call, Site } from '../syntax/cursor';
import { type Source, Token } from '../syntax/source';
import type { DefinitionEntry, Unit } from './unit';

/**
 * One inclusion of a file. WLA-DX pastes the text in after the `.include`, where it stays: when a macro or a loop passes
 * that line again, what was pasted before is assembled again too.
 */
export interface Inclusion {
  readonly source: Source;
  readonly namespace: string;
  readonly isIsolated: boolean;
  /** What has been pasted into this copy, oldest first, by the token of the `.include`. */
  readonly pasted: Map<number, Inclusion[]>;
}

export interface Macro {
  readonly inclusion: Inclusion;
  readonly name: string;
  readonly site: Site;
  /** The first token of its body, and its `.endm`. */
  start: number;
  readonly end: number;
  readonly parameters: DefinitionEntry[];
  readonly namespace: string;
  readonly definitionPrefix: string;
  isolatesLocal: boolean;
  isolatesAnonymous: boolean;
  hasChildLabels: boolean;
  calls: number;
}

export interface Invocation {
  readonly macro: Macro;
  readonly values: Value[];
  /** `NARGS`. */
  argumentCount: number;
  /** Which arguments were written with `#`. */
  readonly immediates: boolean[] | undefined;
  /** Whether an argument is a string, which instructions take as source text. */
  readonly hasText: boolean;
  /** What the names of its parameters meant before. One that gets no argument is undefined afterwards. */
  readonly hidden: (Value | undefined)[];
}

/** What to come back to. */
export interface Frame {
  readonly inclusion: Inclusion;
  readonly source: Source;
  readonly at: number;
  readonly call: Call | undefined;
  readonly invocation: Invocation | undefined;
  readonly scope: Scope;
  readonly definitionPrefix: string;
  readonly childDepth: number;
  readonly loopDepth: number;
  parents: string[] | undefined;
}

const CALL_STEPS = 8;

function enter(unit: Unit, macro: string | undefined, target: Inclusion, start: number): Frame {
  const { inclusion, source, at, call, invocation, scope, definitionPrefix, childDepth, statementAt } = unit;
  const loopDepth = unit.loops.length;
  const frame = {
    inclusion,
    source,
    at,
    call,
    invocation,
    scope,
    definitionPrefix,
    childDepth,
    loopDepth,
    parents: undefined,
  };
  unit.build.spend(CALL_STEPS);
  unit.frames.push(frame);
  unit.call = { macro, source, at: statementAt, to: Math.max(at, statementAt + 1), call, expansion: undefined };
  unit.inclusion = target;
  unit.source = target.source;
  unit.at = unit.statementAt = start;
  return frame;
}

function setNamespace(unit: Unit, namespace: string, definitionPrefix: string): void {
  if (namespace !== unit.scope.namespace) unit.scope = { ...unit.scope, namespace };
  unit.definitionPrefix = definitionPrefix;
}

/** Enters the files so that the last is assembled first. */
export function enterFiles(unit: Unit, inclusions: Inclusion[]): void {
  let call: Call | undefined;
  for (const inclusion of inclusions) {
    enter(unit, undefined, inclusion, 0);
    unit.call = call = { ...(call ?? unit.call!) };
    unit.includeDepth++;
    setNamespace(unit, inclusion.namespace, inclusion.isIsolated ? inclusion.namespace : '');
  }
}

/** Gives the first `count` parameters the values that the arguments now have. */
export function bindParameters({ macro: { parameters }, values }: Invocation, count: number): void {
  for (let index = 0; index < count && index < parameters.length; index++) parameters[index].value = values[index];
}

export function enterMacro(unit: Unit, macro: Macro, values: Value[], immediates?: boolean[]): Invocation {
  if (unit.frames.length - unit.includeDepth >= LIMITS.macroDepth) {
    const message = `Macro '${macro.name}' is called inside ${plural(LIMITS.macroDepth, 'other call')}.`;
    const remedy = "Give a macro that calls itself an '.if' that ends the recursion.";
    throw new Refusal({ code: 'endless-recursion', message, remedy, site: unit.site() });
  }
  const frame = enter(unit, macro.name, macro.inclusion, macro.start);
  const hidden = macro.parameters.map((parameter, index) => (index < values.length ? parameter.value : undefined));
  const hasText = values.some((value) => typeof value === 'string');
  unit.build.spend(hidden.length);
  unit.invocation = { macro, values, argumentCount: values.length, immediates, hasText, hidden };
  bindParameters(unit.invocation, values.length);
  setNamespace(unit, macro.namespace, macro.definitionPrefix);
  if (macro.isolatesLocal || macro.isolatesAnonymous) isolate(unit, macro);
  if (macro.isolatesLocal || macro.hasChildLabels) {
    frame.parents = unit.parents;
    unit.parents = [...unit.parents];
    unit.build.spend(unit.parents.length);
  }
  unit.childDepth = macro.hasChildLabels ? unit.parents.length : 0;
  macro.calls++;
  return unit.invocation;
}

function isolate(unit: Unit, macro: Macro): void {
  const suffix = `:${unit.build.files.writtenName(macro.site.source.path)}_${macro.name}_${macro.calls}`;
  const { localIsolation: local, anonymousIsolation: anonymous } = unit.scope;
  unit.scope = {
    ...unit.scope,
    localIsolation: macro.isolatesLocal ? { suffix, outer: local } : local,
    anonymousIsolation: macro.isolatesAnonymous ? { suffix, outer: anonymous } : anonymous,
  };
}

/** Leaves the innermost macro or included file. A section that it opened stays open. */
export function leave(unit: Unit): void {
  const frame = unit.frames.pop()!;
  const { invocation, scope } = unit;
  while (unit.loops.length > frame.loopDepth) unit.loops.pop()!.finish();
  if (unit.call?.macro === undefined) unit.includeDepth--;
  else {
    const { parameters } = invocation!.macro;
    for (let index = parameters.length - 1; index >= 0; index--) parameters[index].value = invocation!.hidden[index];
  }
  unit.inclusion = frame.inclusion;
  unit.source = frame.source;
  unit.at = frame.at;
  unit.statementAt = unit.call?.at ?? 0;
  unit.call = frame.call;
  unit.invocation = frame.invocation;
  unit.scope = frame.scope.section === scope.section ? frame.scope : { ...frame.scope, section: scope.section };
  unit.definitionPrefix = frame.definitionPrefix;
  unit.childDepth = frame.childDepth;
  unit.parents = frame.parents ?? unit.parents;
}

/** The bracket that closes the one at `open`, or the end of the statement. */
export function closingBracket({ kinds }: Source, open: number): number {
  let at = open;
  for (let depth = 0; kinds[at] > Token.EndOfFile; at++) {
    if (kinds[at] === Token.Open) depth++;
    else if (kinds[at] === Token.Close && --depth === 0) break;
  }
  return at;
}

/** Brackets hold the arguments if they hold everything, or if they touch the name and run over the line. */
function opensArgumentList({ source, at }: Unit): boolean {
  if (source.kinds[at] !== Token.Open) return false;
  const close = closingBracket(source, at);
  return source.kinds[close] === Token.Close ? source.kinds[close + 1] <= Token.EndOfFile : source.isAttached(at);
}

function readArgument(unit: Unit): Value {
  if (unit.accept(Token.Ampersand)) {
    const from = unit.at;
    return referenceTo(unit, readName(unit), from);
  }
  const value = readValue(unit);
  return value instanceof Operation ? unit.settle(value) : value;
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
      const isPassedOn = unit.kind === Token.Argument && unit.invocation?.immediates?.[unit.source.values[unit.at] - 1];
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
  enterMacro(unit, macro, values, immediates);
}
