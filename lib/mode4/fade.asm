; Fades that wait until they are done. To fade while the game goes on, use PaletteFadeTowards.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_FADE_ASM
.define MODE4_FADE_ASM

.include "mode4/palette.asm"
.include "mode4/system.asm"

.section "Mode 4 PaletteFadeIn" free
; PaletteFadeIn brightens the colours step by step. To start from black, call PaletteSetFade before the display is on.
; The cycles are without the waiting.
;
;   In       A   the frames for each of the 9 steps, from 1
;   Changes  AF, BC, DE, HL
;   Cycles   57000 + 100 a frame; Game Gear: 75500 + 100 a frame
PaletteFadeIn:
    ld c, 0
    jp PaletteFadeAndWait
.ends

.section "Mode 4 PaletteFadeOut" free
; PaletteFadeOut darkens the colours step by step, to black. The cycles are without the waiting.
;
;   In       A   the frames for each of the 9 steps, from 1
;   Changes  AF, BC, DE, HL
;   Cycles   57000 + 100 a frame; Game Gear: 75500 + 100 a frame
PaletteFadeOut:
    ld c, PALETTE_BLACK
    jp PaletteFadeAndWait
.ends

.section "Mode 4 fade helpers" free
; Fades to C, with A frames for each step.
PaletteFadeAndWait:
    ld b, a
@step:
    push bc
    ld a, c
    call PaletteFadeTowards
    pop bc
    ret z
    push bc
    call FrameWaitMany
    call PaletteUpload
    pop bc
    jr @step
.ends

.endif
