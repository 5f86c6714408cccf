// The assembler's result. All of it is plain data, so it can be posted between workers.
import type { Diagnostic, Span } from '../base/diagnostic';

/** One call of a macro. Everything emitted by that call shares this object. */
export interface Expansion {
  macro: string;
  /** Where the call is written. */
  file: string;
  line: number;
  /** The expansion that the call itself is in. */
  parent?: Expansion;
  /** For an inlined C function: the line of the call has begun before it. */
  midLine?: boolean;
}

/** The placed bytes of one instruction or one data directive. In C, a run of instructions of one line. */
export interface Emission {
  kind: 'code' | 'data';
  romOffset: number;
  /** Where the CPU sees the bytes in the slot that they were assembled for. */
  address: number;
  size: number;
  /** Inside a macro, this is the line in its body. */
  file: string;
  line: number;
  expansion?: Expansion;
  /** For `.incbin`: the file, and where in it these bytes start. */
  binary?: { path: string; skip: number };
  /**
   * In C, code that is not simply the start of its line. The debugger does not stop on the rest of a line or on a
   * function's prologue. `conditional` code starts with a jump, call or return that counts as the line only when taken.
   */
  role?: 'rest of line' | 'prologue' | 'conditional';
}

/** Where the emissions are, in a form that is quick to make and to write out. */
export interface LineMap {
  files: string[];
  /** Four numbers for each emission: its ROM offset, its address, an index into `files`, and its line. */
  records: Int32Array;
}

export interface Field {
  name: string;
  offset: number;
  type: DataType;
}

/** Only C gives the fields other than `size`. */
export interface NumberType {
  kind: 'number';
  size: number;
  /** As C writes it, for all but a pointer. */
  name?: string;
  signed?: boolean;
  float?: boolean;
  /** For a bit-field, the part of its bytes that it has. */
  bits?: { shift: number; width: number };
  /** May lead back to a structure that holds the pointer. `void` and a function are numbers of no size. */
  pointsTo?: DataType;
}

export type DataType =
  | NumberType
  | { kind: 'array'; element: DataType; count: number; size: number }
  | { kind: 'struct'; name: string; fields: Field[]; size: number };

export interface Label {
  /** In full: `Parent@child`, `player.x`. Local names can repeat. */
  name: string;
  /** Its section's namespace, if any. Other sections reach the label as `namespace.name`. */
  namespace?: string;
  address: number;
  /** As in a symbol file: includes `.base`. */
  bank: number;
  /** Absent for a label in a RAM section. */
  romOffset?: number;
  size: number;
  /** As declared in a RAM section or by `.dstruct`. */
  type?: DataType;
  /** True if it is written in a macro's body. */
  inMacro?: boolean;
  /** True if it is a C name, which the linker knows with an underscore in front. */
  fromC?: boolean;
  /** True for a name made for a part of another label, such as `player.x` or `enemies.2`. */
  member?: boolean;
  span?: Span;
}

/** A name from `.define`, `.enum` and the like. */
export interface Definition {
  name: string;
  value: number | string;
  /** As declared in an `.enum`, which is how many programs lay out their RAM. */
  type?: DataType;
  /** As for a label. */
  member?: boolean;
  /** True if `.export` hands it to the linker, which also puts it in a symbol file. */
  exported?: boolean;
  span?: Span;
}

export type LabelSymbol = Pick<Label, 'name' | 'address' | 'bank' | 'size'>;

/** What a symbol file lists, which is quicker to work out than all of the labels and definitions. */
export interface SymbolTable {
  labels: LabelSymbol[];
  /** The exported definitions of numbers. */
  exports: Definition[];
}

/** A section, where it was placed. Discarded ones are left out. */
export interface PlacedSection {
  name: string;
  /** Includes `.base`. */
  bank: number;
  /** The name of its slot, or else the slot's number. */
  slot: string;
  address: number;
  /** From the start of its bank or, in RAM, of its slot. */
  offset: number;
  size: number;
  /** Absent for a RAM section. */
  romOffset?: number;
}

/** How full one ROM bank is, or one bank of a slot that holds RAM sections. */
export interface Usage {
  kind: 'rom' | 'ram';
  bank: number;
  /** For RAM: the slot's number, and its name if it has one. */
  slot?: number;
  slotName?: string;
  /** The ROM offset of a bank; the address of a RAM slot. */
  start: number;
  size: number;
  free: number;
  /** The longest run of free bytes. */
  largestGap: number;
}

export interface Assembly {
  /** Partial when there is an error. */
  rom: Uint8Array;
  diagnostics: Diagnostic[];
  /** Only those that are in the ROM: none from discarded sections. In any order. */
  emissions: Emission[];
  lineMap: LineMap;
  /** Named labels; not `+` and `-`. */
  labels: Label[];
  definitions: Definition[];
  symbolTable: SymbolTable;
  /** ROM offsets marked by `.breakpoint`. */
  breakpoints: number[];
  /** Places named by `.sym`. */
  symbols: Label[];
  sections: PlacedSection[];
  usage: Usage[];
  /** The first instruction in the ROM that reads a Game Gear's Start button or sets its stereo. */
  gameGearPort?: { port: number; span: Span };
  /** Every file that was read, source or binary. */
  files: string[];
  /** What `.print`, `.printt` and `.printv` wrote. */
  printed: string;
}
