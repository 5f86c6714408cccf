; A buffer for the 64 hardware sprites, with clipping, and flicker when a line is full.
;
; In each frame, call SpritesClear, add what is to be seen, and call SpritesUpload in the vertical blank. What is added
; first is in front. Places are in pixels of the game's world, from -32768 to 32767.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_SPRITES_ASM
.define MODE4_SPRITES_ASM

.include "mode4/hardware.inc"
.include "mode4/vdp-status.asm"
.include "mode4/vram.asm"

.define METASPRITE_END $80 ; In place of an x, ends a metasprite.

; A sprite whose corner is this far outside the view may still be partly seen. The VDP has no x below 0.
.define MODE4_SPRITES_ABOVE 15
.ifdef GAME_GEAR
    .define MODE4_SPRITES_LEFT 7
.else
    .define MODE4_SPRITES_LEFT 0
.endif

; The low byte of an address is 2n for the x of sprite n, and 128 + n for its y, so one rotation turns one into the other.
.ramsection "Mode 4 Sprites" bank 0 slot MODE4_RAM_SLOT align 256
    SpritesXAndTile dsb 128
    SpritesY dsb 64
    SpritesProtected db         ; How many never flicker. This and the next two are also read in pairs.
    SpritesFirstSent db         ; Of the others, the one that the VDP gets first.
    SpritesCount db             ; How many hardware sprites are in the buffer.
    SpritesFlicker db           ; Bit 0 reverses the order, and the others rotate it.
    SpritesShiftX dw            ; The camera, negated.
    SpritesShiftY dw
    SpritesSingle dsb 4         ; The metasprite of SpritesAdd.
.ends

.section "Mode 4 SpritesClear" free
; SpritesClear empties the buffer, to start a new frame.
;
;   Changes  AF
;   Cycles   40
SpritesClear:
    xor a
    ld (SpritesCount), a
    ld (SpritesProtected), a
    ret
.ends

.section "Mode 4 SpritesSetCamera" free
; SpritesSetCamera says which pixel of the world is at the top left of the view, for the sprites that are added next.
; It starts at 0, 0, which makes places those on the screen.
;
;   In       BC  x
;            DE  y
;   Changes  AF, HL
;   Cycles   96
SpritesSetCamera:
    xor a
    ld h, a
    ld l, a
    sbc hl, bc
    ld (SpritesShiftX), hl
    xor a
    ld h, a
    ld l, a
    sbc hl, de
    ld (SpritesShiftY), hl
    ret
.ends

.section "Mode 4 SpritesProtect" free
; SpritesProtect keeps the sprites that were added so far from flickering. Call it after drawing the player.
;
;   Changes  A
;   Cycles   36
SpritesProtect:
    ld a, (SpritesCount)
    ld (SpritesProtected), a
    ret
.ends

.section "Mode 4 SpritesAdd" free
; SpritesAdd adds one hardware sprite, unless it is out of view or the buffer is full.
;
;   In       A   the low byte of its tile's number
;            BC  x of its left edge
;            DE  y of its top edge
;   Changes  AF, BC, DE, HL
;   Cycles   600
SpritesAdd:
    ld h, METASPRITE_END
    ld l, a
    ld (SpritesSingle + 2), hl
    ld hl, 0
    ld (SpritesSingle), hl
    ld hl, SpritesSingle
    jp SpritesAddMetasprite
.ends

; Copies a metasprite's visible sprites. C and B are the low bytes of its x and y less 128, and an offset plus 128 is
; added to them. The sum's high byte is 0 if the add carries where the high byte was $ff, and does not where it was 0.
.macro mode4_sprites_copy args x_must_carry, y_must_carry
@sprite\@:
    ld a, (hl)
    xor METASPRITE_END
    jp z, @done
    inc hl
    add a, c
    .if x_must_carry == 1
        jr nc, @hidden\@
    .else
        jr c, @hidden\@
    .endif
    .ifdef GAME_GEAR
        cp VIEW_WIDTH + MODE4_SPRITES_LEFT
        jr nc, @hidden\@
        add a, VIEW_LEFT - MODE4_SPRITES_LEFT
    .endif
    ld (de), a
    ld a, (hl)
    xor $80
    add a, b
    .if y_must_carry == 1
        jr nc, @hidden\@
    .else
        jr c, @hidden\@
    .endif
    cp VIEW_HEIGHT + MODE4_SPRITES_ABOVE
    jr nc, @hidden\@
    rr e
    add a, (VIEW_TOP - MODE4_SPRITES_ABOVE - 1) & $ff ; The VDP draws a sprite from the line after its y.
    ld (de), a
    sla e
    inc e
    inc hl
    ld a, (hl)
    inc hl
    ld (de), a
    inc e
    jp p, @sprite\@
    jp @done
@hidden\@:
    inc hl
    inc hl
    jp @sprite\@
.endm

.section "Mode 4 SpritesAddMetasprite" free
; SpritesAddMetasprite adds the sprites of one frame, but for those that are out of view or do not fit in the buffer.
;
;   In       HL  the metasprite: signed x, signed y and tile for each sprite, then METASPRITE_END
;            BC  x of its origin
;            DE  y of its origin
;   Changes  AF, BC, DE, HL
;   Cycles   345 + 161 a sprite; Game Gear: 345 + 182 a sprite
SpritesAddMetasprite:
    push hl
    ld hl, (SpritesShiftX)
    add hl, bc
    ld bc, MODE4_SPRITES_LEFT - 128
    add hl, bc
    ld b, h
    ld c, l
    ld a, h
    inc a
    cp 2
    jr nc, @nothing
    ld hl, (SpritesShiftY)
    add hl, de
    ld de, MODE4_SPRITES_ABOVE - 128
    add hl, de
    ld a, h
    inc a
    cp 2
    jr nc, @nothing
    ld a, (SpritesCount)
    add a, a
    jp m, @nothing
    ld e, a
    ld d, >SpritesXAndTile
    ld a, h
    rr b
    adc a, a                    ; Bit 0 now says that x is negative, and the sign that y is.
    ld b, l
    pop hl
    rra
    jp m, @above
    jr c, @left
    jp @neither
@nothing:
    pop hl
    ret
@left:
    mode4_sprites_copy 1, 0
@neither:
    mode4_sprites_copy 0, 0
@above:
    jr c, @above_left
    mode4_sprites_copy 0, 1
@above_left:
    mode4_sprites_copy 1, 1
@done:
    ld a, e
    rrca
    ld (SpritesCount), a
    ret
.ends

; Sends one half of the table. Each routine takes the sprites from E up to D.
.macro mode4_sprites_send args forwards, backwards
    ld a, (SpritesProtected)
    ld d, a
    ld e, 0
    call forwards
    ld a, (SpritesFlicker)
    rra
    jr c, @reversed\@
    ld de, (SpritesFirstSent)
    call forwards
    ld de, (SpritesProtected)
    call forwards
    jr @sent\@
@reversed\@:
    ld de, (SpritesProtected)
    call backwards
    ld de, (SpritesFirstSent)
    call backwards
@sent\@:
.endm

.section "Mode 4 SpritesUpload" free
; SpritesUpload sends the buffer to the VDP. Call it in the vertical blank, or with the display off.
;
; The VDP shows only the first eight sprites on a line. While VdpStatus says that a line had more, the order changes on
; every call, so that they take turns.
;
;   Changes  AF, BC, DE, HL
;   Cycles   1050 + 73 a sprite
SpritesUpload:
    ld hl, SpritesFlicker
    ld a, (VdpStatus)
    and %01000000               ; Over eight sprites on a line.
    jr z, @chosen
    ld a, (hl)                  ; Reversing shows up to 16 on a line in two frames. Rotating reaches the rest.
    xor 1
    bit 0, a
    jr nz, @chosen
    add a, 4
@chosen:
    ld (hl), a
    and $fe
    ld b, a
    ld a, (SpritesProtected)
    ld c, a
    add a, b
    ld de, (SpritesCount)
    cp e
    jr c, @rotated
    ld a, (hl)
    sub b
    ld (hl), a
    ld a, c
@rotated:
    ld (SpritesFirstSent), a

    ld c, PORT_VDP_DATA         ; H is the buffer's high byte from here on.
    ld de, VRAM_WRITE + VRAM_SPRITE_Y
    call VdpCommand
    mode4_sprites_send @y_forwards, @y_backwards
    ld a, (SpritesCount)
    cp 64
    ld a, NO_MORE_SPRITES
    jr z, @ended
    out (c), a
@ended:
    ld de, VRAM_WRITE + VRAM_SPRITE_X
    call VdpCommand
    mode4_sprites_send @x_forwards, @x_backwards
    ret

@y_forwards:
    ld a, d
    sub e
    ret z
    ld b, a
    ld l, e
    set 7, l
    otir
    ret

@y_backwards:
    ld a, d
    sub e
    ret z
    ld b, a
    ld l, d
    dec l
    set 7, l
    otdr
    ret

@x_forwards:
    ld a, d
    sub e
    ret z
    add a, a
    ld b, a
    ld l, e
    sla l
    otir
    ret

@x_backwards:
    ld a, d
    sub e
    ret z
    add a, a
    ld b, a
    ld l, d
    sla l
@pair:
    dec l
    dec l
    outi
    outd
    jp nz, @pair
    ret
.ends

.endif
