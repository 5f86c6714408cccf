; Names for the hardware, and the settings that the parts of the library share. It adds nothing to the ROM.
;
; A name that your program has already defined keeps your value. Define GAME_GEAR to build for a Game Gear.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_HARDWARE_INC
.define MODE4_HARDWARE_INC

.ifndef MODE4_RAM_SLOT
    .define MODE4_RAM_SLOT $c000 ; The slot for the library's variables: its number, its name or its address.
.endif

.ifndef PORT_GG_START
    .define PORT_GG_START $00 ; On a Game Gear, bit 7 is 0 while Start is held.
.endif
.ifndef PORT_V_COUNTER
    .define PORT_V_COUNTER $7e ; Read it for the line that is being drawn.
.endif
.ifndef PORT_PSG
    .define PORT_PSG $7f ; The sound chip.
.endif
.ifndef PORT_VDP_DATA
    .define PORT_VDP_DATA $be ; Video RAM or colour RAM, at the address that was last set.
.endif
.ifndef PORT_VDP_CONTROL
    .define PORT_VDP_CONTROL $bf ; Write commands here; read the status.
.endif
.ifndef PORT_PAD
    .define PORT_PAD $dc ; Pad 1, and up and down of pad 2. A bit is 0 while its button is held.
.endif
.ifndef PORT_PAD_2
    .define PORT_PAD_2 $dd ; The rest of pad 2.
.endif

; The registers of Sega's mapper. Reading one gives the value that was last written to it.

.ifndef MAPPER_CONTROL
    .define MAPPER_CONTROL $fffc ; Bit 3 puts cartridge RAM at $8000.
.endif
.ifndef MAPPER_SLOT_2
    .define MAPPER_SLOT_2 $ffff ; The bank of ROM at $8000.
.endif

.ifndef VRAM_WRITE
    .define VRAM_WRITE $4000 ; Add an address to make a command for the VDP.
.endif
.ifndef REGISTER_WRITE
    .define REGISTER_WRITE $8000 ; Add 256 times a register's number, and its value, to make a command for the VDP.
.endif
.ifndef CRAM_WRITE
    .define CRAM_WRITE $c000 ; Add an address in colour RAM to make a command for the VDP.
.endif

.ifndef VRAM_NAMES
    .define VRAM_NAMES $3800 ; The name table: 32 x 28 cells of the background, a word each.
.endif
.ifndef VRAM_SPRITE_Y
    .define VRAM_SPRITE_Y $3f00 ; Each sprite's Y.
.endif
.ifndef VRAM_SPRITE_X
    .define VRAM_SPRITE_X $3f80 ; Each sprite's X and tile.
.endif
.ifndef SPRITE_FIRST_TILE
    .define SPRITE_FIRST_TILE 256 ; Sprites take their tiles from 256 on, or from 0 on if you define this as 0.
.endif
.ifndef NO_MORE_SPRITES
    .define NO_MORE_SPRITES $d0 ; As a Y, ends the list of sprites.
.endif

.ifndef CELL_FLIP_X
    .define CELL_FLIP_X $0200 ; In a word of the name table: mirrors the tile from left to right.
.endif
.ifndef CELL_FLIP_Y
    .define CELL_FLIP_Y $0400 ; In a word of the name table: turns the tile upside down.
.endif
.ifndef CELL_SPRITE_PALETTE
    .define CELL_SPRITE_PALETTE $0800 ; In a word of the name table: uses colours 16 to 31.
.endif
.ifndef CELL_PRIORITY
    .define CELL_PRIORITY $1000 ; In a word of the name table: puts the tile in front of sprites.
.endif

; A Game Gear shows only the middle of the Master System's picture.
.ifdef GAME_GEAR
    .define VIEW_LEFT 48 ; The first column of pixels that is seen.
    .define VIEW_TOP 24 ; The first line that is seen.
    .define VIEW_WIDTH 160 ; In pixels.
    .define VIEW_HEIGHT 144 ; In pixels.
    .define COLOUR_SIZE 2 ; The bytes in a colour.
.else
    .define VIEW_LEFT 0 ; The first column of pixels that is seen.
    .define VIEW_TOP 0 ; The first line that is seen.
    .define VIEW_WIDTH 256 ; In pixels.
    .define VIEW_HEIGHT 192 ; In pixels.
    .define COLOUR_SIZE 1 ; The bytes in a colour.
.endif

; The address of a tile in video RAM.
.function VRAM_TILE(number) number * 32

; The address of a cell of the name table.
.function VRAM_CELL(column, row) VRAM_NAMES + (row * 32 + column) * 2

; Disables interrupts, and pushes whether they were enabled. Changes AF.
.macro interrupts_hold
    ld a, i
    jp pe, @interrupts_known\@
    ld a, i                     ; A Z80 answers "disabled" if an interrupt comes just then, so ask twice.
@interrupts_known\@:
    di
    push af
.endm

; Pops what interrupts_hold pushed, enables interrupts if they were enabled then, and returns. Changes AF.
.macro interrupts_release_and_return
    pop af
    ret po
    ei
    ret
.endm

.endif
