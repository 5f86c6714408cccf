; Macros, and the types that several files share.

; Puts the bank that holds a label in slot 2. Changes A.
.macro page_in
    ld a, :\1
    ld (MAPPER_SLOT_2), a
.endm

; Calls a routine in another bank. Only for code in bank 0, which is never paged out.
.macro far_call
    page_in \1
    call \1
.endm

; Not a routine, because it clears the stack too.
.macro clear_ram
    ld hl, RAM_START
    ld de, RAM_START + 1
    ld bc, STACK_TOP - RAM_START - 1
    ld (hl), 0
    ldir
.endm

; Sets a VDP register to A. No interrupt may come between the two bytes.
.macro set_vdp_register args register
    out (PORT_VDP_CONTROL), a
    ld a, register
    out (PORT_VDP_CONTROL), a
.endm

; Adds A to HL. Changes A.
.macro add_a_to_hl
    add a, l
    ld l, a
    adc a, h
    sub l
    ld h, a
.endm

; One colour, from red, green and blue levels of 0 to 3.
.macro colour args red, green, blue
    .db red | (green << 2) | (blue << 4)
.endm

; Anything that flies: the player's shots, enemies, stars and bursts.
.struct Actor
    kind     dw                 ; Points to a Kind. 0 is a free place.
    fraction db                 ; 256ths of a pixel of X.
    x        dw                 ; Below 0 as it leaves on the left.
    y        db
    home     db                 ; The Y around which it sways.
    age      db                 ; In frames.
.endst
