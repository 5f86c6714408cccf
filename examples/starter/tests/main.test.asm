; Tests of the game's routines. Run them from the Testing view, or with `mode4 test`.
;
; Each label that begins with test_ is called on a console that has just been switched on. A line like the ones
; below is checked whenever the CPU comes to the instruction after it. @x is the byte at x.

.include "main.asm"

.section "Tests" free

test_player_rests_while_no_button_is_held:
    ld a, 50
    ld (PlayerX), a
    ld (PlayerY), a
    call MovePlayer
    ; assert @PlayerX == 50
    ; assert @PlayerY == 50
    ret

test_player_is_two_sprites_side_by_side:
    ld a, 100
    ld (PlayerX), a
    ld a, 60
    ld (PlayerY), a
    call DrawPlayer
    ; assert vram@@VRAM_SPRITE_Y == 60
    ; assert vram@@VRAM_SPRITE_X == 100
    ; assert vram@@(VRAM_SPRITE_X + 2) == 108
    ; assert vram@@(VRAM_SPRITE_Y + 2) == NO_MORE_SPRITES
    ret

test_copying_sends_just_the_bytes_asked_for:
    vdp_command VRAM_WRITE | $1000
    ld hl, @bytes
    ld de, 2
    call CopyToVdp
    ; assert word.vram@@$1000 == $2211
    ; assert vaddress == $1002
    ret
@bytes:
    .db $11, $22, $33

.ends
