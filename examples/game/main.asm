; AFTERGLOW: a small game for the Sega Master System.
;
; Press F5 to play. The arrow keys fly and Z fires.
; Then try a breakpoint (F9) in MainLoop below, or in
; HitPlayer in player.asm, and step with F10 and F11.

.include "cartridge.inc"
.include "hardware.inc"
.include "macros.inc"

.bank 0 slot 0

.org $0000
.section "Boot" force
Boot:
    di
    im 1
    ld sp, STACK_TOP
    jp Main
.ends

.section "Main" free
Main:
    call SetUpMapper
    far_call SilenceSound
    call SetUpVideo
    call PaintScenery
    call LoadSprites
    clear_ram
    far_call StartMusic
    call ShowTitle
    call StartInterrupts

MainLoop:
    call WaitForFrame

    ; The VDP rests between frames: time to feed it.
    di
    call SendSprites
    call ScrollScenery
    call DrawScoreLine
    call DrawLogo
    ei

    ; While it draws this frame, work out the next.
    call ReadPad
    call UpdateGame
    far_call UpdateSound
    jr MainLoop
.ends

.include "system.asm"
.include "video.asm"
.include "scenery.asm"
.include "game.asm"
.include "player.asm"
.include "actors.asm"
.include "score.asm"

; The other banks take turns in slot 2.
.bank 1 slot 2
.include "sound.asm"
.include "music.inc"
.include "art/sprites.inc"

.bank 2 slot 2
.include "art/palette.inc"
.include "art/lettering.inc"
.include "art/sky.inc"

.bank 3 slot 2
.include "art/land.inc"
