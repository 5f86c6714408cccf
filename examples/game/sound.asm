; Music and effects on the PSG. This code lives in bank 1, so the game reaches it with far_call.
;
; Three voices play the tune. An effect borrows the second one's channel, and has the noise to itself.

.define VOICE_COUNT     3
.define FRAMES_PER_STEP 7       ; A step is a sixteenth note.
.define END_MARK        $ff

.struct Voice
    channel  db
    start    dw                 ; Its part of the tune.
    envelope dw                 ; The volume of each frame of a note.
    next     dw                 ; The next note.
    wait     db                 ; Frames until then.
    period   dw
    level    dw                 ; Where it is in the envelope.
.endst

; Without "bank 0", WLA-DX would lay these over the other variables, in a RAM bank 1 of their own.
.ramsection "Sound variables" bank 0 slot 3
    Voices      instanceof Voice VOICE_COUNT
    Effect      dw              ; The next frame of the effect, or 0.
    EffectStart dw
.ends

.section "Sound" free

SilenceSound:
    ld a, PSG_VOLUME | PSG_SILENT
-:  out (PORT_PSG), a
    add a, PSG_TONE_1
    jr nc, -
    ret

StartMusic:
    ld a, PSG_PITCH | PSG_NOISE | %110  ; Deep white noise, for the effects.
    out (PORT_PSG), a
    ld hl, Tune
    ld de, Voices
    ld bc, _sizeof_Voice * VOICE_COUNT
    ldir
    ret

UpdateSound:
    ld a, (Paused)
    or a
    jr nz, SilenceSound

    ld ix, Voices
    ld b, VOICE_COUNT
-:  dec (ix + Voice.wait)
    call z, NextNote
    call PlayVoice
    ld de, _sizeof_Voice
    add ix, de
    djnz -
    jr UpdateEffect

NextNote:
    ld l, (ix + Voice.next)
    ld h, (ix + Voice.next + 1)
    ld a, (hl)
    cp END_MARK
    jr nz, +
    ld l, (ix + Voice.start)
    ld h, (ix + Voice.start + 1)
+:  ld c, (hl)
    inc hl
    ld a, (hl)
    inc hl
    ld (ix + Voice.wait), a
    ld (ix + Voice.next), l
    ld (ix + Voice.next + 1), h

    ld a, c
    call GetPeriod
    ld (ix + Voice.period), e
    ld (ix + Voice.period + 1), d
    ld a, (ix + Voice.envelope)
    ld (ix + Voice.level), a
    ld a, (ix + Voice.envelope + 1)
    ld (ix + Voice.level + 1), a
    ret

PlayVoice:
    ld l, (ix + Voice.level)
    ld h, (ix + Voice.level + 1)
    ld c, (hl)
    inc hl
    ld a, (hl)
    cp END_MARK                 ; The last volume is held.
    jr z, +
    ld (ix + Voice.level), l
    ld (ix + Voice.level + 1), h

+:  ld h, (ix + Voice.channel)
    ld a, h
    cp PSG_TONE_1
    jr nz, +
    ld a, (Effect + 1)          ; Is the channel lent out?
    or a
    ret nz
+:  ld e, (ix + Voice.period)
    ld d, (ix + Voice.period + 1)
    ; Goes on into PlayTone.

; Plays period DE at volume C on channel H.
PlayTone:
    ld a, e
    or h
    out (PORT_PSG), a
    ld a, d
    out (PORT_PSG), a
    ld a, PSG_VOLUME
    or h
    or c
    out (PORT_PSG), a
    ret

; Plays a frame of the effect, if there is one.
UpdateEffect:
    ld hl, (Effect)
    ld a, h
    or a
    ret z
    ld a, (hl)
    cp END_MARK
    jr z, @end
    inc hl
    ld c, (hl)
    inc hl
    ld b, (hl)
    inc hl
    ld (Effect), hl
    call GetPeriod
    ld h, PSG_TONE_1
    call PlayTone
    ld a, b
    or PSG_VOLUME | PSG_NOISE
    out (PORT_PSG), a
    ret
@end:
    ld hl, 0
    ld (Effect), hl
    ld a, PSG_VOLUME | PSG_NOISE | PSG_SILENT
    out (PORT_PSG), a
    ret

; Returns the period of note A in DE, as the two bytes that the PSG wants. Changes HL.
GetPeriod:
    add a, a
    ld hl, @table
    add_a_to_hl
    ld e, (hl)
    inc hl
    ld d, (hl)
    ret
@table:
    ; From the A of 110 Hz, the lowest note that the chip can play, up in semitones.
    .repeat 60 index semitone
        .redefine tone_period round(PSG_CLOCK / 32 / (110 * pow(2, semitone / 12)))
        .db PSG_PITCH | (tone_period & 15), tone_period >> 4
    .endr

.ends
