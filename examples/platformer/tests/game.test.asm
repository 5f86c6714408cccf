; Tests of the game's routines. Run them from the Testing view, or with `mode4 test`.
;
; Each label that begins with test_ is called on a console that has just been switched on. An assert is checked when
; the CPU comes to the instruction after it. @x is the byte at x, and word@@x the word.

.include "main.asm"

.section "Tests" free

; Loads the first level, and lets the hero come to rest.
SetUpLevel:
    ld hl, $c000                ; A test does not run the start-up code, which clears RAM.
    ld de, $c001
    ld bc, $1e00
    ld (hl), 0
    ldir
    call LoadLevel
    ld b, 60
; Updates the hero for B frames.
RunHero:
    push bc
    call UpdateHero
    pop bc
    djnz RunHero
    ret

test_the_hero_stands_on_top_of_a_cell:
    call SetUpLevel
    ; assert @Hero.floor != 0
    ; assert word@@Hero.sprite.y % 16 == 0
    ret

test_the_hero_reaches_full_speed:
    call SetUpLevel
    ld a, BUTTON_RIGHT
    ld (PadHeld), a
    ld ix, Hero
    .repeat RUN_SPEED / ACCELERATION + 2
        call Run
    .endr
    ; assert word@@Hero.x_speed == RUN_SPEED
    ret

test_the_edge_of_the_map_is_a_wall:
    call SetUpLevel
    ld a, BUTTON_LEFT
    ld (PadHeld), a
    ld hl, 12
    ld (Hero.sprite.x), hl
    ld b, 60
    call RunHero
    ; assert word@@Hero.sprite.x == BODY_WIDTH / 2
    ret

test_two_hits_at_once_cost_one_heart:
    call SetUpLevel
    call HurtHero
    call HurtHero
    ; assert @Hearts == START_HEARTS - 1
    ret

test_the_last_heart_ends_the_game:
    call SetUpLevel
    ld a, 1
    ld (Hearts), a
    call HurtHero
    ; assert @Scene == SCENE_LOST
    ret

test_the_score_does_not_wrap_round:
    ld hl, 65530
    ld (Score), hl
    ld de, 10
    call AddScore
    ; assert word@@Score == 65535
    ret

test_only_a_better_score_is_saved:
    ld hl, 0
    ld (HighScore), hl
    ld hl, 500
    ld (Score), hl
    call SaveHighScore
    ld hl, 300
    ld (Score), hl
    call SaveHighScore
    ld hl, 0
    ld (HighScore), hl
    call LoadHighScore
    ; assert word@@HighScore == 500
    ret

.ends
