; Shows the map of map.asm, and scrolls it in all directions.
;
; The name table is a ring of 32 x 28 tiles, which holds a window of the map a little larger than the screen. When the
; camera passes a tile, MapScroll puts the new row or column in a buffer, and MapUpload sends that in the vertical blank.
; A Master System has no spare column, so hide the leftmost one (bit 5 of VDP register 0) if the map scrolls sideways.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_SCROLL_ASM
.define MODE4_SCROLL_ASM

.include "mode4/map.asm"
.include "mode4/vram.asm"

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

; Gives the values of VDP registers 8 and 9 in A.
.macro map_horizontal_scroll
    ld a, (MapCameraX)
    cpl
    add a, VIEW_LEFT + 1
.endm

.macro map_vertical_scroll
    ld a, (MapRingY)
    .ifdef GAME_GEAR
        sub VIEW_TOP
        jr nc, @in_ring\@
        add a, 224
@in_ring\@:
    .endif
.endm

.section "Mode 4 MapDraw" free
; MapDraw puts the camera at a place, or as near as the map's edges allow, and draws the whole screen. It is safe while
; the VDP draws, but takes three frames, so turn the display off or fade it out first.
;
;   In       HL  the x of the screen's left edge, which may be negative
;            DE  the y of its top edge
;   Changes  AF, BC, DE, HL
;   Cycles   170,000; Game Gear: 110,000
MapDraw:
    ld bc, (MapCameraMaxX)
    call @limit
    ld (MapCameraX), hl
    ex de, hl
    ld bc, (MapCameraMaxY)
    call @limit
    ld (MapCameraY), hl
    ld bc, -224
@divide:
    add hl, bc
    jr c, @divide
    ld a, l
    sub c
    ld (MapRingY), a

    ld a, (MAPPER_SLOT_2)
    push af
    xor a
    ld (MapWaiting), a
    .ifdef MAP_CELLS_IN_RAM
        ld (MapChangeBytes), a
        ld (MapEarlyChangeBytes), a
    .endif
@row:
    ld (MapNewRow), a
    call Mode4MapReadRow
    ld hl, MapRowBuffer
    ld de, (MapRowCommand)
    ld bc, 64
    call VramCopy
    ld a, (MapNewRow)
    add a, 8
    cp MAP_WINDOW_ROWS * 8
    jr c, @row
    pop af
    ld (MAPPER_SLOT_2), a

    map_horizontal_scroll
    ld e, a
    ld d, (REGISTER_WRITE >> 8) + 8
    call VdpCommand
    map_vertical_scroll
    ld e, a
    inc d
    jp VdpCommand

@limit:                         ; Keeps HL between 0 and BC.
    bit 7, h
    jr z, @not_negative
    ld hl, 0
@not_negative:
    or a
    sbc hl, bc
    add hl, bc
    ret c
    ld h, b
    ld l, c
    ret
.ends

; Turns the distance from the word in \1 to HL into a signed byte in L. Changes AF, BC, H.
.macro map_distance
    ld bc, (\1)
    or a
    sbc hl, bc
    ld a, l
    add a, a
    sbc a, a
    cp h
    jr z, @fits\@
    rl h
    sbc a, a
    xor $7f
    ld l, a
@fits\@:
.endm

.section "Mode 4 MapScrollTo" free
; MapScrollTo moves the camera towards a place, by up to 8 pixels each way. To follow the hero, give it the hero's place
; less half of VIEW_WIDTH and VIEW_HEIGHT. All else is as for MapScroll.
;
;   In       HL  the x of the screen's left edge, which may be negative
;            DE  the y of its top edge
;   Changes  AF, BC, DE, HL
;   Cycles   850 + 3,600 a column + 4,300 a row; Game Gear: 850 + 3,000 a column + 3,150 a row
MapScrollTo:
    map_distance MapCameraX
    ex de, hl
    map_distance MapCameraY
    ld b, e
    ld c, l
    jp MapScroll
.ends

; Moves the word in \1 by A, which is not 0 and has set the flags: by 8 at most, and to between 0 and the word in \2.
; Gives the old low byte in B, the new one in L, and in H either 0 for backwards or \3. Changes AF, DE.
.macro map_move
    ld hl, (\1)
    ld b, l
    jp m, @back
    cp 8
    jr c, @forward
    ld a, 8
@forward:
    ld e, a
    ld d, 0
    add hl, de
    ld de, (\2)
    ld a, l
    sub e
    ld a, h
    sbc a, d
    jr c, @before_end
    ex de, hl
@before_end:
    ld (\1), hl
    ld h, \3
    jr @moved
@back:
    cp -8
    jr nc, @limited
    ld a, -8
@limited:
    ld e, a
    ld d, $ff
    add hl, de
    jr c, @after_start
    ld hl, 0
@after_start:
    ld (\1), hl
    ld h, 0
@moved:
.endm

.section "Mode 4 MapScroll" free
; MapScroll moves the camera, which stops at the map's edges. Call it once a frame, at any time, and MapUpload in the
; next vertical blank. It does nothing while an earlier row or column waits for that.
;
;   In       B  the pixels to the right, or if negative to the left. More than 8 count as 8
;            C  the pixels down, or up
;   Changes  AF, BC, DE, HL
;   Cycles   620 + 3,600 a column + 4,300 a row; Game Gear: 620 + 3,000 a column + 3,150 a row
MapScroll:
    ld a, (MapWaiting)
    and MAP_COLUMN_WAITS | MAP_ROW_WAITS
    ret nz
    or b
    call nz, Mode4MapMoveAcross
    ld b, a
    ld a, c
    ld c, b
    or a
    call nz, Mode4MapMoveDown
    or c
    ret z

    ld hl, MapWaiting
    or (hl)
    ld (hl), a
    .ifdef MAP_CELLS_IN_RAM
        ld a, (MapChangeBytes)
        ld (MapEarlyChangeBytes), a
    .endif
    ld a, (MAPPER_SLOT_2)
    push af
    bit 0, (hl)
    call nz, Mode4MapReadColumn
    ld a, (MapWaiting)
    and MAP_ROW_WAITS
    call nz, Mode4MapReadRow
    pop af
    ld (MAPPER_SLOT_2), a
    ret

; Each of these gives in A its bit of MapWaiting if the window has moved, and otherwise 0.
Mode4MapMoveAcross:
    map_move MapCameraX, MapCameraMaxX, (MAP_WINDOW_COLUMNS - 1) * 8
    .if MAP_WINDOW_INSET == 7
        dec b                   ; Adding 7 changes bit 3 at the same places.
        dec l
    .endif
    ld a, l
    xor b
    and 8
    ret z
    ld a, h
    ld (MapNewColumn), a
    ld a, MAP_COLUMN_WAITS
    ret

Mode4MapMoveDown:
    map_move MapCameraY, MapCameraMaxY, (MAP_WINDOW_ROWS - 1) * 8
    ld a, (MapRingY)
    add a, l
    sub b
    cp 224
    jr c, @in_ring
    sub 224                     ; From 224 it went past the end, and from 248 before the start.
    cp 24
    jr c, @in_ring
    add a, 192
@in_ring:
    ld (MapRingY), a
    ld a, l
    xor b
    and 8
    ret z
    ld a, h
    ld (MapNewRow), a
    ld a, MAP_ROW_WAITS
    ret
.ends

.section "Mode 4 MapUpload" free
; MapUpload sends the camera and the new tiles to the VDP. Call it once a frame, in the vertical blank.
;
;   Changes  AF, BC, DE, HL
;   Cycles   360 + 2,100 a column + 1,100 a row + 340 a changed cell
MapUpload:
    map_horizontal_scroll
    out (PORT_VDP_CONTROL), a
    ld a, (REGISTER_WRITE >> 8) + 8
    out (PORT_VDP_CONTROL), a
    map_vertical_scroll
    out (PORT_VDP_CONTROL), a
    ld a, (REGISTER_WRITE >> 8) + 9
    out (PORT_VDP_CONTROL), a
    ld a, (MapWaiting)
    or a
    ret z

    ld c, PORT_VDP_DATA
    .ifdef MAP_CELLS_IN_RAM
        ld hl, MapChanges
        ld a, (MapEarlyChangeBytes)
        or a
        call nz, @changes
        push hl
        ld a, (MapWaiting)
    .endif
    rrca
    jp nc, @column_done
    ld hl, MapColumnBuffer
    ld a, (MapColumnCommand)
    ld e, a
    ld d, (VRAM_WRITE + VRAM_NAMES) >> 8
    ld b, 28 * 2
@four_tiles:
    .repeat 4 index tile
        ld a, e
        .if tile > 0
            or tile * 64
        .endif
        out (PORT_VDP_CONTROL), a
        ld a, d
        out (PORT_VDP_CONTROL), a
        .if tile == 3
            inc d
        .endif
        outi
        outi
    .endr
    jp nz, @four_tiles
@column_done:

    ld hl, MapWaiting
    bit 1, (hl)
    ld (hl), 0
    jp z, @row_done
    ld hl, (MapRowCommand)
    ld a, l
    out (PORT_VDP_CONTROL), a
    ld a, h
    out (PORT_VDP_CONTROL), a
    ld hl, MapRowBuffer
    .repeat 64
        outi
    .endr
@row_done:

    .ifdef MAP_CELLS_IN_RAM
        ld de, (MapChangeBytes)
        ld hl, 0
        ld (MapChangeBytes), hl
        pop hl
        ld a, e
        sub d
        ret z
@changes:                       ; Sends A bytes from HL.
        ld b, a
@change:
        inc c
        outi
        outi
        dec c
        outi
        outi
        jp nz, @change
    .endif
    ret
.ends

.ifdef MAP_CELLS_IN_RAM
    .include "mode4/map-changes.asm"
.endif

.endif
