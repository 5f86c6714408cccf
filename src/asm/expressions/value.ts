import type { Block, LabelEntry } from '../assembling/block';
import type { Unit } from '../assembling/unit';
import type { Call, Site } from '../syntax/cursor';
import type { Source, Token } from '../syntax/source';

/** A number in floating point, a string of bytes, or a calculation that cannot be finished yet. */
export type Value = number | string | Pending;
export type Pending = Reference | Operation;
export type Numeric = number | Pending;

/** Keeps the labels of one call of an isolated macro apart from all others. */
export interface Isolation {
  /** Added to the names of its labels. */
  readonly suffix: string;
  readonly outer: Isolation | undefined;
}

/** All that decides which label a name means. */
export interface Scope {
  readonly unit: Unit;
  readonly section: Block | undefined;
  /** From `.include ... namespace`, with its dot; or empty. */
  readonly namespace: string;
  readonly localIsolation: Isolation | undefined;
  readonly anonymousIsolation: Isolation | undefined;
}

/** A name that is not a definition where it is used: a label, or a definition that comes later. */
export class Reference implements Site {
  constructor(
    /** With the parents of a child label filled in. */
    readonly name: string,
    readonly written: string,
    readonly scope: Scope,
    readonly source: Source,
    readonly at: number,
    readonly call: Call | undefined,
    /** For a macro's argument: the name as the caller meant it, should it mean nothing in the macro. */
    readonly fallback: Reference | undefined,
  ) {}
}

export type MathFunction = (a: number, b: number, c: number) => number;

/**
 * A binary operator, a function of numbers, or one of these, which need to know more than numbers:
 * `invert` takes the width of what is stored; `here` is `CADDR`; `definition` is a label behind a definition's name;
 * `known` is an address that has been worked out, but still has a bank; `failed` stands for a value whose mistake is already reported.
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
  /** How many operators evaluating it takes. */
  readonly size: number;

  constructor(
    readonly operator: Operator,
    readonly operands: readonly Value[],
    /** For `known`: the label that the number was worked out from. */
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
