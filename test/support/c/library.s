; Routines that have no lines, as those of a library have none.
        .module library
        .area _CODE

; Sends the byte at HL to the VDP.
_send::
        ld a, (hl)
        out (0xbe), a
        ret

; The message that devkitSMS sends: the format at HL, and the arguments at DE.
_SMS_debugPrintf::
        ld hl, #4
        add hl, sp
        push hl
        dec hl
        ld a, (hl)
        dec hl
        ld l, (hl)
        ld h, a
        pop de
        ld d, d
        ret
        nop
        .dw 0x6464, 0x0200
