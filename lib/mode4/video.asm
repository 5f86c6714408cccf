; Setting up the VDP, and switching its features on and off.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_VIDEO_ASM
.define MODE4_VIDEO_ASM

.include "mode4/vram.asm"

; Features for VideoEnable and VideoDisable. Join several with |. They are bits of register 1 (high) and register 0 (low).

.define VIDEO_DISPLAY          $4000 ; Shows the picture. While it is off, video RAM takes bytes at any speed.
.define VIDEO_FRAME_INTERRUPT  $2000 ; An interrupt at the end of each frame. VideoInit enables it.
.define VIDEO_TALL_SPRITES     $0200 ; Sprites are 8 x 16 pixels.
.define VIDEO_ZOOM_SPRITES     $0100 ; Sprites are twice as wide and high.
.define VIDEO_LOCK_RIGHT       $0080 ; The eight columns on the right do not scroll up and down.
.define VIDEO_LOCK_TOP         $0040 ; The top two rows do not scroll sideways.
.define VIDEO_HIDE_LEFT_COLUMN $0020 ; Hides the column that a sideways scroll redraws.
.define VIDEO_LINE_INTERRUPT   $0010 ; An interrupt every few lines. See LineSetHandler.
.define VIDEO_SHIFT_SPRITES    $0008 ; Moves all sprites 8 pixels to the left.

.ramsection "Mode 4 video" bank 0 slot MODE4_RAM_SLOT
    VideoFeatures dw            ; Registers 0 and 1, which cannot be read from the VDP.
.ends

.section "Mode 4 VideoInit" free
; VideoInit sets every register of the VDP, and clears video RAM and the colours. It leaves the display off, no sprites,
; and the frame interrupt enabled. system.asm calls it for you.
;
;   Changes  AF, BC, DE, HL
;   Cycles   210000
VideoInit:
    interrupts_hold
    in a, (PORT_VDP_CONTROL)    ; Makes the VDP expect the first byte of a command.
    ld hl, @commands
    ld bc, (@commands_end - @commands) * 256 + PORT_VDP_CONTROL
    otir
    ld b, 32 * COLOUR_SIZE / 8
    call @clear
    ld de, 0
    call VramSetAddress
    ld c, $4000 / (256 * 8)
@clear_more:
    call @clear
    dec c
    jr nz, @clear_more
    ld de, VRAM_SPRITE_Y
    call VramSetAddress
    ld a, NO_MORE_SPRITES
    out (PORT_VDP_DATA), a
    in a, (PORT_VDP_CONTROL)    ; Forgets the frames that have ended meanwhile.
    ld hl, $8006                ; Mode 4.
    ld (VideoFeatures), hl
    ld hl, VIDEO_FRAME_INTERRUPT
    call VideoEnable
    interrupts_release_and_return

; Sends 8 times B zeros.
@clear:
    xor a
@zeros:
    .repeat 8
        out (PORT_VDP_DATA), a
    .endr
    djnz @zeros
    ret

; A Master System 1 needs the unused bits of registers 2 to 6 set.
@commands:
    .dw $8180, $8006
    .dw $82f1 | (VRAM_NAMES >> 10), $83ff, $84ff
    .dw $8581 | (VRAM_SPRITE_Y >> 7), $86fb | (SPRITE_FIRST_TILE >> 6)
    .dw $8700, $8800, $8900, $8aff
    .dw CRAM_WRITE
@commands_end:
.ends

.section "Mode 4 VideoEnable" free
; VideoEnable switches features on.
;
;   In       HL  the features, such as VIDEO_DISPLAY | VIDEO_TALL_SPRITES
;   Changes  AF, DE, HL
;   Cycles   315
VideoEnable:
    ld de, (VideoFeatures)
    ld a, l
    or e
    ld l, a
    ld a, h
    or d
    ld h, a
    jp VideoSetFeatures
.ends

.section "Mode 4 VideoDisable" free
; VideoDisable switches features off.
;
;   In       HL  the features, such as VIDEO_DISPLAY
;   Changes  AF, DE, HL
;   Cycles   325
VideoDisable:
    ld de, (VideoFeatures)
    ld a, l
    cpl
    and e
    ld l, a
    ld a, h
    cpl
    and d
    ld h, a
    jp VideoSetFeatures
.ends

.section "Mode 4 VideoSetFeatures" free
; VideoSetFeatures sets the whole of registers 0 and 1, and remembers them in VideoFeatures.
;
;   In       H   register 1
;            L   register 0
;   Changes  AF, DE
;   Cycles   260
VideoSetFeatures:
    ld (VideoFeatures), hl
    ld d, >REGISTER_WRITE
    ld e, l
    call VdpCommand
    inc d
    ld e, h
    jp VdpCommand
.ends

.section "Mode 4 VideoSetRegister" free
; VideoSetRegister sets a register of the VDP: 7 is the border's colour, and 8 and 9 scroll. For 0 and 1, use VideoEnable.
;
;   In       D   the register
;            E   its value
;   Changes  AF, D
;   Cycles   120
VideoSetRegister:
    set 7, d
    jp VdpCommand
.ends

.endif
