; AFTERGLOW: a small game for the Sega Master System.
;
; Press F5 to play. The arrow keys fly and Z fires.
; Then try a breakpoint (F9) in MainLoop below, or in
; HitPlayer in player.asm, and step with F10 and F11.

.include "cartridge.inc"
.include "hardware.inc"
.include "macros.inc"
.include "art.inc"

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
    call UnpackPictures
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

; These two come with Mode 4.
.include "mode4/gaiden.asm"
.include "mode4/zx7-vram.asm"

; The other banks take turns in slot 2. The pictures are in banks 2 and 3.
.bank 1 slot 2
.include "sound.asm"
.include "music.inc"
