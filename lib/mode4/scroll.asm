; Shows the map of map.asm, and scrolls it in all directions.
;
; A Master System has no spare column, so hide the leftmost one (VIDEO_HIDE_LEFT_COLUMN) if the map scrolls sideways.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_SCROLL_ASM
.define MODE4_SCROLL_ASM

.include "mode4/map-window.asm"
.include "mode4/vram.asm"

; These give in A the values of VDP registers 8 and 9.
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

.include "mode4/map-changes.asm"

.endif
