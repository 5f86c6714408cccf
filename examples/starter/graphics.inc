; Colours and tiles. Change a digit, and press F5 again.

; One colour, from red, green and blue levels of 0 to 3.
.macro colour args red, green, blue
    .db red | (green << 2) | (blue << 4)
.endm

; One row of a tile: eight hex digits, each the number of a colour.
; The VDP wants four bytes, of which each holds one bit of every pixel.
.macro row args pixels
    .repeat 4 index plane
        .redefine bits (pixels >> plane) & $11111111
        .redefine bits (bits | (bits >> 3)) & $03030303
        .redefine bits (bits | (bits >> 6)) & $000f000f
        .db (bits | (bits >> 12)) & $ff
    .endr
.endm

.section "Graphics" free

Palettes:
    ; The background's 16 colours.
    colour 0, 0, 1              ; 0 night
    colour 0, 1, 2              ; 1 blue
    .dsb 14, 0
    ; The sprites' 16. In a sprite, colour 0 is transparent.
    colour 0, 0, 1              ; 0 the border of the screen
    colour 1, 0, 0              ; 1 outline
    colour 3, 1, 0              ; 2 orange
    colour 3, 2, 0              ; 3 amber
    colour 3, 3, 3              ; 4 white
    .dsb 11, 0
PalettesEnd:

.define TILE_PLAYER 2

Tiles:
    ; 0: plain, which is what cleared video RAM shows.
    .dsb 32, 0

    ; 1: a star.
    row $00000000
    row $00000000
    row $00010000
    row $00111000
    row $00010000
    row $00000000
    row $00000000
    row $00000000

    ; 2 and 3: the left half of the player, top and bottom.
    row $00000111
    row $00011333
    row $00134433
    row $01344333
    row $01333333
    row $13334413
    row $13334113
    row $13334113

    row $13333333
    row $12333333
    row $12331333
    row $01233111
    row $01223333
    row $00122222
    row $00011222
    row $00000111

    ; 4 and 5: the right half.
    row $11100000
    row $33311000
    row $33333100
    row $33333310
    row $33333310
    row $34413331
    row $34113331
    row $34113331

    row $33333321
    row $33333321
    row $33313221
    row $11132210
    row $33322210
    row $22222100
    row $22211000
    row $11100000
TilesEnd:

.ends
