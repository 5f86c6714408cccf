// What an editor needs to know about a program. Tables are stored by column, so that they are cheap to post.
import { firstIndex } from '../../base/lists';

export type Table<Row> = { readonly [Key in keyof Row]: Float64Array };

/** `file` is an index into `SourceIndex.files`. Lines and columns count from 0, and columns are in UTF-16 units. */
export interface Position {
  file: number;
  line: number;
  column: number;
}

export interface Extent extends Position {
  length: number;
}

export const enum Kind {
  Code,
  Data,
  Variable,
  Constant,
  Macro,
  Structure,
  Field,
  Parameter,
  Function,
  Anonymous,
}

export const NONE = -1;

/** Its extent is that of its name, without any `@`. One that is defined outside the source has the file `NONE`. */
export interface SymbolRow extends Extent {
  kind: Kind;
  /** A child label's parent, the structure of a field, or the macro of a parameter. */
  parent: number;
  /** The structure that it is an instance of, and how many of them. */
  structure: number;
  count: number;
  size: number;
  bank: number;
  uses: number;
  /** 1 if a macro or a loop pasted its name together, so that it is not written anywhere. */
  isPasted: number;
  /** 1 if it is only in source that was not assembled. */
  isUnassembled: number;
}

export const enum Role {
  Definition,
  Use,
  /** The target of a call or a jump, or a macro that is called. */
  Call,
  /** A use whose name is pasted together there. */
  Pasted,
  /** A use in an assertion. */
  Assertion,
  /** A use in the text of a debug message, which is in the ROM. */
  Message,
}

export interface OccurrenceRow extends Extent {
  symbol: number;
  role: Role;
  /** Its value at this use, if that may differ from the symbol's own value; else `NaN`. */
  value: number;
}

export const enum Output {
  Instruction,
  Data,
  CodeMacro,
  DataMacro,
}

/** A statement that made bytes, the first time that it was assembled. */
export interface StatementRow extends Position {
  output: Output;
  /** Where its bytes are in `SourceIndex.bytes`. */
  start: number;
  size: number;
  /** `NONE` if it is not in the ROM. */
  address: number;
  /** Cycles when no conditional branch is taken, and when all are. */
  cycles: number;
  cyclesTaken: number;
  /** How many times the enclosing loops repeat it. */
  times: number;
}

export interface LinkRow extends Extent {
  /** An index into `SourceIndex.files`. */
  target: number;
}

/** Whole lines in inactive conditional branches. */
export interface InactiveRow extends Position {
  lastLine: number;
}

/** All tables but `symbols` are in the order of their positions. */
export interface SourceIndex {
  files: string[];
  /** Where an included file is looked for, besides the folder of the file that names it. */
  searchFolders: string[];
  lineCount: number;
  symbols: Table<SymbolRow>;
  /** By symbol: its name as it is defined, its name from anywhere else, and its value. */
  names: string[];
  fullNames: string[];
  values: (number | string | undefined)[];
  /** The fields of each structure, and the parameters of each macro and function. */
  members: Map<number, number[]>;
  occurrences: Table<OccurrenceRow>;
  /** Names in assertions, messages and unassembled source that lead to no symbol, with the first place of each. */
  unresolved: Map<string, Position>;
  statements: Table<StatementRow>;
  links: Table<LinkRow>;
  inactive: Table<InactiveRow>;
  bytes: Uint8Array;
}

export const byPosition = (a: Position, b: Position): number =>
  a.file - b.file || a.line - b.line || a.column - b.column;

/** `keys` names the columns besides those of a position. */
export function tableOf<Row extends Position>(rows: Row[], keys: Exclude<keyof Row, keyof Position>[]): Table<Row> {
  const table = {} as Record<keyof Row, Float64Array>;
  for (const key of ['file', 'line', 'column', ...keys] as (keyof Row)[]) {
    const column = (table[key] = new Float64Array(rows.length));
    for (let at = 0; at < rows.length; at++) column[at] = rows[at][key] as number;
  }
  return table;
}

export function rowOf<Row>(table: Table<Row>, at: number): Row {
  const row = {} as Record<keyof Row, number>;
  for (const key in table) row[key] = table[key][at];
  return row as Row;
}

/** The number of the first row that is on this line or after it. */
export function firstRow(table: Table<Position>, file: number, line: number): number {
  return firstIndex(table.file, (each, at) => (each - file || table.line[at] - line) >= 0);
}

export function rowsIn<Row extends Position>(table: Table<Row>, file: number, first = 0, last = Infinity): Row[] {
  const rows: Row[] = [];
  for (let at = firstRow(table, file, first); table.file[at] === file && table.line[at] <= last; at++) {
    rows.push(rowOf(table, at));
  }
  return rows;
}
