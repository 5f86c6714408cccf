// The opcode table, arranged for matching: by mnemonic, then by the kinds of the operands.
import { addTo } from '../../base/lists';
import { type Opcode, OPCODES } from '../../core/z80/opcodes';

/** The kind of an operand is a register's code, that plus `Indirect`, or one of the others here. */
export const enum Operand {
  None = 0,
  Indirect = 64,
  /** `(ix+d)`: add the register's code. */
  Indexed = 128,
  Value = 254,
  Address = 255,
}

export interface Form {
  readonly opcode: Opcode;
  /** For `bit`, `rst` and the like: the opcode for each value of the first number among the operands. */
  readonly byNumber: Map<number, Opcode> | undefined;
}

const REGISTERS = 'a b c d e h l f i r af bc de hl sp pc ix iy ixh ixl iyh iyl nz z nc po pe p m'.split(' ');
const CONDITION_ALIASES = { lss: 'c', lst: 'c', neg: 'm', gte: 'nc', geq: 'nc', neq: 'nz', pos: 'p', equ: 'z' };
const REGISTER_ALIASES = { hx: 'ixh', lx: 'ixl', hy: 'iyh', ly: 'iyl' };
/** WLA-DX takes these with `a,` in front or without. */
export const ARITHMETIC = new Set(['add', 'adc', 'sub', 'sbc', 'and', 'xor', 'or', 'cp']);

/** Registers and conditions by their names in lower case. */
export const REGISTER_CODES = new Map(
  [...REGISTERS, ...Object.keys(CONDITION_ALIASES)].map((name, at) => [name, at + 1]),
);
for (const [alias, name] of Object.entries(REGISTER_ALIASES)) REGISTER_CODES.set(alias, REGISTER_CODES.get(name)!);
// A prime only tells the reader that the other register set is in use.
for (const name of 'a b c d e h l f af bc de hl'.split(' ')) REGISTER_CODES.set(`${name}'`, REGISTER_CODES.get(name)!);

export const IX = REGISTER_CODES.get('ix')!;
export const IY = REGISTER_CODES.get('iy')!;

const mnemonicOf = ({ syntax }: Opcode): string =>
  syntax.includes(' ') ? syntax.slice(0, syntax.indexOf(' ')) : syntax;

const opcodesByMnemonic = new Map<string, Opcode[]>();
for (const opcode of OPCODES) {
  if (!opcode.duplicate) addTo(opcodesByMnemonic, mnemonicOf(opcode), opcode);
}
opcodesByMnemonic.set('sl1', opcodesByMnemonic.get('sll')!);
const formsByMnemonic = new Map<string, Map<number, Form>>();

export function isMnemonic(lowerName: string): boolean {
  return opcodesByMnemonic.has(lowerName);
}

export function mnemonics(): Iterable<string> {
  return opcodesByMnemonic.keys();
}

export function syntaxesOf(mnemonic: string): string[] {
  return opcodesByMnemonic.get(mnemonic)!.map((opcode) => opcode.syntax);
}

export function formKey(first: number, second: number, third: number): number {
  return first | (second << 8) | (third << 16);
}

export function operandsOf({ syntax }: Opcode): string[] {
  const space = syntax.indexOf(' ');
  return space < 0 ? [] : syntax.slice(space + 1).split(',');
}

function kindOf(operand: string | undefined): number {
  if (operand === undefined) return Operand.None;
  if (operand[0] !== '(') return REGISTER_CODES.get(operand) ?? Operand.Value;
  if (operand[1] === '{') return Operand.Address;
  const plus = operand.indexOf('+');
  return REGISTER_CODES.get(operand.slice(1, plus))! + (plus > 0 ? Operand.Indexed : Operand.Indirect);
}

/** The other ways in which WLA-DX lets the operands be written. */
function alternatives(mnemonic: string, opcode: Opcode, operands: string[]): string[][] {
  const [first, second] = operands;
  if (ARITHMETIC.has(mnemonic)) return second === undefined ? [['a', first]] : first === 'a' ? [[second]] : [];
  if (mnemonic === 'ex') return [[second, first]];
  if (mnemonic === 'in') return first === 'f' ? [[second]] : second === '({n})' ? [[first, '{n}']] : [];
  if (opcode.syntax === 'rst $00') return [[]];
  if (mnemonic === 'jp' && first[0] === '(') return [[first.slice(1, -1)]];
  if (!opcode.flow) return [];
  const aliases = Object.entries(CONDITION_ALIASES).filter(([, condition]) => condition === first);
  return aliases.map(([alias]) => [alias, ...operands.slice(1)]);
}

function addForm(forms: Map<number, Form>, opcode: Opcode, operands: string[]): void {
  const key = formKey(kindOf(operands[0]), kindOf(operands[1]), kindOf(operands[2]));
  const literal = operands.find((operand) => /^[$\d]/.test(operand));
  const form = forms.get(key) ?? { opcode, byNumber: literal === undefined ? undefined : new Map() };
  if (literal !== undefined) form.byNumber!.set(Number(literal.replace('$', '0x')), opcode);
  forms.set(key, form);
}

/** The forms of a mnemonic by `formKey`. They are built on first use. */
export function formsOf(mnemonic: string): Map<number, Form> {
  let forms = formsByMnemonic.get(mnemonic);
  if (forms) return forms;
  formsByMnemonic.set(mnemonic, (forms = new Map()));
  for (const opcode of opcodesByMnemonic.get(mnemonic)!) {
    const operands = operandsOf(opcode);
    addForm(forms, opcode, operands);
    for (const spelling of alternatives(mnemonic, opcode, operands)) addForm(forms, opcode, spelling);
  }
  const jumpsThroughRegister = mnemonic === 'ld' ? opcodesByMnemonic.get('jp')! : [];
  for (const opcode of jumpsThroughRegister) {
    if (opcode.syntax.endsWith(')')) addForm(forms, opcode, ['pc', operandsOf(opcode)[0].slice(1, -1)]);
  }
  return forms;
}
