; The decompressor for ZX7 (.zx7), to video RAM. It needs no RAM.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_ZX7_VRAM_ASM
.define MODE4_ZX7_VRAM_ASM

.section "Mode 4 UnpackZx7ToVram" free
; UnpackZx7ToVram unpacks ZX7 data straight into video RAM.
;
;   In       HL  the data
;            DE  the address in video RAM, with or without $4000 added
;   Out      HL  just past the data
;            DE  just past what was unpacked, with $4000 added
;   Changes  AF, BC
;   Cycles   200 + 147 a byte + 305 a packed byte
;
; It is slow enough to use while the VDP draws. Interrupts wait until it ends.
UnpackZx7ToVram:
    ld a, i                     ; Whether interrupts are enabled. Ask twice, since one that comes just then hides it.
    jp pe, @known
    ld a, i
@known:
    di
    push af
    set 6, d
    ld c, $bf
    out (c), e
    out (c), d
    ld a, %10000000             ; The bits not yet read, and after them a 1 that shows when they have run out.
@literal:
    ld c, $be
    outi
    inc de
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
    res 6, h                    ; Makes it a command to read.
    push af
@copy_byte:
    ld a, l
    out ($bf), a
    ld a, h
    out ($bf), a
    inc hl                      ; The VDP needs 29 cycles to fetch or store a byte.
    dec bc
    nop
    nop
    in a, ($be)
    push af
    nop
    ld a, e
    out ($bf), a
    ld a, d
    out ($bf), a
    pop af
    inc de
    out ($be), a
    ld a, b
    or c
    jr nz, @copy_byte
    pop af
    pop hl
    jp @next

@end:
    pop de
    pop af
    ret po
    ei
    ret

; The carry holds the 1 that marked the end of the last byte.
@more_bits:
    ld a, (hl)
    inc hl
    rla
    ret
.ends

.endif
