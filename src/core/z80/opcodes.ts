/** A fixed byte, or an operand: a byte, a word, an index displacement, or a jump's distance. */
type EncodingPart = number | 'n' | 'nn' | 'd' | 'rel';

/** The one description of an instruction. The CPU, the assembler and the disassembler all derive from it. */
export interface Opcode {
  /** Lower case, with operands in braces: `ld (ix+{d}),{n}`. The CPU's generator takes the meaning from it. */
  syntax: string;
  encoding: readonly EncodingPart[];
  /** T-states; for a conditional or repeating instruction, when it falls through. */
  cycles: number;
  /** T-states when the condition holds or the instruction repeats. */
  cyclesTaken?: number;
  /** Another encoding of the same syntax: executed and disassembled, never assembled. */
  duplicate?: true;
  undocumented?: true;
  /** `call` includes `rst`; `repeat` is `ldir` and the like. */
  flow?: 'jump' | 'call' | 'return' | 'repeat' | 'halt';
}

type Traits = Omit<Opcode, 'syntax' | 'encoding' | 'cycles'>;

// Operands, in the order of the bit fields that select them.
const REGISTERS = ['b', 'c', 'd', 'e', 'h', 'l', '(hl)', 'a'];
const PAIRS = ['bc', 'de', 'hl', 'sp'];
const STACK_PAIRS = ['bc', 'de', 'hl', 'af'];
const CONDITIONS = ['nz', 'z', 'nc', 'c', 'po', 'pe', 'p', 'm'];
const ARITHMETIC = ['add a,', 'adc a,', 'sub ', 'sbc a,', 'and ', 'xor ', 'or ', 'cp '];
const SHIFTS = ['rlc', 'rrc', 'rl', 'rr', 'sla', 'sra', 'sll', 'srl'];
const ACCUMULATOR_OPERATIONS = ['rlca', 'rrca', 'rla', 'rra', 'daa', 'cpl', 'scf', 'ccf'];
const BLOCK_OPERATIONS = ['ldi cpi ini outi', 'ldd cpd ind outd', 'ldir cpir inir otir', 'lddr cpdr indr otdr'];
const MEMORY = 6;

const UNDOCUMENTED: Traits = { undocumented: true };
const DUPLICATE: Traits = { undocumented: true, duplicate: true };

const table: Opcode[] = [];

function define(syntax: string, encoding: EncodingPart[], cycles: number, traits?: Traits): void {
  table.push(traits ? { syntax, encoding, cycles, ...traits } : { syntax, encoding, cycles });
}

function defineUnprefixed(): void {
  REGISTERS.forEach((target, y) => {
    const inMemory = y === MEMORY;
    define(`inc ${target}`, [0x04 + 8 * y], inMemory ? 11 : 4);
    define(`dec ${target}`, [0x05 + 8 * y], inMemory ? 11 : 4);
    define(`ld ${target},{n}`, [0x06 + 8 * y, 'n'], inMemory ? 10 : 7);
    REGISTERS.forEach((source, z) => {
      if (inMemory && z === MEMORY) define('halt', [0x76], 4, { flow: 'halt' });
      else define(`ld ${target},${source}`, [0x40 + 8 * y + z], inMemory || z === MEMORY ? 7 : 4);
    });
  });
  ARITHMETIC.forEach((operation, y) => {
    REGISTERS.forEach((source, z) => define(operation + source, [0x80 + 8 * y + z], z === MEMORY ? 7 : 4));
    define(`${operation}{n}`, [0xc6 + 8 * y, 'n'], 7);
  });
  ACCUMULATOR_OPERATIONS.forEach((syntax, y) => define(syntax, [0x07 + 8 * y], 4));
  PAIRS.forEach((pair, p) => {
    define(`ld ${pair},{nn}`, [0x01 + 16 * p, 'nn'], 10);
    define(`inc ${pair}`, [0x03 + 16 * p], 6);
    define(`add hl,${pair}`, [0x09 + 16 * p], 11);
    define(`dec ${pair}`, [0x0b + 16 * p], 6);
    define(`pop ${STACK_PAIRS[p]}`, [0xc1 + 16 * p], 10);
    define(`push ${STACK_PAIRS[p]}`, [0xc5 + 16 * p], 11);
  });
  CONDITIONS.forEach((condition, y) => {
    if (y < 4) define(`jr ${condition},{rel}`, [0x20 + 8 * y, 'rel'], 7, { cyclesTaken: 12, flow: 'jump' });
    define(`ret ${condition}`, [0xc0 + 8 * y], 5, { cyclesTaken: 11, flow: 'return' });
    define(`jp ${condition},{nn}`, [0xc2 + 8 * y, 'nn'], 10, { flow: 'jump' });
    define(`call ${condition},{nn}`, [0xc4 + 8 * y, 'nn'], 10, { cyclesTaken: 17, flow: 'call' });
    define(`rst $${(8 * y).toString(16).padStart(2, '0')}`, [0xc7 + 8 * y], 11, { flow: 'call' });
  });
  define('nop', [0x00], 4);
  define('ld (bc),a', [0x02], 7);
  define("ex af,af'", [0x08], 4);
  define('ld a,(bc)', [0x0a], 7);
  define('djnz {rel}', [0x10, 'rel'], 8, { cyclesTaken: 13, flow: 'jump' });
  define('ld (de),a', [0x12], 7);
  define('jr {rel}', [0x18, 'rel'], 12, { flow: 'jump' });
  define('ld a,(de)', [0x1a], 7);
  define('ld ({nn}),hl', [0x22, 'nn'], 16);
  define('ld hl,({nn})', [0x2a, 'nn'], 16);
  define('ld ({nn}),a', [0x32, 'nn'], 13);
  define('ld a,({nn})', [0x3a, 'nn'], 13);
  define('jp {nn}', [0xc3, 'nn'], 10, { flow: 'jump' });
  define('ret', [0xc9], 10, { flow: 'return' });
  define('call {nn}', [0xcd, 'nn'], 17, { flow: 'call' });
  define('out ({n}),a', [0xd3, 'n'], 11);
  define('exx', [0xd9], 4);
  define('in a,({n})', [0xdb, 'n'], 11);
  define('ex (sp),hl', [0xe3], 19);
  define('jp (hl)', [0xe9], 4, { flow: 'jump' });
  define('ex de,hl', [0xeb], 4);
  define('di', [0xf3], 4);
  define('ld sp,hl', [0xf9], 6);
  define('ei', [0xfb], 4);
}

/** A prefix turns HL into IX or IY, or `(hl)` into an indexed address. Before anything else it only takes time. */
function defineIndexed(plain: Opcode): void {
  const { syntax, encoding, cycles, cyclesTaken, flow } = plain;
  const addressesMemory = syntax.includes('(hl)') && flow !== 'jump';
  const usesPair = syntax.includes('hl') && syntax !== 'ex de,hl';
  const usesHalf = /[ ,][hl]\b/.test(syntax);
  for (const [prefix, index] of INDEX_PREFIXES) {
    const prefixed = [prefix, ...encoding];
    if (addressesMemory) {
      // The address sum overlaps the fetch of an immediate byte.
      prefixed.splice(2, 0, 'd');
      define(syntax.replace('hl', `${index}+{d}`), prefixed, cycles + (encoding.length > 1 ? 9 : 12));
    } else if (usesPair) {
      define(syntax.replaceAll('hl', index), prefixed, cycles + 4, flow && { flow });
    } else if (usesHalf) {
      define(syntax.replace(/\b[hl]\b/g, `${index}$&`), prefixed, cycles + 4, UNDOCUMENTED);
    } else {
      const traits = flow ? { ...DUPLICATE, flow, cyclesTaken: cyclesTaken && cyclesTaken + 4 } : DUPLICATE;
      define(syntax, prefixed, cycles + 4, traits);
    }
  }
}

function defineBitOperations(): void {
  for (let code = 0; code < 0x100; code++) {
    const group = code >> 6;
    const y = (code >> 3) & 7;
    const z = code & 7;
    const operation = group === 0 ? `${SHIFTS[y]} ` : `${['bit', 'res', 'set'][group - 1]} ${y},`;
    const onlyTests = group === 1;
    const traits = operation === 'sll ' ? UNDOCUMENTED : undefined;
    define(operation + REGISTERS[z], [0xcb, code], z !== MEMORY ? 8 : onlyTests ? 12 : 15, traits);
    for (const [prefix, index] of INDEX_PREFIXES) {
      const syntax = `${operation}(${index}+{d})`;
      const encoding: EncodingPart[] = [prefix, 0xcb, 'd', code];
      if (onlyTests) define(syntax, encoding, 20, z === MEMORY ? undefined : DUPLICATE);
      else if (z === MEMORY) define(syntax, encoding, 23, traits);
      else define(`${syntax},${REGISTERS[z]}`, encoding, 23, UNDOCUMENTED);
    }
  }
}

function defineExtended(): void {
  const first = table.length;
  REGISTERS.forEach((register, y) => {
    const unnamed = y === MEMORY ? UNDOCUMENTED : undefined;
    define(`in ${unnamed ? 'f' : register},(c)`, [0xed, 0x40 + 8 * y], 12, unnamed);
    define(`out (c),${unnamed ? '0' : register}`, [0xed, 0x41 + 8 * y], 12, unnamed);
    define('neg', [0xed, 0x44 + 8 * y], 8, y > 0 ? DUPLICATE : undefined);
    define(y === 1 ? 'reti' : 'retn', [0xed, 0x45 + 8 * y], 14, { flow: 'return', ...(y > 1 && DUPLICATE) });
    define(`im ${[0, 0, 1, 2][y & 3]}`, [0xed, 0x46 + 8 * y], 8, y === 1 || y > 3 ? DUPLICATE : undefined);
  });
  PAIRS.forEach((pair, p) => {
    const traits = pair === 'hl' ? DUPLICATE : undefined;
    define(`sbc hl,${pair}`, [0xed, 0x42 + 16 * p], 15);
    define(`ld ({nn}),${pair}`, [0xed, 0x43 + 16 * p, 'nn'], 20, traits);
    define(`adc hl,${pair}`, [0xed, 0x4a + 16 * p], 15);
    define(`ld ${pair},({nn})`, [0xed, 0x4b + 16 * p, 'nn'], 20, traits);
  });
  ['ld i,a', 'ld r,a', 'ld a,i', 'ld a,r'].forEach((syntax, y) => define(syntax, [0xed, 0x47 + 8 * y], 9));
  define('rrd', [0xed, 0x67], 18);
  define('rld', [0xed, 0x6f], 18);
  BLOCK_OPERATIONS.forEach((row, y) => {
    const traits: Traits | undefined = y < 2 ? undefined : { cyclesTaken: 21, flow: 'repeat' };
    row.split(' ').forEach((syntax, z) => define(syntax, [0xed, 0xa0 + 8 * y + z], 16, traits));
  });
  const assigned = new Set(table.slice(first).map((opcode) => opcode.encoding[1]));
  for (let code = 0; code < 0x100; code++) if (!assigned.has(code)) define('nop', [0xed, code], 8, DUPLICATE);
}

const INDEX_PREFIXES = new Map([
  [0xdd, 'ix'],
  [0xfd, 'iy'],
]);

defineUnprefixed();
table.slice().forEach(defineIndexed);
defineBitOperations();
defineExtended();

/** Every byte sequence is here, except an index prefix that `$DD`, `$ED` or `$FD` follows: that one is ignored. */
export const OPCODES: readonly Opcode[] = table;
