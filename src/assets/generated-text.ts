import { encodeUtf8 } from '../base/text';

/** A user's text, made safe for a comment of assembly or C: one line of ASCII that neither ends nor continues it. In C, `??/` is a backslash. */
export const commentText = (text: string): string =>
  text.replace(/[^ -~]|\\|(?<=\*)\/|(?<=\/)\*/g, '?').replaceAll('??/', '???');

/** A source file of these lines. Its first line tells a later build that the file is ours, and may be replaced. */
export function generatedText(sourceName: string, lines: string[], commentMark = ';'): Uint8Array {
  const source = /\.(png|bmp)$/i.test(sourceName) ? 'the picture' : 'that';
  const heading = `${commentMark} Converted from ${commentText(sourceName)} by Mode 4. Edit ${source}, not this file.`;
  return encodeUtf8([heading, ...lines, ''].join('\n'));
}
