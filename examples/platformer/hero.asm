; The fox: running, jumping, and what it touches.

.define JUMP_BUTTONS BUTTON_1 | BUTTON_2
.define HOP_SPEED    $180       ; Letting go of the button slows a jump to this.
.define GRACE_FRAMES 6          ; A jump still counts this long after leaving the floor, or before landing.
.define SAFE_FRAMES  120        ; After being hurt.

.ramsection "Hero variables" bank 0 slot 3
    Hero instanceof Actor
    Hearts     db
    SafeTimer  db               ; These three count down to 0.
    FloorTimer db
    PressTimer db
    IsJumping  db               ; 0 after a spring or spikes, which throw the hero whatever the buttons do.
.ends

.section "Hero" free

; Starts the hero at BC, DE.
StartHero:
    ld ix, Hero
    ld a, :HeroSheet
    ld hl, HeroSheet
    call SpriteInit
    ld hl, 0
    ld (Hero.x_speed), hl
    ld (Hero.y_speed), hl
    xor a
    ld (SafeTimer), a
    ld (PressTimer), a
    ld a, START_HEARTS
    ld (Hearts), a
    ret

UpdateHero:
    ld ix, Hero
    call Run
    call Jump
    call MoveAcross
    call MoveUpOrDown
    call TouchMap
    call AnimateHero
    ld a, HERO_BOX_BODY         ; The enemies test their boxes against this one.
    call SpriteSetTarget
    ld hl, SafeTimer
; Takes one from the byte at HL, unless it is 0.
CountDown:
    ld a, (hl)
    or a
    ret z
    dec (hl)
    ret

; Changes the hero's speed by one step, towards the speed that the pad asks for.
Run:
    ld de, 0
    ld a, (PadHeld)
    and BUTTON_LEFT | BUTTON_RIGHT
    jr z, +
    and BUTTON_LEFT
    ld (Hero.sprite.mirrored), a
    ld de, RUN_SPEED
    jr z, +
    ld de, -RUN_SPEED
+:  ld hl, (Hero.x_speed)
    or a
    sbc hl, de                  ; How far it is from that speed.
    ld bc, ACCELERATION
    jp m, @too_low
    sbc hl, bc
    jr c, @reached
    jr @done
@too_low:
    add hl, bc
    jr nc, @done
@reached:
    ld hl, 0
@done:
    add hl, de
    ld (Hero.x_speed), hl
    ret

; Starts a jump, or cuts one short.
Jump:
    ld hl, FloorTimer
    call CountDown
    ld a, (Hero.floor)
    or a
    jr z, +
    ld (hl), GRACE_FRAMES
+:  ld hl, PressTimer
    call CountDown
    ld a, (PadPressed)
    and JUMP_BUTTONS
    jr z, +
    ld (hl), GRACE_FRAMES

+:  ld a, (hl)                  ; A jump needs both timers to be running.
    or a
    jr z, @cut_short
    ld a, (FloorTimer)
    or a
    jr z, @cut_short
    ld (hl), 0
    play_effect JumpEffect
    ld hl, -JUMP_SPEED
    ld a, 1
    jr ThrowHero

@cut_short:
    ld a, (IsJumping)
    or a
    ret z
    ld a, (PadHeld)
    and JUMP_BUTTONS
    ret nz
    ld hl, (Hero.y_speed)
    ld de, HOP_SPEED
    adc hl, de
    ret p                       ; It is rising slowly, or falling.
    ld hl, -HOP_SPEED
    ld (Hero.y_speed), hl
    ret

; Gives the hero the speed HL upwards. If A is 1, letting go of the button cuts that short.
ThrowHero:
    ld (Hero.y_speed), hl
    ld (IsJumping), a
    xor a
    ld (Hero.floor), a
    ld (FloorTimer), a
    ret

; Deals with gems, springs, spikes and the den.
TouchMap:
    ld a, -6                    ; The tail and the nose both take gems.
    call TakeGem
    ld a, 6
    call TakeGem

    ld a, (Hero.floor)
    and KIND_SPRING
    jr nz, @spring
    xor a
    call PointInHero
    call MapPropertyAt
    and KIND_SPIKES | KIND_DEN
    ret z
    and KIND_SPIKES
    jr nz, @spikes
    ld a, SCENE_HOME
    ld (Scene), a
    ret
@spring:
    play_effect SpringEffect
    ld hl, -SPRING_SPEED
    xor a
    jr ThrowHero
@spikes:
    call HurtHero
    ld hl, -JUMP_SPEED
    xor a
    jr ThrowHero

; Gives in HL, DE the point that is A pixels right of the hero's middle.
PointInHero:
    ld hl, (Hero.sprite.y)
    ld bc, -BODY_HEIGHT / 2
    add hl, bc
    ex de, hl
    ld hl, (Hero.sprite.x)
    jp AddSigned

; Takes the gem that is A pixels right of the hero's middle, if there is one.
TakeGem:
    call PointInHero
    push hl
    push de
    call MapPropertyAt
    pop de
    pop hl
    and KIND_GEM
    ret z
    ld a, (EmptyMetatile)
    call MapCellSet
    ret c
    play_effect GemEffect
    ld de, GEM_POINTS
    jp AddScore

; Takes a heart, unless the hero has only just lost one.
HurtHero:
    ld hl, SafeTimer
    ld a, (hl)
    or a
    ret nz
    ld (hl), SAFE_FRAMES
    play_effect HurtEffect
    ld hl, Hearts
    dec (hl)
    ret nz
    ld a, SCENE_LOST
    ld (Scene), a
    ret

AnimateHero:
    ld a, (Hero.floor)
    or a
    jr z, @in_the_air
    ld hl, (Hero.x_speed)
    ld a, h
    or l
    ld a, HERO_ANIM_STAND
    jr z, @chosen
    ld a, HERO_ANIM_RUN
    jr @chosen
@in_the_air:
    bit 7, (ix + Actor.y_speed + 1)
    ld a, HERO_ANIM_FALL
    jr z, @chosen
    ld a, HERO_ANIM_JUMP
@chosen:
    call SpriteSetAnimation
    jp SpriteAnimate

DrawHero:
    ld a, (SafeTimer)           ; It blinks while it is safe.
    and 4
    ret nz
    ld ix, Hero
    jp SpriteDraw

.ends
