; The mapper, interrupts and the pad.

.ramsection "System variables" slot 3
    FrameEnded  db              ; Set by the frame interrupt.
    PauseWanted db              ; Set by the Pause button.
    PadHeld     db              ; A bit is 1 while its button is down...
    PadPressed  db              ; ...and here, for the first frame only.
.ends

; The VDP interrupts after every eighth line, and at the end of the frame. Each time, this sets how far
; the next row of tiles is scrolled: that is all there is to the parallax.
.org $0038
.section "VDP interrupt" force
VdpInterrupt:
    push af
    push hl
    ld hl, (NextRowScroll)
    in a, (PORT_VDP_CONTROL)    ; Reading the status acknowledges the interrupt.
    and %10000000               ; Has the frame ended?
    jr z, @scroll
    ld (FrameEnded), a
    ld hl, RowScroll
@scroll:
    ld a, (hl)
    set_vdp_register VDP_SCROLL_X
    inc hl
    ld (NextRowScroll), hl
    pop hl
    pop af
    ei
    reti
.ends

.org $0066
.section "Pause button" force
PauseButton:
    push af
    ld a, 1
    ld (PauseWanted), a
    pop af
    retn
.ends

.section "System" free

SetUpMapper:
    xor a
    ld (MAPPER_CONTROL), a
    ld (MAPPER_SLOT_0), a
    inc a
    ld (MAPPER_SLOT_1), a
    ret

StartInterrupts:
    ld hl, RowScroll
    ld (NextRowScroll), hl
    in a, (PORT_VDP_CONTROL)    ; Forgets the frames that ended while we were loading.
    ei
    ret

WaitForFrame:
    xor a
    ld (FrameEnded), a
-:  halt
    ld a, (FrameEnded)
    or a
    jr z, -
    ret

ReadPad:
    ld hl, PadHeld
    in a, (PORT_PAD)
    cpl                         ; The port gives 0 for a button that is down.
    and %00111111
    ld b, a
    xor (hl)
    and b
    ld (PadPressed), a
    ld (hl), b
    ret

.ends
