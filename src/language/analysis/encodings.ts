// Source that is not UTF-8. Strings are assembled byte for byte, so text must keep the size that it has in its file.
import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../base/text';

/** Whether a file is in a code page, such as Latin-1 or Shift-JIS. A missing file is not. */
const isInCodePage = (stored: Uint8Array | undefined): stored is Uint8Array =>
  !!stored && !isUtf8(stored) && !stored.subarray(0, 4).includes(0);

/** The bytes to assemble for an editor's text, whose columns they keep. */
export function encodeAs(stored: Uint8Array | undefined, text: string): Uint8Array {
  if (!isInCodePage(stored)) return Buffer.from(text);
  const shape = (whole: string): string => whole.replace(/\r\n?/g, '\n').replace(/[^\0-\x7f]/g, '?');
  return shape(decodeText(stored)) === shape(text) ? stored : encodeForComparison(stored, text);
}

/** As `encodeAs`, but it treats an unchanged text like any other, so that two builds can be compared. */
export function encodeForComparison(stored: Uint8Array | undefined, text: string): Uint8Array {
  if (!isInCodePage(stored)) return Buffer.from(text);
  return Buffer.from(text.replace(/[^\0-\xff]/g, '?'), 'latin1');
}

function isShiftJis(bytes: Uint8Array): boolean {
  try {
    return /[\u3040-\u9fff]{2}/.test(new TextDecoder('shift_jis', { fatal: true }).decode(bytes));
  } catch {
    return false;
  }
}

/** Whether an editor may count a column differently, because it reads several earlier bytes as one character. */
export function isColumnUncertain(stored: Uint8Array | undefined, line: number, column: number): boolean {
  if (!isInCodePage(stored)) return false;
  const before = decodeText(stored).split('\n')[line]?.slice(0, column) ?? '';
  if (!/[\x80-\xff]/.test(before)) return false;
  return isShiftJis(stored) || Buffer.from(before, 'latin1').toString('utf8').length !== before.length;
}
