; The objects of the map that MapLoad chose, one at a time.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_MAP_OBJECTS_ASM
.define MODE4_MAP_OBJECTS_ASM

.include "mode4/map.asm"

; The start of every object. A map's definitions have a structure that adds its own properties.
.struct AnyObject
    type db
    x dw
    y dw
    width dw
    height dw
    flips db
.endst

.ramsection "Mode 4 MapObjectCopy" bank 0 slot MODE4_RAM_SLOT
    MapObjectCopy dsb MAP_OBJECT_ROOM
.ends

.section "Mode 4 MapObjectNext" free
; MapObjectNext gives the map's objects, one for each call.
;
;   Out      IX    a copy of the object in RAM, which lasts until the next call
;            A     its type, or 0 if there are no more
;            Zero  set if there are no more
;   Changes  F, BC, DE, HL
;   Cycles   250 + 21 a byte (of an object)
MapObjectNext:
    ld ix, MapObjectCopy
    ld a, (MAPPER_SLOT_2)
    push af
    ld a, (MapObjectBank)
    ld (MAPPER_SLOT_2), a
    ld hl, (MapNextObject)
    ld a, (hl)
    or a
    jr z, @done
    ld de, MapObjectCopy
    ld bc, (MapObjectSize)
    ld b, 0
    ldir
    ld (MapNextObject), hl
@done:
    ld c, a
    pop af
    ld (MAPPER_SLOT_2), a
    ld a, c
    or a
    ret
.ends

.section "Mode 4 MapObjectNextLeftOf" free
; MapObjectNextLeftOf gives the next object only if it starts left of a place, so that a game can make each one as the
; camera comes near. Give the map "objectOrder": "x" in mode4.json.
;
;   In       HL    the place
;   Out      IX    a copy of the object in RAM, which lasts until the next call
;            A     its type, or 0 if there is none yet
;            Zero  set if there is none yet
;   Changes  F, BC, DE, HL
;   Cycles   440 + 21 a byte (of an object)
MapObjectNextLeftOf:
    ex de, hl
    ld a, (MAPPER_SLOT_2)
    ld b, a
    ld a, (MapObjectBank)
    ld (MAPPER_SLOT_2), a
    ld hl, (MapNextObject)
    ld a, (hl)
    or a
    jr z, @compared
    inc hl
    ld a, (hl)
    sub e
    inc hl
    ld a, (hl)
    sbc a, d
@compared:
    ld a, b
    ld (MAPPER_SLOT_2), a
    jp m, MapObjectNext
    xor a
    ret
.ends

.endif
