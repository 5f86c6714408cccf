; Saving a block of RAM in the cartridge's battery-backed RAM. It needs no RAM of its own.
;
; There are two copies, at $8000 and $9000, so a save that the power cuts short leaves the old one or the new one. Each is
; "M4", the format's version (1), the size (a word), the bytes, and two sums: of the bytes, starting from $4d, and of
; that running sum. Interrupts wait meanwhile, since the cartridge's RAM hides the ROM at $8000.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_SAVE_ASM
.define MODE4_SAVE_ASM

.include "mode4/hardware.inc"

.define SAVE_MAX_SIZE 4089      ; The most bytes that SaveWrite takes.

.section "Mode 4 SaveWrite" free
; SaveWrite stores a block of RAM in the cartridge.
;
;   In       HL  the block
;            BC  its size, from 1 to SAVE_MAX_SIZE
;   Out      Carry  set if it was stored, and clear if the cartridge has no RAM
;   Changes  AF, BC, DE, HL
;   Cycles   1300 + 200 a byte
SaveWrite:
    interrupts_hold
    ld a, %00001000
    ld (MAPPER_CONTROL), a
    ld d, $80
    call @copy
    ld d, $90
    call @copy
    ld h, $80
    call SaveCheck
    jp SaveClose

@copy:
    push hl
    push bc
    ld e, 0
    ex de, hl
    ld (hl), 'M'
    inc l
    ld (hl), '4'
    inc l
    ld (hl), 1
    inc l
    ld (hl), c
    inc l
    ld (hl), b
    inc l
    push hl
    push bc
    ex de, hl
    ldir
    pop bc
    pop hl
    call SaveCheck@sums
    ld (hl), e
    inc hl
    ld (hl), d
    pop bc
    pop hl
    ret
.ends

.section "Mode 4 SaveRead" free
; SaveRead loads what SaveWrite stored. If there is no save, or it is damaged or of another size, the block is left as it
; was. So fill the block with a new game's values first.
;
;   In       HL  the block
;            BC  its size, from 1 to SAVE_MAX_SIZE
;   Out      Carry  set if it was loaded
;   Changes  AF, BC, DE, HL
;   Cycles   1100 + 125 a byte
SaveRead:
    interrupts_hold
    ld a, %00001000
    ld (MAPPER_CONTROL), a
    push hl
    ld h, $80
    call SaveCheck
    jr c, @checked
    ld h, $90
    call SaveCheck
@checked:
    pop de
    jp nc, SaveClose
    ldir
    jp SaveClose
.ends

.section "Mode 4 SaveErase" free
; SaveErase removes the save.
;
;   Changes  AF, C
;   Cycles   200
SaveErase:
    interrupts_hold
    ld a, %00001000
    ld (MAPPER_CONTROL), a
    ld ($9000), a
    ld ($8000), a
    jp SaveClose
.ends

.section "Mode 4 save helpers" free
; Sets the carry if the copy at H * 256 is sound and has BC bytes, and then HL points to them. Keeps BC.
SaveCheck:
    ld l, 0
    ld a, 'M'
    call @differs
    ld a, '4'
    call z, @differs
    ld a, 1
    call z, @differs
    ld a, c
    call z, @differs
    ld a, b
    call z, @differs
    jr nz, @unsound
    push hl
    push bc
    call @sums
    ld a, e
    call @differs
    ld a, d
    call z, @differs
    pop bc
    pop hl
    scf
    ret z
@unsound:
    or a
    ret

@differs:
    cp (hl)
    inc hl
    ret

; Gives the sums of BC bytes at HL in E and D, and moves HL past them.
@sums:
    ld de, $004d
@add:
    ld a, e
    add a, (hl)
    ld e, a
    add a, d
    ld d, a
    cpi                         ; Only steps HL and counts BC.
    jp pe, @add
    ret

; Hides the cartridge's RAM, undoes interrupts_hold and returns. Keeps the carry.
SaveClose:
    rl c
    xor a
    ld (MAPPER_CONTROL), a
    pop af
    jp po, @done
    ei
@done:
    rr c
    ret
.ends

.endif
