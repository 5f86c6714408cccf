import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { BUTTONS } from '../../../src/core/buttons';
import { CHECK_IDS } from '../../../src/core/checks';
import { MODELS } from '../../../src/core/config';
import { configure } from '../../../src/core/detect';
import { Machine } from '../../../src/core/machine';
import { NO_DEBUG_DATA } from '../../../src/symbols/debug-data';
import { DebugInfo } from '../../../src/symbols/debug-info';
import { analyse, analyseRom, HANDLER, SET_UP } from '../analysis-support';
import { found, inBank, silent, STOP, tested, twins } from './support';

const TO_LINE_20 = `${SET_UP}\n  SHOW\n- in a,($7E)\n  cp 20\n  jr nz,-\n`;
const variables = (list: string) => `\n.ramsection "variables" slot 3\n${list}\n.ends\n`;

describe('a faulty program and its mended twin', () => {
  const copy = `  VDP $4000\n  ld hl,0\n  ld bc,$10BE\n`;
  twins(
    'vram-too-fast',
    'otir',
    `${TO_LINE_20}${copy}«  otir ;@here|- outi\n  jp nz,-»${STOP}`,
    /21 cycles.*line 2\d.*needs 26/,
  );
  twins(
    'vram-too-fast',
    'a row of outi is one fault',
    `${TO_LINE_20}${copy}  outi\n«  outi ;@here\n  outi\n  outi|»${STOP}`,
    /16 cycles/,
  );
  twins(
    'vram-too-fast',
    'a read too soon after its address',
    `${TO_LINE_20}  VDP $0000\n«|  push ix\n  pop ix»\n  in a,($BE) ;@here${STOP}`,
    /read 11 cycles/,
  );
  const at26 = `${TO_LINE_20}${copy}- outi ;@here\n  jp nz,-${STOP}`;
  it('vram-too-fast: the spacing follows the model and the setting', () => {
    assert.deepEqual(found(at26), []);
    assert.deepEqual(found(at26, { model: 'gg' }), ['vram-too-fast here']);
    assert.deepEqual(found(at26, { vramSpacing: 29 }), ['vram-too-fast here']);
    assert.equal(analyse(at26, { vramSpacing: 29 }).findings[0].count, 15);
  });

  const scrolls = `irq:\n  push af\n  in a,($BF)\n  VDP $8800\n  pop af\n  ei\n  ret\n`;
  twins(
    'vdp-interrupted',
    'between the bytes of a command',
    `${SET_UP}  SHOW\n  ei\nloop:\n«|  halt\n  di»\n  xor a\n  out ($BF),a\n«  halt|»\n  ld a,$40\n  out ($BF),a ;@here\n  ei\n  jr loop${HANDLER}`,
    /between the two bytes/,
  );
  twins(
    'vdp-interrupted',
    'amid a transfer',
    `${SET_UP}  VDP $81A0\n  ei\nloop:\n«|  di»\n  VDP $4000\n  ld bc,$2000\n- out ($BE),a ;@here\n  dec bc\n  ld a,b\n  or c\n  jr nz,-\n  ei\n  halt\n  jr loop\n${scrolls}`,
    /during this transfer, at VDP address \$0/,
  );

  const counting = `${SET_UP}  SHOW\n  ei\nloop:\n  ld bc,$1234\n- dec bc\n  ld a,b\n  or c\n  jr nz,-\n  jr loop\n`;
  twins(
    'irq-clobbers-register',
    'a pair',
    `${counting}irq:\n  push af\n«|  push bc»\n  in a,($BF)\n  ld bc,$0777 ;@here\n«|  pop bc»\n  pop af\n  ei\n  ret`,
    /frame interrupt's handler changes [BC] from/,
  );
  twins(
    'irq-clobbers-register',
    'pops in the wrong order',
    `${counting}irq:\n  push af\n  push bc\n  push de\n  in a,($BF)\n«  pop bc ;@here\n  pop de|  pop de\n  pop bc»\n  pop af\n  ei\n  ret`,
    /swaps BC and DE/,
  );
  twins(
    'irq-clobbers-register',
    'only the flags',
    `${SET_UP}  SHOW\n  ei\n- scf\n  halt\n  jr c,-\n  jr -\nirq:\n«  ld (kept),a|  push af»\n  and a ;@here\n  in a,($BF)\n«  ld a,(kept)|  pop af»\n  ei\n  ret${variables('kept db')}`,
    /the flags in AF/,
  );
  twins(
    'irq-clobbers-register',
    'shadow registers that the program uses too',
    `${SET_UP}  SHOW\n  ei\n- ld hl,$C000\n  exx\n  halt\n  exx\n  ld (hl),0\n  jr -\nirq:\n  push af\n  in a,($BF)\n«  exx ;@here|  push hl»\n  ld hl,$C100\n«  exx|  pop hl»\n  pop af\n  ei\n  ret`,
    /changes H' from \$C0 to \$C1/,
  );

  const score = variables('first db\nscore db\ncopy db');
  const set = '«|  xor a\n  ld (score),a»\n';
  twins(
    'uninitialised-ram',
    'a branch',
    `${set}  ld a,(score) ;@here\n  or a\n  jr z,+\n  nop\n+${STOP}${score}`,
    /score \(\$C001\)/,
  );
  twins('uninitialised-ram', 'a counter', `${set}  ld hl,score\n  inc (hl) ;@here${STOP}${score}`, /score/);
  twins(
    'uninitialised-ram',
    'in the mirror',
    `${set}  ld a,(score+$2000) ;@here\n  ld (copy),a${STOP}${score}`,
    /\$E001/,
  );
  twins('uninitialised-ram', 'sent to a port', `${set}  ld a,(score) ;@here\n  out ($7F),a${STOP}${score}`, /score/);
  twins(
    'uninitialised-ram',
    'by way of a copy and the stack',
    `${set}  ld hl,score\n  ld de,copy\n  ldi ;@here\n  ld a,(copy)\n  ld c,a\n  push bc\n  pop de\n  dec e${STOP}${score}`,
    /score/,
  );

  const low = `${variables('spare db\nlives db')}`;
  twins(
    'stack-overflow',
    'by recursion',
    `  ld sp,$C020\n  ld b,«16|8»\n  call deeper${STOP}deeper:\n  dec b\n  call nz,deeper ;@here\n  ret${low}`,
    /32 bytes from \$C020, and overwrites lives/,
  );
  twins(
    'stack-overflow',
    'by a push without a pop',
    `  ld sp,$C020\n  ld b,16\n- push bc ;@here\n«|  pop bc»\n  djnz -${STOP}${low}`,
    /overwrites lives/,
  );
  twins(
    'stack-overflow',
    'over the mapper',
    `  ld sp,«$FFFE|$DFF0»\n  ld hl,0\n  push hl ;@here\n  pop hl${STOP}`,
    /mapper/,
  );
  it('stack-overflow: without symbols, a byte stored to by its address is a variable', () => {
    const source = `  ld sp,$C020\n  ld ($C010),a\n  ld b,10\n- push bc\n  djnz -${STOP}`;
    assert.deepEqual(
      analyse(source, { bare: true }).findings.map(({ code }) => code),
      ['stack-overflow'],
    );
  });

  twins('write-to-rom', 'a variable in ROM', `  ld («table|$C100»),a ;@here${STOP}table: .db 1`, /table \(\$01/);
  twins(
    'write-to-rom',
    'cartridge RAM that is not on',
    `«|  ld a,8\n  ld ($FFFC),a»\n  ld ($8010),a ;@here${STOP}`,
    /\$8010.*ROM/,
  );

  const other = inBank(3, `.rept 16\n  ret\n.endr`);
  twins(
    'bank-switched-under-pc',
    'its own slot',
    `  call far${STOP}${inBank(2, 'far:\n  ld a,3\n  ld («$FFFF|$FFFE»),a ;@here\n  nop\n  ret')}${other}`,
    /bank 3 in place of bank 2 in slot 2/,
  );
  twins(
    'bank-switched-under-pc',
    'in a routine that returns there',
    `  call far${STOP}near:\n  ld a,3\n  ld ($FFFF),a ;@here\n«|  dec a\n  ld ($FFFF),a»\n  ret${inBank(2, 'far:\n  call near\n  nop\n  ret')}${other}`,
    /call returns to \$8003/,
  );

  twins(
    'executing-data',
    'a missing ret',
    `  call routine${STOP}routine:\n  xor a\n«|  ret»\ntable: .db 0,0,0,$32,0,0,$C9 ;@here`,
    /data at table/,
  );
  const viaPointer = (lines: string) =>
    `  ld hl,(table)\n  call go${STOP}go: jp (hl)\ntable: .dw table+2\n${lines} ;@here\n  ret`;
  twins('executing-data', 'a pointer to text', viaPointer('.db «"HELLO"|$3E $01 $32 $00 $C0 $C9»'), /data at table\+2/);
  twins(
    'executing-data',
    'a pointer to zeros',
    viaPointer('.db «0 0 0 0 0 $C9|$3E $01 $06 $02 $80»'),
    /data at table\+2/,
  );
  twins(
    'executing-data',
    'a call of a table, and not of a routine that is spelt with .db',
    `  call spelt${STOP}spelt: .db $3E $01 $32 $00 ;@here\n.db $C0 $B7 $28 $01 $3C«| $C9»\n  ret`,
    /data at spelt/,
  );
  twins(
    'executing-data',
    "a Game Gear's port on a Master System",
    `  ld a,$FF\n  out («$06|$7F»),a ;@here${STOP}`,
    /port \$06, which only a Game Gear has.*"model": "gg"/,
  );
  twins(
    'executing-data',
    'switching the cartridge off',
    `  ld a,«$EB|$AB»\n  out ($3E),a ;@here${STOP}`,
    /cartridge off/,
  );
  twins('executing-data', 'empty ROM', `  jp «$3000|+» ;@here\n+${STOP}.org $3100${STOP}`, /\$3000, in empty ROM/);
  twins(
    'executing-data',
    'RAM that nothing was copied to',
    `  ld a,$C9\n  ld ($C201),a\n«|  ld ($C200),a»\n  call $C200 ;@here${STOP}`,
    /\$C200, in RAM/,
  );

  twins(
    'vdp-register-unset',
    'the name table',
    `${SET_UP.replace('VDP $82FF', '«|VDP $82FF»')}  VDP $81C0 ;@here${STOP}`,
    /register 2 \(name table, \$FF here\)/,
  );

  const shown = (register: string, vram = '') => `${SET_UP}${vram}  VDP ${register} ;@here\n  VDP $81C0${STOP}`;
  const poke = (address: string, value: string) => `  VDP ($4000+${address})\n  ld a,${value}\n  out ($BE),a\n`;
  twins('sms1-differs', 'the name table mask', shown('«$820E|$820F»'), /register 2 is \$0E/);
  twins('sms1-differs', 'the pattern mask', shown('«$8400|$8407»', poke('$3800', '$40')), /register 4/);
  twins('sms1-differs', 'the sprite table mask', shown('«$857E|$857F»'), /register 5/);
  twins('sms1-differs', 'the sprite tile mask', shown('«$8600|$8603»', poke('$3F81', '$80')), /register 6/);
  twins('sms1-differs', '224 lines', `${SET_UP}  VDP $8006\n  VDP «$81D0|$81C0» ;@here${STOP}`, /224 lines/);
  twins(
    'sms1-differs',
    'five zoomed sprites on a line',
    `${SET_UP}${poke('«$3F05|$3F04»', '$D0')}  VDP $81C1 ;@here${STOP}`,
    /5 are on one line/,
  );

  const inOwnFiles = ['uninitialised-vram', 'wrong-bank'];
  it('there is one for each check', () => assert.deepEqual(new Set([...tested, ...inOwnFiles]), new Set(CHECK_IDS)));
});

describe('the checks are silent on', () => {
  const CLEAR = '  ld hl,$C000\n  ld de,$C001\n  ld bc,$1FEF\n  ld (hl),0\n  ldir\n';
  const burst = '  ld hl,0\n  ld bc,$40BE\n  otir\n';
  silent('mapper writes', `  ld hl,$FFFC\n  ld (hl),0\n  ld hl,$0301\n  ld ($FFFE),hl\n  ld a,($FFFF)\n  inc a${STOP}`);
  silent('Codemasters mapper writes', `  ld a,3\n  ld ($8000),a${STOP}`, { mapper: 'codemasters' });
  silent('clearing RAM with ldir', `${CLEAR}  ld hl,$D000\n  inc (hl)${STOP}`);
  silent(
    'clearing RAM with pushes',
    `  ld a,1\n  ld (lives),a\n  ld sp,$C100\n  ld hl,0\n  ld b,128\n- push hl\n  djnz -\n  ld sp,$DFF0\n  call +\n+${STOP}${variables('lives db')}`,
  );
  silent(
    'filling a buffer with pushes, and a stack that is a variable',
    `  ld sp,buffer+8\n  ld hl,$D0D0\n  push hl\n  push hl\n  ld sp,room+16\n  call sub${STOP}sub:\n  ret${variables('buffer dsb 8\nroom dsb 16')}`,
  );
  silent('otir with the display off', `${SET_UP}- in a,($7E)\n  cp 20\n  jr nz,-\n  VDP $4000\n${burst}${STOP}`);
  silent('otir in blanking', `${SET_UP}  SHOW\n  ei\n- halt\n  VDP $4000\n${burst}  jr -${HANDLER}`);
  silent('otir to the palette', `${TO_LINE_20}  VDP $C000\n${burst}${STOP}`);
  silent('code in RAM', `  ld hl,sub\n  ld de,$C100\n  ld bc,2\n  ldir\n  call $C100${STOP}sub:\n  nop\n  ret`);
  silent(
    'handlers that use the shadow registers, and keep a count there',
    `${SET_UP}  SHOW\n  ei\n- ld b,3\n  halt\n  djnz -\nirq:\n  ex af,af'\n  exx\n  in a,($BF)\n  inc b\n  ld a,b\n  out ($7F),a\n  exx\n  ex af,af'\n  ei\n  ret`,
  );
  silent(
    'a handler that changes what nobody needs',
    `${SET_UP}  SHOW\n  ei\n- halt\n  or a\n  ld hl,1\n  sbc hl,hl\n  jr -\nirq:\n  in a,($BF)\n  ld hl,$1234\n  ei\n  ret`,
  );
  silent(
    'a handler that uses the VDP between transfers',
    `${SET_UP}  SHOW\n  ei\n- halt\n  VDP $4000\n  out ($BE),a\n  jr -\nirq:\n  push af\n  in a,($BF)\n  VDP $8800\n  pop af\n  ei\n  ret`,
  );
  silent('the pause button', `${SET_UP}  SHOW\n  ei\n- inc b\n  jr -${HANDLER}`, {
    buttons: (frame) => (frame & 2 ? BUTTONS.pause : 0),
  });
  silent(
    'pushing registers that were never set',
    `  push ix\n  push af\n  pop bc\n  pop hl\n  pop de\n  push de${STOP}`,
  );
  silent("the BIOS's copy of port $3E", `  ld a,($C000)\n  or 4\n  out ($3E),a${STOP}`);
  silent('a word load of a byte', `  ld ($C100),a\n  ld hl,($C100)\n  ld h,0\n  add hl,hl${STOP}`);
  silent('shifting bits into a byte', `  ld hl,$C100\n  ld b,8\n- scf\n  rl (hl)\n  djnz -\n  inc (hl)${STOP}`);
  silent(
    'a sprite table that is only filled to its end mark',
    `${SET_UP}  ld a,$D0\n  ld ($C100),a\n  VDP $7F00\n  ld hl,$C100\n  ld bc,$00BE\n  otir${STOP}`,
  );
  silent(
    'opcodes that are written as data',
    `  ld a,1\n  .db $21\nsecond:\n  ld a,2\n  .db $ED,$71\n  .dsb 10,0\n  call outis${STOP}outis:\n.rept 4\n  .dw $A3ED\n.endr\n  ret`,
  );
  silent('a driver from .incbin', `  call driver+1${STOP}driver:\n  .incbin "driver.bin"`, {
    files: { 'driver.bin': Uint8Array.of(0xff, 0x3e, 1, 0x06, 2, 0x0e, 3, 0xc9) },
  });
  silent(
    'a switch from code that both banks have',
    `  call far${STOP}${[2, 3].map((bank) => inBank(bank, `${bank === 2 ? 'far:' : ''}\n  ld a,3\n  ld ($FFFF),a\n  ret\n  .db ${bank}`)).join('')}`,
  );
  silent('masks that hide nothing', `${SET_UP}  VDP $8600\n  VDP $8300\n  VDP $81C0${STOP}`);
  silent('registers that Mode 4 does not need', `${SET_UP.replace(/ {2}VDP \$8[34A]FF\n/g, '')}  SHOW${STOP}`);
});

describe('a finding', () => {
  const source = (comment: string, call = '') =>
    `.macro POKE\n  ld (\\1),a ${comment}\n.endm\n  ld b,3\n- POKE $10 ${call}\n  djnz -\n  POKE $20${STOP}`;

  it('is there once for a line, with its count, its columns and its macro call', () => {
    const [finding, ...others] = analyse(source('; Oops.')).findings;
    assert.deepEqual(others, []);
    assert.equal(finding.count, 4);
    assert.deepEqual([finding.span.column, finding.span.endColumn], [3, 12]);
    assert.match(finding.notes![0].message, /macro POKE/);
  });

  it('is silenced by a comment that names its check or none, and by no other', () => {
    const counts = (...comments: [string, string?]) => analyse(source(...comments)).findings.map(({ count }) => count);
    assert.deepEqual(counts('; mode4-ignore'), []);
    assert.deepEqual(counts('; On purpose. MODE4-IGNORE: sms1-differs, write-to-rom'), []);
    assert.deepEqual(counts('; mode4-ignore vram-too-fast'), [4]);
    assert.deepEqual(counts('', '; mode4-ignore write-to-rom'), [1]);
    assert.deepEqual(analyse(source(''), { silenced: ['write-to-rom'] }).findings, []);
  });

  it("is at a macro's call when it is about a register's value", () => {
    const { findings, markOf } = analyse(`${SET_UP}  VDP $820E ;@here\n  SHOW${STOP}`);
    assert.deepEqual(
      findings.map(({ span }) => markOf(span.line)),
      ['here'],
    );
  });

  it('is at the call, for code that has no source', () => {
    const text = `  ld hl,$1032\n  ld ($C100),hl\n  ld hl,$C900\n  ld ($C102),hl\n  call $C100 ;@here${STOP}`;
    assert.deepEqual(found(text), ['write-to-rom here']);
    assert.match(analyse(text).findings[0].message, /^At \$C100: /);
  });

  it('has an address when there is no source', () => {
    const { span, message } = analyse(source(''), { bare: true }).findings[0];
    assert.equal(span.file, 'game.sms');
    assert.match(message, /^At \$0102 in bank 0: /);
  });
});

describe('analysis of random bytes', () => {
  it('never throws, changes nothing that the program sees, and accounts for every cycle', () => {
    const bytes = fc.uint8Array({ minLength: 2048, maxLength: 2048 });
    fc.assert(
      fc.property(bytes, fc.constantFrom(...MODELS), (rom, model) => {
        const { machine, profiler } = analyseRom(rom, new DebugInfo(NO_DEBUG_DATA), { model, frames: 4 });
        const plain = new Machine(configure(rom, { model }));
        for (let frame = 0; frame < 4; frame++) plain.runFrame();
        assert.deepEqual([machine.cpu.state, machine.memory('ram')], [plain.cpu.state, plain.memory('ram')]);
        const { cycles, idle, routines } = profiler.profile;
        assert.equal(cycles, machine.cycles);
        assert.equal(
          routines.reduce((sum, { self }) => sum + self, idle),
          cycles,
        );
      }),
      { seed: 8, numRuns: 40 },
    );
  });
});
