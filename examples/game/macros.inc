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

; Sends A to the VDP, and idles. With the next load that makes 29 cycles, which is as fast as the VDP
; takes data while it draws.
.macro send_slowly
    out (PORT_VDP_DATA), a
    ld a, 0
    ld a, 0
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

; In ROM, a picture is this header and then a byte for each pixel, row by row.
.struct Picture
    columns db
    rows    db
    tile    dw                  ; Its first tile. They are numbered down each column in turn.
.endst

.define next_tile 0

; picture NAME, WIDTH, HEIGHT starts a picture, and gives it tiles from TILE_NAME on.
.macro picture args name, width, height
\1:
    .db width / 8, height / 8
    .dw next_tile
    .define TILE_\1 next_tile
    .redefine next_tile next_tile + width * height / 64
    .redefine picture_width width
    .if next_tile > MAX_TILES
        .fail "The pictures do not fit in video RAM. Make one smaller."
    .endif
.endm

; One row of the picture. The last .asciitable says which colour each character is.
.macro pixels args text
    .if text.length != picture_width
        .fail "This row is not as wide as its picture."
    .endif
    .asc text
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
