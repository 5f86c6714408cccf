; The decompressors for Phantasy Star RLE (.pscompr). They need no RAM.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_PHANTASY_STAR_ASM
.define MODE4_PHANTASY_STAR_ASM

.include "mode4/hardware.inc"

.section "Mode 4 UnpackPhantasyStar" free
; UnpackPhantasyStarTiles unpacks tiles into video RAM. It is safe while the VDP draws. Interrupts wait until it ends.
;
;   In       HL  the data
;            DE  the address in video RAM
;   Out      HL  just past the data
;   Changes  AF, BC, DE
;   Cycles   450 + 85 a byte + 28 a packed byte
UnpackPhantasyStarTiles:
    ld c, 4
    jr UnpackPhantasyStarTilemap@planes

; UnpackPhantasyStarTilemap unpacks a tilemap as wide as the screen into video RAM. It is safe while the VDP draws.
; Interrupts wait until it ends.
;
;   In       HL  the data
;            DE  the address in video RAM
;   Out      HL  just past the data
;   Changes  AF, BC, DE
;   Cycles   280 + 85 a byte + 28 a packed byte
UnpackPhantasyStarTilemap:
    ld c, 2
@planes:
    interrupts_hold
    set 6, d
    ld b, c
@plane:
    push bc
    push de
    call @command
    pop de
    pop bc
    inc de
    djnz @plane
    interrupts_release_and_return

; The bytes of a plane are C apart, so each needs its own address.
.macro mode4_plane_byte
    ld a, e
    out (PORT_VDP_CONTROL), a
    add a, c
    ld e, a
    ld a, d
    out (PORT_VDP_CONTROL), a
    adc a, 0
    ld d, a
    ld a, (hl)
    out (PORT_VDP_DATA), a
.endm

@run:
    mode4_plane_byte
    djnz @run
    inc hl
@command:
    ld a, (hl)
    inc hl
    or a
    ret z
    ld b, a
    jp p, @run
    res 7, b
@literal:
    mode4_plane_byte
    inc hl
    djnz @literal
    jr @command
.ends

.endif
