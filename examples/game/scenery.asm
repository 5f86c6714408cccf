; The background: painting it, scrolling its bands and making it glitter.

.define LAYER_COUNT 6
.define LOGO_COLUMN 7
.define LOGO_ROW    3

.ramsection "Scenery variables" slot 3
    LayerScroll   dsw LAYER_COUNT       ; In 256ths of a pixel.
    RowScroll     dsb SCREEN_ROWS + 1   ; For the interrupt handler, which also runs after the last row.
    NextRowScroll dw
    LogoWanted    dw                    ; Logo or NoLogo, to be drawn; or 0.
.ends

; The command that writes a cell of the background.
.function cell(column, row) VRAM_WRITE | (VRAM_NAMES + (row * 32 + column) * 2)

; unpack ROUTINE, DATA, FIRST_TILE puts packed tiles in video RAM.
.macro unpack
    page_in \2
    ld hl, \2
    ld de, \3 * 32
    call \1
.endm

; A band of the screen, and its speed in pixels a frame.
.macro layer args rows, speed
    .db rows
    .dw speed * 256
.endm

.section "Scenery" free

; From the top of the screen down.
Layers:
    layer 6, 0                  ; Score and title.
    layer 3, 0.25               ; Clouds.
    layer 7, 0                  ; Sun and lake.
    layer 3, 0.5                ; Hills.
    layer 2, 1                  ; Forest.
    layer 3, 2                  ; Pines.

; Fills the background, and turns the display on.
PaintScenery:
    page_in SceneryTiles
    ld hl, VRAM_WRITE | (SCENERY_FIRST_TILE * 32)
    ld de, SceneryTiles
    ld bc, SCENERY_TILE_COUNT * 32
    call SendData
    ld hl, cell(0, 0)
    ld de, SceneryMap
    ld bc, 32 * SCREEN_ROWS * 2
    call SendData
    jp DisplayOn

; Safe while the VDP draws.
UnpackPictures:
    unpack UnpackGaidenTiles, SpriteTiles, TILE_Plane
    unpack UnpackGaidenTiles, ScoreTiles, SCORE_FIRST_TILE
    unpack UnpackZx7ToVram, LogoTiles, LOGO_FIRST_TILE
    ret

; Moves each layer on, and fills RowScroll for the coming frame.
ScrollScenery:
    ld a, (Paused)
    or a
    ret nz
    ld ix, Layers
    ld iy, LayerScroll
    ld hl, RowScroll
    ld c, LAYER_COUNT
@layer:
    ld a, (iy + 0)
    sub (ix + 1)
    ld (iy + 0), a
    ld a, (iy + 1)
    sbc a, (ix + 2)
    ld (iy + 1), a
    ld b, (ix + 0)
-:  ld (hl), a
    inc hl
    djnz -
    ld de, 3
    add ix, de
    dec de
    add iy, de
    dec c
    jr nz, @layer
    ; Goes on into Glitter.

; Stars, water and fireflies share three colours, which change places every eight frames.
Glitter:
    ld hl, CRAM_WRITE | FIRST_GLITTER
    call SendCommand
    ld a, (Clock)
    rrca
    rrca
    rrca
    and 3
    ld hl, @colours
    add_a_to_hl
    ld bc, (3 << 8) | PORT_VDP_DATA
    otir
    ret
@colours:
    colour 3, 3, 2
    colour 3, 2, 1
    colour 3, 1, 2
    colour 3, 2, 2
    colour 3, 3, 2
    colour 3, 2, 1

; What can stand in the title's place: its first cell in a tilemap, and the bytes to the row below.
Logo:
    .dw LogoMap, LOGO_COLUMNS * 2
NoLogo:
    .dw SceneryMap + (LOGO_ROW * 32 + LOGO_COLUMN) * 2, 32 * 2

; Shows or hides the title, if that was asked for.
DrawLogo:
    ld hl, (LogoWanted)
    ld a, h
    or l
    ret z
    push hl
    pop ix
    ld hl, 0
    ld (LogoWanted), hl
    page_in LogoMap
    ld e, (ix + 0)
    ld d, (ix + 1)
    ld hl, cell(LOGO_COLUMN, LOGO_ROW)
    ld b, LOGO_ROWS
@row:
    push bc
    push hl
    push de
    ld bc, LOGO_COLUMNS * 2
    call SendData
    pop hl
    ld c, (ix + 2)
    ld b, (ix + 3)
    add hl, bc
    ex de, hl
    pop hl
    ld bc, 32 * 2
    add hl, bc
    pop bc
    djnz @row
    ret

.ends
