; The enemies. Each has a behaviour: a routine that is called in every frame, with the enemy in IX.

.define MAX_ENEMIES 24          ; In a level.
.define ENEMY_BOX   0           ; An enemy's sprite has one hit box.

; An enemy sleeps while it is outside this box around the view. It is the same on both consoles, so they play alike.
.define AWAKE_WIDTH  304
.define AWAKE_HEIGHT 240

.ramsection "Enemy variables" bank 0 slot 3
    Enemies instanceof Actor MAX_ENEMIES
.ends

; Takes the label of a sprite's sheet, and a behaviour.
.macro enemy_type
    .dw \2, \1
    .db :\1
.endm

.section "Enemies" free

; In the order of "objectTypes" in mode4.json, after the hero.
EnemyTypes:
    enemy_type BeetleSheet, MoveBeetle
    enemy_type BeeSheet, MoveBee

; Walks a pixel in every second frame, and turns at a wall or an edge.
MoveBeetle:
    inc (ix + Actor.timer)
    bit 0, (ix + Actor.timer)
    jp z, TouchHero
    call PointAhead
    dec de
    call MapPropertyAt
    and KIND_SOLID | KIND_SPRING | KIND_SPIKES
    jr nz, @turn
    call PointAhead
    call MapPropertyAt
    and KIND_FLOOR
    jr z, @turn
    call StepForward
    jp TouchHero
@turn:
    call TurnRound
    jp TouchHero

; Flies 64 pixels each way, and bobs up and down.
MoveBee:
    inc (ix + Actor.timer)
    ld a, (ix + Actor.timer)
    and 127
    call z, TurnRound
    bit 0, (ix + Actor.timer)
    jp z, TouchHero
    call StepForward
    call GetPlace
    ex de, hl
    inc hl
    bit 4, (ix + Actor.timer)
    jr z, +
    dec hl
    dec hl
+:  call SetY
    jp TouchHero

; What is left of an enemy that was jumped on.
MovePuff:
    ld a, (ix + Actor.sprite.ticks)     ; 0 once its animation has ended.
    ld (ix + Actor.alive), a
    ret

TurnRound:
    ld a, (ix + Actor.sprite.mirrored)
    xor 1
    ld (ix + Actor.sprite.mirrored), a
    ret

; Moves an enemy one pixel, the way that it faces.
StepForward:
    ld a, 1
    call PointAhead@by
    jp SetX

; Gives in HL, DE the pixel of the floor that is under an enemy's nose.
PointAhead:
    ld a, 8
@by:
    bit 0, (ix + Actor.sprite.mirrored)
    jr z, +
    neg
+:  call GetPlace
    jp AddSigned

; A falling hero beats the enemy. Any other touch hurts.
TouchHero:
    ld a, ENEMY_BOX
    call SpriteHitsTarget
    ret nc
    ld hl, (Hero.y_speed)
    dec hl
    bit 7, h
    jp nz, HurtHero

    ld hl, PuffType
    call SetEnemyType
    play_effect StompEffect
    ld hl, -JUMP_SPEED
    ld a, 1
    call ThrowHero
    ld de, ENEMY_POINTS
    jp AddScore

PuffType:
    enemy_type PuffSheet, MovePuff

; Makes the enemy at IX one of the type that HL points to. It keeps its place.
SetEnemyType:
    ld a, (hl)
    ld (ix + Actor.behaviour), a
    inc hl
    ld a, (hl)
    ld (ix + Actor.behaviour + 1), a
    inc hl
    ld c, (hl)
    inc hl
    ld b, (hl)
    inc hl
    ld a, (hl)
    push bc
    call GetPlace
    ld b, h
    ld c, l
    pop hl
    jp SpriteInit

RemoveEnemies:
    ld hl, Enemies
    ld de, Enemies + 1
    ld bc, _sizeof_Enemies - 1
    ld (hl), 0
    ldir
    ret

; Adds an enemy of the map's type A at BC, DE, facing left. Leaves it in IX.
AddEnemy:
    push de
    ld ix, Enemies - _sizeof_Actor
    ld de, _sizeof_Actor
-:  add ix, de                  ; Finds a free one. load_map has checked that there is room.
    bit 0, (ix + Actor.alive)
    jr nz, -
    ld (ix + Actor.alive), 1
    pop hl
    call SetY
    ld h, b
    ld l, c
    call SetX

    sub MEADOW_TYPE_HERO + 1
    ld b, a
    add a, a
    add a, a
    add a, b                    ; An enemy_type has five bytes.
    ld hl, EnemyTypes
    call AddSigned
    call SetEnemyType
    jp TurnRound

; Moves and draws the enemies that are near the view.
UpdateEnemies:
    ld ix, Enemies
    ld b, MAX_ENEMIES
-:  push bc
    ld a, (ix + Actor.alive)
    or a
    call nz, @update
    ld bc, _sizeof_Actor
    add ix, bc
    pop bc
    djnz -
    ret

@update:
    call GetPlace
    ld bc, (AWAKE_WIDTH - VIEW_WIDTH) / 2
    add hl, bc
    ld bc, (MapCameraX)
    or a
    sbc hl, bc                  ; Its x in that box. Left of the box, this wraps round to a large number.
    ld bc, -AWAKE_WIDTH
    add hl, bc
    ret c
    ld hl, (AWAKE_HEIGHT - VIEW_HEIGHT) / 2
    add hl, de
    ld bc, (MapCameraY)
    or a
    sbc hl, bc
    ld bc, -AWAKE_HEIGHT
    add hl, bc
    ret c
    call SpriteDraw
    call SpriteAnimate
    ld l, (ix + Actor.behaviour)
    ld h, (ix + Actor.behaviour + 1)
    jp (hl)

.ends
