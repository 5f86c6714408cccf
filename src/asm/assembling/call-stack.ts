import { plural } from '../../base/format';
import type { Scope, Value } from '../expressions/value';
import { LIMITS } from '../limits';
import { LimitError } from '../reporting/reporter';
import type { Call, Site } from '../syntax/cursor';
import type { Source } from '../syntax/source';
import type { DefinitionEntry } from './definitions';
import type { Unit } from './unit';

/**
 * One inclusion of a file. WLA-DX pastes the text in after the `.include`, where it stays: when a macro or a loop passes
 * that line again, what was pasted before is assembled again too.
 */
export interface Inclusion {
  readonly source: Source;
  readonly namespace: string;
  readonly isIsolated: boolean;
  /** The files pasted into this copy, oldest first, keyed by the token of the `.include`. */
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
  /** What the parameters' names meant before the call. A parameter with no argument is undefined afterwards. */
  readonly shadowed: (Value | undefined)[];
}

/** The state to restore when a macro or an included file ends. */
interface Frame {
  readonly inclusion: Inclusion;
  readonly at: number;
  readonly source: Source;
  readonly call: Call | undefined;
  readonly invocation: Invocation | undefined;
  readonly scope: Scope;
  readonly loopDepth: number;
  parents: string[] | undefined;
}

const CALL_STEPS = 8;

/** Sets the first `count` parameters to the current arguments. */
export function bindParameters({ macro: { parameters }, values }: Invocation, count: number): void {
  for (let index = 0; index < count && index < parameters.length; index++) parameters[index].value = values[index];
}

/** The macros and included files that are being assembled. Deep nesting uses no JavaScript stack. */
export class CallStack {
  inclusion: Inclusion;
  /** The innermost macro call. */
  invocation: Invocation | undefined = undefined;
  /** How many filter macros are running. Each has a statement loop of its own, on the JavaScript stack. */
  filterDepth = 0;
  /** How many macros and files are open. */
  depth = 0;
  private readonly frames: Frame[] = [];
  private includeDepth = 0;

  constructor(private readonly unit: Unit) {
    this.inclusion = { source: unit.source, namespace: '', isIsolated: false, pasted: new Map() };
  }

  /** The value of `\1`, `\2` and so on. */
  argument(number: number): Value | undefined {
    return this.invocation?.values[number - 1];
  }

  /** The macro that has this parameter. A macro also sees the parameters of its callers. */
  ownerOf(entry: DefinitionEntry): Macro | undefined {
    const { invocation, frames } = this;
    if (!invocation || invocation.macro.parameters.includes(entry)) return invocation?.macro;
    return frames.findLast((frame) => frame.invocation?.macro.parameters.includes(entry))?.invocation?.macro;
  }

  areIncludesTooDeep(): boolean {
    if (this.includeDepth <= LIMITS.includeDepth) return false;
    let depth = 0;
    for (let { call } = this.unit; call; call = call.call) if (call.macro === undefined) depth++;
    this.unit.build.countSteps(this.depth);
    return depth >= LIMITS.includeDepth;
  }

  /** Enters the files so that the last is assembled first. */
  enterFiles(inclusions: Inclusion[]): void {
    const { unit } = this;
    let call: Call | undefined;
    for (const inclusion of inclusions) {
      this.push(undefined, inclusion, 0);
      unit.call = call = { ...(call ?? unit.call!) };
      this.includeDepth++;
      this.setScope(inclusion.namespace, inclusion.isIsolated ? inclusion.namespace : '', unit.scope.childDepth);
    }
  }

  enterMacro(macro: Macro, values: Value[], immediates?: boolean[]): Invocation {
    const { unit } = this;
    const { labels } = unit;
    if (this.depth - this.includeDepth >= LIMITS.macroDepth) {
      const message = `Macro '${macro.name}' is called inside ${plural(LIMITS.macroDepth, 'other call')}.`;
      const remedy = "Add an '.if' that ends the recursion.";
      throw new LimitError({ code: 'endless-recursion', message, remedy, site: unit.site() });
    }
    const frame = this.push(macro.name, macro.inclusion, macro.start);
    const { parameters } = macro;
    const shadowed = new Array<Value | undefined>(parameters.length);
    let hasText = false;
    for (let index = 0; index < values.length; index++) {
      hasText ||= typeof values[index] === 'string';
      if (index < parameters.length) shadowed[index] = parameters[index].value;
    }
    unit.build.countSteps(shadowed.length);
    this.invocation = { macro, values, argumentCount: values.length, immediates, hasText, shadowed };
    bindParameters(this.invocation, values.length);
    this.setScope(macro.namespace, macro.definitionPrefix, macro.hasChildLabels ? labels.parents.length : 0);
    if (macro.isolatesLocal || macro.isolatesAnonymous) this.isolate(macro);
    if (macro.isolatesLocal || macro.hasChildLabels) {
      frame.parents = labels.parents;
      labels.parents = [...labels.parents];
      unit.build.countSteps(labels.parents.length);
    }
    macro.calls++;
    return this.invocation;
  }

  /** Leaves the innermost macro or included file. A section that it opened stays open. */
  leave(): void {
    const { unit, invocation } = this;
    const { scope, open } = unit;
    const frame = this.frames.pop()!;
    this.depth--;
    while (open.loops.length > frame.loopDepth) open.loops.pop()!.finish();
    if (unit.call?.macro === undefined) this.includeDepth--;
    else {
      const { parameters } = invocation!.macro;
      for (let index = parameters.length - 1; index >= 0; index--)
        parameters[index].value = invocation!.shadowed[index];
    }
    this.inclusion = frame.inclusion;
    this.invocation = frame.invocation;
    unit.source = frame.source;
    unit.at = frame.at;
    unit.statementAt = unit.call?.at ?? 0;
    unit.call = frame.call;
    unit.scope = frame.scope.section === scope.section ? frame.scope : { ...frame.scope, section: scope.section };
    if (frame.parents) unit.labels.parents = frame.parents;
  }

  private push(macro: string | undefined, target: Inclusion, start: number): Frame {
    const { unit, inclusion, invocation } = this;
    const { source, at, call, scope, statementAt, open } = unit;
    const frame = { inclusion, source, at, call, invocation, scope, loopDepth: open.loops.length, parents: undefined };
    unit.build.countSteps(CALL_STEPS);
    this.depth = this.frames.push(frame);
    this.inclusion = target;
    unit.call = { macro, source, at: statementAt, to: Math.max(at, statementAt + 1), call, expansion: undefined };
    unit.source = target.source;
    unit.at = unit.statementAt = start;
    return frame;
  }

  private setScope(namespace: string, definitionPrefix: string, childDepth: number): void {
    const { scope } = this.unit;
    if (namespace !== scope.namespace || definitionPrefix !== scope.definitionPrefix || childDepth !== scope.childDepth)
      this.unit.scope = { ...scope, namespace, definitionPrefix, childDepth };
  }

  private isolate(macro: Macro): void {
    const { unit } = this;
    const suffix = `:${unit.build.files.writtenName(macro.site.source.path)}_${macro.name}_${macro.calls}`;
    const { localIsolation: local, anonymousIsolation: anonymous } = unit.scope;
    unit.scope = {
      ...unit.scope,
      localIsolation: macro.isolatesLocal ? { suffix, outer: local } : local,
      anonymousIsolation: macro.isolatesAnonymous ? { suffix, outer: anonymous } : anonymous,
    };
  }
}
