; The decompressor for ZX0 (.zx0), to video RAM. It needs no RAM.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_ZX0_VRAM_ASM
.define MODE4_ZX0_VRAM_ASM

.include "mode4/hardware.inc"

.section "Mode 4 UnpackZx0ToVram" free
; UnpackZx0ToVram unpacks ZX0 data straight into video RAM. It is safe while the VDP draws. Interrupts wait until it ends.
;
;   In       HL  the data
;            DE  the address in video RAM
;   Out      HL  just past the data
;            DE  just past what was unpacked, with $4000 added
;   Changes  AF, BC
;   Cycles   200 + 108 a byte + 270 a packed byte
UnpackZx0ToVram:
    interrupts_hold
    push ix
    ld ix, -1 - VRAM_WRITE      ; Minus the last distance. Added to DE, it makes a command to read.
    set 6, d
    ld c, PORT_VDP_CONTROL
    out (c), e
    out (c), d
    ld a, %10000000             ; The bits not yet read, and after them a 1 that shows when they have run out.
@literals:
    call @number
    push af
@literal:
    ld a, (hl)
    out (PORT_VDP_DATA), a
    inc de
    cpi                         ; Only steps HL and counts BC.
    jp pe, @literal
    pop af
    add a, a
    call z, @more_bits
    jr c, @new_distance
    call @number
@copy:
    push hl
    push af
    push ix
    pop hl
    add hl, de
    ld a, c                     ; B counts the first 1 to 256 bytes, and the stack the rounds.
    dec bc
    inc b
@round:
    push bc
    ld b, a
    ld c, PORT_VDP_CONTROL
@copy_byte:
    out (c), l
    out (c), h
    inc hl                      ; The VDP needs 29 cycles to fetch or store a byte.
    nop
    nop
    nop
    in a, (PORT_VDP_DATA)
    out (c), e
    out (c), d
    inc de
    out (PORT_VDP_DATA), a
    djnz @copy_byte
    pop bc
    xor a
    djnz @round
    pop af
    pop hl
    add a, a
    call z, @more_bits
    jr nc, @literals

; A new distance: 128 times a number whose digits are inverted, less the top seven bits of a byte.
@new_distance:
    ld c, 1
@high_part:
    add a, a
    call z, @more_bits
    jr c, @low_part
    add a, a
    call z, @more_bits
    ccf
    rl c
    jr nc, @high_part
    add a, a                    ; 256 ends the data. This is its last bit.
    call z, @more_bits
    pop ix
    interrupts_release_and_return
@low_part:
    ld b, a
    xor a
    sub c                       ; Sets the carry, which becomes the sign.
    rra
    res 6, a                    ; Takes VRAM_WRITE away. No distance in video RAM has this bit clear.
    ld ixh, a
    ld a, (hl)
    inc hl
    rra
    ld ixl, a
    ld a, b
    ld bc, 1                    ; The byte's lowest bit is the first of the length less one.
    call nc, @digit
    inc bc
    jr @copy

; Reads a number into BC. After its leading 1, each digit follows a 0, and a 1 ends it.
@number:
    ld bc, 1
@more_digits:
    add a, a
    call z, @more_bits
    ret c
@digit:
    add a, a
    call z, @more_bits
    rl c
    rl b
    jr @more_digits

; The carry holds the 1 that marked the end of the last byte.
@more_bits:
    ld a, (hl)
    inc hl
    rla
    ret
.ends

.endif
