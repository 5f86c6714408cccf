import type { Machine } from '../../core/machine';
import type { DataType } from '../../symbols/debug-data';
import type { DebugInfo, Place } from '../../symbols/debug-info';
import type { CallStack } from '../call-stack';
import type { Edit } from '../edits';
import type { MemoryPlace } from '../memory';
import type { TypedObject } from './objects';

/** The access that set off a data breakpoint. */
export interface Access {
  address: number;
  value: number;
  oldvalue: number;
}

/** What the names in an expression refer to. */
export interface Context {
  machine: Machine;
  info: DebugInfo;
  /** The ROM offset of the code that the expression is about, which selects among local labels of one name. */
  near?: number;
  access?: Access;
  /** The calls in progress, from which C's locals are found. */
  stack?: CallStack;
  /** Given when the code in question waits for a call or an interrupt to return: where its own return address is. */
  waiting?: { slot?: number };
  /** Called for each part of an expression that is valid, but probably not what was meant. The text has the remedy. */
  warn?: (warning: string) => void;
}

/** A compiled expression. Names are resolved once, so a condition is cheap to evaluate again. */
export interface Term {
  value(): number;
  /** In bytes, where the value has a width of its own. */
  size?: number;
  /** For an address that has a bank, the byte that it means whatever is paged in. */
  target?: () => MemoryPlace;
  /** The label, if the term is nothing more. */
  place?: Place;
  /** The variable whose address this is, perhaps with a distance added. `&` clears it. */
  variable?: Place;
  /** The value, if it depends on no register or memory, and is no label. */
  constant?: number;
  /** For C, in which a name is its value rather than its address. */
  type?: DataType;
  /** The variable, or the part of one, that a typed term is. */
  object?: TypedObject;
  /** A string definition's text. */
  text?: string;
  /** Where the value was read from. */
  source?: () => MemoryPlace;
  assign?: (value: number) => Edit[];
}

/** The byte that a term points at. */
export function targetOf(term: Term): MemoryPlace {
  return term.target?.() ?? { space: 'cpu', offset: term.value() & 0xffff };
}

/** Gives what `make` gives, and what the expressions that it compiles warn of. */
export function withWarning<T>(context: Context, make: (context: Context) => T): { result: T; warning?: string } {
  const warnings = new Set<string>();
  const result = make({ ...context, warn: (warning) => warnings.add(warning) });
  return { result, warning: warnings.size > 0 ? [...warnings].join(' ') : undefined };
}
