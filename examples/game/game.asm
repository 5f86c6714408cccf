; The game's three scenes: the title, play and game over.

.enum 0
    SCENE_TITLE     db
    SCENE_PLAY      db
    SCENE_GAME_OVER db
.ende

.ramsection "Game variables" slot 3
    Scene      db
    SceneTimer db               ; Counts down to 0.
    Paused     db
    Clock      db               ; Counts frames, except while paused.
    Seed       dw
.ends

; message PICTURE, Y draws two words of four letters in the middle of a line.
.macro message
    ld a, TILE_\1
    ld de, 96
    ld bc, (4 << 8) | \2
    call AddSprites
    ld e, 136
    ld b, 4
    call AddSprites
.endm

.section "Game" free

UpdateGame:
    call CheckPause
    ret nz
    call ClearSprites
    ld hl, Clock
    inc (hl)
    ld a, (Scene)
    cp SCENE_PLAY
    jr z, UpdatePlay
    jr nc, UpdateGameOver
    ; Goes on into UpdateTitle.

UpdateTitle:
    call Random                 ; So the waves depend on when the player starts.
    call CirclePlayer
    call DrawPlayer
    ld a, (Clock)
    and %00110000
    jr z, +
    message PushFire, 150
+:  ld a, (PadPressed)
    or a
    ret z
    ; Goes on into StartPlay.

StartPlay:
    ld a, SCENE_PLAY
    ld (Scene), a
    ld hl, NoLogo
    ld (LogoWanted), hl
    call ResetScore
    call ResetActors
    ld hl, StarSound
    jp PlayEffect

UpdatePlay:
    call UpdatePlayer
    call DrawPlayer
    call SendWaves
    call UpdateActors
    ld a, (Player.lives)
    or a
    ret nz
    ld a, SCENE_GAME_OVER
    ld (Scene), a
    ld a, 255
    ld (SceneTimer), a
    ret

UpdateGameOver:
    message GameOver, 32
    call UpdateActors
    ld hl, SceneTimer
    dec (hl)
    jr z, ShowTitle
    ld a, (hl)
    cp 255 - 60                 ; For a second, buttons are the last of the old game.
    ret nc
    ld a, (PadPressed)
    and (1 << PAD_1) | (1 << PAD_2)
    ret z
    call ResetPlayer
    jr StartPlay

ShowTitle:
    ld a, SCENE_TITLE
    ld (Scene), a
    ld hl, Logo
    ld (LogoWanted), hl
    jp ResetPlayer

; The Pause button stops and starts play. Returns NZ while paused.
CheckPause:
    ld hl, PauseWanted
    ld a, (hl)
    or a
    jr z, @done
    ld (hl), 0
    ld a, (Scene)
    cp SCENE_PLAY
    jr nz, @done
    ld a, (Paused)
    xor 1
    ld (Paused), a
    ld a, TILE_Pause            ; The list stays as it is until play goes on.
    ld de, 112
    ld bc, (5 << 8) | 16
    call AddSprites
@done:
    ld a, (Paused)
    or a
    ret

; Starts the sound effect at HL, unless one that stands later in music.inc is playing. Changes DE and HL.
PlayEffect:
    ex de, hl
    ld hl, (EffectStart)
    ld a, (Effect + 1)
    or a
    jr z, +
    scf
    sbc hl, de
    ret nc
+:  ld (Effect), de
    ld (EffectStart), de
    ret

; Returns a random byte in A. Changes DE and HL.
Random:
    ld hl, (Seed)
    ld d, h
    ld e, l
    add hl, hl
    add hl, hl
    add hl, de
    ld de, 13849
    add hl, de
    ld (Seed), hl
    ld a, h
    ret

; Returns in A a point, from -24 to 24, of a wave that repeats as A goes round 128. Changes HL.
Sway:
    and 127
    ld hl, @table
    add_a_to_hl
    ld a, (hl)
    ret
@table:
    .dbsin 0, 127, 360 / 128, 24, 0

.ends
