import { UserError, orUndefined } from '../../base/errors';
import { formatNumber } from '../../base/format';
import type { Edit } from '../edits';
import { elementTypeOf } from '../expression/c-operators';
import { compile } from '../expression/compile';
import { findPlace, findVariable, namesIn, unknownName } from '../expression/names';
import { MAX_EXPRESSION_LENGTH } from '../expression/parser';
import { targetOf, withWarning, type Context } from '../expression/term';
import { checkShown } from '../expression/warnings';
import { BANK_SIZE } from '../memory';
import { REGISTERS } from '../registers';
import { typedItem } from './c-variables';
import { registerItem } from './cpu';
import type { Item } from './item';
import { rangeText, variableItem } from './variables';

const WARNING = '  Warning: ';

/** A warning follows the value, so that it shows in a watch, a hover and the console alike. */
export function evaluate(text: string, context: Context): Item {
  const { result: item, warning } = withWarning(context, (withWarnings) => itemFor(text, withWarnings));
  return warning ? { ...item, value: `${item.value}${WARNING}${warning}` } : item;
}

function itemFor(text: string, context: Context): Item {
  const name = text.trim();
  const variable = findVariable(name, context);
  if (!variable && REGISTERS.has(name.toLowerCase())) return { ...registerItem(context, name.toLowerCase()), name };
  const term = compile(text, context);
  if (term.type) return typedItem(context, name, name, term);
  if (term.text !== undefined) return { name, value: JSON.stringify(term.text) };
  const number = term.value();
  const value = formatNumber(number, number >= 0 && number < 256 ** (term.size ?? 0) ? term.size : undefined);
  const { place, source, assign } = term;
  if (place && (place.space !== 'rom' || place.type)) {
    const contents = variableItem(context, place);
    return { ...contents, name, value: `${value} → ${contents.value}` };
  }
  if (source) return { name, value, assign, memory: source(), range: rangeText(source(), term.size ?? 1) };
  const isAddress = term.target || (Number.isInteger(number) && number >= 0 && number <= 0xffff);
  const memory = isAddress ? targetOf(term) : undefined;
  const bank = memory?.space === 'rom' ? ` in bank ${Math.floor(memory.offset / BANK_SIZE)}` : '';
  return { name, value: value + bank, assign, memory };
}

/** In C source, an `i` or a `c` that is out of scope is not the register. */
export function evaluateHover(text: string, context: Context): Item {
  const name = text.trim();
  if (isInC(context) && REGISTERS.has(name) && !findVariable(name, context)) throw unknownName(name, context);
  return evaluate(text, context);
}

const isInC = ({ info, near = -1 }: Context): boolean => !!info.c?.functionAt(near) && !!info.lines.at(near);

/** The contents of those names that are registers or variables. */
export function inlineValues(names: string[], context: Context): Record<string, string> {
  const entries = names.flatMap((name) => {
    if (context.info.c?.variableNamed(name, context.near ?? -1)) return [[name, evaluate(name, context).value]];
    if (isInC(context)) return [];
    if (REGISTERS.has(name.toLowerCase())) return [[name, registerItem(context, name.toLowerCase()).value]];
    const place = findPlace(name, context);
    return place && place.space !== 'rom' ? [[name, variableItem(context, place).value]] : [];
  });
  return Object.fromEntries(entries);
}

/** The number that the user typed over a value that we showed, which may be one half of `$2A (42)` changed. */
export function typedValue(typed: string, old: string, context: Context): number {
  const [text, shown] = [typed, old].map((each) => each.split(WARNING)[0]);
  const form = /^(?:.*\u2192 )?(\$[\da-f]+) \((-?\d+)\)(?: [\w"].*)?$/i;
  const [, hexadecimal, decimal] = form.exec(text.trim()) ?? [];
  if (!hexadecimal) return compile(text.replace(/^.*\u2192| in [A-Z]+, may be stale$/g, ''), context).value();
  return hexadecimal === form.exec(shown)?.[1] ? Number(decimal) : parseInt(hexadecimal.slice(1), 16);
}

export function assignTo({ name, assign }: Item, value: number): Edit[] {
  if (assign) return assign(value);
  throw new UserError(`'${name}' cannot be changed. Registers, flags, variables, banks and memory (@address) can.`);
}

/** The two sides of `target = value`. */
export function splitAssignment(text: string): { target: string; value: string } | undefined {
  const [, target, value] = /^([^=]*[^=!<>])=(?!=)(.*)$/s.exec(text) ?? [];
  return target === undefined || target.split('(').length !== target.split(')').length ? undefined : { target, value };
}

/** In the debug console, `target = value` assigns when the target can be changed. Everywhere else `=` compares. */
export function consoleAssignment(text: string, context: Context): { edits: Edit[]; target: string } | undefined {
  const sides = splitAssignment(text);
  if (!sides) return undefined;
  const { target, value } = sides;
  const { assign } = compile(target, context);
  if (!assign) return undefined;
  const term = compile(value, context);
  try {
    return { edits: assign(term.value()), target };
  } catch (error) {
    // In `a = Lives`, it is the address that does not fit.
    const { warning } = withWarning(context, (withWarnings) => checkShown(term, withWarnings));
    throw warning && error instanceof UserError ? new UserError(`${error.message} ${warning}`) : error;
  }
}

const MAX_COMPLETIONS = 500;
const READERS = ['word@@', 'vram@@', 'cram@@', 'rom@@', 'sram@@'];

function membersOf(text: string, context: Context): string[] {
  const term = orUndefined(() => compile(text, context));
  const type = term && (elementTypeOf(term) ?? term.type);
  return type?.kind === 'struct' ? type.fields.map(({ name }) => name) : [];
}

/** The names that could finish the one at the end of `text`, and how much of that has been typed. */
export function completions(
  text: string,
  context: Context,
  isWanted: (name: string) => boolean = () => true,
): { names: string[]; typed: number } {
  const [, operand, begun] =
    /((?:\w|\.|->|::|\[[^\]]*\])+)(?:\.|->)(\w*)$/.exec(text.slice(-MAX_EXPRESSION_LENGTH)) ?? [];
  const members = operand && context.info.c ? membersOf(operand, context) : [];
  if (members.length > 0) return { names: members.filter((name) => name.startsWith(begun)), typed: begun.length };
  const typed = /(?<![\w$])[A-Za-z_]\w*(?:\.\w*|@(?!@)\w*)*$/.exec(text)?.[0].toLowerCase() ?? '';
  const names = [...READERS, ...namesIn(context)].filter(
    (name) => name.toLowerCase().startsWith(typed) && isWanted(name),
  );
  return { names: [...new Set(names)].slice(0, MAX_COMPLETIONS), typed: typed.length };
}
