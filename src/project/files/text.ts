import { isUtf8 } from 'node:buffer';

function utf16Order(bytes: Uint8Array): 'little' | 'big' | undefined {
  if (bytes.length < 2) return undefined;
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  // Without a mark, text that starts in ASCII has a zero in every other byte.
  const start = bytes.subarray(0, 8);
  if (start.every((byte, at) => (byte === 0) === (at % 2 === 1))) return 'little';
  return start.every((byte, at) => (byte === 0) === (at % 2 === 0)) ? 'big' : undefined;
}

/** A text file as any editor may have saved it: UTF-8, UTF-16 or a one-byte code page, with any line ends. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const order = utf16Order(bytes);
  let text: string;
  if (order) {
    const units = Buffer.from(buffer.subarray(0, buffer.length & ~1));
    text = (order === 'big' ? units.swap16() : units).toString('utf16le');
  } else {
    text = buffer.toString(isUtf8(buffer) ? 'utf8' : 'latin1');
  }
  // DOS editors end a file with Ctrl+Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  text = text.replace(/^(\ufeff|\xef\xbb\xbf)+/, '');
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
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
