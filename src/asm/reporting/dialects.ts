// Source for another assembler gets one message, not an error on every line.
import type { Diagnostic } from '../../base/diagnostic';
import type { Source } from '../syntax/source';

interface Dialect {
  name: string;
  /** Matches a line that WLA-DX source never has. */
  sign: RegExp;
  build: string;
}

const LABEL = String.raw`^(?:[\w.]+:{0,2})?[ \t]*`;
const line = (pattern: string): RegExp => new RegExp(pattern, 'gim');

const DIALECTS: Dialect[] = [
  {
    name: 'sdas, the assembler of SDCC',
    sign: line(String.raw`^[ \t]*\.(?:area|module|globl|optsdcc)\b|^\w+::|^\d+\$:|^[^;\n]{0,40},[ \t]*#[\w<>(]`),
    build: 'sdasz80 and sdldz80',
  },
  {
    name: 'z80asm',
    sign: line(String.raw`^[ \t]*(?:section|public|extern|xdef|xref|defc|defvars|binary)[ \t]+[\w"]`),
    build: 'z80asm',
  },
  {
    name: 'sjasmplus',
    sign: line(String.raw`^[ \t]+\.?(?:device|module|endmodule|savebin|output|dup|edup|defpage|opt|sldopt)\b`),
    build: 'sjasmplus',
  },
];
/** Syntax that most Z80 assemblers have but WLA-DX lacks: directives without a dot, and `equ` after the name. */
const COMMON_SIGN = line(
  String.raw`${LABEL}(?<![\w.])(?:org|equ|def[bwsm]|include|incbin)[ \t]+\S|^\w+:?[ \t]+\.equ\b|^#(?:define|include)\b`,
);
const UNDOTTED_DATA = line(String.raw`${LABEL}(?<![\w.])d[bw][ \t]+[\w$"'%#]`);
const WLA_SIGN = /^[ \t]*\.(?:memorymap|rombankmap|bank|section|ramsection|enum|define|sdsctag|smstag)\b/im;

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

/** The one diagnostic for a file that has errors, if it is clearly written for another assembler. */
export function foreignDialect({ path, text }: Pick<Source, 'path' | 'text'>): Diagnostic | undefined {
  const sample = text.slice(0, 200_000).replace(/^(.{300}).+/gm, '$1');
  if (WLA_SIGN.test(sample)) return undefined;
  const find = (sign: RegExp): number[] => Array.from(sample.matchAll(sign), (match) => match.index);
  const [likeliest] = DIALECTS.map((dialect) => ({ dialect, found: find(dialect.sign) })).sort(
    (a, b) => b.found.length - a.found.length,
  );
  const signs = [...likeliest.found, ...find(COMMON_SIGN), ...find(UNDOTTED_DATA)].sort((a, b) => a - b);
  const known = likeliest.found.length > 0 ? likeliest.dialect : undefined;
  if (signs.length < 2 && !known && !/^[ \t]*org[ \t]/im.test(sample)) return undefined;
  return {
    severity: 'error',
    code: 'other-dialect',
    message: `This file is written for ${known?.name ?? 'another assembler, such as sjasmplus or z80asm'}; Mode 4 assembles the dialect of WLA-DX.`,
    remedy: `Build it with ${known?.build ?? 'its own assembler'}, then debug the ROM: give the ROM as "program" in launch.json, with its symbol file beside it or named in "symbols".`,
    span: { file: path, line: lineAt(sample, signs[0] ?? 0), column: 1, endColumn: 2 },
  };
}
