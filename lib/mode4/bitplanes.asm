; Loading tiles that are stored with one or two bitplanes (.1bpp, .2bpp). It needs no RAM.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_BITPLANES_ASM
.define MODE4_BITPLANES_ASM

.include "mode4/vram.asm"

.section "Mode 4 UnpackOnePlaneTiles" free
; UnpackOnePlaneTiles loads .1bpp tiles, in any two colours. It is safe while the VDP draws.
;
;   In       HL  the data
;            DE  the address in video RAM
;            BC  how many tiles, from 1
;            A   the colour for set bits, plus 16 times the colour for clear bits
;   Out      HL  just past the data
;   Changes  AF, BC, DE
;   Cycles   180 + 2200 a tile
UnpackOnePlaneTiles:
    push af
    call VramSetAddress
    pop af
@tile:
    push bc
    ld c, a
    ld b, 8
@row:
    ld a, (hl)
    inc hl
    ld e, a
    cpl
    ld d, a
    .repeat 4
        rrc c                   ; The carry has this plane's bit of one colour, and bit 3 that of the other.
        sbc a, a
        and e
        bit 3, c
        jr z, +
        or d
+:      out (PORT_VDP_DATA), a
    .endr
    ld a, c
    rrca
    rrca
    rrca
    rrca
    ld c, a
    djnz @row
    pop de
    dec de
    ld b, d
    ld c, e
    ld e, a
    ld a, b
    or c
    ld a, e
    jr nz, @tile
    ret
.ends

.section "Mode 4 UnpackTwoPlaneTiles" free
; UnpackTwoPlaneTiles loads .2bpp tiles, which have colours 0 to 3. It is safe while the VDP draws.
;
;   In       HL  the data
;            DE  the address in video RAM
;            BC  how many tiles, from 1
;   Out      HL  just past the data
;   Changes  AF, BC, DE
;   Cycles   160 + 1200 a tile
UnpackTwoPlaneTiles:
    call VramSetAddress
    ld d, b
    ld e, c
    ld c, PORT_VDP_DATA
@tile:
    ld b, 16
@row:
    outi
    ld a, 0                     ; The VDP needs 29 cycles for each byte, so some of these only wait.
    ld a, 0
    outi
    push af
    pop af
    out (PORT_VDP_DATA), a
    push af
    pop af
    out (PORT_VDP_DATA), a
    nop
    jr nz, @row
    dec de
    ld a, d
    or e
    jr nz, @tile
    ret
.ends

.endif
