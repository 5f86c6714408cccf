import type { Block, LabelEntry } from '../assembling/block';
import type { Unit } from '../assembling/unit';
import type { Call, Site } from '../syntax/cursor';
import type { Source, Token } from '../syntax/source';

/** A number in floating point, a string of bytes, or an expression that cannot be evaluated yet. */
export type Value = number | string | Pending;
export type Pending = Reference | Operation;
export type Numeric = number | Pending;

/** Keeps the labels of one call of an isolated macro apart from all others. */
interface Isolation {
  /** Added to the names of its labels. */
  readonly suffix: string;
  readonly outer: Isolation | undefined;
}

/** Everything that decides what a name refers to. */
export interface Scope {
  readonly unit: Unit;
  readonly section: Block | undefined;
  /** From `.include ... namespace`, with its dot; or empty. */
  readonly namespace: string;
  /** What `.include ... isolated` puts in front of new definitions. */
  readonly definitionPrefix: string;
  /** How much deeper a `childlabels` macro puts its labels. */
  readonly childDepth: number;
  readonly localIsolation: Isolation | undefined;
  readonly anonymousIsolation: Isolation | undefined;
}

/** A name that is not a definition where it is used: a label, or a definition that comes later. */
export class Reference implements Site {
  /** The label of just this name, once the linker has found it. */
  label: LabelEntry | undefined = undefined;

  constructor(
    /** With the parents of a child label filled in. */
    readonly name: string,
    readonly written: string,
    readonly scope: Scope,
    readonly source: Source,
    readonly at: number,
    readonly call: Call | undefined,
    /** For a macro's argument: the name in the caller's scope, used if the macro's scope has no such name. */
    readonly fallback: Reference | undefined,
  ) {}
}

export type MathFunction = (a: number, b: number, c: number) => number;

/**
 * A binary operator, a function of numbers, or a special operator. `invert` depends on the size of the destination;
 * `here` is `CADDR`; `definition` is a label used through a definition; `known` is an evaluated address that still has
 * a bank; `failed` is a value whose error is already reported.
 */
export type Operator =
  | Token
  | MathFunction
  | 'invert'
  | 'here'
  | 'definition'
  | 'known'
  | 'failed'
  | 'bank'
  | 'bankbyte'
  | 'base'
  | 'slot'
  | 'slotaddress'
  | 'slotbase';

export class Operation {
  /** The number of operators in the whole tree. */
  readonly size: number;

  constructor(
    readonly operator: Operator,
    readonly operands: readonly Value[],
    /** For `known`: the label that the number was computed from. */
    readonly anchor?: LabelEntry,
  ) {
    let size = 1;
    for (const operand of operands) if (operand instanceof Operation) size += operand.size;
    this.size = size;
  }
}

export const HERE = new Operation('here', []);
export const FAILED = new Operation('failed', []);

export function forEachReference(value: Value, visit: (reference: Reference) => void): void {
  if (value instanceof Reference) visit(value);
  else if (value instanceof Operation) for (const operand of value.operands) forEachReference(operand, visit);
}

export function isAnonymous(name: string): boolean {
  const first = name.charCodeAt(0);
  return first === 43 || first === 45 || (first === 95 && name.length === 2 && '_fbFB'.includes(name[1]));
}
