; Start-up, interrupts and waiting for the frame. Include it in bank 0, and give your program a label Main.
;
; It takes the addresses $0000, $0038 and $0066.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_SYSTEM_ASM
.define MODE4_SYSTEM_ASM

.include "mode4/pads.asm"
.include "mode4/vdp-status.asm"
.include "mode4/video.asm"

.ramsection "Mode 4 system" bank 0 slot MODE4_RAM_SLOT
    FrameCount    db            ; Goes up by one in each frame interrupt.
    FrameHandler  dw            ; Set by FrameSetHandler.
    LineHandler   dw            ; Set by LineSetHandler.
    LineStatus    db            ; The bits of the status that this frame's line interrupts have read.
.ends

.section "Mode 4 power-on" bank 0 slot 0 orga $0000 force keep
    di
    ld sp, $dff0                ; The mapper's registers are also seen at $dffc.
    jp SystemStart
.ends

.section "Mode 4 VDP interrupt" bank 0 slot 0 orga $0038 force keep
    jp SystemInterrupt
.ends

.section "Mode 4 Pause interrupt" bank 0 slot 0 orga $0066 force keep
    jp PadsPauseInterrupt
.ends

.section "Mode 4 SystemInterrupt" free
; SystemInterrupt handles the VDP's interrupts. The cycles are without your handler's own.
;
;   Changes  nothing
;   Cycles   190 + 220 a handler
SystemInterrupt:
    push af
    in a, (PORT_VDP_CONTROL)    ; Reading the status acknowledges the interrupt.
    push hl
    or a
    jp m, @frame
    push af
    ld hl, (LineHandler)
    ld a, h
    or l
    call nz, SystemCallHandler@jump
    pop af
    ld hl, LineStatus
    or (hl)
    ld (hl), a
    jr @done
@frame:
    ld hl, LineStatus
    or (hl)
    ld (hl), 0
    ld (VdpStatus), a
    ld hl, FrameCount
    inc (hl)
    ld hl, (FrameHandler)
    ld a, h
    or l
    call nz, SystemCallHandler
@done:
    pop hl
    pop af
    ei
    ret
.ends

.section "Mode 4 SystemStart" free
; SystemStart runs at power-on. It sets up the mapper, clears RAM, silences the sound chip, calls VideoInit, enables
; interrupts and jumps to your Main. Jump to 0 to restart the game.
;
;   Changes  AF, BC, DE, HL
;   Cycles   390000
SystemStart:
    im 1
    ld hl, @silence
    ld bc, 4 * 256 + PORT_PSG
    otir
    ld hl, 0                    ; No cartridge RAM, and banks 0, 1 and 2.
    ld (MAPPER_CONTROL), hl
    ld hl, $0201
    ld (MAPPER_SLOT_2 - 1), hl
    ld hl, $c000
    ld de, $c001
    ld bc, $dff0 - $c001
    ld (hl), l
    ldir
    call VideoInit
    ei
    jp Main
@silence:
    .db $9f, $bf, $df, $ff
.ends

.section "Mode 4 SystemCallHandler" free
; SystemCallHandler calls a routine, and then puts back the registers and the bank in slot 2. The cycles are without
; the routine's own.
;
;   In       HL  the routine
;   Changes  AF, HL
;   Cycles   220
SystemCallHandler:
    push bc
    push de
    push ix
    push iy
    ex af, af'                  ; far_call uses it.
    push af
    ld a, (MAPPER_SLOT_2)
    push af
    call @jump
    pop af
    ld (MAPPER_SLOT_2), a
    pop af
    ex af, af'
    pop iy
    pop ix
    pop de
    pop bc
    ret
@jump:
    jp (hl)
.ends

.section "Mode 4 FrameWait" free
; FrameWait waits for the start of the next vertical blank. It enables interrupts. The cycles are without the waiting.
;
;   Changes  AF, HL
;   Cycles   70 + 32 a line interrupt
FrameWait:
    ld hl, FrameCount
    di
    ld a, (hl)
@wait:
    ei                          ; No interrupt can come between these two, so none is slept through.
    halt
    di
    cp (hl)
    jr z, @wait
    ei
    ret
.ends

.section "Mode 4 FrameWaitMany" free
; FrameWaitMany calls FrameWait several times.
;
;   In       B   how many frames; 0 means 256
;   Changes  AF, B, HL
;   Cycles   10 + 100 a frame + 32 a line interrupt
FrameWaitMany:
    call FrameWait
    djnz FrameWaitMany
    ret
.ends

.section "Mode 4 FrameSetHandler" free
; FrameSetHandler has a routine called in every frame interrupt, even when the main loop is late. That suits music.
; The routine may change the bank in slot 2, and any register but BC', DE' and HL'. It must not use the VDP.
;
;   In       HL  the routine, which must be below $8000, or 0 for none
;   Changes  nothing
;   Cycles   26
FrameSetHandler:
    ld (FrameHandler), hl
    ret
.ends

.section "Mode 4 LineSetHandler" free
; LineSetHandler has a routine called every few lines of the picture, from the next frame on. The routine may change
; only AF and HL. If it writes to the VDP, the main loop must leave the VDP alone while the picture is drawn.
;
;   In       HL  the routine, which must be below $8000, or 0 for none
;            A   the lines between calls, less one
;   Changes  AF, DE, HL
;   Cycles   520
LineSetHandler:
    ld (LineHandler), hl
    ld d, 10
    ld e, a
    call VideoSetRegister
    ld a, h
    or l
    ld hl, VIDEO_LINE_INTERRUPT
    jp z, VideoDisable
    jp VideoEnable
.ends

.endif
