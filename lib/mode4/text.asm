; Text and numbers on the background. The font's tiles are in ASCII order, from the space on; font.asm has one.
;
; All of it is safe while the VDP draws. Text that reaches an edge of the name table goes on at the opposite edge.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_TEXT_ASM
.define MODE4_TEXT_ASM

.include "mode4/vram.asm"

.define TEXT_NEW_LINE 10        ; In a text, goes on below its start.

.ramsection "Mode 4 text" bank 0 slot MODE4_RAM_SLOT
    TextFont dw                 ; The cell for a space. Set it with TextSetFont.
.ends

.ramsection "Mode 4 text digits" bank 0 slot MODE4_RAM_SLOT
    TextDigits dsb 6            ; What TextFormatNumber makes.
.ends

; Prints a short text at a column and a row: text_print 10, 4, "GAME OVER". Changes AF, BC, DE and HL.
.macro text_print
    ld hl, @text\@
    ld de, VRAM_NAMES + (\2) * 64 + (\1) * 2
    call TextPrint
    jr @after_text\@
@text\@:
    .db \3, 0
@after_text\@:
.endm

.section "Mode 4 TextSetFont" free
; TextSetFont chooses the font, whose tiles are in video RAM.
;
;   In       HL  the tile of the space, plus CELL_SPRITE_PALETTE or CELL_PRIORITY if you wish
;   Changes  nothing
;   Cycles   26
TextSetFont:
    ld (TextFont), hl
    ret
.ends

.section "Mode 4 TextPrintCharacter" free
; TextPrintCharacter prints one character.
;
;   In       A   the character
;            DE  the cell, such as VRAM_CELL(4, 2)
;   Out      DE  the cell to its right
;   Changes  AF
;   Cycles   275
TextPrintCharacter:
    push hl
    ld hl, (TextFont)
    sub ' '
    add a, l
    ld l, a
    adc a, h
    sub l
    ld h, a
    call VramSetAddress
    ld a, l
    out (PORT_VDP_DATA), a
    ld a, e                     ; Only the bits of the column change.
    add a, 2
    xor e
    and %00111111
    xor e
    ld e, a
    ld a, h
    out (PORT_VDP_DATA), a
    pop hl
    ret
.ends

.section "Mode 4 TextPrint" free
; TextPrint prints a text.
;
;   In       HL  the text, which ends with a 0 and may have TEXT_NEW_LINE in it
;            DE  its first cell, such as VRAM_CELL(4, 2)
;   Out      HL  just past the 0
;            DE  the cell after the text
;   Changes  AF, BC
;   Cycles   40 + 345 a character
TextPrint:
    ld c, e
@character:
    ld a, (hl)
    inc hl
    or a
    ret z
    cp TEXT_NEW_LINE
    jr z, @new_line
    call TextPrintCharacter
    jr @character
@new_line:
    ld a, c
    add a, 64
    ld e, a
    jr nc, TextPrint
    inc d
    ld a, d
    and %00000111               ; The 28 rows take 7 times 256 bytes.
    cp 7
    jr nz, TextPrint
    xor d
    ld d, a
    jr TextPrint
.ends

.section "Mode 4 TextFormatNumber" free
; TextFormatNumber makes the decimal digits of a number. Use it to show a number with sprites.
;
;   In       HL  the number, from 0 to 65535
;            B   how many digits, from 1 to 5; of a longer number you get the last
;            C   the character for zeros at the front: '0' or ' '
;   Out      HL  the text, in TextDigits
;   Changes  AF, BC
;   Cycles   1550
TextFormatNumber:
    push de
    push bc
    ld de, TextDigits
    ld bc, -10000
    call @digit
    ld bc, -1000
    call @digit
    ld bc, -100
    call @digit
    ld bc, -10
    call @digit
    ld a, l
    add a, '0'
    ex de, hl
    ld (hl), a
    inc hl
    ld (hl), 0
    pop bc
    push hl
    ld hl, TextDigits
    ld d, 4                     ; The last digit always shows.
@pad:
    ld a, (hl)
    cp '0'
    jr nz, @padded
    ld (hl), c
    inc hl
    dec d
    jr nz, @pad
@padded:
    pop hl
@back:
    dec hl
    djnz @back
    pop de
    ret

@digit:
    ld a, '0' - 1
@subtract:
    inc a
    add hl, bc
    jr c, @subtract
    sbc hl, bc
    ld (de), a
    inc de
    ret
.ends

.section "Mode 4 TextPrintNumber" free
; TextPrintNumber prints a number in decimal.
;
;   In       HL  the number, from 0 to 65535
;            DE  its first cell, such as VRAM_CELL(4, 2)
;            B   how many digits, from 1 to 5; of a longer number you get the last
;            C   the character for zeros at the front: '0' or ' '
;   Out      DE  the cell after the number
;   Changes  AF, BC, HL
;   Cycles   1610 + 345 a digit
TextPrintNumber:
    call TextFormatNumber
    jp TextPrint
.ends

.section "Mode 4 TextPrintHex" free
; TextPrintHex prints a byte as two hexadecimal digits. For a byte of a score that you keep with `daa`, those are decimal.
;
;   In       A   the byte
;            DE  its first cell, such as VRAM_CELL(4, 2)
;   Out      DE  the cell after it
;   Changes  AF
;   Cycles   700
TextPrintHex:
    push af
    rrca
    rrca
    rrca
    rrca
    call @digit
    pop af
@digit:
    and $0f
    cp 10
    jr c, @decimal
    add a, 'A' - '0' - 10
@decimal:
    add a, '0'
    jp TextPrintCharacter
.ends

.endif
