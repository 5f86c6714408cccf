// The memory view's Go to box. Its rows show addresses as plain hex, so it reads them that way, unlike an expression.
import { UserError } from '../base/errors';
import type { MemoryPlace } from '../debugger/memory';
import type { Space } from './memory-messages';

type Locate = (expression: string) => MemoryPlace | UserError;

const SPACE_PREFIX = /^(cpu|vram|cram|rom|sram)\s*:(?!:)\s*/i;
/** As in a breakpoint on `v3800`. There is none for CRAM, because `c010` is an address. */
const SHORT_PREFIX = /^([vs])\s*(?=[\d$])/i;
const ONE_NUMBER = /^(?:\$|0x)([\da-f]+)h?$/i;
/** A whole word of hex digits: no part of a name such as `player.face`, or of a number such as `$3F`. */
const HEX_WORD = /(?<![\w$%@']|\w\.)([\da-f]+)h?(?![\w$@']|\.\w)/gi;
const ONLY_NUMBERS = /^(?:(?:\$|0x)[\da-f]+\b|\d+\b|[-+*/%()<>&|^.\s])+$/i;

/** `de` and `fade` may be names. The 8-bit registers are no addresses, and an expression takes `c010` for CRAM. */
function isName(word: string, locate: Locate): boolean {
  if (!/^[a-f]./i.test(word)) return false;
  const place = locate(word);
  return !(place instanceof UserError) && place.space !== 'cram';
}

function splitSpace(text: string, locate: Locate): [Space | undefined, string] {
  const long = SPACE_PREFIX.exec(text);
  if (long) return [long[1].toLowerCase() as Space, text.slice(long[0].length)];
  const short = SHORT_PREFIX.exec(text);
  if (!short) return [undefined, text];
  const space = short[1].toLowerCase() === 'v' ? 'vram' : 'sram';
  // A label such as `s1` is somewhere else.
  const asWritten = locate(text);
  return asWritten instanceof UserError || asWritten.space === space
    ? [space, text.slice(short[0].length)]
    : [undefined, text];
}

/** If the text begins with a plain number, all its plain numbers get a `$`. */
function withHexNumbers(text: string, locate: Locate): string {
  const marked = text.replace(HEX_WORD, (word, digits) => (isName(word, locate) ? word : `$${digits}`));
  return marked[0] === text[0] ? text : marked;
}

/** Numbers without a space or a bank in front are in `shown`, the space on view. */
export function locateTyped(typed: string, shown: Space, locate: Locate): ReturnType<Locate> {
  const [named, rest] = splitSpace(typed.trim(), locate);
  const address = withHexNumbers(rest, locate);
  const digits = ONE_NUMBER.exec(address)?.[1];
  if (digits && !named) return { space: shown, offset: parseInt(digits, 16) };
  const space = named ?? (ONLY_NUMBERS.test(address) ? shown : 'cpu');
  return locate(space === 'cpu' ? address : `${space}:${address}`);
}
