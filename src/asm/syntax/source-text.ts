// Strings in a program are raw bytes, so source is held as one character per byte, whatever its encoding.
import { decodeUtf8, encodeUtf8, latin1, withLineFeeds } from '../../base/text';

/** One character for each byte. */
function byteString(bytes: Uint8Array): string {
  const ascii = decodeUtf8(bytes);
  return ascii.length === bytes.length && !ascii.includes('\ufffd') ? ascii : latin1(bytes);
}

/** Ordinary text as the bytes that a UTF-8 source file would hold. */
export function toByteString(text: string): string {
  return byteString(encodeUtf8(text));
}

/** Source bytes as display text: runs that are valid UTF-8 are decoded, and the others pass as Latin-1. */
export function readable(text: string): string {
  if (!/[\x80-\xff]/.test(text)) return text;
  return text.replace(/[\x80-\xff]+/g, (run) => {
    const decoded = decodeUtf8(Uint8Array.from(run, (character) => character.charCodeAt(0)));
    return decoded.includes('\ufffd') ? run : decoded;
  });
}

/** Without a byte order mark, UTF-16 shows in the zero half of every ASCII character. */
function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = Math.min(bytes.length, 512) & ~1;
  if (bytes.lastIndexOf(0, sample - 1) < 0) return undefined;
  const zeros = [0, 0];
  for (let at = 0; at < sample; at++) if (bytes[at] === 0) zeros[at & 1]++;
  if (zeros[1] > sample / 4 && zeros[0] < sample / 16) return 'utf-16le';
  if (zeros[0] > sample / 4 && zeros[1] < sample / 16) return 'utf-16be';
  return undefined;
}

function utf16AsUtf8(bytes: Uint8Array, order: 'utf-16le' | 'utf-16be'): Uint8Array {
  const little = order === 'utf-16le' ? bytes : bytes.map((_, at) => bytes[at ^ 1]);
  return encodeUtf8(new TextDecoder('utf-16le').decode(little));
}

/** A source file as one character per byte, with LF line ends and no byte order mark. UTF-16 becomes UTF-8. */
export function decodeSource(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const text = byteString(order ? utf16AsUtf8(bytes, order) : bytes.subarray(hasMark ? 3 : 0));
  return withLineFeeds(text);
}
