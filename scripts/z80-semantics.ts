// Turns an opcode's syntax into the statements of its handler. `s` is the CPU's state, and `bus` its bus.
import type { Opcode } from '../src/core/z80/opcodes';

const CONDITIONS: Record<string, string> = {
  nz: '(s.f & Flag.Z) === 0',
  z: '(s.f & Flag.Z) !== 0',
  nc: '(s.f & Flag.C) === 0',
  c: '(s.f & Flag.C) !== 0',
  po: '(s.f & Flag.P) === 0',
  pe: '(s.f & Flag.P) !== 0',
  p: '(s.f & Flag.S) === 0',
  m: '(s.f & Flag.S) !== 0',
};

/** The result and the carry out of a shift of `v`. */
const SHIFTS: Record<string, string> = {
  rlc: '(v << 1) | (v >> 7), v >> 7',
  rrc: '(v >> 1) | (v << 7), v & 1',
  rl: '(v << 1) | (s.f & Flag.C), v >> 7',
  rr: '(v >> 1) | (s.f << 7), v & 1',
  sla: 'v << 1, v >> 7',
  sra: '(v >> 1) | (v & 0x80), v & 1',
  sll: '(v << 1) | 1, v >> 7',
  srl: 'v >> 1, v & 1',
};

const LEAVE_LOOP = 's.deadline = 0;';
const CARRY = 's.f & Flag.C';

const isSplitPair = (operand: string): boolean => /^(af|bc|de|hl)$/.test(operand);
const isWord = (operand: string): boolean => isSplitPair(operand) || /^(sp|ix|iy)$/.test(operand);
const isMemory = (operand: string): boolean => operand.startsWith('(');

/** A memory operand is at `address`, which `addressing` declares. */
function get(operand: string): string {
  if (operand === '{n}') return 'fetchByte(s, bus)';
  if (operand === '{nn}') return 'fetchWord(s, bus)';
  if (isMemory(operand)) return 'bus.read(address)';
  if (isSplitPair(operand)) return `((s.${operand[0]} << 8) | s.${operand[1]})`;
  if (/^i[xy]h$/.test(operand)) return `(s.${operand.slice(0, 2)} >> 8)`;
  if (/^i[xy]l$/.test(operand)) return `(s.${operand.slice(0, 2)} & 0xff)`;
  return operand === '0' ? operand : `s.${operand}`;
}

function set(operand: string, value: string): string {
  const index = `s.${operand.slice(0, 2)}`;
  if (isMemory(operand)) return `bus.write(address, ${value});`;
  if (isSplitPair(operand)) return `{ const w = ${value}; s.${operand[0]} = w >> 8; s.${operand[1]} = w & 0xff; }`;
  if (/^i[xy]h$/.test(operand)) return `${index} = (${index} & 0xff) | (${value} << 8);`;
  if (/^i[xy]l$/.test(operand)) return `${index} = (${index} & 0xff00) | ${value};`;
  return `s.${operand} = ${value};`;
}

const stepped = (operand: string, by: string): string => set(operand, `(${get(operand)} ${by}) & 0xffff`);
const swapped = (pair: string): string => `{ const v = s.${pair}2; s.${pair}2 = ${get(pair)}; ${set(pair, 'v')} }`;

export const indexedAddress = (index: string): string => `s.wz = (s.${index} + fetchSigned(s, bus)) & 0xffff`;

function addressing({ encoding }: Opcode, operands: string[]): string {
  const inner = operands.find(isMemory)?.slice(1, -1);
  if (!inner) return '';
  if (!inner.includes('{d}')) return `const address = ${get(inner)};`;
  // In a bit operation the displacement precedes the opcode, so the address is known already.
  return `const address = ${encoding[1] === 0xcb ? 's.wz' : `(${indexedAddress(inner.slice(0, 2))})`};`;
}

function load(target: string, source: string): string {
  const next = '(address + 1) & 0xffff';
  if (source === 'i' || source === 'r')
    return `loadSpecial(s, ${source === 'i' ? 's.i' : 's.refreshTop | s.refresh'});`;
  // R does not count on through this, which matters to the skipping of spins.
  if (target === 'r') return `s.refresh = s.a & 0x7f; s.refreshTop = s.a & 0x80; ${LEAVE_LOOP}`;
  if (isWord(target) && isMemory(source)) return `${set(target, 'readWord(bus, address)')} s.wz = ${next};`;
  if (isMemory(target) && isWord(source)) {
    return `bus.write(address, ${get(source)} & 0xff); bus.write((s.wz = ${next}), ${get(source)} >> 8);`;
  }
  const move = set(target, get(source));
  const latchesAddress = /^\((bc|de|\{nn\})\)$/;
  if (latchesAddress.test(source)) return `${move} s.wz = ${next};`;
  if (latchesAddress.test(target)) return `${move} s.wz = (s.a << 8) | ((address + 1) & 0xff);`;
  return move;
}

function exchange(left: string, right: string): string {
  if (left === 'af') return swapped('af');
  if (left === 'de') return 'const d = s.d, e = s.e; s.d = s.h; s.e = s.l; s.h = d; s.l = e;';
  return `s.wz = pop(s, bus); push(s, bus, ${get(right)}); ${set(right, 's.wz')}`;
}

function bitOperation(mnemonic: string, operands: string[]): string {
  const mask = mnemonic in SHIFTS ? 0 : 1 << Number(operands[0]);
  const [target, copy] = mask ? operands.slice(1) : operands;
  const read = `const v = ${get(target)};`;
  if (mnemonic === 'bit') return `${read} testBit(s, v & ${mask}, ${isMemory(target) ? 's.wz >> 8' : 'v'});`;
  const result = { res: `v & ~${mask}`, set: `v | ${mask}` }[mnemonic] ?? `shifted(s, ${SHIFTS[mnemonic]})`;
  return `${read} ${set(target, copy ? `(s.${copy} = ${result})` : result)}`;
}

/** Instructions whose only bus cycles are to memory, and that go on to the next one. */
function operation(mnemonic: string, operands: string[]): string {
  const [first, second] = operands;
  const last = second ?? first;
  if (mnemonic in SHIFTS || ['bit', 'res', 'set'].includes(mnemonic)) return bitOperation(mnemonic, operands);
  switch (mnemonic) {
    case 'nop':
      return '';
    case 'ld':
      return load(first, second);
    case 'ex':
      return exchange(first, second);
    case 'exx':
      return ['bc', 'de', 'hl'].map(swapped).join(' ');
    case 'push':
      return `push(s, bus, ${get(first)});`;
    case 'pop':
      return set(first, 'pop(s, bus)');
    case 'inc':
      return isWord(first) ? stepped(first, '+ 1') : `const v = increment(s, ${get(first)}); ${set(first, 'v')}`;
    case 'dec':
      return isWord(first) ? stepped(first, '- 1') : `const v = decrement(s, ${get(first)}); ${set(first, 'v')}`;
    case 'add':
      return isWord(first) ? set(first, `addWords(s, ${get(first)}, ${get(last)})`) : `add(s, ${get(last)}, 0);`;
    case 'adc':
    case 'sbc':
      if (!isWord(first)) return `${mnemonic === 'adc' ? 'add' : 'subtract'}(s, ${get(last)}, ${CARRY});`;
      return set(first, `addWordsWithCarry(s, ${get(first)}, ${get(last)}, ${mnemonic === 'adc' ? 1 : -1})`);
    case 'sub':
      return `subtract(s, ${get(last)}, 0);`;
    case 'cp':
      return `compare(s, ${get(last)});`;
    case 'and':
      return `logic(s, s.a & ${get(last)}, Flag.H);`;
    case 'xor':
      return `logic(s, s.a ^ ${get(last)}, 0);`;
    case 'or':
      return `logic(s, s.a | ${get(last)}, 0);`;
    case 'rlca':
    case 'rrca':
    case 'rla':
    case 'rra':
      return `const v = s.a; rotatedAccumulator(s, ${SHIFTS[mnemonic.slice(0, -1)]});`;
    case 'rld':
    case 'rrd': {
      const [stored, digit] =
        mnemonic === 'rld' ? ['(v << 4) | (s.a & 15)', 'v >> 4'] : ['(s.a << 4) | (v >> 4)', 'v & 15'];
      return `const address = ${get('hl')}, v = bus.read(address); bus.write(address, (${stored}) & 0xff);
        s.a = tested(s, (s.a & 0xf0) | (${digit})); s.wz = (address + 1) & 0xffff;`;
    }
    case 'daa':
      return 'decimalAdjust(s);';
    case 'cpl':
      return 'complement(s);';
    case 'neg':
      return 'negate(s);';
    case 'scf':
      return 'setCarries(s, Flag.C);';
    case 'ccf':
      return `setCarries(s, ${CARRY} ? Flag.H : Flag.C);`;
    case 'im':
      return `s.im = ${first};`;
    case 'di':
      return 's.iff1 = s.iff2 = 0;';
    case 'ei':
      return `s.iff1 = s.iff2 = 1; ${LEAVE_LOOP}`;
    case 'halt':
      return `s.halted = 1; ${LEAVE_LOOP}`;
    default:
      throw new Error(`The opcode table has '${mnemonic}', which has no semantics.`);
  }
}

const spend = (cycles: number): string => `s.clock += ${cycles};`;

function when(condition: string | undefined, taken: string, { cycles, cyclesTaken }: Opcode): string {
  if (!condition) return taken;
  return `if (${condition}) { ${taken} ${cyclesTaken ? spend(cyclesTaken - cycles) : ''} }`;
}

function branch(opcode: Opcode, mnemonic: string, operands: string[]): string {
  const condition = CONDITIONS[operands[0]] as string | undefined;
  const relative = 's.wz = s.pc = (s.pc + distance) & 0xffff;';
  switch (mnemonic) {
    case 'jr':
      return `const distance = fetchSigned(s, bus); ${when(condition, relative, opcode)}`;
    case 'djnz':
      return `const distance = fetchSigned(s, bus); ${when('(s.b = (s.b - 1) & 0xff) !== 0', relative, opcode)}`;
    case 'jp':
      if (isMemory(operands[0])) return `s.pc = ${get(operands[0].slice(1, -1))};`;
      return `s.wz = fetchWord(s, bus); ${when(condition, 's.pc = s.wz;', opcode)}`;
    case 'call':
      return `s.wz = fetchWord(s, bus); ${when(condition, 'push(s, bus, s.pc); s.pc = s.wz;', opcode)}`;
    case 'rst':
      return `push(s, bus, s.pc); s.wz = s.pc = 0x${operands[0].slice(1)};`;
    case 'ret':
      return when(condition, 's.wz = s.pc = pop(s, bus);', opcode);
    default:
      return `s.wz = s.pc = pop(s, bus); s.iff1 = s.iff2; ${LEAVE_LOOP}`;
  }
}

/** The access is on the bus for the last two T-states of its machine cycle, after which `remaining` are left. */
function portAccess({ cycles }: Opcode, access: string, remaining = 0): string {
  return `${spend(cycles - remaining - 2)} ${access} ${spend(remaining + 2)}`;
}

function inOrOut(opcode: Opcode, mnemonic: string, [first, second]: string[]): string {
  const immediate = opcode.encoding.includes('n');
  const port = `const port = ${immediate ? '(s.a << 8) | fetchByte(s, bus)' : get('bc')};`;
  const latched = immediate && mnemonic === 'out' ? '(s.a << 8) | ((port + 1) & 0xff)' : '(port + 1) & 0xffff';
  const value = immediate ? 'bus.input(port)' : 'tested(s, bus.input(port))';
  const access =
    mnemonic === 'out' ? `bus.output(port, ${get(second)});` : first === 'f' ? `${value};` : set(first, value);
  return `${port} s.wz = ${latched}; ${portAccess(opcode, access)}`;
}

function block(opcode: Opcode, kind: string, by: string): string {
  const repeat = (condition: string, how: string): string => (opcode.flow ? when(condition, `${how}(s);`, opcode) : '');
  const start = `const address = ${get('hl')}; ${stepped('hl', by)}`;
  const countAndLatch = ['s.b = (s.b - 1) & 0xff;', `s.wz = (${get('bc')} ${by}) & 0xffff;`];
  switch (kind) {
    case 'ld':
      return `${start} const v = bus.read(address); bus.write(${get('de')}, v); ${stepped('de', by)} blockCopied(s, v);
        ${spend(opcode.cycles)} ${repeat('s.f & Flag.P', 'repeatBlock')}`;
    case 'cp':
      return `${start} blockCompared(s, bus.read(address)); ${stepped('wz', by)}
        ${spend(opcode.cycles)} ${repeat('(s.f & (Flag.P | Flag.Z)) === Flag.P', 'repeatBlock')}`;
    case 'in':
      return `${start} ${portAccess(opcode, `const v = bus.input(${get('bc')});`, 3)} bus.write(address, v);
        ${countAndLatch.toReversed().join(' ')} blockTransferred(s, v, (s.c ${by}) & 0xff);
        ${repeat('s.b !== 0', 'repeatTransfer')}`;
    default:
      return `${start} const v = bus.read(address); ${countAndLatch.join(' ')}
        ${portAccess(opcode, `bus.output(${get('bc')}, v);`)} blockTransferred(s, v, s.l);
        ${repeat('s.b !== 0', 'repeatTransfer')}`;
  }
}

function timedStatements(opcode: Opcode): string {
  const [mnemonic, list] = opcode.syntax.split(' ');
  const operands = list?.split(',') ?? [];
  const blockForm = /^(ld|cp|in|out|ot)([id])r?$/.exec(mnemonic);
  if (blockForm) return block(opcode, blockForm[1], blockForm[2] === 'i' ? '+ 1' : '- 1');
  if (mnemonic === 'in' || mnemonic === 'out') return inOrOut(opcode, mnemonic, operands);
  if (opcode.flow && opcode.flow !== 'halt') return `${branch(opcode, mnemonic, operands)} ${spend(opcode.cycles)}`;
  const address = mnemonic === 'ex' ? '' : addressing(opcode, operands);
  return `${address} ${operation(mnemonic, operands)} ${spend(opcode.cycles)}`;
}

export const aftermath = (kind: string): string => `s.aftermath = Aftermath.${kind}; s.aftermathAt = s.clock;`;

/** `flagSetters` names the routines that compute flags: an instruction that calls none of them clears Q. */
export function statementsOf(opcode: Opcode, flagSetters: RegExp): string {
  let statements = timedStatements(opcode);
  if (!flagSetters.test(statements)) statements += ' s.q = 0;';
  if (opcode.syntax === 'ei') statements += aftermath('Enabled');
  if (/^ld a,[ir]$/.test(opcode.syntax)) statements += aftermath('ReadIff');
  return statements.replace(/\s+/g, ' ').trim();
}
