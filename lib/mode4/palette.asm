; The 32 colours, and fading them. Colours 0 to 15 are for the background, and 16 to 31 for sprites.
;
; The routines change a copy in RAM, and PaletteUpload shows it. Without system.asm, clear RAM at the start.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_PALETTE_ASM
.define MODE4_PALETTE_ASM

.include "mode4/vram.asm"

.define PALETTE_BLACK 9         ; The fade at which every colour is black. At 0 the colours are as they were loaded.

.ramsection "Mode 4 palette" bank 0 slot MODE4_RAM_SLOT
    PaletteColours  dsb 32 * COLOUR_SIZE ; As they were loaded.
    PaletteFaded    dsb 32 * COLOUR_SIZE ; As they are shown.
    PaletteFade     db          ; From 0 to PALETTE_BLACK. Set it with PaletteSetFade.
    PaletteChanged  db
.ends

.section "Mode 4 PaletteLoad" free
; PaletteLoad sets several colours, from a converted palette.
;
;   In       HL  the colours: a byte each, or a word on a Game Gear
;            A   the first to set: 0 for the background, 16 for sprites
;            B   how many, from 1 to 32 - A
;   Changes  AF, BC, DE, HL
;   Cycles   330 + 180 a colour; Game Gear: 350 + 248 a colour
PaletteLoad:
    push bc
    ex de, hl
    ld c, b
    ld b, 0
.ifdef GAME_GEAR
    add a, a
    sla c
.endif
    add a, <PaletteColours
    ld l, a
    adc a, >PaletteColours
    sub l
    ld h, a
    push hl
    ex de, hl
    ldir
    pop hl
    pop bc
    jp PaletteApplyFade
.ends

.section "Mode 4 PaletteSetColour" free
; PaletteSetColour sets one colour.
;
;   In       A   which, from 0 to 31
;            DE  the colour: %00bbggrr in E, or $0bgr on a Game Gear
;   Changes  AF, BC, DE, HL
;   Cycles   600; Game Gear: 700
PaletteSetColour:
    push de
    ld hl, 0
    add hl, sp
    ld b, 1
    call PaletteLoad
    pop de
    ret
.ends

.section "Mode 4 PaletteSetFade" free
; PaletteSetFade darkens all the colours, and those that are loaded later.
;
;   In       A   from 0, for not at all, to PALETTE_BLACK; more counts as that
;   Changes  AF, BC, DE, HL
;   Cycles   5350; Game Gear: 6850
PaletteSetFade:
    cp PALETTE_BLACK
    jr c, @within
    ld a, PALETTE_BLACK
@within:
    ld (PaletteFade), a
    ld hl, PaletteColours
    ld b, 32
    jp PaletteApplyFade
.ends

.section "Mode 4 PaletteFadeTowards" free
; PaletteFadeTowards moves the fade one step. Call it every few frames to fade while the game goes on.
;
;   In       A   the fade to reach, from 0 to PALETTE_BLACK
;   Out      Zero  set if it was there already
;   Changes  AF, BC, DE, HL
;   Cycles   5450; Game Gear: 6950
PaletteFadeTowards:
    ld hl, PaletteFade
    cp (hl)
    ret z
    sbc a, a
    or 1                        ; -1 or 1.
    add a, (hl)
    call PaletteSetFade
    or 1
    ret
.ends

.section "Mode 4 PaletteUpload" free
; PaletteUpload shows the colours, if they have changed. Call it in the vertical blank, or a console shows specks.
;
;   Changes  AF, BC, DE, HL
;   Cycles   750; Game Gear: 1300
PaletteUpload:
    ld hl, PaletteChanged
    srl (hl)
    ret nc
    ld de, CRAM_WRITE
    call VdpCommand
    ld hl, PaletteFaded
    ld bc, 32 * COLOUR_SIZE * 256 + PORT_VDP_DATA
@colours:
    .repeat 16
        outi
    .endr
    jp nz, @colours
    ret
.ends

.section "Mode 4 palette helpers" free
; Fades B colours from HL, which points into PaletteColours, and puts them in PaletteFaded.
PaletteApplyFade:
    ld a, (PaletteFade)
    or a
    jr z, @copy
    push ix
    push hl
    pop ix
    ld l, a
    add a, a
    add a, l
    ld e, a
    ld d, 0
    ld hl, @amounts
    add hl, de
    ld c, (hl)
    inc hl
    ld d, (hl)
    inc hl
    ld e, (hl)
@colour:
    ld h, (ix + 0)
    ld a, h
.ifdef GAME_GEAR
    and $0f
.else
    and %000011
.endif
    sub c
    jr nc, @red
    xor a
@red:
    ld l, a
    ld a, h
.ifdef GAME_GEAR
    and $f0
.else
    and %001100
.endif
    sub d
    jr nc, @green
    xor a
@green:
    or l
.ifdef GAME_GEAR
    ld (ix + 64), a
    inc ix
    ld l, 0
    ld a, (ix + 0)
    and $0f
.else
    ld l, a
    ld a, h
    and %110000
.endif
    sub e
    jr nc, @blue
    xor a
@blue:
    or l
    ld (ix + 32 * COLOUR_SIZE), a
    inc ix
    djnz @colour
    ld a, 1
    ld (PaletteChanged), a
    pop ix
    ret

; With no fade, a plain copy is quicker, and lets Apply to Source follow a colour back to its picture.
@copy:
    ld c, b
    ld b, a
.ifdef GAME_GEAR
    sla c
.endif
    ex de, hl
    ld hl, PaletteFaded - PaletteColours
    add hl, de
    ex de, hl
    ldir
    inc a
    ld (PaletteChanged), a
    ret

; What each fade takes from red, green and blue. A Master System has only three steps in each, so they take turns.
@amounts:
    .repeat PALETTE_BLACK + 1 index MODE4_FADE
        .ifdef GAME_GEAR
            .db floor(MODE4_FADE * 5 / 3), floor(MODE4_FADE * 5 / 3) * 16, floor(MODE4_FADE * 5 / 3)
        .else
            .db floor((MODE4_FADE + 2) / 3), floor((MODE4_FADE + 1) / 3) * 4, floor(MODE4_FADE / 3) * 16
        .endif
    .endr
.ends

.endif
