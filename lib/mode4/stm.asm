; The decompressor for STM tilemaps (.stmcompr). It needs no RAM.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_STM_ASM
.define MODE4_STM_ASM

.include "mode4/vram.asm"

.section "Mode 4 UnpackStm" free
; UnpackStm unpacks an STM tilemap into the name table. The data has its own width. It is safe while the VDP draws.
;
;   In       HL  the data
;            DE  its top left cell, such as VRAM_CELL(0, 0)
;   Out      HL  just past the data
;   Changes  AF, BC, DE
;   Cycles   300 + 130 a cell + 180 a row + 100 a packed byte
UnpackStm:
    push ix
    push iy
    call VramSetAddress
    ld c, (hl)                  ; C counts the cells of a row, and IXL is the width.
    inc hl
    ld ixl, c
    ld ixh, 0                   ; The high byte of the cells.
@next:
    ld iyh, $ff                 ; The high byte to go back to after the command, or $ff.
@command:
    ld b, (hl)
    inc hl
    srl b
    jr c, @run
    srl b
    jr c, @high_byte
    jr z, @end
@literal:
    ld a, (hl)
    inc hl
    call @cell
    djnz @literal
@command_done:
    ld a, iyh
    or a
    jp m, @command
    ld ixh, a
    jr @next

@high_byte:
    srl b
    jr nc, @lasting
    ld a, ixh
    ld iyh, a
@lasting:
    ld ixh, b
    jr @command

@run:
    srl b
    inc b
    inc b
    ld a, (hl)
    inc hl
    jr c, @rise
@repeat:
    call @cell
    djnz @repeat
    jr @command_done
@rise_again:
    inc a
    jr nz, @rise
    inc ixh
@rise:
    call @cell
    djnz @rise_again
    jr @command_done

@end:
    pop iy
    pop ix
    ret

@cell:
    out (PORT_VDP_DATA), a
    push af
    ld a, ixh
    out (PORT_VDP_DATA), a
    dec c
    call z, @next_row
    pop af
    ret
@next_row:
    ld c, ixl
    ld a, e
    add a, 64
    ld e, a
    jp nc, VramSetAddress
    inc d
    jp VramSetAddress
.ends

.endif
