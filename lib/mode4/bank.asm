; Switching the bank of ROM at $8000, with Sega's mapper. It needs no RAM.
;
; Without system.asm, write a bank to MAPPER_SLOT_2 at the start, since these read it back.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_BANK_ASM
.define MODE4_BANK_ASM

.include "mode4/hardware.inc"

; Puts the bank of a label at $8000. Changes A. Use it only in code below $8000.
.macro bank_select
    ld a, :\1
    ld (MAPPER_SLOT_2), a
.endm

; Calls a routine in any bank, from any bank. It gets and returns registers as with `call`, but IY and AF' are changed.
.macro far_call
    ld iy, \1
    ex af, af'
    ld a, :\1
    call BankCall
.endm

.section "Mode 4 BankCall" free
; BankCall puts a bank at $8000, calls a routine, and puts the old bank back. far_call is the easy way to use it.
; The routine gets AF' as its AF. The cycles are without its own.
;
;   In       A   the bank
;            IY  the routine
;   Out      AF, BC, DE, HL, IX, IY  as the routine left them
;   Changes  AF'
;   Cycles   140
BankCall:
    push hl
    ld hl, (MAPPER_SLOT_2 - 1)
    ex (sp), hl
    ld (MAPPER_SLOT_2), a
    ex af, af'
    call @jump
    ex af, af'
    pop af
    ld (MAPPER_SLOT_2), a
    ex af, af'
    ret
@jump:
    jp (iy)
.ends

.section "Mode 4 BankCopy" free
; BankCopy copies bytes from any bank to RAM, and puts the old bank back.
;
;   In       A   the bank
;            HL  the bytes
;            DE  where to put them
;            BC  how many, from 1
;   Out      HL, DE  just past them
;   Changes  AF, BC
;   Cycles   90 + 21 a byte
BankCopy:
    push hl
    ld hl, (MAPPER_SLOT_2 - 1)
    ex (sp), hl
    ld (MAPPER_SLOT_2), a
    ldir
    pop af
    ld (MAPPER_SLOT_2), a
    ret
.ends

.endif
