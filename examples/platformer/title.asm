; The title and the ending. Both show art/title.png, with two lines of text under it.

.define FONT_TILE    448 - TEXT_FONT_TILES
.define FONT_COLOURS 1 + 16 * 8 ; Colour 1 of the picture on its colour 8.

.if TITLE_TILE_COUNT > FONT_TILE
    .fail "art/title.png has more than 352 different tiles, and the font needs the rest. Make it plainer."
.endif

.section "Title" free

ShowTitle:
    ld a, SCENE_TITLE
    ld (Scene), a
    call DrawTitlePicture
    text_print 9, 18, "PRESS BUTTON 1"
    text_print 11, 20, "BEST "
    ld hl, (HighScore)
    jr ShowNumberAndWait

ShowEnding:
    call DrawTitlePicture
    ld a, (Scene)
    cp SCENE_LOST
    jr z, +
    text_print 10, 18, "HOME AT LAST"
    jr ++
+:  text_print 11, 18, "GAME  OVER"
++: ld a, SCENE_ENDING
    ld (Scene), a
    text_print 10, 20, "SCORE  "
    ld hl, (Score)

; Prints HL at the cell DE, and shows the screen until a button is pressed.
ShowNumberAndWait:
    ld b, 5
    ld c, '0'
    call TextPrintNumber
    play_music TitleTune
    ld hl, VIDEO_DISPLAY
    call VideoEnable
    ld a, 2
    call PaletteFadeIn
WaitForButton:
    call FrameWait
    call PadsRead
    ld a, (PadPressed)
    and BUTTON_1 | BUTTON_2 | BUTTON_PAUSE
    jr z, WaitForButton
    call MusicStop
    play_effect GemEffect

; Fades to black, and switches the display off so that the next screen can be loaded.
HideScreen:
    ld a, 2
    call PaletteFadeOut
    ld hl, VIDEO_DISPLAY | VIDEO_HIDE_LEFT_COLUMN
    jp VideoDisable

DrawTitlePicture:
    call SpritesClear
    call SpritesUpload
    ld de, 8 * 256 + 0          ; Registers 8 and 9 are the scroll.
    call VideoSetRegister
    ld de, 9 * 256 + 0
    call VideoSetRegister
    load_palette TitlePalette, 0
    load_tiles TitleTiles, TITLE_FIRST_TILE
    ld hl, TitleTilemap         ; It is in the same section as the tiles, so its bank is there already.
    ld de, VRAM_NAMES
    call UnpackZx0ToVram
    ld hl, FONT_TILE
    ld a, FONT_COLOURS
    jp TextLoadFont

.ends
