import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { startOf } from '../../src/base/diagnostic';
import { Machine } from '../../src/core/machine';
import { configure } from '../../src/core/detect';
import { Assertion } from '../../src/debugger/expression/assertion';
import { NO_DEBUG_DATA } from '../../src/symbols/debug-data';
import { DebugInfo } from '../../src/symbols/debug-info';
import { check, runSource } from './support';

describe('assertions', () => {
  it('are checked before the instruction after them, several in a row, in any spelling', () =>
    check(
      `test_holds:
        ld a,1
        ; assert a == 1
        ;assert(a = 1) ; Why.

        ;; ASSERT: A != ';'
        inc a
        ; assert a == 2
        ret
      test_fails:
        ld a,1
        ; assert a == 2 ;@first
        ; assert a == 1
        ; assert a == 3 ;@second
        ret`,
      ['test_holds', 'test_fails assertion@first assertion@second'],
    ));

  it('are checked on each pass, also when a label stands between', () =>
    check(
      `test_loop:
        ld b,3
        ; assert b == 3 ;@here
      -: djnz -
        ret
      test_once:
        ld b,3
        ; assert b == 3
        nop
      -: djnz -
        ret`,
      ['test_loop assertion@here', 'test_once'],
    ));

  it('take a block instruction as one, and wait for the end of a halt and its interrupt', () =>
    check(
      `test_block:
        FRAME_INTERRUPTS
        ld hl,0
        ld de,$c100
        ld bc,$1800
        ; assert bc == $1800
        ldir
        xor a
        ld ($c001),a
        halt
        ; assert @$c001 == 1
        ret
irq:
        push af
        in a,($bf)
        ld a,1
        ld ($c001),a
        pop af
        ei
        ret`,
      ['test_block'],
    ));

  it('know the arguments of a macro, and the index of a loop', async () => {
    const { failures, markAt } = await check(
      `.macro expect
        ; assert \\1 == \\2 ;@inside
      .endm
      .macro holds args condition
        ; assert condition
      .endm
      .define STEP 1
      test_holds:
        ld hl,Table+1
        expect hl, Table+1
        holds "h == 1 || zf"
        xor a
        .rept 3 index pass
          ; assert a == pass * STEP
          inc a
        .endr
        .redefine STEP 9
        ret
      test_fails:
        ld b,4
        expect b, 4
        expect b, 5 ;@call
        ret
      Table: .db 0,0`,
      ['test_holds', 'test_fails assertion@inside'],
    );
    assert.match(failures[0].message, /'b == 5' failed: expected \$05 \(5\), actual \$04 \(4\)/);
    assert.deepEqual(failures[0].callers?.map(markAt), ['call']);
  });

  it('count in included files, for the tests that come by, with the calls that led there', async () => {
    const { failures, markAt } = await check(
      `test_good:
        ld b,1
        call Divide
        ret
      test_bad:
        ld b,0
        call Divide ;@call
        ret
      test_elsewhere:
        ld a,7
        .include "last.inc"
        ret
      .include "divide.inc"`,
      ['test_good', 'test_bad assertion@guard', 'test_elsewhere assertion@last'],
      {
        'divide.inc': 'Divide:\n ; assert b != 0 ;@guard\n ret\ntest_of_the_game: ret\n',
        'last.inc': ' inc a\n ; assert a == 7 ;@last',
      },
    );
    assert.deepEqual(failures[0].callers?.map(markAt), ['call']);
  });

  it('are not found where nothing is assembled', () =>
    check(
      `.macro unused
        ; assert 0
      .endm
      test_a:
        .if 0
          ; assert 0
        .else
          ; assert 1
        .endif
        .if 1
          nop
        .else
          ; assert 0
        .endif
        /*
        ; assert 0
        */
        .endasm
        ; assert 0
        .asm
        ; assertion 0
        ; asserts nothing
        ret
        .db "; assert 0"`,
      ['test_a'],
    ));

  it('follow code that is copied to RAM', () =>
    check(
      `test_copy:
        ld hl,Moved
        ld de,$c100
        ld bc,16
        ldir
        jp $c100
      test_other: ret
      Moved:
        ld a,1
        ld hl,$1234
        ; assert a == 2 ;@moved
        ld de,$5678
        ret`,
      ['test_copy assertion@moved', 'test_other'],
    ));

  it("fail a test whose own body has one that is never reached, but not for a helper's", () =>
    check(
      `test_skips:
        jr +
        ; assert 1 ;@skipped
        nop
      +: ret
      test_past_a_label:
        jp Done
      Dead:
        ; assert 1 ;@dead
        nop
      Done:
        ret
      test_tail_call:
        jp Helper
      Helper:
        ret z
        ret nz
        ; assert 1
        ret
      test_calls:
        call Helper
        ret
      Unrelated:
        ; assert 1
        ret
      .section "Last"
      test_after_its_end:
        ret
        ; assert 1 ;@after
      .ends`,
      ['test_skips unreached@skipped', 'test_past_a_label unreached@dead', 'test_tail_call', 'test_calls'].concat(
        'test_after_its_end unreached@after',
      ),
    ));

  it('fail when they cannot be understood or worked out', async () => {
    const { failures } = await check(
      `test_syntax:
        ; assert a == ;@syntax
        ret
      test_name:
        ; assert @Lifes == 3 ;@name
        ret
      test_empty:
        ; assert ;@empty
        ret
      test_zero:
        xor a
        ; assert 1 / a ;@zero
        ret
      .define Lives $c100`,
      ['test_syntax bad-assertion@syntax', 'test_name bad-assertion@name'].concat(
        'test_empty bad-assertion@empty',
        'test_zero assertion@zero',
      ),
    );
    assert.match(failures[1].message, /Did you mean 'Lives'/);
  });

  it('are spoken of when they check nothing', async () => {
    const { verdicts, said } = await runSource(
      `test_a:
        nop ; assert a == 99
        nop ; assert that this is prose
        ret
      Helper:
        ; assert a == 1
        ; assert a ==
        ret
      .include "lib.inc"`,
      { 'lib.inc': '; assert the flag is set\nLib:\n ; assert a == 1\n ret' },
    );
    assert.deepEqual(verdicts, ['test_a']);
    assert.deepEqual(said.match(/^[\w.]+|(error|warning): \w+ \w+/gm), [
      ...['a.test.asm', 'warning: This assertion', 'a.test.asm', 'warning: No test'],
      ...['a.test.asm', 'error: Invalid assertion', 'lib.inc', 'warning: Invalid assertion'],
    ]);
  });

  const explanations: [string, string, string, RegExp?][] = [
    ['a == 5', '$05 (5)', '$04 (4)'],
    ['5 == a', '$05 (5)', '$04 (4)'],
    ['(hl = 7)', '$0007 (7)', '$1234 (4660)'],
    ['a == $104', '$0104 (260)', '$04 (4)'],
    ['a != 4', 'anything but $04 (4)', '$04 (4)'],
    ['9 < a', 'more than $09 (9)', '$04 (4)'],
    ['a == 4 && (l >= $40) && h == 0', 'at least $40 (64)', '$34 (52)', /at '\(l >= \$40\)'/],
    ['a == 1 || h == 1', 'true', 'false (0)', /a is \$04 \(4\), h is \$12 \(18\)/],
    ['Lives == 3', '$0003 (3)', '$C100 (49408)', /write @Lives/],
  ];
  for (const [expression, expected, actual, words = /./] of explanations) {
    it(`explain ${expression}`, async () => {
      const [failure] = (
        await runSource(`.define Lives $c100\ntest_a: ld a,4\n ld hl,$1234\n; assert ${expression}\n ret`)
      ).failures;
      assert.deepEqual([failure.expected, failure.actual], [expected, actual]);
      assert.match(failure.message, words);
    });
  }

  it('never throw, whatever they hold', () => {
    const context = { machine: new Machine(configure(new Uint8Array(16), {})), info: new DebugInfo(NO_DEBUG_DATA) };
    const atom = fc.constantFrom('a', 'hl', '0', '1', '@hl', "'='", 'word@@$c000', '1:$4000', '!zf', '-1', "af'");
    const operator = fc.constantFrom('==', '=', '!=', '<', '<=', '<<', '&&', '&', '||', '/', '-', '?', ':');
    const { tree } = fc.letrec<{ tree: string }>((tie) => ({
      tree: fc.oneof(
        { maxDepth: 4 },
        atom,
        fc.tuple(tie('tree'), operator, tie('tree')).map((parts) => parts.join(' ')),
        fc.tuple(fc.constantFrom('', '!'), tie('tree')).map(([not, inner]) => `${not}(${inner})`),
      ),
    }));
    fc.assert(
      fc.property(fc.oneof(tree, fc.string()), (expression) => {
        const assertion = new Assertion({ expression, span: startOf('x') }, context);
        const failure = assertion.check();
        if (failure && !assertion.fault)
          assert.match(failure.message, /expected .*, actual |Division by zero|Cannot shift/);
      }),
      { seed: 8, numRuns: 1000 },
    );
  });
});
