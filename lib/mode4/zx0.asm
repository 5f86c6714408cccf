; The decompressor for ZX0 (.zx0), to RAM. It needs no RAM of its own.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_ZX0_ASM
.define MODE4_ZX0_ASM

.section "Mode 4 UnpackZx0" free
; UnpackZx0 unpacks ZX0 data into RAM.
;
;   In       HL  the data
;            DE  where to put it
;   Out      HL  just past the data
;            DE  just past what was unpacked
;   Changes  AF, BC
;   Cycles   100 + 21 a byte + 220 a packed byte
UnpackZx0:
    push ix
    ld ix, -1                   ; Minus the last distance.
    ld a, %10000000             ; The bits not yet read, and after them a 1 that shows when they have run out.
@literals:
    call @number
    ldir
    add a, a
    call z, @more_bits
    jr c, @new_distance
    call @number
@copy:
    push hl
    push ix
    pop hl
    add hl, de
    ldir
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
    ret
@low_part:
    ld b, a
    xor a
    sub c                       ; Sets the carry, which becomes the sign.
    rra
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
