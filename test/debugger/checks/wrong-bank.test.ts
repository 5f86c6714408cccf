import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { SET_UP } from '../analysis-support';
import { findingsOfCase, inBank, silent, STOP, twins } from './support';

const page = (bank: string) => `  ld a,${bank}\n  ld ($FFFF),a\n`;
const BANKS = inBank(2, 'Level: .db 1,2,3,4\nStart:\n  inc b\n  ret') + inBank(3, 'Music: .db 5,6,7,8\n  inc c\n  ret');
const WRONG = page(':«Music|Level»');
const QUICK = { frames: 1 };

describe('wrong-bank', () => {
  const twin = (title: string, code: string, says = /reads Level .* in bank 2, while bank 3 is in slot 2/) =>
    twins('wrong-bank', title, `${code}${STOP}${BANKS}`, says, QUICK);

  it('names the line, and the write that paged the slot', () => {
    const lines = findingsOfCase('wrong-bank').map(({ code, span, notes }) => [code, span.line, notes![0].span.line]);
    assert.deepEqual(lines, [['wrong-bank', 17, 16]]);
  });
  twin('a word inside a table', `${WRONG}  ld hl,(Level+2) ;@here`);
  twin('a call', `${WRONG}  call Start ;@here`, /calls Start/);
  twin('a jump through a pair', `${WRONG}  call +${STOP}+ ld hl,Start\n  jp (hl) ;@here`, /jumps to Start/);
  twin('a pair that is loaded before the paging', `  ld de,Level\n${WRONG}  ld a,(de) ;@here`);
  twin('an index', `${WRONG}  ld de,Level-1\n  ld hl,2\n  add hl,de\n  ld a,(hl) ;@here`);
  twin(
    'an index added by bytes',
    `${WRONG}  ld hl,Level\n  ld a,1\n  add a,l\n  ld l,a\n  adc a,h\n  sub l\n  ld h,a\n  ld a,(hl) ;@here`,
  );
  twin(
    'the stack and a variable',
    `${WRONG}  ld hl,Level\n  ld ($C100),hl\n  ld bc,($C100)\n  push bc\n  pop ix\n  ld a,(ix+1) ;@here`,
  );
  twin('a high byte', `${WRONG}  ld h,>Level\n  ld l,2\n  ld a,(hl) ;@here`);
  twin('a high byte in A', `${WRONG}  ld a,hibyte(Level)\n  ld d,a\n  ld e,0\n  ld a,(de) ;@here`);
  twin('a block copy', `${WRONG}  ld hl,Level\n  ld de,$C100\n  ld bc,4\n  ldir ;@here`);
  twin("a macro's argument", `.macro GET\n  ld a,(\\1)\n.endm\n${WRONG}  GET Level ;@here`);
  twin(
    'a routine that leaves its own bank in',
    `${page(':«Music|Level»').replace('$FFFF', '$C100')}  call play\n  ld a,(Level) ;@here${STOP}play:\n${page('($C100)')}  ret`,
  );
  twin(
    'a loop that goes wrong from its second turn',
    `${page(':Level')}- call draw\n${page(':Music')}  ld a,(Music)\n${WRONG}  jr -\ndraw:\n  ld a,(Level) ;@here\n  ret`,
  );
  twin('cartridge RAM', `  ld a,«8|0»\n  ld ($FFFC),a\n  ld a,(Level) ;@here`, /while cartridge RAM is in slot 2/);
  twins(
    'wrong-bank',
    'an interrupt that leaves its own bank in',
    `${SET_UP}  SHOW\n  ei\n- ld a,(Level) ;@here\n  halt\n  jr -\nirq:\n  push af\n  in a,($BF)\n${WRONG}  pop af\n  ei\n  ret${BANKS}`,
    /reads Level/,
    { frames: 3 },
  );

  const quiet = (title: string, code: string, banks = BANKS) =>
    silent(`is silent on ${title}`, `${code}${STOP}${banks}`, QUICK);
  quiet(
    'a routine for which each caller pages a bank in',
    `${page(':Level')}  call load\n${page(':Music')}  call load${STOP}load:\n  ld a,(Level)\n  ld a,(Level+1)\n  ret`,
  );
  quiet('a number', `${page(':Music')}  ld a,($8000) ; as Level`);
  quiet('a pair that gets another value', `${page(':Music')}  ld hl,Level\n  ld h,$80\n  ld a,(hl)`);
  quiet('a bank that is counted from the label', `${page(':Level+1')}  ld a,(Level)`);
  quiet('a call that is not taken', `${page(':Music')}  xor a\n  call nz,Start`);
  quiet('a bank that is worked out', `  ld b,2\n-\n${page('b')}  ld a,(Level)\n  inc b\n  bit 2,b\n  jr z,-`);
  quiet('a bank that is an argument', `  ld a,3\n  call load${STOP}load:\n  ld ($FFFF),a\n  ld a,(Level)\n  ret`);
  quiet(
    'banks of one layout',
    `${page(':Cave')}  ld a,(ForestHeader)`,
    inBank(2, 'ForestHeader: .db 1') + inBank(3, 'Cave:\nCaveHeader: .db 2'),
  );
  quiet(
    'a copy in each bank',
    `${page('3')}  call Start`,
    inBank(2, 'Start:\n  inc b\n  ret') + inBank(3, '  inc b\n  ret'),
  );
  quiet('a comment where the address is loaded', `${page('3')}  ld hl,Level ; mode4-ignore wrong-bank\n  ld a,(hl)`);
});
