; A map of 16 x 16 metatiles, as the converter writes it: what lies at a pixel. scroll.asm shows it, and
; map-objects.asm gives its objects.
;
; Each file of a map may be in any bank. The routines page slot 2 as they need, and put its bank back.
; To change cells as the game runs, define MAP_CELLS_IN_RAM as the number of cells in your largest map.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_MAP_ASM
.define MODE4_MAP_ASM

.include "mode4/hardware.inc"

.ifndef MAP_OBJECT_ROOM
    .define MAP_OBJECT_ROOM 24 ; The most bytes that an object may have.
.endif

; Describes a map for MapLoad: `Level1: map_header LEVEL1, Cells, Metatiles, Properties, Objects`. The first argument is
; the prefix of the map's definitions, and the others are the labels of its files. The last one or two may be left out.
.macro map_header
    .if \1_CELL_WIDTH != 16 || \1_CELL_HEIGHT != 16
        .fail "The library needs metatiles of 16 x 16. Give the map a metatileSize of 16 in mode4.json."
    .endif
    .ifdef \1_GSLIB
        .fail "The library needs the plain layout. Remove the map's layout in mode4.json."
    .endif
    .if \1_WIDTH < VIEW_WIDTH || \1_HEIGHT < VIEW_HEIGHT
        .fail "The map is smaller than the screen. Enlarge it in Tiled, with Map > Resize Map."
    .endif
    .if \1_COLUMNS * \1_ROWS > $4000
        .fail "The map has over 16384 cells, which is one bank. Split it."
    .endif
    .ifdef MAP_CELLS_IN_RAM
        .if \1_COLUMNS * \1_ROWS > MAP_CELLS_IN_RAM
            .fail "The map has more cells than MAP_CELLS_IN_RAM. Raise that, or make the map smaller."
        .endif
    .endif

    .dw \1_WIDTH, \1_HEIGHT, \1_WIDTH - VIEW_WIDTH, \1_HEIGHT - VIEW_HEIGHT
    .db \1_BY_COLUMNS
    .if \1_BY_COLUMNS == 1
        .dw 0 - \1_ROWS, -1
    .else
        .dw -1, 0 - \1_COLUMNS
    .endif
    .dw \1_COLUMNS * \1_ROWS
    map_far_address \2
    map_far_address \3
    .if NARGS >= 4
        map_far_address \4
    .else
        map_far_address _map_zeros\@
    .endif
    .if NARGS >= 5
        .if \1_OBJECT_SIZE > MAP_OBJECT_ROOM
            .fail "The map's objects are larger than MAP_OBJECT_ROOM. Define that as their size."
        .endif
        map_far_address \5
        .db \1_OBJECT_SIZE
    .else
        map_far_address _map_zeros\@
        .db 1
    .endif

    .if \1_BY_COLUMNS == 1
        map_line_starts \2, \1_COLUMNS, \1_ROWS
    .else
        map_line_starts \2, \1_ROWS, \1_COLUMNS
    .endif
_map_zeros\@:
    .db 0
    .if NARGS < 4
        .dsb \1_METATILE_COUNT, 0
    .endif
.endm

.macro map_far_address
    .dw \1
    .db :\1
.endm

; Where each row or column starts, which saves a multiplication. The scroller reaches one past the last.
.macro map_line_starts
    .repeat \2 + 1 index map_line
        .ifdef MAP_CELLS_IN_RAM
            .dw MapCellsInRam + map_line * \3
        .else
            .dw (\1 + map_line * \3) & $ffff
        .endif
    .endr
.endm

.ramsection "Mode 4 Map" bank 0 slot MODE4_RAM_SLOT
    MapWidth dw                 ; In pixels. From here to MapObjectSize is a copy of the header.
    MapHeight dw                ; In pixels.
    MapCameraMaxX dw
    MapCameraMaxY dw
    MapByColumns db
    MapStepLeft dw              ; From the address of a cell to that of its neighbour.
    MapStepUp dw
    MapCellCount dw
    MapCellAddress dw
    MapCellBank db
    MapMetatileAddress dw
    MapMetatileBank db
    MapPropertyAddress dw
    MapPropertyBank db
    MapNextObject dw
    MapObjectBank db
    MapObjectSize db
    MapLineStarts dw
    MapHeaderBank db
    MapBoxProperty db
    MapOutsideProperty db       ; What MapPropertyAt gives outside the map. Set it to make the edges solid.
.ends

.ifdef MAP_CELLS_IN_RAM
    .ramsection "Mode 4 MapCellsInRam" bank 0 slot MODE4_RAM_SLOT
        MapCellsInRam dsb MAP_CELLS_IN_RAM
    .ends
.endif

.section "Mode 4 MapLoad" free
; MapLoad chooses the map that the other routines use, and starts again at its first object. It draws nothing.
;
;   In       HL  its map_header
;            A   the bank of that: ld a, :Level1
;   Changes  AF, BC, DE, HL
;   Cycles   730 + 21.1 a cell in RAM
MapLoad:
    ld (MapHeaderBank), a
    ld b, a
    ld a, (MAPPER_SLOT_2)
    push af
    ld a, b
    ld (MAPPER_SLOT_2), a
    ld de, MapWidth
    ld bc, MapLineStarts - MapWidth
    ldir
    ld (MapLineStarts), hl
    .ifdef MAP_CELLS_IN_RAM
        ld a, (MapCellBank)
        ld (MAPPER_SLOT_2), a
        ld hl, (MapCellAddress)
        ld de, MapCellsInRam
        ld bc, (MapCellCount)
        ldir
    .endif
    pop af
    ld (MAPPER_SLOT_2), a
    ret
.ends

; Jumps to a label unless the pixel at HL, DE is in the map. Changes AF, BC.
.macro map_jump_if_outside
    ld bc, (MapWidth)
    ld a, l
    sub c
    ld a, h
    sbc a, b
    jr nc, \1
    ld bc, (MapHeight)
    ld a, e
    sub c
    ld a, d
    sbc a, b
    jr nc, \1
.endm

.section "Mode 4 MapFindCell" free
; MapFindCell is for the library's own use. It finds the cell at a pixel, and leaves the bank of the cells in slot 2.
;
;   In       HL  x
;            DE  y
;   Out      HL  the cell's address
;   Changes  AF, BC, DE
;   Cycles   275
MapFindCell:
    ld a, (MapByColumns)
    or a
    jr z, @in_order
    ex de, hl
@in_order:
    ld a, l                     ; HL is the place along a line of cells, and DE the line.
    .repeat 4
        srl h
        rra
    .endr
    ld c, a
    ld b, h
    ld a, e
    .repeat 3
        srl d
        rra
    .endr
    and $fe
    ld e, a
    ld a, (MapHeaderBank)
    ld (MAPPER_SLOT_2), a
    ld hl, (MapLineStarts)
    add hl, de
    ld a, (hl)
    inc hl
    ld h, (hl)
    ld l, a
    add hl, bc
    .ifndef MAP_CELLS_IN_RAM
        ld a, (MapCellBank)
        ld (MAPPER_SLOT_2), a
    .endif
    ret
.ends

.section "Mode 4 MapCellAt" free
; MapCellAt gives the metatile at a pixel of the map.
;
;   In       HL     x
;            DE     y
;   Out      A      the metatile's number, or 0 outside the map
;            Carry  set outside the map
;   Changes  F, BC, DE, HL
;   Cycles   450
MapCellAt:
    map_jump_if_outside @outside
    ld a, (MAPPER_SLOT_2)
    push af
    call MapFindCell
    ld c, (hl)
    pop af
    ld (MAPPER_SLOT_2), a
    ld a, c
    or a
    ret
@outside:
    xor a
    scf
    ret
.ends

.section "Mode 4 MapPropertyAt" free
; MapPropertyAt gives the property of the metatile at a pixel of the map: whether it is solid, say.
;
;   In       HL     x
;            DE     y
;   Out      A      the property, or MapOutsideProperty outside the map
;            Zero   set if A is 0
;            Carry  set outside the map
;   Changes  F, BC, DE, HL
;   Cycles   520
MapPropertyAt:
    map_jump_if_outside @outside
    ld a, (MAPPER_SLOT_2)
    push af
    call MapFindCell
    ld c, (hl)
    ld b, 0
    ld a, (MapPropertyBank)
    ld (MAPPER_SLOT_2), a
    ld hl, (MapPropertyAddress)
    add hl, bc
    ld c, (hl)
    pop af
    ld (MAPPER_SLOT_2), a
    ld a, c
    or a
    ret
@outside:
    ld a, (MapOutsideProperty)
    or a
    scf
    ret
.ends

.section "Mode 4 MapPropertyInBox" free
; MapPropertyInBox combines, by OR, the properties of all the cells that a box touches. It may reach outside the map.
;
;   In       HL    its left edge
;            DE    its top edge
;            B     its width, from 1 to 240
;            C     its height, from 1 to 240
;   Out      A     the properties
;            Zero  set if A is 0
;   Changes  F, BC, DE, HL
;   Cycles   1,150 + 110 a row + 155 a cell
MapPropertyInBox:
    xor a
    ld (MapBoxProperty), a
    push de
    push bc
    ld a, b
    ld bc, (MapWidth)
    call @clip
    pop bc
    ex (sp), hl
    jr c, @outside
    ld b, a
    push bc
    ld a, c
    ld bc, (MapHeight)
    call @clip
    pop bc
    jr c, @outside
    ld c, b
    ld b, a                     ; B counts the rows, and C has the columns.
    ex de, hl
    pop hl

    ld a, (MAPPER_SLOT_2)
    push af
    push bc
    call MapFindCell
    pop bc
    ld a, (MapBoxProperty)
@row:
    push bc
    push hl
    ld b, c
    ld c, a
    ld de, (MapStepLeft)
@cell:
    .ifndef MAP_CELLS_IN_RAM
        ld a, (MapCellBank)
        ld (MAPPER_SLOT_2), a
    .endif
    ld a, (hl)
    push hl
    ld hl, (MapPropertyAddress)
    add a, l
    ld l, a
    adc a, h
    sub l
    ld h, a
    ld a, (MapPropertyBank)
    ld (MAPPER_SLOT_2), a
    ld a, (hl)
    or c
    ld c, a
    pop hl
    add hl, de
    djnz @cell
    pop hl
    ld de, (MapStepUp)
    add hl, de
    pop bc
    djnz @row
    ld c, a
    pop af
    ld (MAPPER_SLOT_2), a
    ld a, c
    or a
    ret
@outside:
    pop hl
    ld a, (MapOutsideProperty)
    or a
    ret

; Cuts the A pixels from HL to those from 0 to before BC. Gives the last in HL and their cells in A, or Carry if none.
@clip:
    dec a
    ld e, a
    ld d, 0
    ex de, hl
    add hl, de
    ld a, h
    rla
    ret c
    bit 7, d
    jr z, @start_inside
    ld de, 0
    call @reach_outside
@start_inside:
    sbc hl, bc
    add hl, bc
    jr c, @end_inside
    ld h, b
    ld l, c
    dec hl
    call @reach_outside
@end_inside:
    ld a, e
    and $f0
    ld e, a
    push hl
    sbc hl, de
    ld a, l
    pop hl
    ret c
    .repeat 4
        rrca
    .endr
    and 15
    inc a
    ret
@reach_outside:
    ld a, (MapOutsideProperty)
    ld (MapBoxProperty), a
    ret
.ends

.endif
