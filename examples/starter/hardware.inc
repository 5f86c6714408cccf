; Names for the Master System's hardware.

; Ports.
.define PORT_PSG         $7f
.define PORT_VDP_DATA    $be
.define PORT_VDP_CONTROL $bf    ; Write commands here; read the status.
.define PORT_PAD         $dc    ; A bit is 0 while its button is held.

; Bit numbers in PORT_PAD.
.define PAD_UP    0
.define PAD_DOWN  1
.define PAD_LEFT  2
.define PAD_RIGHT 3
.define PAD_1     4
.define PAD_2     5

; A command to the VDP (the video chip) is one of these plus an address.
.define VRAM_WRITE     $4000
.define REGISTER_WRITE $8000
.define CRAM_WRITE     $c000

; Where things are in video RAM.
.define VRAM_TILES    $0000     ; 32 bytes a tile.
.define VRAM_NAMES    $3800     ; The background: 32 x 28 tile numbers, a word each.
.define VRAM_SPRITE_Y $3f00     ; Each sprite's Y.
.define VRAM_SPRITE_X $3f80     ; Each sprite's X and tile.

.define NO_MORE_SPRITES $d0     ; As a Y, ends the list of sprites.

; Sends a command to the VDP. Changes A.
.macro vdp_command args command
    ld a, <command
    out (PORT_VDP_CONTROL), a
    ld a, >command
    out (PORT_VDP_CONTROL), a
.endm
