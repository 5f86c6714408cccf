// Recognises file names, and the words of a line, without the assembler.

export const isSourcePath = (path: string): boolean => /\.(asm|inc|s|z80|wla|i)$/i.test(path);

export interface Token {
  start: number;
  end: number;
  /** In the debugger's language. */
  expression: string;
}

const WORD = /[$%]\w+|'.'|@?\w+(?:[.@]\w+)*(?:(?<=\b(?:af|bc|de|hl))')?/gi;
const BRANCH = /\b(?:jp|jr|call|ret)\s+$/i;
const CONDITION_FLAGS = new Map(
  Object.entries({ z: 'zf', nz: 'zf', c: 'cf', nc: 'cf', p: 'sf', m: 'sf', pe: 'pf', po: 'pf' }),
);

/** The words of a line outside its comment and its strings. A condition stands for the flag that it tests. */
export function tokensOf(line: string): Token[] {
  const code = line.replace(/"[^"]*"?|'.'|;.*/g, (part) => (part[0] === "'" ? part : ' '.repeat(part.length)));
  return [...code.matchAll(WORD)].map(({ 0: word, index: start }) => {
    const flag = BRANCH.test(code.slice(0, start)) ? CONDITION_FLAGS.get(word.toLowerCase()) : undefined;
    return { start, end: start + word.length, expression: flag ?? word };
  });
}

/** A word, or the memory that an operand such as `(ix+3)` means when the pointer is on its brackets or its sign. */
export function expressionAt(line: string, column: number): Token | undefined {
  const covers = ({ start, end }: Token): boolean => column >= start && column < end;
  const operands = [...line.matchAll(/\((?:hl|bc|de|sp|i[xy]\s*[-+][^()]*)\)/gi)].map(({ 0: text, index: start }) => ({
    start,
    end: start + text.length,
    expression: `@${text}`,
  }));
  return tokensOf(line).find(covers) ?? operands.find(covers);
}
