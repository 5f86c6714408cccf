; Copying to and from video RAM. It needs no RAM.
;
; While the VDP draws, it can take a byte only every 29 cycles. All but VramCopyFast keep to that, so they are safe at any
; time. An interrupt may come during them, if its handler only reads the VDP's status.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_VRAM_ASM
.define MODE4_VRAM_ASM

.include "mode4/hardware.inc"

.section "Mode 4 VdpCommand" free
; VdpCommand sends a command to the VDP, and lets no interrupt come between its two bytes.
;
;   In       DE  the command: an address plus VRAM_WRITE or CRAM_WRITE, or a register's value plus REGISTER_WRITE
;   Changes  AF
;   Cycles   102
VdpCommand:
    interrupts_hold
    ld a, e
    out (PORT_VDP_CONTROL), a
    ld a, d
    out (PORT_VDP_CONTROL), a
    interrupts_release_and_return
.ends

.section "Mode 4 VramSetAddress" free
; VramSetAddress says where the bytes that you then send to PORT_VDP_DATA go.
;
;   In       DE  the address in video RAM
;   Out      DE  the same, with $4000 added
;   Changes  AF
;   Cycles   120
VramSetAddress:
    set 6, d
    jp VdpCommand
.ends

.section "Mode 4 VramCopy" free
; VramCopy copies bytes to video RAM. It is safe while the VDP draws.
;
;   In       HL  the bytes
;            DE  the address in video RAM
;            BC  how many, which may be 0
;   Out      HL  just past the bytes
;   Changes  AF, BC, DE
;   Cycles   200 + 30.1 a byte
VramCopy:
    call VramSetAddress
    ld a, b
    or c
    ret z
    dec bc                      ; B counts the first 1 to 256 bytes, and A the rounds.
    ld a, b
    inc a
    ld b, c
    inc b
    ld c, PORT_VDP_DATA
@byte:
    outi
    nop
    jp nz, @byte
    dec a
    jp nz, @byte
    ret
.ends

.section "Mode 4 VramCopyFast" free
; VramCopyFast copies bytes to video RAM at nearly twice the speed of VramCopy. Use it only in the vertical blank, or
; with the display off.
;
;   In       HL  the bytes
;            DE  the address in video RAM
;            BC  how many, from 0 to 16384
;   Out      HL  just past the bytes
;   Changes  AF, BC, DE
;   Cycles   390 + 16.6 a byte
VramCopyFast:
    call VramSetAddress
    ld d, b
    ld e, c
    ld a, c
    ld c, PORT_VDP_DATA
    and 31
    jr z, @blocks
    ld b, a
    otir
@blocks:
    inc d                       ; D counts the rounds of 256 bytes, and A the bytes of the first.
    ld a, e
    and 256 - 32
    jr z, @round_done
@block:
    .repeat 32
        outi
    .endr
    sub 32
    jp nz, @block
@round_done:
    dec d
    jp nz, @block
    ret
.ends

.section "Mode 4 VramFill" free
; VramFill fills video RAM with a word, low byte first. It is safe while the VDP draws.
;
;   In       HL  the word: a cell of the name table, or 0 to clear
;            DE  the address in video RAM
;            BC  how many words, which may be 0
;   Changes  AF, BC, DE
;   Cycles   165 + 58 a word
VramFill:
    call VramSetAddress
    ld a, b
    or c
    ret z
@word:
    ld a, l
    out (PORT_VDP_DATA), a
    dec bc
    ld a, b
    or c
    ld a, h
    out (PORT_VDP_DATA), a
    nop
    jp nz, @word
    ret
.ends

.section "Mode 4 VramRead" free
; VramRead copies bytes from video RAM. It is safe while the VDP draws.
;
;   In       HL  where to put them
;            DE  the address in video RAM
;            BC  how many, which may be 0
;   Out      HL  just past the bytes
;   Changes  AF, BC, DE
;   Cycles   190 + 30.1 a byte
VramRead:
    res 6, d
    call VdpCommand
    ld a, b
    or c
    ret z
    dec bc
    ld a, b
    inc a
    ld b, c
    inc b
    ld c, PORT_VDP_DATA
@byte:
    ini
    nop
    jp nz, @byte
    dec a
    jp nz, @byte
    ret
.ends

.section "Mode 4 VramCopyRectangle" free
; VramCopyRectangle copies a tilemap that is narrower than the screen. It is safe while the VDP draws.
;
;   In       HL  the tilemap
;            DE  its top left cell, such as VRAM_CELL(4, 2)
;            B   its rows, from 1
;            C   its columns, from 1 to 32
;   Out      HL  just past the tilemap
;   Changes  AF, BC, DE
;   Cycles   20 + 230 a row + 60 a cell
VramCopyRectangle:
    sla c
@row:
    call VramSetAddress
    push bc
    ld b, c
    ld c, PORT_VDP_DATA
@byte:
    outi
    nop
    jp nz, @byte
    ex de, hl
    ld c, 64
    add hl, bc
    ex de, hl
    pop bc
    djnz @row
    ret
.ends

.endif
