; Loading a level, and the loop that plays it.

.define LEVEL_COUNT 2

.ramsection "Level variables" bank 0 slot 3
    EmptyMetatile db            ; What a gem leaves behind.
    FrameAtStart  db
.ends

; Takes the label of a map_header, and the map's METATILE_EMPTY, TILE_COUNT and OBJECT_COUNT.
.macro load_map
    .if \3 > 256
        .fail "A level has more than 256 tiles, and the sprites need the rest. Paint fewer different tiles, or fewer mixes of layers."
    .endif
    .if \4 > MAX_ENEMIES + 1
        .fail "A level has too many enemies. Remove some, or raise MAX_ENEMIES."
    .endif
    ld a, \2
    ld (EmptyMetatile), a
    ld a, :\1
    ld hl, \1
    call MapLoad
.endm

.section "Level" free

; A routine for each level, in the order of play.
Levels:
    .dw LoadMeadow, LoadPeak

LoadMeadow:
    load_map Meadow, MEADOW_METATILE_EMPTY, MEADOW_TILE_COUNT, MEADOW_OBJECT_COUNT
    load_tiles MeadowTiles, MEADOW_FIRST_TILE
    load_palette MeadowPalette, 0
    play_music MeadowTune
    ret

LoadPeak:
    load_map Peak, PEAK_METATILE_EMPTY, PEAK_TILE_COUNT, PEAK_OBJECT_COUNT
    load_tiles PeakTiles, PEAK_FIRST_TILE
    load_palette PeakPalette, 0
    play_music PeakTune
    ret

LoadSprites:
    load_tiles HudTiles, HUD_FIRST_TILE
    load_tiles HeroTiles, HERO_FIRST_TILE
    load_tiles BeetleTiles, BEETLE_FIRST_TILE
    load_tiles BeeTiles, BEE_FIRST_TILE
    load_tiles PuffTiles, PUFF_FIRST_TILE
    ret

; Plays the level whose number is in Level. Returns with SCENE_HOME or SCENE_LOST in Scene.
PlayLevel:
    call LoadLevel
    ld hl, VIDEO_DISPLAY | VIDEO_TALL_SPRITES | VIDEO_HIDE_LEFT_COLUMN
    call VideoEnable
    call StartFrame             ; One frame first, so that the sprites fade in too.
    call UpdateGame
    call StartFrame
    ld a, 2
    call PaletteFadeIn
    ld a, SCENE_PLAY
    ld (Scene), a

@frame:
    call StartFrame
    call UpdateGame
    ; Every gameplay test checks the next line, so a test fails if the game ever misses a frame.
    ; assert @FrameCount == @FrameAtStart
    ld a, (PadPressed)
    and BUTTON_PAUSE
    call nz, Pause
    ld a, (Scene)
    cp SCENE_PLAY
    jr z, @frame

    cp SCENE_LOST
    jr z, @lost
    play_jingle HomeJingle
    ld de, HOME_POINTS
    call AddScore
    jr @jingle
@lost:
    play_jingle GameOverJingle
@jingle:
    call StartFrame
    call MusicIsPlaying
    jr nz, @jingle
    jp HideScreen

; Waits for the vertical blank, and shows what the last frame worked out. The VDP takes data quickly only then.
StartFrame:
    .ifdef DEBUG
        ld de, 7 * 256 + 0      ; In the debug target the border is red while the CPU works, and dark while it waits.
        call VideoSetRegister
    .endif
    call FrameWait
    ld a, (FrameCount)
    ld (FrameAtStart), a
    call SpritesUpload
    call MapUpload
    call PaletteUpload
    .ifdef DEBUG
        ld de, 7 * 256 + 9
        call VideoSetRegister
    .endif
    jp PadsRead

; One frame of the game.
UpdateGame:
    call UpdateHero
    call MoveCamera
    call SpritesClear           ; What is drawn first is in front.
    call DrawHud
    ld bc, (MapCameraX)
    ld de, (MapCameraY)
    call SpritesSetCamera
    call DrawHero
    call SpritesProtect         ; If a line has too many sprites, only enemies flicker.
    jp UpdateEnemies

Pause:
    call MusicPause
-:  call StartFrame
    ld a, (PadPressed)
    and BUTTON_PAUSE
    jr z, -
    jp MusicResume

; Gives in HL, DE the camera that has the hero in the middle.
CameraForHero:
    ld hl, (Hero.sprite.y)
    ld bc, -(VIEW_HEIGHT / 2 + 16)
    add hl, bc
    ex de, hl
    ld hl, (Hero.sprite.x)
    ld bc, -VIEW_WIDTH / 2
    add hl, bc
    ret

; Follows the hero. Up and down, it goes a quarter of the way in a frame, so that a jump does not jolt the view.
MoveCamera:
    call CameraForHero
    ex de, hl
    ld bc, (MapCameraY)
    or a
    sbc hl, bc
    .repeat 2
        sra h
        rr l
    .endr
    add hl, bc
    ex de, hl
    jp MapScrollTo

; Loads the level whose number is in Level, with its hero and enemies, and draws it.
LoadLevel:
    ld a, SCENE_LOADING
    ld (Scene), a
    call LoadSprites
    call @call_its_routine
    ld a, KIND_SOLID            ; The map's edges are walls.
    ld (MapOutsideProperty), a
    call RemoveEnemies
    ld bc, 24                   ; In case the map has no hero.
    ld de, 16
    call StartHero
-:  call MapObjectNext
    jr z, +
    call @add_object
    jr -
+:  call CameraForHero
    jp MapDraw

@call_its_routine:
    ld a, (Level)
    add a, a
    ld hl, Levels
    call AddSigned
    ld e, (hl)
    inc hl
    ld d, (hl)
    ex de, hl
    jp (hl)

; The map gives an object's top left corner, and an actor is placed by its feet.
@add_object:
    ld l, (ix + AnyObject.y)
    ld h, (ix + AnyObject.y + 1)
    ld bc, 16
    add hl, bc
    ex de, hl
    ld l, (ix + AnyObject.x)
    ld h, (ix + AnyObject.x + 1)
    ld c, 8
    add hl, bc
    ld b, h
    ld c, l
    cp MEADOW_TYPE_HERO         ; Every map lists the same types, so the meadow's numbers serve for all.
    jp z, StartHero
    jp AddEnemy

.ends
