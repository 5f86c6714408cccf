; Things that move: their animation, facing and hit boxes, from the "sheet" output of a sprite asset.
;
; Each has an AnimatedSprite in RAM, whose address goes in IX. Its sheet may be in any bank: these routines put that
; bank in slot 2 while they read it, and then put yours back.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_ANIMATED_SPRITES_ASM
.define MODE4_ANIMATED_SPRITES_ASM

.include "mode4/hardware.inc"
.include "mode4/sprites.asm"

.struct AnimatedSprite
    x dw                        ; Its origin, in pixels of the world.
    y dw
    mirrored db                 ; Not 0 to face the other way. The asset needs "flipped": true.
    frame db                    ; From 0. Set it yourself if you do not call SpriteAnimate.
    animation db
    ticks db                    ; Those left of this step, or 0 when the animation has ended.
    next_step dw
    sheet dw
    sheet_bank db
.endst

; A sheet starts with the offsets of its animations and of its hit boxes. Then come a byte for the first mirrored frame,
; a byte for the hit boxes in a frame, and the offset of each frame.
.define MODE4_SHEET_FIRST_MIRRORED 4

.ramsection "Mode 4 SpriteTarget" bank 0 slot MODE4_RAM_SLOT
    SpriteTargetX dw            ; The box that SpriteHitsTarget tests against. You may also set it yourself.
    SpriteTargetY dw
    SpriteTargetHeight db
    SpriteTargetWidth db
.ends

; Pushes the bank in slot 2, and puts the sheet's there. Changes A.
.macro mode4_sheet_open
    ld a, (MAPPER_SLOT_2)
    push af
    ld a, (ix + AnimatedSprite.sheet_bank)
    ld (MAPPER_SLOT_2), a
.endm

.macro mode4_sheet_close
    pop af
    ld (MAPPER_SLOT_2), a
.endm

; Gives the sheet in DE, the frame to show in BC, and in HL the address of the number of hit boxes.
.macro mode4_sheet_frame
    ld e, (ix + AnimatedSprite.sheet)
    ld d, (ix + AnimatedSprite.sheet + 1)
    ld hl, MODE4_SHEET_FIRST_MIRRORED
    ld b, h
    add hl, de
    ld a, (ix + AnimatedSprite.mirrored)
    or a
    jr z, @as_drawn\@
    ld a, (hl)
@as_drawn\@:
    add a, (ix + AnimatedSprite.frame)
    ld c, a
    inc hl
.endm

; Adds the word at HL to DE, and gives the sum in HL. Changes AF.
.macro mode4_sheet_follow
    ld a, (hl)
    inc hl
    ld h, (hl)
    ld l, a
    add hl, de
.endm

.section "Mode 4 SpriteInit" free
; SpriteInit sets up an AnimatedSprite. It faces as it was drawn, and starts its first animation.
;
;   In       IX  the AnimatedSprite
;            A   its sheet's bank, such as :HeroSheet
;            HL  its sheet
;            BC  x
;            DE  y
;   Changes  AF, BC, DE, HL
;   Cycles   560
SpriteInit:
    ld (ix + AnimatedSprite.sheet_bank), a
    ld (ix + AnimatedSprite.sheet), l
    ld (ix + AnimatedSprite.sheet + 1), h
    ld (ix + AnimatedSprite.x), c
    ld (ix + AnimatedSprite.x + 1), b
    ld (ix + AnimatedSprite.y), e
    ld (ix + AnimatedSprite.y + 1), d
    xor a
    ld (ix + AnimatedSprite.mirrored), a
    jp SpriteRestartAnimation
.ends

.section "Mode 4 SpriteSetAnimation" free
; SpriteSetAnimation starts an animation, unless the sprite has it already. So you can call it on every frame.
;
;   In       IX  the AnimatedSprite
;            A   the animation, such as HERO_ANIM_WALK
;   Changes  AF, BC, DE, HL
;   Cycles   430
SpriteSetAnimation:
    cp (ix + AnimatedSprite.animation)
    ret z
    jp SpriteRestartAnimation
.ends

.section "Mode 4 SpriteRestartAnimation" free
; SpriteRestartAnimation starts an animation from its first step.
;
;   In       IX  the AnimatedSprite
;            A   the animation, such as HERO_ANIM_WALK
;   Changes  AF, BC, DE, HL
;   Cycles   395
SpriteRestartAnimation:
    ld (ix + AnimatedSprite.animation), a
    ld c, a
    ld b, 0
    mode4_sheet_open
    ld l, (ix + AnimatedSprite.sheet)
    ld h, (ix + AnimatedSprite.sheet + 1)
    ld d, h
    ld e, l
    mode4_sheet_follow
    ld d, h
    ld e, l
    add hl, bc
    add hl, bc
    mode4_sheet_follow
    jp SpriteAnimate@take_step
.ends

.section "Mode 4 SpriteAnimate" free
; SpriteAnimate moves an animation on by one tick. Call it once a frame.
;
;   In       IX  the AnimatedSprite
;   Out      Carry  set if the animation does not loop, and has ended
;   Changes  AF, BC, HL
;   Cycles   385 (56 within a step)
SpriteAnimate:
    ld a, (ix + AnimatedSprite.ticks)
    sub 1
    ret c
    ld (ix + AnimatedSprite.ticks), a
    ret nz
    mode4_sheet_open
    ld l, (ix + AnimatedSprite.next_step)
    ld h, (ix + AnimatedSprite.next_step + 1)
    ld a, (hl)
    or a
    jr nz, @take_step
    inc hl                      ; After the last step come 0 and the number of steps to go back.
    ld c, (hl)
    dec hl
    ld b, a
    cp c
    jr z, @close
    or a
    sbc hl, bc
    sbc hl, bc
@take_step:
    ld a, (hl)
    ld (ix + AnimatedSprite.ticks), a
    inc hl
    ld b, (hl)
    ld (ix + AnimatedSprite.frame), b
    inc hl
    ld (ix + AnimatedSprite.next_step), l
    ld (ix + AnimatedSprite.next_step + 1), h
    ld c, a
@close:
    mode4_sheet_close
    ld a, c
    cp 1
    ret
.ends

.section "Mode 4 SpriteDraw" free
; SpriteDraw adds an AnimatedSprite's current frame to the sprite buffer.
;
;   In       IX  the AnimatedSprite
;   Changes  AF, BC, DE, HL
;   Cycles   715 + 161 a sprite; Game Gear: 715 + 182 a sprite
SpriteDraw:
    mode4_sheet_open
    mode4_sheet_frame
    inc hl
    add hl, bc
    add hl, bc
    mode4_sheet_follow
    ld c, (ix + AnimatedSprite.x)
    ld b, (ix + AnimatedSprite.x + 1)
    ld e, (ix + AnimatedSprite.y)
    ld d, (ix + AnimatedSprite.y + 1)
    call SpritesAddMetasprite
    mode4_sheet_close
    ret
.ends

; Adds the signed byte at HL to a word of the AnimatedSprite, and steps HL. Changes AF.
.macro mode4_sheet_place args field, result
    ld a, (hl)
    add a, (ix + field)
    .if result == 0
        ld c, a
    .else
        ld e, a
    .endif
    ld a, (ix + field + 1)
    adc a, 0
    bit 7, (hl)
    jr z, @positive\@
    dec a
@positive\@:
    inc hl
.endm

.section "Mode 4 SpriteHitBox" free
; SpriteHitBox gives a hit box of an AnimatedSprite's current frame, in the world.
;
;   In       IX  the AnimatedSprite
;            A   the box, such as HERO_BOX_BODY
;   Out      BC  x of its left edge
;            DE  y of its top edge
;            H   its width, or 0 if this frame does not have it
;            L   its height
;   Changes  AF
;   Cycles   600 + 27 a hit box (of the sheet)
SpriteHitBox:
    ld c, a
    mode4_sheet_open
    push bc
    mode4_sheet_frame
    ld a, (hl)
    pop hl
    ld h, b
@row:
    add hl, bc                  ; The box's number, plus the frame's times the boxes in a frame.
    dec a
    jr nz, @row
    add hl, hl
    add hl, hl
    add hl, de
    ex de, hl
    inc hl
    inc hl
    mode4_sheet_follow
    mode4_sheet_place AnimatedSprite.x, 0
    ld b, a
    mode4_sheet_place AnimatedSprite.y, 1
    ld d, a
    ld a, (hl)
    inc hl
    ld l, (hl)
    ld h, a
    mode4_sheet_close
    ret
.ends

.section "Mode 4 SpriteSetTarget" free
; SpriteSetTarget remembers where a hit box is now, for SpriteHitsTarget.
;
;   In       IX  the AnimatedSprite
;            A   the box, such as HERO_BOX_BODY
;   Changes  AF, BC, DE, HL
;   Cycles   685 + 27 a hit box (of the sheet)
SpriteSetTarget:
    call SpriteHitBox
    ld (SpriteTargetX), bc
    ld (SpriteTargetY), de
    ld (SpriteTargetHeight), hl
    ret
.ends

.section "Mode 4 SpriteHitsTarget" free
; SpriteHitsTarget says whether a hit box shares a pixel with that of SpriteSetTarget. A box that is absent hits nothing.
;
;   In       IX  the AnimatedSprite
;            A   the box, such as BAT_BOX_BODY
;   Out      Carry  set if they overlap
;   Changes  AF, BC, DE, HL
;   Cycles   950 + 27 a hit box (of the sheet)
SpriteHitsTarget:
    call SpriteHitBox
    ld a, h
    or a
    ret z
    ld a, (SpriteTargetWidth)
    or a
    ret z
    push hl
    push de
    ld d, h
    ld e, a
    ld hl, (SpriteTargetX)
    call @overlaps
    pop bc
    pop de
    ret nc
    ld d, e
    ld a, (SpriteTargetHeight)
    ld e, a
    ld hl, (SpriteTargetY)

; Sets Carry if D pixels from BC on meet E pixels from HL on.
@overlaps:
    or a
    sbc hl, bc
    ld a, h
    or a
    jr z, @after
    inc a
    ret nz
    ld a, l                     ; The target starts first, by 256 - L pixels.
    dec e
    add a, e
    ret
@after:
    ld a, l
    cp d
    ret
.ends

.endif
