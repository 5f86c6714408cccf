; The pads, and Pause or a Game Gear's Start.
;
; Without system.asm, clear RAM at the start, and put `jp PadsPauseInterrupt` at $0066.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_PADS_ASM
.define MODE4_PADS_ASM

.include "mode4/hardware.inc"

; Masks for the variables below. A bit is 1 for a button that is down.

.define BUTTON_UP    %00000001
.define BUTTON_DOWN  %00000010
.define BUTTON_LEFT  %00000100
.define BUTTON_RIGHT %00001000
.define BUTTON_1     %00010000
.define BUTTON_2     %00100000
.define BUTTON_PAUSE %01000000  ; Pause, which counts as held for one frame, or a Game Gear's Start. Only on pad 1.

.ramsection "Mode 4 pads" bank 0 slot MODE4_RAM_SLOT
    PadHeld         db          ; The buttons of pad 1 that are down.
    PadPressed      db          ; Those that have gone down since the PadsRead before.
    PadReleased     db          ; Those that have come up since the PadsRead before.
    Pad2Held        db          ; The buttons of pad 2 that are down.
    Pad2Pressed     db          ; Those that have gone down since the PadsRead before.
    Pad2Released    db          ; Those that have come up since the PadsRead before.
    PadsPauseWaiting db
.ends

.section "Mode 4 PadsRead" free
; PadsRead sets PadHeld, PadPressed and PadReleased, and the same for pad 2. Call it once a frame.
;
;   Out      A   PadHeld
;   Changes  F, BC, HL
;   Cycles   360; Game Gear: 160
PadsRead:
    in a, (PORT_PAD)
    cpl
.ifdef GAME_GEAR
    and %00111111
    ld b, a
    in a, (PORT_GG_START)
    cpl
    and %10000000
    rrca
    or b
    ld hl, PadHeld
.else
    ld c, a
    in a, (PORT_PAD_2)
    cpl
    ld b, c                     ; Pad 2's up and down are the top bits of the first port.
    rl b
    rla
    rl b
    rla
    and %00111111
    ld hl, Pad2Held
    call @store
    ld a, c
    and %00111111
    ld hl, PadsPauseWaiting
    srl (hl)                    ; Reads and clears it at once, so that no press is lost.
    ld hl, PadHeld
    jr nc, @store
    res 6, (hl)                 ; Each interrupt is a new press.
    or BUTTON_PAUSE
.endif
@store:
    ld b, a
    xor (hl)
    ld (hl), b
    inc hl
    push af
    and b
    ld (hl), a
    pop af
    xor (hl)
    inc hl
    ld (hl), a
    ld a, b
    ret
.ends

.section "Mode 4 PadsPauseInterrupt" free
; PadsPauseInterrupt is the handler for $0066. It notes a press of Pause for the next PadsRead.
;
;   Changes  nothing
;   Cycles   55
PadsPauseInterrupt:
    push af
    ld a, 1
    ld (PadsPauseWaiting), a
    pop af
    retn
.ends

.endif
