; The state and the buffers of scroll.asm, which includes this.
;
; The name table is a ring of 32 x 28 tiles, which holds a window of the map a little larger than the screen. When the
; camera passes a tile, MapScroll puts the new row or column in a buffer, and MapUpload sends that in the vertical blank.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_MAP_WINDOW_ASM
.define MODE4_MAP_WINDOW_ASM

.include "mode4/map.asm"

.ifndef MAP_CHANGES_A_FRAME
    .define MAP_CHANGES_A_FRAME 4 ; The cells in view that MapCellSet can change between two uploads: 1 to 15.
.endif

.ifdef GAME_GEAR
    .define MAP_WINDOW_INSET 0 ; The window starts at the tile that lies this far right of the camera.
    .define MAP_WINDOW_COLUMNS 21
.else
    .define MAP_WINDOW_INSET 7
    .define MAP_WINDOW_COLUMNS 32
.endif
.define MAP_WINDOW_ROWS VIEW_HEIGHT / 8 + 1

.define MAP_COLUMN_WAITS 1 ; The bits of MapWaiting.
.define MAP_ROW_WAITS 2
.define MAP_CHANGE_WAITS 4

.ramsection "Mode 4 Scroll" bank 0 slot MODE4_RAM_SLOT
    MapCameraX dw               ; The pixel of the map at the top left of the screen. Only read it.
    MapCameraY dw
    MapRingY db                 ; MapCameraY modulo 224: its line in the name table.
    MapWaiting db
    MapNewColumn db             ; In pixels from the start of the window.
    MapNewRow db
    MapColumnCommand db         ; The low byte of the column's address.
    MapRowCommand dw
    MapHalf dw                  ; The address in metatile 0 of the half that is being copied.
    MapWrapped db               ; The metatiles that go at the start of the buffer.
    MapColumnBuffer dsb 28 * 2  ; Both are in the order of the name table.
    MapRowBuffer dsb 32 * 2
    .ifdef MAP_CELLS_IN_RAM
        MapChangeBytes db
        MapEarlyChangeBytes db  ; Those from before the row or column was read, which must be sent before it.
        MapChanges dsb MAP_CHANGES_A_FRAME * 16 ; For each tile, a command and a word.
    .endif
.ends

; Pushes the numbers of \1 metatiles, from the cell at pixel HL, DE backwards by the step in \2. Then pages in the
; metatiles, and sets MapHalf to the offset in A.
.macro map_push_cells
    push hl
    ld c, a
    ld b, 0
    ld hl, (MapMetatileAddress)
    add hl, bc
    ld (MapHalf), hl
    pop hl
    call MapFindCell
    ld de, (\2)
    .repeat \1
        ld a, (hl)
        push af
        add hl, de
    .endr
    ld a, (MapMetatileBank)
    ld (MAPPER_SLOT_2), a
.endm

; Points HL at MapHalf of the metatile whose number is in H. Changes F, BC.
.macro map_find_half
    ld l, h
    ld h, 0
    add hl, hl
    add hl, hl
    add hl, hl
    ld bc, (MapHalf)
    add hl, bc
.endm

; Pops \1 metatiles, and copies two words of each, \2 bytes apart, to buffer \3. That is a ring of \4 places, and A has
; the first one to fill.
.macro map_fill_ring
    ld c, a
    add a, a
    add a, a
    ld e, a
    ld d, 0
    ld hl, \3
    add hl, de
    ex de, hl
    ld a, c
    sub \4 - \1
    jr nc, @wrap_known
    xor a
@wrap_known:
    ld (MapWrapped), a
    cpl
    add a, \1 + 1
@metatile:
    pop hl
    map_find_half
    ldi
    ldi
    .if \2 == 4
        inc hl
        inc hl
    .endif
    ldi
    ldi
    dec a
    jp nz, @metatile
    ld de, \3
    ld hl, MapWrapped
    or (hl)
    ld (hl), 0
    jp nz, @metatile
.endm

.section "Mode 4 MapReadStrips" free
; Fills MapColumnBuffer with the column at MapNewColumn. It leaves another bank in slot 2.
Mode4MapReadColumn:
    ld hl, (MapCameraY)
    ld de, VIEW_HEIGHT
    add hl, de
    ex de, hl
    ld hl, (MapCameraX)
    ld a, (MapNewColumn)
    add a, MAP_WINDOW_INSET
    ld c, a
    ld b, 0
    add hl, bc
    ld a, l
    rrca
    rrca
    and 62
    ld (MapColumnCommand), a
    and 2
    map_push_cells VIEW_HEIGHT / 16 + 1, MapStepUp
    ld a, (MapRingY)
    .repeat 4
        rrca
    .endr
    and 15
    map_fill_ring VIEW_HEIGHT / 16 + 1, 4, MapColumnBuffer, 14
    ret

; Fills MapRowBuffer with the row at MapNewRow. It leaves another bank in slot 2.
Mode4MapReadRow:
    ld a, (MapNewRow)
    ld e, a
    call Mode4MapRowCommand
    ld (MapRowCommand), hl
    ld hl, (MapCameraY)
    ld d, 0
    add hl, de
    ex de, hl
    ld hl, (MapCameraX)
    ld bc, MAP_WINDOW_INSET + VIEW_WIDTH
    add hl, bc
    ld a, e
    rrca
    and 4
    map_push_cells VIEW_WIDTH / 16 + 1, MapStepLeft
    ld a, (MapCameraX)
    add a, MAP_WINDOW_INSET
    .repeat 4
        rrca
    .endr
    and 15
    .ifdef GAME_GEAR
        map_fill_ring 11, 2, MapRowBuffer, 16
    .else
        map_fill_ring 16, 2, MapRowBuffer, 16
        pop hl                  ; If the window starts in the middle of a metatile, it ends with half of a 17th.
        ld a, (MapCameraX)
        add a, MAP_WINDOW_INSET
        bit 3, a
        ret z
        map_find_half
        rrca
        rrca
        and 60
        ld c, a
        ld b, 0
        ex de, hl
        add hl, bc
        ex de, hl
        ldi
        ldi
    .endif
    ret

; Gives in HL the command to write the row of the name table that is A pixels below the camera. Changes AF.
Mode4MapRowCommand:
    ld hl, MapRingY
    add a, (hl)
    jr c, @wrap
    cp 224
    jr c, @in_ring
@wrap:
    sub 224
@in_ring:
    and $f8
    ld l, a
    ld h, (VRAM_WRITE + VRAM_NAMES) >> 11
    add hl, hl
    add hl, hl
    add hl, hl
    ret
.ends

.endif
