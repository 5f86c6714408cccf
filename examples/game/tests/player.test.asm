.include "main.asm"

.bank 0 slot 0
.section "Player tests" free

test_plane_flies_where_the_pad_points:
    call ResetPlayer
    ld a, (1 << PAD_UP) | (1 << PAD_RIGHT)
    ld (PadHeld), a
    call UpdatePlayer
    ; assert @Player.x == 48 + PLAYER_SPEED
    ; assert @Player.y == 88 - PLAYER_SPEED
    ret

test_plane_stays_on_the_screen:
    call ResetPlayer
    ld a, (1 << PAD_DOWN) | (1 << PAD_LEFT)
    ld (PadHeld), a
    ld b, 100
-:  push bc
    call UpdatePlayer
    pop bc
    ; assert @Player.x >= LEFT_EDGE && @Player.y < BOTTOM_EDGE
    djnz -
    ; assert @Player.x == LEFT_EDGE
    ret

test_hit_costs_a_life_and_raises_the_shield:
    call ResetPlayer
    call HitPlayer
    ; assert @Player.lives == START_LIVES - 1
    ; assert @Player.shield == SHIELD_FRAMES
    ret

test_count_down_stops_at_zero:
    ld hl, Player.reload
    ld (hl), 2
    call CountDown
    ; assert @hl == 1 && !zf
    call CountDown
    ; assert @hl == 0 && zf
    call CountDown
    ; assert @hl == 0 && zf
    ret

.ends
