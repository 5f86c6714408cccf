; The score, the best score and the lives, along the top of the screen.

.ramsection "Score variables" slot 3
    Score     dw                ; In tens, as four decimal digits: $0123 is 1230 points.
    BestScore dw
.ends

.section "Score" free

ResetScore:
    ld hl, 0
    ld (Score), hl
    ret

; Adds A tens. Changes DE and HL.
AddScore:
    ld hl, (Score)
    add a, l
    daa
    ld l, a
    ld a, h
    adc a, 0
    daa
    ld h, a
    jr nc, +
    ld hl, $9999
+:  ld (Score), hl
    ex de, hl
    ld hl, (BestScore)
    or a
    sbc hl, de
    ret nc
    ld (BestScore), de
    ret

DrawScoreLine:
    ld hl, cell(2, 1)
    ld de, (Score)
    call DrawNumber
    ld hl, cell(15, 1)
    ld de, (BestScore)
    call DrawNumber

    ld hl, cell(28, 1)
    call SendCommand
    ld a, (Player.lives)
    ld c, a
    ld b, START_LIVES
-:  ld hl, TILE_Hearts
    ld a, c
    cp b                        ; They empty from the left.
    ld a, 0
    adc a, a
    call DrawTile
    djnz -
    ret

; Draws the four digits in DE and a 0, from the cell whose write command is in HL.
DrawNumber:
    call SendCommand
    ld a, d
    call @pair
    ld a, e
    call @pair
    xor a
    jr @digit
@pair:
    push af
    rrca
    rrca
    rrca
    rrca
    call @digit
    pop af
@digit:
    and $0f
    ld hl, TILE_Digits
    ; Goes on into DrawTile.

; Puts tile HL + A in the next cell.
DrawTile:
    add_a_to_hl
    ld a, l
    out (PORT_VDP_DATA), a
    ld a, h
    out (PORT_VDP_DATA), a
    ret

.ends
