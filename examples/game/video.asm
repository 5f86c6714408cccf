; Talking to the VDP: registers, data and sprites.
;
; The interrupt handler sends commands too, so call what touches the VDP with interrupts off.

.ramsection "Video variables" slot 3
    SpriteCount db
    SpriteY     dsb MAX_SPRITES + 1 ; With room for the mark that ends the list.
    SpriteX     dsw MAX_SPRITES     ; X and tile.
.ends

.section "Video" free

VdpRegisters:
    .db %00110110               ; 0: Mode 4, line interrupts, hide the column where scrolling starts.
    .db %10100010               ; 1: display off, frame interrupts, sprites of 8 x 16.
    .db $ff                     ; 2: the background is at $3800.
    .db $ff, $ff                ; 3, 4: a Master System 1 needs every bit set.
    .db $ff                     ; 5: the sprites are at $3f00.
    .db $fb                     ; 6: they use the first 256 tiles.
    .db 0                       ; 7: the border has sprite colour 0.
    .db 0, 0                    ; 8, 9: scroll X and Y.
    .db 7                       ; 10: a line interrupt every 8 lines.

; Sets the registers and both palettes, and hides the sprites. Leaves the display off.
SetUpVideo:
    in a, (PORT_VDP_CONTROL)    ; Makes the VDP expect the first byte of a command.
    ld hl, VdpRegisters
    ld c, PORT_VDP_CONTROL
    ld a, VDP_MODE_1
-:  outi
    out (c), a
    inc a
    cp VDP_MODE_1 + 11
    jr nz, -

    ld hl, CRAM_WRITE
    call SendCommand
    page_in SceneryPalette
    ld hl, SceneryPalette
    ld bc, (16 << 8) | PORT_VDP_DATA
    otir
    page_in SpritePalette
    ld hl, SpritePalette
    ld b, 16
    otir

    call ClearSprites
    jp SendSprites

DisplayOn:
    ld a, (VdpRegisters + 1)
    or %01000000
    set_vdp_register VDP_MODE_2
    ret

; Sends the command in HL. Changes A.
SendCommand:
    ld a, l
    out (PORT_VDP_CONTROL), a
    ld a, h
    out (PORT_VDP_CONTROL), a
    ret

; Sends the command in HL, and then BC bytes from DE. At full speed, so only while the VDP does not draw.
SendData:
    call SendCommand
    ex de, hl
    dec bc                      ; OTIR counts in B, where 0 means 256. A counts the rounds.
    ld a, b
    inc a
    ld b, c
    inc b
    ld c, PORT_VDP_DATA
-:  otir
    dec a
    jr nz, -
    ret

ClearSprites:
    xor a
    ld (SpriteCount), a
    ret

; Adds B sprites side by side to the list: at X in DE and Y in C, from tile A on.
; Returns the X and tile that would come next. Changes B and HL.
AddSprites:
    push af
    ld a, d                     ; Off either side of the screen?
    or a
    jr nz, @next
    ld a, (SpriteCount)
    cp MAX_SPRITES
    jr z, @next

    ld hl, SpriteY
    add_a_to_hl
    ld (hl), c
    ld hl, SpriteCount
    ld a, (hl)
    inc (hl)
    add a, a
    ld hl, SpriteX
    add_a_to_hl
    ld (hl), e
    inc hl
    pop af
    push af
    ld (hl), a
@next:
    ld hl, 8
    add hl, de
    ex de, hl
    pop af
    add a, 2
    djnz AddSprites
    ret

; Sends the list at full speed, so only between frames.
SendSprites:
    ld a, (SpriteCount)
    ld b, a
    ld hl, SpriteY
    add_a_to_hl
    ld (hl), NO_MORE_SPRITES

    ld hl, VRAM_WRITE | VRAM_SPRITE_Y
    call SendCommand
    ld a, b
    inc b
    ld c, PORT_VDP_DATA
    ld hl, SpriteY
    otir

    add a, a
    ret z
    ld b, a
    ld hl, VRAM_WRITE | VRAM_SPRITE_X
    call SendCommand
    ld hl, SpriteX
    otir
    ret

.ends
