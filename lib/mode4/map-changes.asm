; Changes a map as the game runs: a coin is taken, or a door opens. scroll.asm includes this.
;
; Define MAP_CELLS_IN_RAM, before any part of the map is included, as the number of cells in your largest map.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_MAP_CHANGES_ASM
.define MODE4_MAP_CHANGES_ASM

.include "mode4/map-window.asm"

.ifdef MAP_CELLS_IN_RAM

.section "Mode 4 MapCellSet" free
; MapCellSet changes the metatile at a pixel of the map. Look-ups see it at once, and the screen after MapUpload.
;
;   In       HL     x
;            DE     y
;            A      the metatile: a constant from "namedMetatiles", or what MapCellAt gave
;   Out      Carry  set if nothing was changed: the pixel is outside the map, or MAP_CHANGES_A_FRAME are waiting
;   Changes  AF, BC, DE, HL
;   Cycles   3,400
MapCellSet:
    push af
    ld a, (MapChangeBytes)
    cp MAP_CHANGES_A_FRAME * 16 - 15
    jr nc, @refuse
    map_jump_if_outside @refuse
    pop bc
    ld a, (MAPPER_SLOT_2)
    push af
    push hl
    push de
    push bc
    call MapFindCell
    pop af
    ld (hl), a
    ld hl, (MapMetatileAddress)
    ld (MapHalf), hl
    ld h, a
    map_find_half
    ld (MapHalf), hl
    ld a, (MapMetatileBank)
    ld (MAPPER_SLOT_2), a
    pop de
    pop hl

    ld a, l
    and $f0
    ld l, a
    ld a, e
    and $f0
    ld e, a
    call @row
    set 3, e
    call @row
    pop af
    ld (MAPPER_SLOT_2), a
    or a
    ret
@refuse:
    pop af
    scf
    ret

@row:
    res 3, l
    call @tile
    set 3, l
@tile:                          ; Takes the word at MapHalf for the tile at HL, DE.
    push hl
    push de
    call @queue
    ld hl, (MapHalf)
    inc hl
    inc hl
    ld (MapHalf), hl
    pop de
    pop hl
    ret

@queue:                         ; A tile outside the window is read when it comes in.
    ld a, l
    ld bc, 7 - MAP_WINDOW_INSET
    add hl, bc
    ld bc, (MapCameraX)
    sbc hl, bc
    ret c
    ld bc, -MAP_WINDOW_COLUMNS * 8
    add hl, bc
    ret c
    ex de, hl
    ld e, a
    ld bc, (MapCameraY)
    ld a, c
    and $f8
    ld c, a
    sbc hl, bc
    ret c
    ld a, l
    ld bc, -MAP_WINDOW_ROWS * 8
    add hl, bc
    ret c

    call Mode4MapRowCommand
    ld a, e
    rrca
    rrca
    or l
    ld e, a
    ld d, h
    ld hl, MapWaiting
    set 2, (hl)
    ld hl, MapChangeBytes
    ld c, (hl)
    ld a, c
    add a, 4
    ld (hl), a
    ld b, 0
    ld hl, MapChanges
    add hl, bc
    ld (hl), e
    inc hl
    ld (hl), d
    inc hl
    ex de, hl
    ld hl, (MapHalf)
    ldi
    ldi
    ret
.ends

.endif

.endif
