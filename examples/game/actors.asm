; Everything else that flies: waves of enemies and stars, and the player's shots.

.define ACTOR_COUNT 12
.define SHOT_COUNT  3
.define SHOT_SPEED  6
.define MAX_HASTE   24

; What all actors of one kind share.
.struct Kind
    update dw                   ; The routine that moves one, given it in IX.
    speed  db                   ; Leftwards, in 16ths of a pixel a frame.
    points db                   ; In tens.
    tiles  dsb 4                ; The frames of its animation.
.endst

; kind ROUTINE, SPEED, POINTS, PICTURE, and which four of the picture's frames to show.
.macro kind
    .dw \1
    .db \2 * 16, \3 / 10
    .db TILE_\4 + \5 * 4, TILE_\4 + \6 * 4, TILE_\4 + \7 * 4, TILE_\4 + \8 * 4
.endm

.struct Wave
    kind    dw
    count   db
    spacing db                  ; Frames from one to the next.
    slope   db                  ; How much lower each comes than the last.
.endst

; wave KIND, COUNT, SPACING, SLOPE
.macro wave
    .dw \1
    .db \2, \3, \4
.endm

.ramsection "Actor variables" slot 3
    Actors    instanceof Actor ACTOR_COUNT
    Shots     instanceof Actor SHOT_COUNT
    ThisWave  instanceof Wave   ; Its count is how many are still to come.
    NextWave  dw
    WaveTimer db
    WaveY     db
    Haste     db                ; Added to every speed. It grows with each wave.
.ends

.section "Actors" free

BatKind:   kind UpdateBat,   1,    10, Bat,   0, 1, 2, 1
WaspKind:  kind UpdateWasp,  1.5,  30, Wasp,  0, 1, 0, 1
StarKind:  kind UpdateStar,  1,    50, Star,  0, 0, 0, 1
BurstKind: kind UpdateBurst, 0.25, 0,  Burst, 0, 1, 2, 3

Waves:
    wave BatKind,  4, 26, 0
    wave StarKind, 3, 22, 10
    wave WaspKind, 2, 50, 30
    wave BatKind,  5, 22, 6
    wave WaspKind, 3, 36, -16
    wave StarKind, 4, 20, -6
    wave BatKind,  6, 20, -4
    wave WaspKind, 4, 30, 12
WavesEnd:

ResetActors:
    ld hl, Actors
    ld b, _sizeof_Actor * (ACTOR_COUNT + SHOT_COUNT)
    xor a
-:  ld (hl), a
    inc hl
    djnz -
    ld (ThisWave.count), a
    ld (Haste), a
    inc a
    ld (WaveTimer), a
    ld hl, Waves
    ld (NextWave), hl
    ret

; Looks for a free place among B actors from IX on. Returns Z, and the place in IX, if there is one.
FindFreePlace:
    ld de, _sizeof_Actor
-:  ld a, (ix + Actor.kind)
    or (ix + Actor.kind + 1)
    ret z
    add ix, de
    djnz -
    ret

; Makes the actor at IX a newborn one of the kind in HL.
SetKind:
    ld (ix + Actor.kind), l
    ld (ix + Actor.kind + 1), h
    ld (ix + Actor.age), 0
    ret

RemoveActor:
    ld hl, 0
    jr SetKind

; Lets the next actor in from the right when its time has come.
SendWaves:
    ld hl, WaveTimer
    dec (hl)
    ret nz
    ld a, (ThisWave.count)
    or a
    jr z, StartWave
    dec a
    ld (ThisWave.count), a
    ld a, (ThisWave.spacing)
    ld (hl), a

    ld ix, Actors
    ld b, ACTOR_COUNT
    call FindFreePlace
    ret nz
    ld hl, (ThisWave.kind)
    call SetKind
    ld (ix + Actor.x), 255
    ld (ix + Actor.x + 1), 0
    ld hl, WaveY
    ld a, (hl)
    ld (ix + Actor.y), a
    ld (ix + Actor.home), a
    ld a, (ThisWave.slope)
    add a, (hl)
    ld (hl), a
    ret

StartWave:
    ld (hl), 45                 ; A breather.
    ld hl, (NextWave)
    ld de, ThisWave
    ld bc, _sizeof_Wave
    ldir
    ld a, l
    cp <WavesEnd
    jr nz, +
    ld hl, Waves
+:  ld (NextWave), hl

    call Random
    and 63
    add a, 60
    ld (WaveY), a
    ld hl, Haste
    ld a, (hl)
    cp MAX_HASTE
    ret z
    inc (hl)
    ret

; Moves and draws them all. The VDP drops the ninth sprite on a line, so the order is turned round
; on every other frame: a crowd flickers, but nothing in it vanishes.
UpdateActors:
    call UpdateShots
    ld ix, Actors
    ld de, _sizeof_Actor
    ld a, (Clock)
    rrca
    jr nc, +
    ld ix, Actors + (ACTOR_COUNT - 1) * _sizeof_Actor
    ld de, -_sizeof_Actor
+:  ld b, ACTOR_COUNT
@actor:
    push bc
    push de
    call GetKind
    call nz, MoveActor
    call GetKind                ; It may have burst, or gone.
    call nz, DrawActor
    pop de
    pop bc
    add ix, de
    djnz @actor
    ret

; Puts the kind of the actor at IX in IY. Returns Z if it has none.
GetKind:
    ld l, (ix + Actor.kind)
    ld h, (ix + Actor.kind + 1)
    push hl
    pop iy
    ld a, h
    or l
    ret

MoveActor:
    inc (ix + Actor.age)
    ld a, (Haste)
    add a, (iy + Kind.speed)
    ld l, a
    ld h, 0
    .repeat 4
        add hl, hl
    .endr
    ld a, (ix + Actor.fraction)
    sub l
    ld (ix + Actor.fraction), a
    ld a, (ix + Actor.x)
    sbc a, h
    ld (ix + Actor.x), a
    jr nc, +
    dec (ix + Actor.x + 1)
+:  bit 7, (ix + Actor.x + 1)
    jr z, @onScreen
    cp -8
    jp c, RemoveActor
    ret
@onScreen:
    ld l, (iy + Kind.update)
    ld h, (iy + Kind.update + 1)
    jp (hl)

DrawActor:
    ld a, (ix + Actor.age)
    rrca
    rrca
    and 3
    add a, Kind.tiles
    push iy
    pop hl
    add_a_to_hl
    ld a, (hl)
    ld b, 2
    ; Goes on into DrawTiles.

; Draws B sprites from tile A where the actor at IX is.
DrawTiles:
    ld e, (ix + Actor.x)
    ld d, (ix + Actor.x + 1)
    ld c, (ix + Actor.y)
    jp AddSprites

UpdateBat:
    ld a, (ix + Actor.age)
    call Sway
    add a, (ix + Actor.home)
    ld (ix + Actor.y), a
    jr CheckEnemy

; A wasp flies straight until it is close, and then dives at the plane.
UpdateWasp:
    ld a, (Player.x)
    ld b, a
    ld a, (ix + Actor.x)
    sub b
    cp 72
    jr nc, CheckEnemy
    ld a, (Player.y)
    cp (ix + Actor.y)
    jr z, CheckEnemy
    sbc a, a                    ; -1 if the player is above, else 0...
    or 1                        ; ...which becomes 1.
    add a, (ix + Actor.y)
    ld (ix + Actor.y), a
    ; Goes on into CheckEnemy.

CheckEnemy:
    call TakeShot
    jr c, @shotDown
    ld a, (Player.shield)
    or a
    ret nz
    call TouchesPlayer
    ret nc
    call HitPlayer
    jr @burst
@shotDown:
    ld a, (iy + Kind.points)
    call AddScore
    ld hl, BurstSound
    call PlayEffect
@burst:
    ld hl, BurstKind
    jp SetKind

UpdateStar:
    call TouchesPlayer
    ret nc
    ld a, (iy + Kind.points)
    call AddScore
    ld hl, StarSound
    call PlayEffect
    jp RemoveActor

UpdateBurst:
    ld a, (ix + Actor.age)
    cp 16
    ret c
    jp RemoveActor

; Returns carry if the actor at IX touches the plane.
TouchesPlayer:
    ld a, (Player.lives)
    or a
    ret z
    ld a, (Player.x)
    add a, 4                    ; The plane is 8 pixels wider than an actor.
    ld e, a
    ld a, (Player.y)
    ld c, a
    ld d, 15
    ; Goes on into IsNear.

; Returns carry if the actor at IX is less than D from X in E, and less than 10 from Y in C.
IsNear:
    ld a, (ix + Actor.x)
    sub e
    jr nc, +
    neg
+:  cp d
    ret nc
    ld a, (ix + Actor.y)
    sub c
    jr nc, +
    neg
+:  cp 10
    ret

; Returns carry, and uses the shot up, if one has hit the actor at IX.
TakeShot:
    push iy
    ld iy, Shots
    ld b, SHOT_COUNT
@shot:
    ld a, (iy + Actor.kind)
    or a
    jr z, @next
    ld a, (iy + Actor.x)
    sub 4
    ld e, a
    ld c, (iy + Actor.y)
    ld d, 10
    call IsNear
    jr nc, @next
    ld (iy + Actor.kind), 0
    jr @done
@next:
    ld de, _sizeof_Actor
    add iy, de                  ; Leaves the carry clear.
    djnz @shot
@done:
    pop iy
    ret

FireShot:
    ld ix, Shots
    ld b, SHOT_COUNT
    call FindFreePlace
    ret nz
    inc (ix + Actor.kind)       ; Shots are all alike, so any kind but 0 will do.
    ld a, (Player.x)
    add a, 16
    ld (ix + Actor.x), a
    ld a, (Player.y)
    ld (ix + Actor.y), a
    ld hl, ShotSound
    jp PlayEffect

UpdateShots:
    ld ix, Shots
    ld b, SHOT_COUNT
-:  push bc
    ld a, (ix + Actor.kind)
    or a
    call nz, @move
    ld de, _sizeof_Actor
    add ix, de
    pop bc
    djnz -
    ret
@move:
    ld a, (ix + Actor.x)
    add a, SHOT_SPEED
    jp c, RemoveActor
    ld (ix + Actor.x), a
    ld a, TILE_Shot
    ld b, 1
    jp DrawTiles

.ends
