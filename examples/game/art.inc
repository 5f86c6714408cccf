; The pictures in art/, which mode4.json has converted as a part of the build.
; Change one in a paint program, keeping the order of its palette.

.include "converted/scenery.inc"
.include "converted/logo.inc"
.include "converted/score.inc"

; sprites.png, from the left: two tiles for every 8 pixels. The frames of an animation stand side by side.
.enum 0
    TILE_Plane    dsb 12
    TILE_Shot     dsb 2
    TILE_Bat      dsb 12        ; Wings up, level and down.
    TILE_Wasp     dsb 8
    TILE_Star     dsb 8
    TILE_Burst    dsb 16
    TILE_PushFire dsb 16        ; Messages are sprites, so they can stand anywhere.
    TILE_GameOver dsb 16
    TILE_Pause    dsb 10
.ende

; score.png, in the colours of scenery.png.
.enum SCORE_FIRST_TILE
    TILE_Digits dsb 10
    TILE_Hearts dsb 2           ; A life, and a lost one.
.ende

; Three colours of scenery.png take turns, so that what is painted in them glitters.
.define FIRST_GLITTER 12

.bank 2 slot 2

; The console has one background layer. Each band of scenery.png seems to pass in front of the one above
; because its empty part has the colour in which that one ends. It is not packed, so as to show at once.
.section "Scenery pictures" free
SceneryPalette:
    .incbin "converted/scenery.palette.bin"
SceneryTiles:
    .incbin "converted/scenery.tiles.bin"
SceneryMap:
    .incbin "converted/scenery.tilemap.bin"
LogoMap:
    .incbin "converted/logo.tilemap.bin"
.ends

.bank 3 slot 2

.section "Packed pictures" free
SpritePalette:
    .incbin "converted/sprites.palette.bin"
SpriteTiles:
    .incbin "converted/sprites.tiles.psgcompr"
ScoreTiles:
    .incbin "converted/score.tiles.psgcompr"
LogoTiles:
    .incbin "converted/logo.tiles.zx7"
.ends
