; The decompressor for ZX7 (.zx7), to RAM. It needs no RAM of its own.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_ZX7_ASM
.define MODE4_ZX7_ASM

.section "Mode 4 UnpackZx7" free
; UnpackZx7 unpacks ZX7 data into RAM.
;
;   In       HL  the data
;            DE  where to put it
;   Out      HL  just past the data
;            DE  just past what was unpacked
;   Changes  AF, BC
;   Cycles   100 + 21 a byte + 245 a packed byte
UnpackZx7:
    ld a, %10000000             ; The bits not yet read, and after them a 1 that shows when they have run out.
@literal:
    ldi
@next:
    add a, a
    call z, @more_bits
    jr nc, @literal

    ; A copy. Its length less one has as many digits after its leading 1 as there are zeros before it.
    push de
    ld d, -1
@zero:
    inc d
    add a, a
    call z, @more_bits
    jr nc, @zero
    bit 4, d                    ; Sixteen zeros end the data.
    jr nz, @end
    ld bc, 1
    inc d
    jr @count_digit
@digit:
    add a, a
    call z, @more_bits
    rl c
    rl b
@count_digit:
    dec d
    jr nz, @digit
    inc bc

    ; Its distance less one is a byte. From 128 on, four more bits say how many times 128 to add.
    ld e, (hl)
    inc hl
    bit 7, e
    jr z, @copy
    ld d, %00100000             ; This bit falls out after three.
@far:
    add a, a
    call z, @more_bits
    rl d
    jr nc, @far
    add a, a
    call z, @more_bits
    jr nc, @copy
    res 7, e
    inc d
@copy:
    ex (sp), hl
    push hl
    scf
    sbc hl, de
    pop de
    ldir
    pop hl
    jp @next

@end:
    pop de
    ret

; The carry holds the 1 that marked the end of the last byte.
@more_bits:
    ld a, (hl)
    inc hl
    rla
    ret
.ends

.endif
