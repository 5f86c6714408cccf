; Music and sound effects from PSGlib streams, which "sound" assets make. Call SoundUpdate once in every frame.
;
; One tune and one effect play at a time. An effect borrows channels from the music, which goes on unheard there, and
; gets them back when the effect ends. A stream may be in any bank, but must lie within it. SoundUpdate may run in the
; frame interrupt, since the other routines hold interrupts off while they work.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_SOUND_ASM
.define MODE4_SOUND_ASM

.include "mode4/hardware.inc"
.include "mode4/sound-streams.asm"

.section "Mode 4 SoundUpdate" free
; SoundUpdate plays one frame of the music and of the effect. It pages their banks in, and then puts slot 2 back.
;
;   Changes  AF, BC, DE, HL
;   Cycles   101 + 400 a stream + 190 a write + 290 a reference + 160 a loop + 880 an ending, where only a stream that
;            is not waiting counts. Real tunes take about 650, and 2,200 in their busiest frame.
SoundUpdate:
    ld a, (Mode4Music.wait)
    or a
    jr z, @effect
    dec a
    ld (Mode4Music.wait), a
    call z, Mode4MusicFrame
@effect:
    ld a, (Mode4Effect.wait)
    or a
    ret z
    dec a
    ld (Mode4Effect.wait), a
    ret nz
    jp Mode4EffectFrame
.ends

.section "Mode 4 MusicPlay" free
; MusicPlay starts a tune, in place of any other. At its end it goes back to its loop point, or else to its start.
;
;   In       A   the bank of the stream
;            HL  the stream
;   Changes  AF, BC, DE, HL
;   Cycles   920
MusicPlay:
    ld d, 1
    jr Mode4MusicStart

; MusicPlayOnce starts a tune that stops at its end, such as a jingle.
;
;   In       A   the bank of the stream
;            HL  the stream
;   Changes  AF, BC, DE, HL
;   Cycles   920
MusicPlayOnce:
    ld d, 0
Mode4MusicStart:
    ld e, a
    interrupts_hold
    mode4_stream_start Mode4Music
    ld a, <(Mode4Channels + 1)
    ld (Mode4Music.latched), a
    ; Until the tune writes to a channel, that is silent.
    .repeat 4 index mode4_channel
        ld a, $80 + mode4_channel * $20
        ld (Mode4Channels + mode4_channel * 8 + MODE4_TONE), a
        ld a, $9f + mode4_channel * $20
        ld (Mode4Channels + mode4_channel * 8 + MODE4_VOLUME), a
    .endr
    call Mode4SoundSetGates
    call Mode4MusicSilence
    xor a
    ld (Mode4MusicPaused), a
    interrupts_release_and_return
.ends

.section "Mode 4 MusicStop" free
; MusicStop ends the tune. An effect plays on.
;
;   Changes  AF, C
;   Cycles   300
MusicStop:
    interrupts_hold
    xor a
    ld (Mode4Music.wait), a
    ld (Mode4MusicPaused), a
    call Mode4MusicSilence
    interrupts_release_and_return
.ends

.section "Mode 4 MusicPause" free
; MusicPause silences the tune, and keeps its place for MusicResume. Effects still play.
;
;   Changes  AF, C
;   Cycles   320
MusicPause:
    interrupts_hold
    ld a, (Mode4Music.wait)
    or a
    jr z, @done
    ld (Mode4MusicPaused), a
    xor a
    ld (Mode4Music.wait), a
    call Mode4MusicSilence
@done:
    interrupts_release_and_return
.ends

.section "Mode 4 MusicResume" free
; MusicResume goes on with a tune that is paused. Otherwise it does nothing.
;
;   Changes  AF, BC
;   Cycles   1,180
MusicResume:
    interrupts_hold
    ld a, (Mode4MusicPaused)
    or a
    jr z, @done
    ld (Mode4Music.wait), a
    xor a
    ld (Mode4MusicPaused), a
    call Mode4SoundSetGates
    ld a, c
    cpl
    ld c, a
    call Mode4SoundRestore
@done:
    interrupts_release_and_return
.ends

.section "Mode 4 MusicSetVolume" free
; MusicSetVolume makes this tune and later ones quieter, as for a fade. Effects keep their own volume.
;
;   In       A   from 0, silent, to 15, as the tune was written; each step is 2 dB
;   Changes  AF, BC
;   Cycles   900
MusicSetVolume:
    cpl
    and $0f
    ld b, a
    interrupts_hold
    ld a, b
    ld (Mode4MusicAttenuation), a
    call Mode4SoundSetGates
    ld a, (Mode4Music.wait)
    or a
    jr z, @done
    .repeat 4 index mode4_channel
        bit mode4_channel ~ 2, c
        ld a, (Mode4Channels + mode4_channel * 8 + MODE4_VOLUME)
        call z, Mode4SoundWriteVolume
    .endr
@done:
    interrupts_release_and_return
.ends

.section "Mode 4 MusicIsPlaying" free
; MusicIsPlaying tells whether a tune is playing. One that is paused is not.
;
;   Out      Zero  clear (nz) if it is
;   Changes  AF
;   Cycles   27
MusicIsPlaying:
    ld a, (Mode4Music.wait)
    or a
    ret
.ends

.section "Mode 4 EffectPlay" free
; EffectPlay starts a sound effect, in place of any other.
;
;   In       A   the bank of the stream
;            HL  the stream
;            C   the channels that it uses: NAME_CHANNELS from its definitions, or a sum of EFFECT_CHANNEL_0 to 3
;   Changes  AF, BC, DE, HL
;   Cycles   1,350
EffectPlay:
    ld d, 0
    jr Mode4EffectStart

; EffectPlayLoop starts a sound effect that repeats until EffectStop or another effect, such as an engine.
;
;   In       A   the bank of the stream
;            HL  the stream
;            C   the channels that it uses
;   Changes  AF, BC, DE, HL
;   Cycles   1,350
EffectPlayLoop:
    ld d, 1
Mode4EffectStart:
    ld e, a
    interrupts_hold
    mode4_stream_start Mode4Effect
    ; A noise that takes its pitch from channel 2 would follow the effect, so it is borrowed too, and stays silent.
    bit 0, c
    jr z, @borrow
    ld a, (Mode4Channels + MODE4_NOISE + MODE4_TONE)
    cpl
    and 3
    jr nz, @borrow
    set 1, c
@borrow:
    ld hl, Mode4EffectChannels
    ld a, c
    cpl
    and (hl)
    ld e, a                     ; The channels that only the previous effect had.
    ld (hl), c
    call Mode4SoundSetGates
    call Mode4SoundSilence
    ld c, e
    call Mode4SoundRestore
    interrupts_release_and_return
.ends

.section "Mode 4 EffectStop" free
; EffectStop ends the effect, if there is one, and gives its channels back to the music.
;
;   Changes  AF, BC
;   Cycles   960
EffectStop:
    interrupts_hold
    call Mode4EffectEnd
    interrupts_release_and_return
.ends

.section "Mode 4 EffectIsPlaying" free
; EffectIsPlaying tells whether an effect is playing.
;
;   Out      Zero  clear (nz) if it is
;   Changes  AF
;   Cycles   27
EffectIsPlaying:
    ld a, (Mode4Effect.wait)
    or a
    ret
.ends

.endif
