; Each label that begins with test_ is called on a console that has just been switched on.
; Run these from the Testing view, or with `mode4 test`.

.include "main.asm"

.bank 0 slot 0
.section "Score tests" free

; score_goes FROM, TENS, TO
.macro score_goes
    ld hl, \1
    ld (Score), hl
    ld a, \2
    call AddScore
    ; assert word@@Score == \3
.endm

test_score_adds_in_decimal:
    score_goes $0000, $05, $0005
    score_goes $0009, $01, $0010
    score_goes $0995, $25, $1020
    ret

test_score_stops_at_its_highest:
    score_goes $9990, $25, $9999
    ret

test_best_score_only_rises:
    ld hl, $0100
    ld (BestScore), hl
    score_goes $0090, $05, $0095
    ; assert word@@BestScore == $0100
    score_goes $0095, $10, $0105
    ; assert word@@BestScore == $0105
    ret

test_numbers_are_drawn_with_a_last_zero:
    ld hl, VRAM_WRITE | $3800
    ld de, $1207
    call DrawNumber
    ; assert word.vram@@$3800 == TILE_Digits + 1
    ; assert word.vram@@$3802 == TILE_Digits + 2
    ; assert word.vram@@$3806 == TILE_Digits + 7
    ; assert word.vram@@$3808 == TILE_Digits
    ret

.ends
