// Reads a script's call of SDCC.
import { extensionOf } from '../../../base/paths';

export interface SdccCall {
  /** `none` is a call that makes no code, such as one for dependencies. */
  action: 'compile' | 'assembly' | 'link' | 'none';
  isZ80: boolean;
  output?: string;
  sources: string[];
  /** Objects and libraries. */
  inputs: string[];
  includeDirs: string[];
  libraryDirs: string[];
  /** Each `NAME` or `NAME=VALUE`. */
  defines: string[];
  peepFile?: string;
  /** The addresses given with `-Wl-b`. */
  areas: Record<string, number>;
  /** The rest, each with its value. */
  options: string[][];
}

const TAKES_VALUE =
  /^(-[oILlDUx]|-MF|-MT|-W[lap]|--(lib-path|include|peep-file|constseg|codeseg|dataseg|max-allocs-per-node|sdcccall|disable-warning|callee-saves|std|(code|data|stack|xram|idata)-(loc|size)|[ix]ram-size))$/;
/** Mode 4 gives these itself, or they only change what SDCC prints or which files it leaves. */
const LEFT_OUT =
  /^(-mz80|-c|-S|--compile-only|--debug|-V|--verbose|--vc|--use-stdout|--out-fmt-ihx|-MM?D|-MP|-M[FT]|-Wp,-M.*)$/;

function optionsIn(args: string[]): string[][] {
  const options: string[][] = [];
  for (let at = 0; at < args.length; at++) {
    const [, name, value] = /^(-[oILlDU]|-Wl|--[\w-]+(?==))=?(.+)$/s.exec(args[at]) ?? [];
    if (name && TAKES_VALUE.test(name) && name !== '--std') options.push([name, value]);
    else options.push(TAKES_VALUE.test(args[at]) ? [args[at], args[++at] ?? ''] : [args[at]]);
  }
  return options;
}

export function readSdccCall(args: string[]): SdccCall {
  const has = (pattern: RegExp): boolean => args.some((arg) => pattern.test(arg));
  const making = has(/^-S$/) ? 'assembly' : has(/^(-c|--compile-only)$/) ? 'compile' : 'link';
  const call: SdccCall = {
    action: has(/^(-E|-MM?|-v|--version|--help|--syntax-only)$/) ? 'none' : making,
    isZ80: /(^| )-m ?z80( |$)/.test(args.join(' ')),
    ...{ sources: [], inputs: [], includeDirs: [], libraryDirs: [], defines: [], areas: {}, options: [] },
  };
  for (const [name, value] of optionsIn(args.filter(Boolean))) {
    const [, area, address] = (name === '-Wl' && /^[, ]?-b[ ,]?(\w+) ?= ?(0x[\da-f]+|\d+)$/i.exec(value)) || [];
    if (area) call.areas[area] = Number(address);
    else if (name === '-o') call.output = value;
    else if (name === '-I') call.includeDirs.push(value);
    else if (name === '-L' || name === '--lib-path') call.libraryDirs.push(value);
    else if (name === '-l') call.inputs.push(value.replace(/(\.lib)?$/i, '.lib'));
    else if (name === '-D') call.defines.push(value);
    else if (name === '--peep-file') call.peepFile = value;
    else if (name === '-Wl' || name === '-U') call.options.push([name + value]);
    else if (extensionOf(name) === '.c') call.sources.push(name);
    else if (/^[^-].*\.(rel|lib|o|a)$/i.test(name)) call.inputs.push(name);
    else if (name.startsWith('-') && name !== '-m' && !LEFT_OUT.test(name))
      call.options.push(value === undefined ? [name] : [name, value]);
  }
  return call;
}
