// Between bytes and text.

const UTF8 = new TextDecoder('utf-8', { ignoreBOM: true });
const STRICT_UTF8 = new TextDecoder('utf-8', { ignoreBOM: true, fatal: true });
/** A call can take only so many arguments. */
const CHUNK_SIZE = 8192;

export const encodeUtf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Invalid bytes become U+FFFD. */
export const decodeUtf8 = (bytes: Uint8Array): string => UTF8.decode(bytes);

/** One character for each element. `TextDecoder` cannot do this: its "latin1" is Windows-1252. */
export function latin1(codes: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < codes.length; at += CHUNK_SIZE) {
    text += Reflect.apply(String.fromCharCode, undefined, codes.subarray(at, at + CHUNK_SIZE));
  }
  return text;
}

/** Ends each line with LF. V8 replaces fixed text several times faster than a pattern such as `\r\n?`. */
export const withLineFeeds = (text: string): string =>
  text.includes('\r') ? text.replace(/\r\n/g, '\n').replace(/\r/g, '\n') : text;

/** Whether the bytes at an offset are these characters, one to a byte. */
export const hasTextAt = (bytes: Uint8Array, at: number, text: string): boolean =>
  latin1(bytes.subarray(at, at + text.length)) === text;

/** The last offset at which `hasTextAt` holds, or -1. */
export function lastIndexOfText(bytes: Uint8Array, text: string): number {
  const first = text.charCodeAt(0);
  let at = bytes.lastIndexOf(first);
  while (at >= 0 && !hasTextAt(bytes, at, text)) at = at === 0 ? -1 : bytes.lastIndexOf(first, at - 1);
  return at;
}

function utf16Order(bytes: Uint8Array): 'little' | 'big' | undefined {
  if (bytes.length < 2) return undefined;
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  // Without a mark, text that starts in ASCII has a zero in every other byte.
  const start = bytes.subarray(0, 8);
  if (start.every((byte, at) => (byte === 0) === (at % 2 === 1))) return 'little';
  return start.every((byte, at) => (byte === 0) === (at % 2 === 0)) ? 'big' : undefined;
}

function decodeAnyEncoding(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return latin1(new Uint16Array(bytes.length >> 1).map((_, at) => view.getUint16(2 * at, order === 'little')));
  }
  try {
    return STRICT_UTF8.decode(bytes);
  } catch {
    return latin1(bytes);
  }
}

/** A text file as any editor may have saved it: UTF-8, UTF-16 or a one-byte code page, with any line ends. */
export function decodeText(bytes: Uint8Array): string {
  let text = decodeAnyEncoding(bytes);
  // DOS editors end a file with Ctrl+Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  text = text.replace(/^(\ufeff|\xef\xbb\xbf)+/, '');
  return withLineFeeds(text);
}

/** A character for each byte, or for each unit of UTF-16, with the file's own mark and line ends. */
export const rawText = (bytes: Uint8Array): string => (utf16Order(bytes) ? decodeAnyEncoding(bytes) : latin1(bytes));

/** Changes a text file and keeps its encoding. `change` gets its `rawText`, and may add only ASCII. */
export function withEditedText(bytes: Uint8Array, change: (text: string) => string): Uint8Array {
  const order = utf16Order(bytes);
  const text = change(rawText(bytes));
  const shifts = order === undefined ? [0] : order === 'little' ? [0, 8] : [8, 0];
  const { length } = shifts;
  return new Uint8Array(text.length * length).map((_, at) => text.charCodeAt(at / length) >> shifts[at % length]);
}

/** False for a file that no text editor would show: its start is rich in control characters. */
export function looksLikeText(bytes: Uint8Array): boolean {
  const text = decodeText(bytes.subarray(0, 4096));
  let controls = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 9 || (code > 13 && code < 32 && code !== 27)) controls++;
  }
  return controls * 32 <= text.length;
}
