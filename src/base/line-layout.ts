// Where the notes at the end of lines of code go, so that they form one column.

/** Longer lines of code do not move the column. Their notes follow them. */
const MAX_COLUMN = 32;
const GAP = 2;

/** That of `12/17T 3B`. */
const NOTE_WIDTH = 9;

/** A line up to its comment. */
export function codeOf(line: string): string {
  for (const { 0: part, index } of line.matchAll(/"(?:\\.|[^"\\])*"?|'\\?.'|;|\/\/|^\*/g)) {
    if (part[0] !== '"' && part[0] !== "'") return line.slice(0, index);
  }
  return line;
}

function widthOf(text: string, tabSize: number): number {
  let width = 0;
  for (const character of text) width += character === '\t' ? tabSize - (width % tabSize) : 1;
  return width;
}

/** For a file of assembly. Directives are left out, as lines of data are long and have no notes. */
export function noteColumn(lines: readonly string[], tabSize: number): number {
  let column = 0;
  for (const line of lines) {
    if (/^\s*(?:[.;]|$)/.test(line)) continue;
    const end = widthOf(codeOf(line).trimEnd(), tabSize) + GAP;
    if (end <= MAX_COLUMN) column = Math.max(column, end);
  }
  return column;
}

/** A routine's total is longer than other notes, so it starts earlier and ends where they do. */
export const totalColumn = (column: number, note: string): number => column - Math.max(0, note.length - NOTE_WIDTH);

/** A note goes at `character`, after `padding` spaces. That is before a comment, which could push it out of sight. */
export function notePlace(line: string, column: number, tabSize: number): { character: number; padding: number } {
  const code = codeOf(line);
  let character = code.trimEnd().length;
  const end = Math.max(column, widthOf(code.slice(0, character), tabSize) + GAP);
  while (character < code.length && widthOf(code.slice(0, character + 1), tabSize) <= end) character++;
  return { character, padding: end - widthOf(code.slice(0, character), tabSize) };
}
