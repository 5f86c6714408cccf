// Which processor a source file is for, judged by its text alone. Every assembler uses the same few extensions.
import { looksLikeWla } from './dialect';

/** `unknown` is a file of data, definitions or comments, or one that is no assembly at all. */
export type Processor = 'z80' | 'other' | 'unknown';

/** How much of a file's start is read. */
export const SAMPLE_SIZE = 32 << 10;

const STATEMENT = /^[ \t]*(?:[\w.@+-]{1,80}:[ \t]*|[+-]{1,9}[ \t]+)?([%<.]?\??[a-z][\w.]*)([^;\n]{0,80})/gim;
const Z80_STATEMENT =
  /^(ld\s+([abcdehl]|bc|de|hl|i[xy]|sp|\(.*\))\s*,|(ldir|otir|outi|exx|di|ei|reti|retn)\s*$|djnz\s|im\s+1|(out|in)\s+(a\s*,\s*)?\(|j[pr]\s+n?[zc]\s*,)/i;
/** Of the x86, the 6502 family, the 68000, ARM, MIPS and RISC-V; and what starts a PHP include. */
const OTHER_WORD =
  /^(mov[bwlqs]?|move[aqm]?(\.[bwl])?|lea|jmp|jn?[ez]|syscall|int|global|\.globl|%(define|include|macro)|l[d][axy]|st[axyz]|jsr|rts|bne|beq|bra|ldr|str|bx|bl|addiu?|[ls]w|li|jal|ecall|<\?php)$/i;
const OTHER_OPERAND = /^\s.*\b([er][abcd]x|[er][sd]i|[er][sb]p)\b|^\s+\.(text|data|bss)\b/i;

/** A WLA-DX program for another processor has the same directives, so instructions count first. */
export function processorOf(text: string): Processor {
  const sample = text.slice(0, SAMPLE_SIZE);
  let [z80, others] = [0, 0];
  const signs = new Set<string>();
  for (const [, word, operands] of sample.matchAll(STATEMENT)) {
    if (Z80_STATEMENT.test(word + operands)) z80++;
    else if (OTHER_WORD.test(word) || OTHER_OPERAND.test(operands)) {
      others++;
      signs.add(word.toLowerCase());
    }
  }
  // A Z80 program may well have one macro with such a name.
  if (signs.has('<?php') || (signs.size > 1 && others > 4 * z80)) return 'other';
  return z80 > 0 || looksLikeWla(sample) ? 'z80' : 'unknown';
}
