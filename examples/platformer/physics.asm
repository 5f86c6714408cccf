; Moving through the map. These routines serve the hero and the enemies: IX points to the one to move.

; The bits of the property "kind", which the tiles have in Tiled.
.define KIND_SOLID  1
.define KIND_LEDGE  2           ; Solid only from above.
.define KIND_SPRING 4
.define KIND_SPIKES 8
.define KIND_GEM    16
.define KIND_DEN    32
.define KIND_FLOOR  KIND_SOLID | KIND_LEDGE | KIND_SPRING

.define BODY_WIDTH  10          ; The box that walls stop, in pixels.
.define BODY_HEIGHT 14
.define FALL_SPEED  $600        ; The fastest fall.

.struct Actor
    sprite instanceof AnimatedSprite    ; Its x and y are the pixel just under the middle of its feet.
    x_fraction db               ; 256ths of a pixel.
    y_fraction db
    x_speed    dw               ; Negative is left,
    y_speed    dw               ; and up.
    floor      db               ; The kind of cell that it stands on, or 0 in the air.
    timer      db               ; For an enemy's own use.
    alive      db
    behaviour  dw               ; The routine that moves an enemy.
.endst

.section "Physics" free

; Gives an actor's x in HL, and its y in DE.
GetPlace:
    ld l, (ix + Actor.sprite.x)
    ld h, (ix + Actor.sprite.x + 1)
    ld e, (ix + Actor.sprite.y)
    ld d, (ix + Actor.sprite.y + 1)
    ret

; Sets an actor's x to HL.
SetX:
    ld (ix + Actor.sprite.x), l
    ld (ix + Actor.sprite.x + 1), h
    ret

; Sets an actor's y to HL.
SetY:
    ld (ix + Actor.sprite.y), l
    ld (ix + Actor.sprite.y + 1), h
    ret

; Sets an actor's speed downwards to HL. A negative speed is a jump.
SetYSpeed:
    ld (ix + Actor.y_speed), l
    ld (ix + Actor.y_speed + 1), h
    ret

; Adds A to HL, where A is from -128 to 127. Changes AF and BC.
AddSigned:
    ld c, a
    rla
    sbc a, a                    ; $ff if A was negative, or else 0.
    ld b, a
    add hl, bc
    ret

; Gives in A the kinds of all the cells that a body at HL, DE would touch.
KindsAtBody:
    ex de, hl
    ld bc, -BODY_HEIGHT
    add hl, bc
    ex de, hl
    ld a, BODY_HEIGHT
; The same, for A lines from DE down.
KindsInLines:
    ld bc, -BODY_WIDTH / 2
    add hl, bc
    ld b, BODY_WIDTH
    ld c, a
    jp MapPropertyInBox

; Moves an actor sideways by its speed. A wall stops it.
MoveAcross:
    ld a, (ix + Actor.x_fraction)
    add a, (ix + Actor.x_speed)
    ld (ix + Actor.x_fraction), a
    ld a, (ix + Actor.x_speed + 1)
    adc a, 0                    ; The whole pixels to move.
    call GetPlace
    call AddSigned
    push hl
    call KindsAtBody
    pop hl
    and KIND_SOLID
    jr z, SetX
    ld (ix + Actor.x_speed), 0
    ld (ix + Actor.x_speed + 1), 0
    ret

; Applies gravity to an actor, and moves it up or down. A ceiling or a floor stops it.
MoveUpOrDown:
    ld (ix + Actor.floor), 0
    ld l, (ix + Actor.y_speed)
    ld h, (ix + Actor.y_speed + 1)
    ld a, h
    cp >FALL_SPEED
    ld bc, GRAVITY
    jr z, +
    add hl, bc
+:  call SetYSpeed

    ld a, (ix + Actor.y_fraction)
    add a, l
    ld (ix + Actor.y_fraction), a
    ld a, h
    adc a, 0
    call GetPlace
    ex de, hl
    call AddSigned              ; HL is the new y, and DE is x.
    push hl
    bit 7, (ix + Actor.y_speed + 1)
    jr z, @falling

    ex de, hl
    call KindsAtBody
    and KIND_SOLID
    jr z, @free
    pop hl
    jr @stop

@falling:
    ld a, l                     ; Cells are 16 pixels high, so this is the top of the cell at the new y.
    and $f0
    ld l, a
    sub (ix + Actor.sprite.y)
    jp m, @free                 ; The feet were below that already: they are passing through a ledge.
    ex de, hl
    ld a, 1
    call KindsInLines
    and KIND_FLOOR
    jr z, @free
    ld (ix + Actor.floor), a
    ld (ix + Actor.y_fraction), 0
    pop hl
    ld a, l
    and $f0
    ld l, a
    call SetY
@stop:
    ld hl, 0
    jp SetYSpeed
@free:
    pop hl
    jp SetY

.ends
