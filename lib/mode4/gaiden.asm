; The decompressor for the tiles of Phantasy Star Gaiden (.psgcompr). It needs no RAM but the stack.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_GAIDEN_ASM
.define MODE4_GAIDEN_ASM

.section "Mode 4 UnpackGaidenTiles" free
; UnpackGaidenTiles unpacks tiles in the format of Phantasy Star Gaiden (.psgcompr) into video RAM.
;
;   In       HL  the data
;            DE  the address in video RAM, with or without $4000 added
;   Out      HL  just past the data
;   Changes  AF, BC, DE
;   Cycles   400 + 5000 a tile
;
; It works in 46 bytes of stack. It is slow enough to use while the VDP draws.
; An interrupt may come meanwhile, if its handler only reads the VDP's status.
UnpackGaidenTiles:
    ld a, i                     ; Whether interrupts are enabled. Ask twice, since one that comes just then hides it.
    jp pe, @known
    ld a, i
@known:
    di
    push af
    ld a, e
    out ($bf), a
    ld a, d
    or $40
    out ($bf), a
    pop af
    jp po, @addressed
    ei
@addressed:
    push ix
    push iy
    ld ix, -32                  ; Room for one tile, as four planes of eight rows.
    add ix, sp
    ld sp, ix
    ld c, (hl)                  ; The number of tiles.
    inc hl
    ld b, (hl)
    inc hl
    jp @count_tile

@tile:
    dec bc
    push bc
    push ix
    pop de
    ld c, (hl)                  ; Two bits for each plane: all clear, all set, patterned or raw.
    inc hl
    ld b, 4
@plane:
    sla c
    jr c, @stored
    sla c
    sbc a, a
    .repeat 8
        ld (de), a
        inc de
    .endr
    djnz @plane
    jr @send
@stored:
    sla c
    push bc
    jr nc, @patterned
    ld bc, 8
    ldir
@plane_done:
    pop bc
    djnz @plane

; The VDP wants the planes of each row together.
@send:
    push ix
    pop iy
    ld b, 8
@row:
    ld a, (iy + 0)
    out ($be), a
    ld a, (iy + 8)
    out ($be), a
    ld a, (iy + 16)
    out ($be), a
    ld a, (iy + 24)
    out ($be), a
    inc iy
    djnz @row
    pop bc
@count_tile:
    ld a, b
    or c
    jr nz, @tile

    ld de, 32
    add ix, de
    ld sp, ix
    pop iy
    pop ix
    ret

; $00, $10, $20 or $40 plus 0 to 2 refers to an earlier plane. Any other byte is a mask of the rows that
; have one common value. In both kinds, a row whose bit is clear has a byte of its own.
@patterned:
    ld c, (hl)
    inc hl
    ld a, c
    cpl
    and %00000011
    jr z, @common
    ld a, c
    and %11111100
    jr z, @earlier
    cp $10
    jr z, @earlier
    cp $20
    jr z, @earlier
    cp $40
    jr z, @earlier
@common:
    ld b, (hl)
    inc hl
    scf                         ; A 1 behind the mask shows when it has run out.
    rl c
@common_row:
    ld a, b
    jr c, @store_common
    ld a, (hl)
    inc hl
@store_common:
    ld (de), a
    inc de
    sla c
    jr nz, @common_row
    jr @plane_done

@earlier:
    push ix
    pop iy
    push de
    ld a, c
    and %00000011
    add a, a
    add a, a
    add a, a
    ld e, a
    ld d, 0
    add iy, de
    pop de
    ld a, c                     ; $10 and $40 invert the plane.
    and $50
    add a, $ff
    sbc a, a
    ld b, a
    ld a, c                     ; $20 and $40 have a mask.
    and $60
    ld c, $ff
    jr z, @masked
    ld c, (hl)
    inc hl
@masked:
    scf
    rl c
@earlier_row:
    jr c, @copy_row
    ld a, (hl)
    inc hl
    jr @store_earlier
@copy_row:
    ld a, (iy + 0)
    xor b
@store_earlier:
    ld (de), a
    inc de
    inc iy
    sla c
    jr nz, @earlier_row
    jp @plane_done
.ends

.endif
