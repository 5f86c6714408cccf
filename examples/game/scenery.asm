; The background: painting it, scrolling its bands and making it glitter.

.define LAYER_COUNT 6

.ramsection "Scenery variables" slot 3
    LayerScroll   dsw LAYER_COUNT       ; In 256ths of a pixel.
    RowScroll     dsb SCREEN_ROWS + 1   ; For the interrupt handler, which also runs after the last row.
    NextRowScroll dw
    LogoWanted    dw                    ; A picture to put in the logo's place, or 0.
.ends

; The command that writes a cell of the background.
.function cell(column, row) VRAM_WRITE | (VRAM_NAMES + (row * 32 + column) * 2)

; load PICTURE makes its tiles, and leaves it in IX.
.macro load
    page_in \1
    ld ix, \1
    call LoadPicture
.endm

; paint PICTURE, COLUMN, ROW, COLUMNS loads it and puts it on the background.
.macro paint
    load \1
    ld hl, cell(\2, \3)
    ld b, \4
    call PlacePicture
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

; The display goes on as soon as there is a sky, and the rest appears over it.
PaintScenery:
    paint Sky, 0, 0, 32
    call DisplayOn
    paint Peaks, 0, 12, 32
    paint Sun, 12, 9, 9
    paint Lake, 0, 14, 32
    paint Reflection, 13, 14, 7
    paint Pines, 0, 21, 32
    paint Forest, 0, 19, 32
    paint Hills, 0, 16, 32
    paint Clouds, 0, 6, 32
    paint Logo, 7, 3, 19
    paint BrightStar, 4, 2, 1
    paint BrightStar, 22, 0, 1
    paint FaintStars, 1, 0, 1
    paint FaintStars, 10, 0, 1
    paint FaintStars, 12, 2, 1
    paint FaintStars, 24, 2, 1
    paint FaintStars, 30, 2, 1
    load NoLogo
    load Digits
    load Hearts
    paint Hi, 12, 1, 2
    ret

LoadSprites:
    load Plane
    load Shot
    load Bat
    load Wasp
    load Star
    load Burst
    load PushFire
    load GameOver
    load Pause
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
    page_in Logo
    ld hl, cell(7, 3)
    ld b, 19
    jp PlacePicture

.ends
