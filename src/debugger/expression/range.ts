import { UserError } from '../../base/errors';
import { hex } from '../../base/format';
import { BANK_SIZE, RAM_START, spaceSize, type MemorySpace } from '../memory';
import { compile } from './compile';
import { findName, findVariable } from './names';
import type { Context, Term } from './term';

export type RangeSpace = MemorySpace | 'port' | 'vdp-register';

/** Inclusive. */
export interface Range {
  space: RangeSpace;
  from: number;
  to: number;
}

const PREFIXES = new Map<string, RangeSpace>([
  ['v', 'vram'],
  ['c', 'cram'],
  ['p', 'port'],
  ['s', 'sram'],
  ['r', 'vdp-register'],
]);

const SPACE_NAMES: Record<RangeSpace, string> = {
  cpu: 'memory',
  vram: 'VRAM',
  cram: 'CRAM',
  rom: 'ROM',
  sram: 'cartridge RAM',
  port: 'port',
  'vdp-register': 'VDP register',
};

export function describeAddress(space: RangeSpace, offset: number): string {
  if (space === 'vdp-register') return `VDP register ${offset}`;
  const address = hex(offset, space === 'port' || space === 'cram' ? 2 : 4);
  return space === 'cpu' ? address : `${SPACE_NAMES[space]} ${address}`;
}

function splitPrefix(text: string, context: Context): [RangeSpace | undefined, string] {
  const reference = /^(vram|cram|rom|sram):(?!:)(.+)/is.exec(text);
  if (reference) return [reference[1].toLowerCase() as MemorySpace, reference[2]];
  const space = PREFIXES.get(text[0]?.toLowerCase());
  const word = /^\w+(?:(?:[.@]|::)\w+)*(?:#\d+)?/.exec(text)?.[0] ?? '';
  const rest = text.slice(1).trim();
  if (!space) return [undefined, text];
  if (word.length > 1 && findVariable(word.split('.')[0], context)) return [undefined, text];
  // `c` and `r` are registers too, but no operand can follow a register.
  if (word.length === 1) return /^[\w$%(']/.test(rest) ? [space, rest] : [undefined, text];
  const prefixed = !findName(word, context) && (/^\d/.test(rest) || findName(word.slice(1), context));
  return prefixed ? [space, rest] : [undefined, text];
}

/** Cartridge RAM can also be given where the CPU sees its first page. */
function offsetIn(space: RangeSpace, value: number): number {
  return space === 'sram' && value >= 2 * BANK_SIZE && value < RAM_START ? value % BANK_SIZE : value;
}

export function checkRange(range: Range, subject: string, { machine }: Context): Range {
  const { space, from, to } = range;
  const size = space === 'port' ? 0x100 : space === 'vdp-register' ? 0x10 : spaceSize(machine, space);
  if (to < from) throw new UserError(`${subject} ends before it begins. Put the lower address first.`);
  if (Number.isInteger(from + to) && from >= 0 && to < size) return range;
  const extent = size > 0 ? `Use $0 to ${hex(size - 1)}.` : 'This console has none.';
  throw new UserError(`${subject} is outside the ${SPACE_NAMES[space]} addresses. ${extent}`);
}

/** `a..b` or one address, in the CPU's view or the space that a prefix names. A bare label is all of its bytes. */
export function parseRange(text: string, context: Context): Range {
  const [prefix, body] = splitPrefix(text.trim(), context);
  const [firstText, lastText, extra] = body.split('..');
  if (extra !== undefined) throw new UserError(`'${text}' has more than one '..'. Write a range like $C000..$C0FF.`);
  const locate = (term: Term): { space: RangeSpace; offset: number } => {
    const target = term.source?.() ?? term.target?.();
    if (!prefix) return target ?? { space: 'cpu', offset: term.value() };
    return target?.space === prefix && !term.source
      ? target
      : { space: prefix, offset: offsetIn(prefix, term.value()) };
  };
  const first = compile(firstText, context);
  const { space, offset: from } = locate(first);
  let to =
    from + (first.source ? (first.size ?? 1) : Math.max(first.place?.type?.size ?? first.place?.size ?? 1, 1)) - 1;
  if (lastText !== undefined) {
    const [lastPrefix, lastBody] = splitPrefix(lastText.trim(), context);
    const last = compile(prefix && lastPrefix === prefix ? lastBody : lastText, context);
    const end = locate(last);
    to = end.space === space ? end.offset : from + last.value() - first.value();
  }
  return checkRange({ space, from, to }, `'${text}'`, context);
}

/** The byte that an address, a label or a memory read names. */
export function parseAddress(text: string, context: Context): { space: MemorySpace; offset: number } {
  const { space, from } = parseRange(text, context);
  if (space === 'port' || space === 'vdp-register') {
    throw new UserError(`${describeAddress(space, from)} is not in memory. Give an address or a label.`);
  }
  return { space, offset: from };
}
