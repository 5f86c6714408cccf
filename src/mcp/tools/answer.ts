// An agent pays for every word that it reads, so each answer has a limit, and says what it leaves out.
import { plainText, plural } from '../../base/format';

export interface Answer {
  text: string;
  /** PNG files. */
  pictures?: Uint8Array[];
  isError?: boolean;
}

const MAX_ANSWER_LENGTH = 8000;
const MAX_LINE_LENGTH = 600;

/** Keeps the start and the end of a long list. */
export function limited(lines: string[], most: number): string[] {
  if (lines.length <= most) return lines;
  const last = Math.floor(most / 4);
  const leftOut = `(${plural(lines.length - most, 'more line')} left out)`;
  return [...lines.slice(0, most - last), leftOut, ...lines.slice(lines.length - last)];
}

/** A heading and its lines, or nothing if there are none. */
export const section = (heading: string, lines: string[], most = 40): string[] =>
  lines.length === 0 ? [] : [`${heading}:`, ...limited(lines, most).map((line) => line.replace(/^/gm, '  '))];

export const linesOf = (text: string): string[] => (text === '' ? [] : text.replace(/\r?\n$/, '').split(/\r\n?|\n/));

/** Leaves out the middle of a long answer, as its end often has the verdict. */
export function bounded(answer: string): string {
  const shortened = (line: string): string =>
    line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}…` : line;
  const text = plainText(answer).split('\n').map(shortened).join('\n');
  if (text.length <= MAX_ANSWER_LENGTH) return text;
  const half = MAX_ANSWER_LENGTH / 2 - 50;
  const [end, start] = [text.lastIndexOf('\n', half), text.indexOf('\n', text.length - half)];
  return `${text.slice(0, end)}\n(${plural(start - end, 'character')} left out. Ask for less.)${text.slice(start)}`;
}
