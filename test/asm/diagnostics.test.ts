import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { build, buildFiles, errorsOf, type Files, MAP } from './support';

const lines = (source: string) => source.replaceAll(' | ', '\n');

/** Each diagnostic as `line code`. */
function summary(source: string, files?: Files) {
  return build(lines(source), files).diagnostics.map(({ span, code }) => `${span.line} ${code}`);
}

function only(source: string, files?: Files) {
  const { diagnostics } = build(lines(source), files);
  assert.equal(diagnostics.length, 1, JSON.stringify(diagnostics));
  return { ...diagnostics[0], text: `${diagnostics[0].message} ${diagnostics[0].remedy}` };
}

describe('errors', () => {
  it('come all at once, from assembling and from linking, in the order of the source', () => {
    assert.deepEqual(summary(' call Nowhere |  mov a,b | .db 300 |  ld hl,sp |  retrun |  retrun'), [
      '1 unknown-name',
      '2 unknown-instruction',
      '3 out-of-range',
      '4 bad-operand',
      '5 unknown-instruction',
      '6 unknown-instruction',
    ]);
  });

  it('point at the operand, in characters', () => {
    assert.deepEqual(only('.db "é", 299+1').span, { file: '/game/main.asm', line: 1, column: 10, endColumn: 15 });
  });

  it('give the chain of macro calls and includes, innermost first', () => {
    const { span, notes } = only('.include "m.inc" | .macro Outer |  Inner | .endm |  Outer |  Outer', {
      'm.inc': '.macro Inner\n oops\n.endm',
    });
    assert.equal(`${span.file}:${span.line}`, '/game/m.inc:2');
    assert.deepEqual(
      notes?.map((note) => `${note.span.file}:${note.span.line} ${note.message}`),
      [
        "/game/main.asm:3 In macro 'Inner', called from here.",
        "/game/main.asm:5 In macro 'Outer', called from here.",
        '/game/root.asm:12 Included from here.',
      ],
    );
  });

  const remedies: [title: string, source: string, expected: RegExp][] = [
    ['a misspelt label', 'DrawPlayer: call DrawPalyer', /Did you mean 'DrawPlayer'/],
    ['a name in the wrong case', '.define LIVES 3 | .if lives | .endif', /Did you mean 'LIVES'/],
    ['a misspelt macro', '.macro WaitFrame | .endm |  WaitFame', /Did you mean 'WaitFrame'/],
    ['a misspelt directive', '.incbn "x"', /Did you mean '.incbin'/],
    ['a local label of another section', '.section "a" | _x: nop | .ends |  jp _x', /local to section "a"/],
    ['a definition that comes too late', '.dsb Size, 0 | .define Size 2', /needs the value of 'Size' now/],
    ['a jump too far', ' jr Far | .dsb 130, 0 | Far:', /3 bytes too far.*Use 'jp'/],
    [
      'a full bank',
      '.section "a" | .dsb 1000, 0 | .ends | .section "b" | .dsb 30, 0 | .ends',
      /"b".*6 bytes over.*"a" \(1,000 bytes\)/,
    ],
    ['full RAM', '.ramsection "r" slot 3 | Big dsb 1025 | .ends', /RAM bank 0 of slot 3.*1 byte over/],
    [
      'an overlap',
      '.dsb 4, 0 | .section "s" force org 2 | .dsb 4, 0 | .ends',
      /"s" overlaps the bytes from line 1 by 2 bytes, from \$0002/,
    ],
    ['an index without an offset', ' ld a,(ix)', /\(ix\+0\)/],
    ['a pair that cannot be loaded', ' ld hl,de', /no instruction 'ld hl,de'/],
    ['a binary number with a suffix', '.db 1010b', /%1010/],
    ['a label in a macro called twice', '.macro M | Loop: | .endm |  M |  M', /'\\@'/],
    ['a directive of another machine', '.lorom', /'.lorom' is for the SNES/],
    ['.input', '.input Name', /'.input' needs keyboard input/],
    ['a failed assertion of the linker', '.assert End < 1, lderror, "too long" |  nop | End:', /too long/],
    ['.fail', '.fail "no such mode"', /no such mode/],
    ['a circle of definitions', '.define One Two+1 | .define Two One | .db One', /in terms of itself/],
  ];
  for (const [title, source, expected] of remedies) {
    it(`explain ${title}`, () => {
      const { severity, text } = only(source);
      assert.equal(severity, 'error');
      assert.match(text, expected);
    });
  }

  const causes: [title: string, source: string, expected: string][] = [
    ['a missing include', '.include "gone.inc" |  Macro 1 |  call Routine', '1 missing-file'],
    [
      'a missing binary',
      '.section "s" | Art: .incbin "gone" fsize Size | .ends | .dw Art, Size, _sizeof_Art',
      '2 missing-file',
    ],
    ['a bad definition', '.define Size 1/0 | .dsb Size, 0 | .db Size+1', '1 arithmetic'],
    [
      'a bad condition',
      '.if Typo | Inner: .define Size 1 | .else | Inner: | .endif | .dw Inner, Size',
      '1 unknown-name',
    ],
    ['a bad count', '.rept Typo | Inner: nop | .endr |  jp Inner', '1 unknown-name'],
    ['a bad section line', '.section "s" fre | In: jr In | .ends |  call In', '1 syntax'],
    ['a bad field', '.enum 0 | Score wrod | Lives db | .ende | .db Score, Lives', '2 syntax'],
    ['an unknown structure', '.enum 0 | Hero instanceof Actr | .ende | .dw Hero.x, _sizeof_Hero', '2 unknown-name'],
    ['an open enum', '.enum 0 | Lives db |  ld a,Lives |  ret', '1 unterminated'],
    ['an open section', '.section "a" | nop | .section "b" | nop | .ends', '1 unterminated'],
    ['an open macro', '.macro One | nop | .macro Two | .endm |  One |  Two', '1 unterminated'],
    [
      'a section without room',
      '.section "s" | In: .dsb 2000, 0 | .ends | .org 0 |  jr In |  ld a,In',
      '1 bank-overflow',
    ],
    ['a line in a loop', '.rept 50 | .db 256 | .endr', '2 out-of-range'],
    ['a bank that is not there', '.bank 9 slot 1 | .orga $4000 | .dsb 2000, 0', '1 unknown-bank'],
  ];
  for (const [title, source, expected] of causes) {
    it(`do not cascade from ${title}`, () => assert.deepEqual(summary(source), [expected]));
  }

  it('say once that the memory map is missing', () => {
    const codes = errorsOf(buildFiles({ 'a.asm': '.bank 0 slot 0\n.org 0\n nop\n.section "s"\n ret\n.ends' }));
    assert.deepEqual(
      codes.map(({ code }) => code),
      ['no-memory-map'],
    );
  });

  it('name the line of a link file', () => {
    const errors = errorsOf(buildFiles({ link: '[objects]\na.o\ngone.o\n[libary]\n', 'a.asm': `${MAP} call Gone` }));
    assert.deepEqual(
      errors.map(({ span }) => `${span.file}:${span.line}`),
      ['/game/link:3', '/game/link:4'],
    );
  });

  it('refuse a file that is not text, and one that is empty', () => {
    const binary = Uint8Array.from({ length: 999 }, (_, at) => at * 7);
    assert.match(errorsOf(buildFiles({ 'a.asm': binary }))[0].message, /not text/);
    assert.match(errorsOf(buildFiles({ 'a.asm': '' }))[0].message, /nothing to build/);
  });

  it('leave a partial result', () => {
    const { rom, labels } = build(' ld a,1\n oops\nNext: ret');
    assert.deepEqual([...rom.subarray(0, 3)], [0x3e, 1, 0xc9]);
    assert.equal(labels[0].name, 'Next');
  });
});

describe('warnings', () => {
  const traps = {
    'shift-precedence': '.db 1<<5-1, (1<<5)-1, 1<<(5-1)',
    'joined-values': '.db 9 -2 | .db 9 - 2, 9-2',
    'label-in-byte': 'Near: ld a,Near',
    'accidental-label': 'lddir',
    'register-name': '.define c 5 |  ld a,c |  ld b,c',
    'bare-dollar': ' jr $+2',
    'single-equals': '.if 1 = 2 | .endif',
    'jump-to-definition': '.define Alias Target |  jr Alias | Target:',
    'label-and-definition': 'Both: nop | .define Both 1',
    'hole-in-code': ' nop | .ramsection "r" slot 3 | Var db | .ends |  ret',
    'shared-ram': '.ramsection "a" slot 3 | One db | .ends | .bank 1 | .ramsection "b" slot 3 | Two db | .ends',
    overwrite: '.db 1, 2 | .org 1 | .db 3',
    'unknown-section': '.section "s" appendto "gone" | nop | .ends',
  };
  for (const [code, source] of Object.entries(traps)) {
    it(`point out ${code}`, () => {
      const diagnostic = only(source);
      assert.deepEqual([diagnostic.severity, diagnostic.code], ['warning', code]);
    });
  }

  it('do not warn about shifts under the old precedence', () => {
    assert.deepEqual(build('.db 1<<5-1', {}, { oldPrecedence: true }).diagnostics, []);
  });
});

describe('source in another dialect', () => {
  const dialects = {
    sjasmplus: '  device noslot64k |  org 0 | PORT equ $be | start: ld a,1 |  db 1,2 |  jr .loop',
    sdas: '  .module game |  .area _CODE | _main:: |  ld a,#0x01 | 00101$: |  jr 00101$',
    z80asm: '  SECTION code_user |  PUBLIC _main |  defc PORT = $be | _main: ld a,1 |  defb 1',
  };
  for (const [name, source] of Object.entries(dialects)) {
    it(`gets one message for ${name}`, () => {
      const { diagnostics } = buildFiles({ 'a.asm': lines(source) });
      assert.equal(diagnostics.length, 1);
      assert.match(diagnostics[0].message, new RegExp(`written for ${name}`));
      assert.match(diagnostics[0].remedy ?? '', /debug the ROM/);
    });
  }

  it('is not assumed for WLA-DX source with a typo', () => {
    assert.equal(errorsOf(buildFiles({ 'a.asm': `${MAP} org 0\n db 1` })).length, 2);
  });
});

describe('a fixed block after a free section', () => {
  const source = (org: string, last: string) => `.org $200\n.section "A" free\n.dsb $180, 1\n.ends\n${org}\n${last}`;
  const FORCED = '.section "B" force\n.dsb $100, 2\n.ends';

  it('gets a hint of where WLA-DX 9.7 placed it, when it overflows or overlaps', () => {
    for (const last of [FORCED, '.dsb $100, 2', '.section "B" force\n.db 2\n.ends\n.org $380\n.db 3']) {
      assert.match(errorsOf(build(source('', last)))[0].remedy, /such as 9\.7.*put '\.org \$0180' before it/);
    }
    assert.deepEqual(errorsOf(build(source('.org $180', FORCED))), []);
  });

  it('gets no hint when it has its own origin', () => {
    assert.equal(errorsOf(build(source('.org $390', FORCED)))[0].remedy, 'Start it earlier, or split it.');
  });
});
