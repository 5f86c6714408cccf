import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { MAP, source, Tree, utf16 } from '../project/support';
import { check, run, runSource, TEST_FILE } from './support';

describe('tests of routines', () => {
  it('each start on a fresh console, with a stack', () => {
    const body = `
      ; assert @$c100 == 0 && vram@@0 == 0 && bank2 == 2 && frame == 0 && !iff1
      ld a,3
      ld ($c100),a
      ld ($ffff),a
      VDP $4000
      out ($be),a
      push af
      pop bc
      ei
      ret`;
    return check(`test_one: ${body}\ntest_two: ${body}`, ['test_one', 'test_two']);
  });

  it('get a stack that is clear of the variables', () =>
    check(
      `.ramsection "High" slot 3 orga $de00 force
        Buffer dsb $200
      .ends
      .org $200
      test_fill:
        ld hl,Buffer
        ld de,Buffer+1
        ld bc,$1ef
        ld (hl),0
        ldir
        ret`,
      ['test_fill'],
    ));

  it('are the test_ labels of the file itself, also those that a macro makes', () =>
    check(
      `.macro make
      test_made_\\1:
        ret
      .endm
      make 1
      make 2
      test_parent:
      @child: ret
      TEST_UPPER: ret
      TEST_TABLE: .db 1
      testing: ret
      .ramsection "R" slot 3
        test_buffer db
      .ends`,
      ['test_made_1', 'test_made_2', 'test_parent', 'TEST_UPPER'],
    ));

  it('are paged in, and told apart from other code at their address', () =>
    check(
      `.bank 3 slot 2
      .org 0
      test_three:
        ; assert bank2 == 3 && @$ffff == 3
        ret
      .bank 2 slot 2
      .org 0
      test_two:
        ; assert bank2 == 2
        ret
      .bank 3 slot 1
      .org $100
      test_slot_one:
        ; assert bank1 == 3 && pc == $4100
        ret`,
      ['test_three', 'test_two', 'test_slot_one'],
    ));

  it('fail where they hang', async () => {
    const { failures } = await check(
      `test_halt:
        di
        halt ;@halt
        ret
      test_spin:
        call Spin
        ret
      test_wait:
        ; timeout 3 frames
      -: in a,($dc) \\ inc a \\ jr z,- ;@wait
        ret
      test_patient:
        ; timeout 3 frames
        ld bc,4000
      -: dec bc
        ld a,b
        or c
        jr nz,-
        ret
      Spin: jr Spin ;@spin`,
      ['test_halt hang@halt', 'test_spin hang@spin', 'test_wait hang@wait', 'test_patient'],
    );
    assert.match(failures[1].message, /in Spin/);
    assert.match(failures[2].message, /after 3 frames/);
  });

  it('have a limit without being given one', () =>
    check(`test_a: FRAME_INTERRUPTS\n-: halt \\ jr - ;@loop\nirq: in a,($bf)\n ei\n ret`, ['test_a hang@loop']));

  it('fail where they crash', async () => {
    const { failures } = await check(
      `test_unbalanced:
        ld hl,$3000
        push hl
        ret ;@ret
      test_wiped:
        pop hl
        ret ;@wiped
      test_restart:
        rst 0 ;@restart
        ret
      test_ram:
        jp $c100 ;@ram
      test_to_the_end_of_ram: ;@slide
        jp $ffe0
      test_no_return:
        inc a ;@end`,
      [
        'test_unbalanced crash@ret',
        'test_wiped crash@wiped',
        'test_restart crash@restart',
        'test_ram crash@ram',
      ].concat('test_to_the_end_of_ram crash@slide', 'test_no_return crash@end'),
    );
    assert.match(failures[0].message, /'ret' returned to \$3000/);
    assert.match(failures[5].message, /Is a 'ret' missing/);
  });

  it('may be at address 0, which no other test may reach by mistake', async () => {
    const { verdicts } = await runSource(
      `test_first:
      -: djnz -
        ret
      test_jump: jp 0 ;@jump
      test_push:
        ld hl,0
        push hl
        ret ;@push
      test_interrupt:
        ei
        halt ;@halt
        ret`,
      {},
      source,
    );
    assert.deepEqual(verdicts, [
      'test_first',
      'test_jump crash@jump',
      'test_push crash@push',
      'test_interrupt crash@halt',
    ]);
    const helper = await runSource('Helper: ret\ntest_a: call Helper\n jp Helper', {}, source);
    assert.deepEqual(helper.verdicts, ['test_a']);
  });

  it('are warned of running on into the next', async () => {
    const { said } = await runSource('test_a: nop\ntest_b:\ntest_c: ret');
    assert.match(said, /^a.test.asm:\d+:1: warning: test_a falls through into the next test[^\n]*$/);
  });

  it('keep their own messages', async () => {
    const { results } = await check(
      `test_inline:
        ld a,7
        ld d,d
        jr +
        .dw $6464, 0
        .db "a=%a%"
      +: ret
      test_quiet: ret
      test_console:
        ld a,$af
        out ($3e),a
        ld a,'x'
        out ($fd),a
        ld a,1
        out ($fc),a ;@suspend
        ret`,
      ['test_inline', 'test_quiet', 'test_console crash@suspend'],
    );
    assert.deepEqual(
      results.map(({ output }) => output),
      ['a=$07 (7)\n', '', 'x'],
    );
  });

  const CLEAN = source('test_a:\n ld a,1\n; assert a == 1\n ret\ntest_b:\n xor a\n\t; assert a == 1\n ret');
  const forms = {
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    CR: CLEAN.replaceAll('\n', '\r'),
    'UTF-16': utf16(CLEAN),
    'Latin-1': Buffer.from(CLEAN.replaceAll('== 1', '== 1 ; caf\xe9'), 'latin1'),
    'no-break spaces': CLEAN.replaceAll('; assert ', ';\u00a0assert\u00a0'),
    'upper case': CLEAN.toUpperCase(),
  };
  for (const [form, text] of Object.entries(forms)) {
    it(`are read in ${form}`, async () => {
      const { results, said } = await run(new Tree({ 'My Tests/A.TEST.ASM': text }), 'My Tests/A.TEST.ASM');
      const lines = results.map(({ failures }) => failures.map(({ kind, span }) => `${kind} ${span.line}`));
      assert.deepEqual([said, lines], ['', [[], ['assertion 19']]]);
    });
  }
});

describe('tests in a project', () => {
  const ROUTINE = '.section "R" free\nLives: ld a,LIVES\n ret\n.ends\n';
  const TEST = '.section "T" free\ntest_a: call Lives\n; assert a == 3\n ret\n.ends\n';
  const GAME = source('di\n-: call Lives\n jr -\n.include "lives.inc"');
  const passes = async (tree: Tree, name: string) => {
    const { results, failures, said } = await run(tree, name);
    assert.deepEqual([results.length, failures, said], [1, [], '']);
  };

  it('take the options of mode4.json, and outlive the discarding of unused sections', () => {
    const project = {
      entry: 'src/main.asm',
      defines: { LIVES: 3 },
      includeDirs: ['lib'],
      discardUnused: true,
      bios: 'bios.sms',
    };
    const unused = '.section "U" free\nUnused:\n; assert nonsense\n call Missing\n.ends\n';
    const files = { 'src/main.asm': GAME, 'lib/lives.inc': ROUTINE + unused, 'bios.sms': new Uint8Array(8192) };
    const test = source(`.include "lives.inc"\n${TEST}`);
    return passes(
      new Tree({ ...files, 'mode4.json': JSON.stringify(project), 'tests/a.test.asm': test }),
      'tests/a.test.asm',
    );
  });

  it('take the options of the build script', () => {
    const script = 'all:\n\twla-z80 -D LIVES=3 -I lib -o main.o main.asm\n\twlalink linkfile game.sms\n';
    const files = { Makefile: script, linkfile: '[objects]\nmain.o\n', 'main.asm': GAME, 'lib/lives.inc': ROUTINE };
    return passes(new Tree({ ...files, 'tests/a.test.asm': `.include "main.asm"\n${TEST}` }), 'tests/a.test.asm');
  });

  it('may be a part of a program that includes them', () => {
    const files = { 'main.asm': `.define LIVES 3\n${GAME}.include "${TEST_FILE}"`, 'lives.inc': ROUTINE };
    return passes(new Tree({ ...files, [TEST_FILE]: TEST }), TEST_FILE);
  });

  it('are told that they lack a memory map', async () => {
    const tree = new Tree({
      'mode4.json': '{"entry":"main.asm"}',
      'main.asm': source('nop'),
      [TEST_FILE]: 'test_a: ret',
    });
    assert.match((await run(tree, TEST_FILE)).said, /^a.test.asm:1:1: error: .*memorymap/);
  });

  for (const model of ['gg', 'md', 'sg1000']) {
    it(`run on the project's ${model}`, () =>
      passes(
        new Tree({ 'mode4.json': JSON.stringify({ model }), [TEST_FILE]: source('test_a: call +\n+: ret') }),
        TEST_FILE,
      ));
  }

  const layouts: Record<string, Record<string, string>> = {
    'beside it': { 'a.test.asm': `.include "game.asm"\n${TEST}` },
    'in a folder': { 'tests/a.test.asm': `.include "game.asm"\n${TEST}` },
    'with their own map': { 'a.test.asm': source(`.include "lives.inc"\n${TEST}`) },
    'with shared start-up code': {
      'boot.inc': source('-: jr -'),
      'a.test.asm': `.include "boot.inc"\n.include "lives.inc"\n${TEST}`,
    },
  };
  for (const [layout, files] of Object.entries(layouts)) {
    it(`leave the game the root, ${layout}`, async () => {
      // It runs on into empty ROM, so it does not look finished.
      const game = `.define LIVES 3\n${MAP}.bank 0\n.org 0\n call Lives\n.org 9\n.include "lives.inc"`;
      const tree = new Tree({ 'game.asm': game, 'lives.inc': ROUTINE, ...files });
      for (const asked of ['.', 'lives.inc', 'game.asm'])
        assert.equal(tree.name((await tree.program(asked)).entry), 'game.asm');
    });
  }
});
