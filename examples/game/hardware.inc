; Names for the Master System's hardware.

.define RAM_START $c000
.define STACK_TOP $dff0         ; Writes to the mapper also land in the last bytes of RAM.

.define MAPPER_CONTROL $fffc
.define MAPPER_SLOT_0  $fffd
.define MAPPER_SLOT_1  $fffe
.define MAPPER_SLOT_2  $ffff

.define PORT_PSG         $7f
.define PORT_VDP_DATA    $be
.define PORT_VDP_CONTROL $bf    ; Write commands here; read the status.
.define PORT_PAD         $dc

; The pad's bits.
.enum 0
    PAD_UP    db
    PAD_DOWN  db
    PAD_LEFT  db
    PAD_RIGHT db
    PAD_1     db
    PAD_2     db
.ende

; A command to the VDP is one of these plus an address.
.define VRAM_WRITE $4000
.define CRAM_WRITE $c000

; The second byte of a command that sets a VDP register.
.define VDP_MODE_1   $80
.define VDP_MODE_2   $81
.define VDP_SCROLL_X $88

; Video RAM. Tiles fill it from the start, at 32 bytes each.
.define VRAM_NAMES    $3800     ; The background: rows of 32 tile numbers, a word each.
.define VRAM_SPRITE_Y $3f00
.define VRAM_SPRITE_X $3f80     ; X and tile, in pairs.
.define MAX_SPRITES     64
.define NO_MORE_SPRITES $d0     ; As a Y, ends the list.
.define SCREEN_ROWS     24

; The first byte of a PSG command: one of these, plus a channel, plus four bits of data.
.define PSG_PITCH  %10000000
.define PSG_VOLUME %10010000    ; 0 is loudest, 15 silent.
.define PSG_TONE_0 0 << 5
.define PSG_TONE_1 1 << 5
.define PSG_TONE_2 2 << 5
.define PSG_NOISE  3 << 5
.define PSG_SILENT 15
.define PSG_CLOCK  3579545
