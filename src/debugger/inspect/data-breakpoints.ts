// Watches and data breakpoints outlive a build, so they hold a variable's name and not its address.
import { orUndefined, UserError } from '../../base/errors';
import type { DataType } from '../../symbols/debug-data';
import { ON_CHANGE } from '../breakpoints/triggers';
import { compile } from '../expression/compile';
import { typeOfPlace, uniqueNameOf } from '../expression/names';
import { parseExpression, type Node } from '../expression/parser';
import { parseRange, type Range } from '../expression/range';
import type { Context } from '../expression/term';
import { memoryOf } from '../memory';
import type { Item } from './item';
import { rangeText } from './variables';

export interface DataBreakpointName {
  /** What a data breakpoint is set with. */
  id: string;
  description: string;
}

/** Whether a text means this range outside any frame, which is how a breakpoint is bound. */
function parsesTo(text: string, { space, from, to }: Range, { machine, info }: Context): boolean {
  const found = orUndefined(() => parseRange(text, { machine, info }));
  return found?.space === space && found.from === from && found.to === to;
}

/** The subscripts and members that lead to `size` bytes at `offset` in a value. */
function pathTo(type: DataType, offset: number, size: number): string | undefined {
  if (offset < 0 || offset + size > type.size) return undefined;
  if (size === type.size) return '';
  if (type.kind === 'number') return undefined;
  const index = type.kind === 'array' ? Math.floor(offset / type.element.size) : 0;
  const parts =
    type.kind === 'array'
      ? [{ step: `[${index}]`, type: type.element, offset: index * type.element.size }]
      : type.fields.map((field) => ({ ...field, step: `.${field.name}` }));
  for (const part of parts) {
    const rest = pathTo(part.type, offset - part.offset, size);
    if (rest !== undefined) return part.step + rest;
  }
  return undefined;
}

/** The variable, or the part of one, that a range is. What is in no variable, such as the stack, has only its address. */
export function nameOfRange(range: Range, context: Context): string | undefined {
  const { c, variables } = context.info;
  const statics = (c?.data.statics ?? []).flatMap((each) =>
    each.storage.kind === 'static' ? { name: () => c!.fullName(each), type: each.type, at: each.storage } : [],
  );
  const labels = variables.map((place) => ({
    name: () => uniqueNameOf(place, context),
    type: typeOfPlace(place),
    at: memoryOf(place),
  }));
  for (const { name, type, at } of [...statics, ...labels]) {
    const path = at.space === range.space ? pathTo(type, range.from - at.offset, range.to - range.from + 1) : undefined;
    if (path !== undefined && parsesTo(`${name()}${path}`, range, context)) return `${name()}${path}`;
  }
  return undefined;
}

/** Whether the place that an expression names depends on a register or on memory, as `@hl` and `Table[b]` do. */
function followsState(text: string, context: Context): boolean {
  const isState = (node: Node): boolean => {
    if (node.kind === 'read' || node.kind === 'element') return true;
    if (node.kind !== 'name') return partsOf(node).some(isState);
    const term = compile(node.name, context);
    return !term.place && term.constant === undefined;
  };
  const follows = (node: Node): boolean => {
    if (node.kind === 'read') return isState(node.address);
    if (node.kind !== 'element' && node.kind !== 'member') return false;
    const isPointer = node.base.kind === 'name' && compile(node.base.name, context).type?.kind === 'number';
    return isPointer || follows(node.base) || (node.kind === 'element' && isState(node.index));
  };
  return (!!context.info.c && /->|\*/.test(text)) || (orUndefined(() => follows(parseExpression(text))) ?? false);
}

const partsOf = (node: Node): Node[] =>
  Object.values(node).filter((part): part is Node => typeof part === 'object' && 'kind' in part);

/** A local, or what a pointer or a register leads to, is followed now. */
function stableExpression(text: string, range: Range, context: Context): string {
  const { space, from, to } = range;
  if (space === 'port' || space === 'vdp-register') return text;
  if (parsesTo(text, range, context) && !followsState(text, context)) return text;
  return nameOfRange(range, context) ?? rangeText({ space, offset: from }, to - from + 1);
}

/** For a row of the Variables or the Watch view. */
export function dataBreakpointOnItem({ name, range, expression }: Item, context: Context): DataBreakpointName {
  if (!range) throw new UserError(`'${name}' is not in memory. Use a breakpoint with a condition instead.`);
  const isAddress = /^(\w+:)?\$/.test(range);
  const named = isAddress ? nameOfRange(parseRange(range, context), context) : range;
  return { id: ON_CHANGE + (named ?? range), description: expression ?? name };
}

/**
 * For a range, or for `bytes` bytes from an address. A variable that `isWatched`, as an expression in a frame, stops on
 * a change, as it does from the Variables view.
 */
export function dataBreakpointOnText(
  text: string,
  context: Context,
  { bytes, isWatched }: { bytes?: number; isWatched: boolean },
): DataBreakpointName {
  const range = parseRange(text, context);
  if (bytes && range.space !== 'port' && range.space !== 'vdp-register') {
    const span = `${text}..${text}+${bytes - 1}`;
    const isNamed = !/^\s*(\w+:)?[$%\d]/.test(text) && stableExpression(text, range, context) === text;
    const isSpan = isNamed && parsesTo(span, { ...range, to: range.from + bytes - 1 }, context);
    const id = isSpan ? span : rangeText({ space: range.space, offset: range.from }, bytes);
    return { id, description: id };
  }
  const term = isWatched ? orUndefined(() => compile(text, context)) : undefined;
  const isVariable = !!(term?.place ?? term?.source);
  return { id: (isVariable ? ON_CHANGE : '') + stableExpression(text, range, context), description: text };
}
