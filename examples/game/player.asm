; The player's plane.

.define START_LIVES   3
.define PLAYER_SPEED  2         ; Pixels a frame.
.define RELOAD_FRAMES 12
.define SHIELD_FRAMES 120       ; After a hit, nothing hurts for this long.

; How far it may fly.
.define LEFT_EDGE   10
.define RIGHT_EDGE  224
.define TOP_EDGE    18
.define BOTTOM_EDGE 168

.struct Pilot
    x      db
    y      db
    lives  db
    shield db                   ; Frames left.
    reload db                   ; Frames until the next shot.
.endst

.ramsection "Player variables" slot 3
    Player instanceof Pilot
.ends

.section "Player" free

ResetPlayer:
    ld a, 48
    ld (Player.x), a
    ld a, 88
    ld (Player.y), a
    ld a, START_LIVES
    ld (Player.lives), a
    xor a
    ld (Player.shield), a
    ret

; On the title screen, the plane flies itself.
CirclePlayer:
    ld a, (Clock)
    call Sway
    sra a
    sra a
    add a, 80
    ld (Player.y), a
    ret

UpdatePlayer:
    ld a, (PadHeld)
    ld b, a
    ld hl, Player.y
    ld de, (TOP_EDGE << 8) | BOTTOM_EDGE
    call Steer
    ld hl, Player.x
    ld de, (LEFT_EDGE << 8) | RIGHT_EDGE
    call Steer

    ld hl, Player.shield
    call CountDown
    ld hl, Player.reload
    call CountDown
    ret nz
    ld a, (PadHeld)
    and (1 << PAD_1) | (1 << PAD_2)
    ret z
    ld (hl), RELOAD_FRAMES
    jp FireShot

; Shifts two buttons out of B. The first moves (HL) down as far as D, the second up as far as E.
Steer:
    srl b
    jr nc, +
    ld a, (hl)
    sub PLAYER_SPEED
    cp d
    jr c, +
    ld (hl), a
+:  srl b
    ret nc
    ld a, (hl)
    add a, PLAYER_SPEED
    cp e
    ret nc
    ld (hl), a
    ret

; Takes 1 from (HL), unless it is 0. Returns Z if it is 0 now.
CountDown:
    ld a, (hl)
    or a
    ret z
    dec (hl)
    ret

; An enemy has flown into the plane.
HitPlayer:
    ld hl, Player.lives
    dec (hl)
    ld a, SHIELD_FRAMES
    ld (Player.shield), a
    ld hl, CrashSound
    jp PlayEffect

DrawPlayer:
    ld a, (Player.shield)       ; It blinks while it is shielded.
    and %00000100
    ret nz
    ld a, (Player.x)
    ld e, a
    ld d, 0
    ld a, (Player.y)
    ld c, a
    ld b, 3
    ld a, (Clock)               ; The propeller turns.
    and %00000010
    jr z, +
    ld a, 6
+:  add a, TILE_Plane
    jp AddSprites

.ends
