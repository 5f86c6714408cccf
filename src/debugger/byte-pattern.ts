// What a search of memory looks for, from the text that the user typed.
import { UserError } from '../base/errors';
import { hexDigits } from '../base/format';
import { fitted } from './edits';
import { compile } from './expression/compile';
import { findName } from './expression/names';
import type { Context } from './expression/term';
import { bytesOf } from './memory';

/** Undefined matches any byte. */
export type BytePattern = (number | undefined)[];

const TEXT = /^"[^"]*"$|^'[^'\\]{2,}'$/;
const ANY_BYTE = /^\?+$/;
/** Digits with no `$`, perhaps with `??` among them, that are not a binary number. */
const BARE_HEX = /^(?!0b[01]+$)(?=.*[\da-f])(?:[\da-f]|\?\?)+$/i;

/** Lines of source can be pasted, so `.db` and comments are left out. */
function partsOf(query: string): string[] {
  const parts = query.match(/"[^"]*"|'(?:\\.|[^'\\])+'|;.*|[^\s,;]+/g) ?? [];
  return parts.filter((part) => !/^;|^\.db$/i.test(part));
}

/** Bytes in the order in which they are written, with a `$` before each. Any other part stays as it is. */
function asHexBytes(part: string): string[] {
  const pairs = part.length === 1 ? [part] : part.match(/[\da-f]{2}|\?\?/gi);
  if (!BARE_HEX.test(part) || pairs?.join('') !== part) return [part];
  return pairs.map((pair) => (pair === '??' ? pair : `$${pair}`));
}

/** For the memory view, where bytes that look like its own rows are hex even if they could be decimal or a register. */
export function withDumpAsHex(query: string): string {
  const parts = partsOf(query);
  const isRow = parts.length > 1 && parts.every((part) => /^(\d\d|\?+)$/.test(part));
  const isDump = isRow || parts.some((part) => /^(?:0\d+|(?!\d\d)[\da-f]{2})$/i.test(part));
  return isDump ? parts.flatMap(asHexBytes).join(' ') : query;
}

function bytesOfText(text: string): number[] {
  return Array.from(text, (character) => {
    const code = character.charCodeAt(0);
    if (code > 0xff) throw new UserError(`'${character}' does not fit in a byte. Give its bytes in hex.`);
    return code;
  });
}

/**
 * Parts are separated by commas or spaces: quoted text, `??` for any byte, and expressions, of which a word is low byte
 * first. If one part can only be hex, as in `3E 10`, then all the plain numbers are.
 */
export function parsePattern(query: string, context: Context): BytePattern {
  const parts = partsOf(query);
  const isOnlyHex = (part: string): boolean => BARE_HEX.test(part) && /\D/.test(part) && !findName(part, context);
  const pattern = (parts.some(isOnlyHex) ? parts.flatMap(asHexBytes) : parts).flatMap((part): BytePattern => {
    if (TEXT.test(part)) return bytesOfText(part.slice(1, -1));
    if (ANY_BYTE.test(part)) return [undefined];
    if (isOnlyHex(part))
      throw new UserError(`'${part}' is not a name or whole bytes of hex. Give two digits for each byte.`);
    const term = compile(/^[a-f][\da-f]*h$/i.test(part) && !findName(part, context) ? `0${part}` : part, context);
    const value = term.value();
    const isWord = value > 0xff || value < -0x80 || /^(\$|0x)\w{3,}|^[\da-f]{4}h$/i.test(part);
    const size = term.size ?? (isWord ? 2 : 1);
    return [...bytesOf(fitted(value, size * 8, 'a word'), size)];
  });
  if (pattern.length > 0) return pattern;
  throw new UserError('Give bytes such as 3E ?? C9, text in quotes, or changed, unchanged, increased or decreased.');
}

export function formatPattern(pattern: BytePattern): string {
  return pattern.map((byte) => (byte === undefined ? '??' : hexDigits(byte, 2))).join(' ');
}
