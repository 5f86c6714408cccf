// Source for another assembler gets one message, not an error on every line.
import type { Diagnostic } from '../../base/diagnostic';
import type { Source } from '../syntax/source';

interface Dialect {
  name: string;
  /** Matches a line that WLA-DX source never has. */
  marker: RegExp;
  build: string;
}

const LABEL = String.raw`^(?:[\w.]+:{0,2})?[ \t]*`;
const line = (pattern: string): RegExp => new RegExp(pattern, 'gim');

const DIALECTS: Dialect[] = [
  {
    name: 'sdas, the assembler of SDCC',
    marker: line(String.raw`^[ \t]*\.(?:area|module|globl|optsdcc)\b|^\w+::|^\d+\$:|^[^;\n]{0,40},[ \t]*#[\w<>(]`),
    build: 'sdasz80 and sdldz80',
  },
  {
    name: 'z80asm',
    marker: line(String.raw`^[ \t]*(?:section|public|extern|xdef|xref|defc|defvars|binary)[ \t]+[\w"]`),
    build: 'z80asm',
  },
  {
    name: 'sjasmplus',
    marker: line(String.raw`^[ \t]+\.?(?:device|module|endmodule|savebin|output|dup|edup|defpage|opt|sldopt)\b`),
    build: 'sjasmplus',
  },
];
/** Syntax that most Z80 assemblers have but WLA-DX lacks: directives without a dot, and `equ` after the name. */
const COMMON_MARKER = line(
  String.raw`${LABEL}(?<![\w.])(?:org|equ|def[bwsm]|include|incbin)[ \t]+\S|^\w+:?[ \t]+\.equ\b|^#(?:define|include)\b`,
);
const UNDOTTED_DATA = line(String.raw`${LABEL}(?<![\w.])d[bw][ \t]+[\w$"'%#]`);
const WLA_MARKER = /^[ \t]*\.(?:memorymap|rombankmap|bank|section|ramsection|enum|define|sdsctag|smstag)\b/im;

/** The one diagnostic for a file that has errors, if it is clearly written for another assembler. */
export function foreignDialect({ path, text }: Pick<Source, 'path' | 'text'>): Diagnostic | undefined {
  const sample = text.slice(0, 200_000).replace(/^(.{300}).+/gm, '$1');
  if (WLA_MARKER.test(sample)) return undefined;
  const find = (marker: RegExp): number[] => Array.from(sample.matchAll(marker), (match) => match.index);
  const [bestMatch] = DIALECTS.map((dialect) => ({ dialect, found: find(dialect.marker) })).sort(
    (a, b) => b.found.length - a.found.length,
  );
  const markers = [...bestMatch.found, ...find(COMMON_MARKER), ...find(UNDOTTED_DATA)].sort((a, b) => a - b);
  const known = bestMatch.found.length > 0 ? bestMatch.dialect : undefined;
  if (markers.length < 2 && !known && !/^[ \t]*org[ \t]/im.test(sample)) return undefined;
  return {
    severity: 'error',
    code: 'other-dialect',
    message: `This file is written for ${known?.name ?? 'another assembler, such as sjasmplus or z80asm'}; Mode 4 assembles the dialect of WLA-DX.`,
    remedy: `Build it with ${known?.build ?? 'its own assembler'}, then debug the ROM: give the ROM as "program" in launch.json, with its symbol file beside it or named in "symbols".`,
    span: { file: path, line: sample.slice(0, markers[0] ?? 0).split('\n').length, column: 1, endColumn: 2 },
  };
}
