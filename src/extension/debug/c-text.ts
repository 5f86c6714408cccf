// Finds names and expressions in one line of C.

/** The line with its comments and literals replaced by spaces. */
const codeOf = (line: string): string =>
  line.replace(/"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'|\/\/.*|\/\*.*?(?:\*\/|$)/g, (part) => ' '.repeat(part.length));

/** The names that could be variables: not members, and not functions that are called. */
export const cNamesOf = (line: string): string[] => codeOf(line).match(/(?<![\w.]|->)[A-Za-z_]\w*\b(?!\s*\()/g) ?? [];

/** Where the operand that ends at `end` begins, including its subscripts; -1 if none does. */
function startOfOperand(code: string, end: number): number {
  let start = end;
  for (let depth = 0; start > 0 && (depth > 0 || /[\])]/.test(code[start - 1])); start--) {
    if (/[\])]/.test(code[start - 1])) depth++;
    else if (/[[(]/.test(code[start - 1])) depth--;
  }
  start -= /\w*$/.exec(code.slice(0, start))![0].length;
  return start < end ? start : -1;
}

/** The name under the pointer with the structures that contain it, as in `actors[i].at`. On a bracket, the element. */
export function cExpressionAt(line: string, column: number): { start: number; end: number } | undefined {
  const code = codeOf(line);
  const rest = /^(?:\w+|\]|\[[^[\]]*\])/.exec(code.slice(column))?.[0];
  if (!rest) return undefined;
  const end = column + rest.length;
  let start = startOfOperand(code, end);
  for (;;) {
    const access = /\s*(?:\.|->)\s*$/.exec(code.slice(0, start));
    const outer = access ? startOfOperand(code, access.index) : -1;
    if (outer < 0) return { start, end };
    start = outer;
  }
}
