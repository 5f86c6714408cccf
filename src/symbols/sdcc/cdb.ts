// SDCC's debug file. The compiler writes a record for each module, function, symbol and structure; the linker adds
// an address for each of them, for each C line, and for each instruction.
import type { ParsedFile } from '../debug-data';

/** The name that the linker knows, and the address that it gave it. A bank is in the bits above the sixteenth. */
export interface Linked {
  symbol: string;
  address: number;
}

/** A place among nested blocks. */
export interface Nesting {
  /** Greater in an inner block, and after a declaration that follows a statement. */
  level: number;
  /** Blocks are numbered through a module in the order in which they open. */
  block: number;
}

export interface CdbName extends Nesting {
  name: string;
  /** Absent for a global. */
  module?: string;
  /** For a local. */
  function?: string;
  /** The same in a symbol's record and in the linker's. */
  key: string;
}

export interface CdbType {
  size: number;
  /** From the outside in: `DA3d`, `DG`, `STActor` is an array of three pointers to a structure. */
  chain: string[];
  signed: boolean;
}

export interface CdbSymbol extends CdbName {
  /** The module whose record this is, which also has the structures that its type names. */
  declaredIn: string;
  type: CdbType;
  /** `E` is RAM, `C` and `D` ROM, `B` the stack, `R` registers and `I` a port. */
  space: string;
  stackOffset: number;
  registers: string[];
  isFunction: boolean;
  isInterrupt: boolean;
}

export interface CdbStruct {
  module: string;
  name: string;
  fields: { name: string; offset: number; type: CdbType }[];
}

export interface CdbLine extends Nesting {
  /** Without its folder, and with underscores for spaces. */
  file: string;
  line: number;
}

export interface Cdb extends ParsedFile {
  modules: string[];
  symbols: CdbSymbol[];
  structs: CdbStruct[];
  starts: (CdbName & Linked)[];
  /** The last instruction of each function that ends in a plain return. */
  ends: (CdbName & Linked)[];
  lines: (CdbLine & Linked)[];
  /** `listing` is the assembly file that the instruction is in, without folder or extension. */
  instructions: (Linked & { listing: string; line: number })[];
}

/** The level of a function's own block. Each nested block adds the same amount. */
export const FUNCTION_LEVEL = 0x10000;

const NESTING = String.raw`(\d+)(?:_(\d+))?\$(\d+)`;
const NAME = new RegExp(String.raw`^([GFLS])([^$]*)\$(\w+)\$${NESTING}$`);
const LINE = new RegExp(String.raw`^C\$(.+)\$(\d+)\$${NESTING}$`);
const TYPE = String.raw`\(\{(\d{1,7})\}([^:()]*):([SU])\)`;
const SYMBOL = new RegExp(String.raw`^([SF]):([^(]+)${TYPE},(\w),(\d+),(-?\d+)(?:,\[([\w,]*)\]|,(\d+),\d+,\d+)?$`);
const FIELD = new RegExp(String.raw`\(\{(\d{1,5})\}S:S\$(\w*)\$[\d_$]+${TYPE}[^()]*\)`, 'g');

const nestingOf = ([level, sublevel = '0', block]: string[]): Nesting => ({
  level: Number(level) * FUNCTION_LEVEL + Number(sublevel),
  block: Number(block),
});

const typeOf = ([size, chain, sign]: string[]): CdbType => ({
  size: Number(size),
  chain: chain.split(','),
  signed: sign === 'S',
});

/** `G$name$…`, `Fmodule$name$…` or `Lmodule.function$name$…`. */
function parseName(text: string): CdbName | undefined {
  const [, scope, owner, name, ...nesting] = NAME.exec(text) ?? [];
  if (!scope) return undefined;
  const common = { name, ...nestingOf(nesting), key: `${scope}${owner}$${name}` };
  if (scope !== 'L') return scope === 'F' ? { ...common, module: owner } : common;
  const dot = owner.lastIndexOf('.');
  const module = owner.slice(0, Math.max(dot, 0));
  return { ...common, module, function: owner.slice(dot + 1), key: `${common.key}$${common.block}` };
}

/** `C$file$line$…` */
export function parseLineLabel(text: string): CdbLine | undefined {
  const [, file, line, ...nesting] = LINE.exec(text) ?? [];
  return file && Number(line) > 0 ? { file, line: Number(line), ...nestingOf(nesting) } : undefined;
}

export const emptyCdb = (): Cdb => ({
  modules: [],
  symbols: [],
  structs: [],
  starts: [],
  ends: [],
  lines: [],
  instructions: [],
});

/** False if the symbol is none of the compiler's debug symbols. */
export function addLinked(cdb: Cdb, linked: Linked): boolean {
  const { symbol } = linked;
  const [, listing, number] = /^A\$(.+)\$(\d+)$/.exec(symbol) ?? [];
  if (listing) return cdb.instructions.push({ ...linked, listing, line: Number(number) }) > 0;
  const line = parseLineLabel(symbol);
  if (line) return cdb.lines.push({ ...linked, ...line }) > 0;
  const isEnd = symbol.startsWith('X');
  const name = parseName(isEnd ? symbol.slice(1) : symbol);
  return name !== undefined && (isEnd ? cdb.ends : cdb.starts).push({ ...linked, ...name }) > 0;
}

function addSymbol(cdb: Cdb, record: string): boolean {
  const [, kind, written, size, chain, sign, space, , offset, registers, interrupt] = SYMBOL.exec(record) ?? [];
  const name = kind && parseName(written);
  if (!name) return false;
  cdb.symbols.push({
    ...name,
    declaredIn: cdb.modules.at(-1) ?? '',
    type: typeOf([size, chain, sign]),
    space,
    stackOffset: Number(offset),
    registers: registers ? registers.split(',') : [],
    isFunction: kind === 'F',
    isInterrupt: interrupt === '1',
  });
  return true;
}

function addRecord(cdb: Cdb, record: string): boolean {
  switch (record.slice(0, 2)) {
    case 'M:':
      return cdb.modules.push(record.slice(2)) > 0;
    case 'S:':
    case 'F:':
      return addSymbol(cdb, record);
    case 'T:': {
      const [, module, name, body] = /^T:F([^$]*)\$(\w+)\[(.*)\]$/.exec(record) ?? [];
      if (!name) return false;
      const fields = [...body.matchAll(FIELD)].map(([, offset, field, ...type]) => ({
        name: field,
        offset: Number(offset),
        type: typeOf(type),
      }));
      return cdb.structs.push({ module, name, fields }) > 0;
    }
    case 'L:': {
      // Symbols with a dollar sign of the user's own come here too.
      const [, symbol, address] = /^L:(.+):([\da-f]{1,8})$/i.exec(record) ?? [];
      if (symbol) addLinked(cdb, { symbol, address: parseInt(address, 16) });
      return symbol !== undefined;
    }
    default:
      return false;
  }
}

/** Keeps whatever can be read. Undefined if the text is not a .cdb file at all. */
export function parseCdb(text: string): Cdb | undefined {
  const cdb = emptyCdb();
  let recognised = false;
  const records = text.trimEnd().split('\n');
  records.forEach((written, index) => {
    const record = written.trim();
    if (record === '') return;
    if (addRecord(cdb, record)) recognised = true;
    else cdb.damagedLine ??= index + 1;
  });
  // A file that is cut short lacks the addresses, which come last.
  const placed = new Set(cdb.starts.map(({ key }) => key));
  if (cdb.symbols.some(({ isFunction, key }) => isFunction && !placed.has(key))) cdb.damagedLine ??= records.length;
  return recognised ? cdb : undefined;
}
