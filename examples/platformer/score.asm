; The score, the saved high score, and the hearts and digits at the top of the screen.

.define GEM_POINTS   10
.define ENEMY_POINTS 50
.define HOME_POINTS  200

; art/hud.png has ten digits, a full heart and an empty one. Each is two tiles, and a sprite gives only the low byte.
.define TILE_DIGITS      <HUD_FIRST_TILE
.define TILE_HEART       TILE_DIGITS + 20
.define TILE_EMPTY_HEART TILE_DIGITS + 22

.ramsection "Score variables" bank 0 slot 3
    Score     dw
    HighScore dw
.ends

.section "Score" free

; Adds DE points. The score stops at 65535.
AddScore:
    ld hl, (Score)
    add hl, de
    jr nc, +
    ld hl, $ffff
+:  ld (Score), hl
    ret

; Reads the high score from the cartridge. With no save, it stays as it is.
LoadHighScore:
    ld hl, HighScore
    ld bc, 2
    jp SaveRead

; Saves the score in the cartridge, if it is the best so far.
SaveHighScore:
    ld hl, (HighScore)
    ld de, (Score)
    or a
    sbc hl, de
    ret nc
    ld (HighScore), de
    ld hl, HighScore
    ld bc, 2
    jp SaveWrite

; The map scrolls, so these are sprites. They take two rows, as a line can show only eight.
DrawHud:
    ld bc, 0
    ld de, 0
    call SpritesSetCamera

    ld bc, 12                   ; x
    ld h, 0                     ; The hearts drawn so far.
-:  ld a, (Hearts)
    inc h
    cp h
    ld a, TILE_HEART
    jr nc, +
    ld a, TILE_EMPTY_HEART
+:  ld de, 0
    call @draw
    ld a, h
    cp START_HEARTS
    jr c, -

    ld hl, (Score)
    ld b, 5
    ld c, ' '
    call TextFormatNumber
    ld bc, 12
-:  ld a, (hl)
    or a
    ret z
    inc hl
    sub '0'
    jr c, -                     ; A space.
    add a, a
    add a, TILE_DIGITS
    ld de, 16
    call @draw
    jr -

; Draws the tile A at BC, DE, and moves BC to the right.
@draw:
    push hl
    push bc
    call SpritesAdd
    pop hl
    ld bc, 8
    add hl, bc
    ld b, h
    ld c, l
    pop hl
    ret

.ends
