; Start-up code for the C test programs: a stack, zeroed and initialised variables, and SDCC's hooks for banked calls.
        .module crt0
        .globl _main, _on_frame

        .area _HEADER (ABS)
        .org 0
        di
        im 1
        ld sp, #0xdff0
        jp start

        .org 0x38
        push af
        push bc
        push de
        push hl
        push iy
        in a, (0xbf)
        call _on_frame
        pop iy
        pop hl
        pop de
        pop bc
        pop af
        ei
        reti

        .org 0x66
        retn

get_bank::
        ld a, (0xfffe)
        ret
set_bank::
        ld (0xfffe), a
        ret

start:
        ld a, #1
        call set_bank
        ld hl, #0xc000
        ld de, #0xc001
        ld bc, #0x1fe0
        ld (hl), l
        ldir
        ld hl, #s__INITIALIZER
        ld de, #s__INITIALIZED
        ld bc, #l__INITIALIZER
        ld a, b
        or c
        jr z, 1$
        ldir
1$:     call s__GSINIT
        call _main
2$:     jr 2$

        .area _HOME
        .area _CODE
        .area _INITIALIZER
        .area _GSINIT
        .area _GSFINAL
        ret
        .area _DATA
        .area _INITIALIZED
