import { hex } from '../../base/format';
import type { Opcode } from '../../core/z80/opcodes';
import { FixupKind } from '../assembling/output';
import type { Unit } from '../assembling/unit';
import { toInteger } from '../expressions/arithmetic';
import { evaluateNow } from '../expressions/operations';
import { readNumeric } from '../expressions/readers';
import { checkLength, snippet } from '../expressions/substitution';
import type { Numeric } from '../expressions/value';
import { badOperands } from '../reporting/unknown-statements';
import { type Source, Token } from '../syntax/source';
import { type Form, formKey, formsOf, isMnemonic, IX, IY, Operand, REGISTER_CODES } from './forms';

const MAX_OPERANDS = 3;
const [IN_A_N, OUT_N_A] = [0xdb, 0xd3];
/** The Game Gear's. */
const [START_PORT, STEREO_PORT] = [0x00, 0x06];

// The operands of the instruction being assembled: their kinds, and their first and past-the-last tokens.
const kinds = [0, 0, 0];
const starts = [0, 0, 0];
const ends = [0, 0, 0];

/** For an operand that is one pair of brackets, from `start` to `end`. */
function classifyBracketed(source: Source, start: number, end: number): number {
  const register = REGISTER_CODES.get(source.wordAt(start + 1));
  if (register === undefined) return Operand.Address;
  if (end === start + 3) return register + Operand.Indirect;
  return register === IX || register === IY ? register + Operand.Indexed : Operand.Address;
}

/** Splits the rest of the statement at its commas. Returns how many operands there are, or -1 for too many. */
function splitOperands({ source, build }: Unit, from: number): number {
  const tokens = source.kinds;
  kinds[0] = kinds[1] = kinds[2] = Operand.None;
  let count = 0;
  let at = from;
  for (let token: Token = tokens[at]; token > Token.EndOfFile; count++) {
    if (count === MAX_OPERANDS) return -1;
    if (count > 0) token = tokens[++at];
    const start = at;
    const first = token;
    let firstClose = -1;
    for (let depth = 0; token > Token.EndOfFile && (depth > 0 || token !== Token.Comma); token = tokens[++at]) {
      if (token === Token.Open) depth++;
      else if (token === Token.Close && --depth === 0 && firstClose < 0) firstClose = at;
    }
    starts[count] = start;
    ends[count] = at;
    if (first === Token.Name && at === start + 1)
      kinds[count] = REGISTER_CODES.get(source.lowerNames[source.values[start]]) ?? Operand.Value;
    else if (first === Token.Open && firstClose === at - 1) kinds[count] = classifyBracketed(source, start, at);
    else kinds[count] = Operand.Value;
  }
  build.countSteps(at - from);
  return count;
}

/** A register's name may also be a label's, and brackets may be only arithmetic. */
function possibleKinds(kind: number): number[] {
  if (kind === Operand.None || kind === Operand.Value || (kind >= Operand.Indexed && kind < Operand.Value))
    return [kind];
  if (kind === Operand.Address) return [kind, Operand.Value];
  return kind >= Operand.Indirect ? [kind, Operand.Address, Operand.Value] : [kind, Operand.Value];
}

function findForm(mnemonic: string): Form | undefined {
  const forms = formsOf(mnemonic);
  const plain = forms.get(formKey(kinds[0], kinds[1], kinds[2]));
  if (plain) return plain;
  for (const first of possibleKinds(kinds[0])) {
    for (const second of possibleKinds(kinds[1])) {
      const form = forms.get(formKey(first, second, kinds[2]));
      if (!form) continue;
      kinds[0] = first;
      kinds[1] = second;
      return form;
    }
  }
  return undefined;
}

/** `ld b,rlc (ix+1)` is another way to write `rlc (ix+1),b`. */
function findCopyingForm(unit: Unit): Form | undefined {
  const { source, at } = unit;
  if (source.kinds[at + 1] !== Token.Comma || source.kinds[at + 3] <= Token.EndOfFile) return undefined;
  const inner = source.wordAt(at + 2);
  const register = isMnemonic(inner) ? REGISTER_CODES.get(source.wordAt(at)) : undefined;
  if (register === undefined) return undefined;
  const count = splitOperands(unit, at + 3);
  if (count < 1 || count === MAX_OPERANDS || kinds[count - 1] < Operand.Indexed) return undefined;
  kinds[count] = register;
  return formsOf(inner).get(formKey(kinds[0], kinds[1], kinds[2]));
}

/** Reads the value in an operand, and leaves `starts` and the cursor around it. */
function readOperand(unit: Unit, index: number): Numeric {
  const isIndexed = kinds[index] < Operand.Value;
  unit.at = starts[index];
  if (isIndexed) {
    unit.at += 2;
    unit.accept(Token.Plus);
    starts[index] = unit.at;
  }
  const { source, at } = unit;
  // Most are a single number. A zero may be a bare `$`, which gets a warning.
  if (at + 1 === ends[index] && source.kinds[at] === Token.Integer && source.values[at] !== 0)
    return source.values[unit.at++];
  const value = readNumeric(unit);
  // An expression may have continued on the next line.
  if (unit.at < ends[index] - (isIndexed ? 1 : 0) || (unit.at > ends[index] && !unit.atEnd)) {
    unit.expected('the end of the operand', "Put a comma between operands, and ' \\ ' between instructions.");
  }
  return value;
}

function nextValueOperand(after: number): number {
  let index = after + 1;
  while (kinds[index] < Operand.Indexed) index++;
  return index;
}

function chooseByNumber(unit: Unit, choices: Map<number, Opcode>, value: Numeric, from: number): Opcode {
  const number = toInteger(evaluateNow(unit, value, from));
  const opcode = choices.get(number);
  if (opcode) return opcode;
  const allowed = [...choices.keys()].sort((a, b) => a - b).map((choice) => (choice > 7 ? hex(choice, 2) : choice));
  return unit.fail('out-of-range', `'${unit.directive}' cannot take ${number}.`, `Use ${allowed.join(', ')}.`, from);
}

function asDisplacement(unit: Unit, value: number, from: number): number {
  const displacement = toInteger(value);
  if (displacement >= -128 && displacement <= 127) return displacement;
  const remedy = 'Keep it from -128 to 127, or move the index register closer.';
  unit.error('index-out-of-range', `An index register cannot reach ${displacement} bytes away.`, remedy, from);
  return 0;
}

function noteGameGearPort(unit: Unit, port: number, from: number): void {
  const { gameGearPorts } = unit.build;
  const block = unit.output.openBlock();
  if (!gameGearPorts.has(block)) gameGearPorts.set(block, { port, site: unit.site(from) });
}

function emit(unit: Unit, form: Form): void {
  const { output } = unit;
  let { opcode } = form;
  let operand = -1;
  let restart: Numeric | undefined;
  if (form.byNumber) {
    const value = readOperand(unit, (operand = nextValueOperand(operand)));
    if (typeof value !== 'number' && opcode.flow === 'call') restart = value;
    else opcode = chooseByNumber(unit, form.byNumber, value, starts[operand]);
  }
  const { encoding } = opcode;
  const { length } = encoding;
  let at = output.reserve(encoding[length - 1] === 'nn' ? length + 1 : length);
  output.log.markAsCode();
  if (typeof restart === 'object') output.defer(at, restart, FixupKind.Restart, starts[operand]);
  for (let index = 0; index < length; index++) {
    const part = encoding[index];
    if (typeof part === 'number') {
      output.bytes[at++] = part;
      continue;
    }
    const value = readOperand(unit, (operand = nextValueOperand(operand)));
    const from = starts[operand];
    if (typeof value !== 'number') {
      const kind = part === 'nn' ? FixupKind.Word : part === 'rel' ? FixupKind.Jump : FixupKind.Operand;
      output.defer(at, value, kind, from);
    } else {
      output.put(at, part === 'd' ? asDisplacement(unit, value, from) : value, part === 'nn' ? 2 : 1, from);
      if (encoding[0] === IN_A_N ? value === START_PORT : encoding[0] === OUT_N_A && value === STEREO_PORT)
        noteGameGearPort(unit, value, from);
    }
    at++;
  }
  unit.skipStatement();
}

/** Warns once for each name that the source operand is the register, not the definition with that name. */
function warnOfHiddenDefinition(unit: Unit): void {
  const index = kinds[1] === Operand.None ? 0 : 1;
  const at = starts[index];
  if (kinds[index] === Operand.None || kinds[index] >= Operand.Indirect) return;
  const name = unit.source.textOf(at);
  if (!unit.definitions.registerNames.delete(name) || unit.definitions.lookUp(name) === undefined) return;
  const message = `'${name}' is the register here, not the definition of that name.`;
  const site = { ...unit.site(at), to: at + 1 };
  unit.build.reporter.warning({ code: 'register-name', message, remedy: 'Rename the definition.', site });
}

function encode(unit: Unit, mnemonic: string, isOptional: boolean): boolean {
  const from = unit.at;
  const copying = mnemonic === 'ld' ? findCopyingForm(unit) : undefined;
  const form = copying ?? (splitOperands(unit, from) < 0 ? undefined : findForm(mnemonic));
  if (form && unit.definitions.registerNames.size > 0) warnOfHiddenDefinition(unit);
  if (form) emit(unit, form);
  else if (!isOptional) {
    for (; !unit.atEnd; unit.at++) if (unit.kind === Token.Invalid) unit.expected('an operand');
    unit.fail('bad-operand', ...badOperands(unit.source, unit.statementAt));
  }
  return form !== undefined;
}

function withTextArguments({ calls }: Unit, text: string): string {
  return text.replace(/\\(\d+)/g, (whole, digits: string) => {
    const value = calls.argument(Number(digits));
    return typeof value === 'string' ? value : whole;
  });
}

function encodeText(unit: Unit, text: string, isOptional: boolean): boolean {
  const { source, statementAt, at } = unit;
  const end = source.statementEnd(at);
  unit.source = snippet(unit, checkLength(unit, text), statementAt, end);
  unit.at = unit.statementAt = 0;
  let isEncoded = true;
  try {
    const mnemonic = unit.word;
    if (!isMnemonic(mnemonic)) unit.expected('an instruction');
    unit.at++;
    return (isEncoded = encode(unit, mnemonic, isOptional));
  } finally {
    unit.source = source;
    unit.statementAt = statementAt;
    unit.at = isEncoded ? end : at;
  }
}

/** Assembles an instruction whose first word came from a macro argument. The cursor is after that word. */
export function assemblePasted(unit: Unit, start: string): void {
  const operands = unit.source.textOf(unit.at, unit.source.statementEnd(unit.at));
  encodeText(unit, `${start} ${withTextArguments(unit, operands)}`, false);
}

/** The cursor is after the mnemonic. If `isOptional`, operands that fit no form are left unread, and it returns false. */
export function assembleInstruction(unit: Unit, mnemonic: string, isOptional: boolean): boolean {
  if (unit.calls.invocation?.hasText) {
    const operands = unit.source.textOf(unit.at, unit.source.statementEnd(unit.at));
    const pasted = operands.includes('\\') ? withTextArguments(unit, operands) : operands;
    unit.build.countSteps(pasted === operands ? 4 : 24);
    if (pasted !== operands) return encodeText(unit, `${mnemonic} ${pasted}`, isOptional);
  }
  return encode(unit, mnemonic, isOptional);
}
