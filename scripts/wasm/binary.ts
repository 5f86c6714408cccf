// The binary format of WebAssembly 1.0, as far as a module of 32-bit integers needs it.

/** Nested freely, and flattened when it is written. */
export type Code = number | Code[];

export const enum Op {
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Else = 0x05,
  End = 0x0b,
  Branch = 0x0c,
  BranchIf = 0x0d,
  BranchTable = 0x0e,
  Return = 0x0f,
  Call = 0x10,
  Drop = 0x1a,
  GetLocal = 0x20,
  SetLocal = 0x21,
  TeeLocal = 0x22,
  LoadWord = 0x28,
  LoadByte = 0x2d,
  StoreWord = 0x36,
  StoreByte = 0x3a,
  Constant = 0x41,
}

export const enum Type {
  None = 0x40,
  Function = 0x60,
  Integer = 0x7f,
}

/** By their JavaScript operators. Comparisons and `>>` are signed. */
export const OPERATORS: Record<string, number | undefined> = {
  '===': 0x46,
  '!==': 0x47,
  '<': 0x48,
  '>': 0x4a,
  '>=': 0x4e,
  '+': 0x6a,
  '-': 0x6b,
  '*': 0x6c,
  '&': 0x71,
  '|': 0x72,
  '^': 0x73,
  '<<': 0x74,
  '>>': 0x75,
};

const enum Section {
  Types = 1,
  Imports = 2,
  Functions = 3,
  Exports = 7,
  Bodies = 10,
}

export const unsigned = (value: number): Code =>
  value < 0x80 ? value : [0x80 | (value & 0x7f), unsigned(value >>> 7)];
const signed = (value: number): Code =>
  value >= -0x40 && value < 0x40 ? value & 0x7f : [0x80 | (value & 0x7f), signed(value >> 7)];

export const constant = (value: number): Code => [Op.Constant, signed(value)];
export const vector = (items: Code[]): Code => [unsigned(items.length), items];

function flatten(code: Code, into: number[] = []): number[] {
  if (typeof code === 'number') into.push(code);
  else for (const part of code) flatten(part, into);
  return into;
}

const sized = (code: Code): Code => vector(flatten(code));
const text = (name: string): Code => vector([...Buffer.from(name)]);

export interface Signature {
  name: string;
  parameters: number;
  returns: boolean;
}

export interface WasmFunction extends Signature {
  locals: number;
  body: Code;
}

/** The imports and `memory` come from the object `from`. Functions are numbered imports first, and all are exported. */
export function encodeModule(from: string, imports: Signature[], functions: WasmFunction[]): Uint8Array {
  const integers = (count: number): Code => vector(Array<Code>(count).fill(Type.Integer));
  const section = (id: Section, items: Code[]): Code => [id, sized(vector(items))];
  const types = [...imports, ...functions].map((each) => [
    Type.Function,
    integers(each.parameters),
    integers(+each.returns),
  ]);
  const [functionKind, memoryOfOnePageOrMore] = [0, [2, 0, 1]];
  const imported = imports.map(({ name }, index) => [text(from), text(name), functionKind, index]);
  const exported = functions.map(({ name }, index) => [text(name), functionKind, imports.length + index]);
  const bodies = functions.map(({ locals, body }) => sized([vector([[unsigned(locals), Type.Integer]]), body, Op.End]));
  const module = [
    [...Buffer.from('\0asm'), 1, 0, 0, 0],
    section(Section.Types, types),
    section(Section.Imports, [...imported, [text(from), text('memory'), memoryOfOnePageOrMore]]),
    section(
      Section.Functions,
      functions.map((_, index) => imports.length + index),
    ),
    section(Section.Exports, exported),
    section(Section.Bodies, bodies),
  ];
  return Uint8Array.from(flatten(module));
}
