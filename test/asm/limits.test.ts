import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { LIMITS } from '../../src/asm/limits';
import { build, check, errorsOf } from './support';

const DEEP = 100_000;
const chain = (count: number, piece: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => piece(n)).join('\n');

describe('runaway input', () => {
  const runaways: [title: string, source: string, line: number, code: string][] = [
    ['an include of itself', ' nop\n.include "main.asm"', 2, 'include-cycle'],
    ['endless recursion', '.macro Again\n Again\n.endm\n Again', 2, 'endless-recursion'],
    ['a filter that uses itself', '.macro Again\n.dbm Again 1\n.endm\n Again', 2, 'endless-recursion'],
    ['a function that calls itself', '.function f(x) f(x)\n.db f(1)', 1, 'expression-too-deep'],
    ['an endless .while', ' nop\n.while 1\n.print "round and round and round"\n.endr', 2, 'runaway'],
    ['an endless .while with a mistake in it', '.while 1\n.db 1/0\n.endr', 1, 'runaway'],
    ['a loop of searches for files', '.rept 150000 index i\n.ifexists {"no{i}"}\n.endif\n.endr', 1, 'runaway'],
    ['a huge .rept', '.rept 2000000000\n nop\n.endr', 1, 'out-of-range'],
    ['a loop of huge fills', '.rept 100000\n.dsb 60000, 0\n.endr', 1, 'runaway'],
    ['a huge .dsb', '.dsb 2000000000, 0', 1, 'out-of-range'],
    ['a huge ROM', '.rombanksize $100000\n.rombanks 999', 2, 'rom-too-large'],
    ['a string that doubles', '.define Text "a"\n.rept 40\n.redefine Text Text Text\n.endr', 3, 'text-too-long'],
    [
      'a sum that doubles',
      '.define Sum Late\n.rept 40\n.redefine Sum Sum+Sum\n.endr\nLate:',
      3,
      'expression-too-large',
    ],
    ['deep brackets', ` ld a,${'('.repeat(DEEP)}1${')'.repeat(DEEP)}`, 1, 'expression-too-deep'],
    ['deep prefixes', `.db ${'- '.repeat(DEEP)}1`, 1, 'expression-too-deep'],
    ['deep calls', `.db ${'abs('.repeat(DEEP)}1${')'.repeat(DEEP)}`, 1, 'expression-too-deep'],
  ];
  for (const [title, source, line, code] of runaways) {
    it(`is refused at its line: ${title}`, () => {
      const [first] = errorsOf(build(source));
      assert.deepEqual([first.span.file, first.span.line, first.code], ['/game/main.asm', line, code]);
    });
  }

  it('stops at the error limit', () => {
    const errors = errorsOf(build(' oops 1\n'.repeat(5000)));
    assert.equal(errors.length, LIMITS.errors + 1);
    assert.equal(errors.at(-1)?.code, 'too-many-errors');
  });
});

describe('source just within the limits', () => {
  it('nests macros without using the stack', () => {
    check(`.macro Down\n.if \\1\n Down \\1-1\n.else\n.db 1\n.endif\n.endm\n Down ${LIMITS.macroDepth - 1}`, '01');
  });

  it('nests every level of precedence in every bracket', () => {
    const depth = LIMITS.expressionDepth - 1;
    check(`.db ${'1||1&&1|1~1&1==1<1<<1*abs('.repeat(depth)}1${')'.repeat(depth)}`, '01');
  });

  it('follows a long chain of later definitions', () => {
    check(`.dw Step0\n${chain(400, (n) => `.define Step${n} Step${n + 1}+1`)}\n.define Step400 0`, '90 01');
  });

  it('lets a guarded file include itself', () => {
    check('.ifndef SEEN\n.define SEEN\n.include "main.asm"\n.endif\n.db 1', '01 01');
  });
});

describe('suggestions for unknown names', () => {
  it('stop when their budget is used up, while errors are still reported', () => {
    const errors = errorsOf(
      build(`${chain(8000, (n) => `Label_${n}_x:`)}\n${chain(100, (n) => `.dw Lable_${n + 7000}_y`)}`),
    );
    assert.equal(errors.length, 100);
    assert.match(errors[0].remedy, /Did you mean/);
    assert.match(errors[99].remedy, /check its spelling/);
  });
});
