; The inside of sound.asm: reading streams, and sharing the chip between the music and an effect. Include that file.
;
; In a stream, $80 and up is a latch byte for the chip, and $40 to $7f the upper bits of a tone. $38 to $3f wait for 1 to
; 8 frames. $08 to $37 play a run of 4 to 51 bytes from the offset that follows. $01 is the loop point, and $00 the end.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_SOUND_STREAMS_ASM
.define MODE4_SOUND_STREAMS_ASM

.include "mode4/hardware.inc"

; The masks are PSGlib's, in which a channel's bit is its number xor 2.
.define EFFECT_CHANNEL_0 4 ; For EffectPlay: the first tone.
.define EFFECT_CHANNEL_1 8 ; For EffectPlay: the second tone.
.define EFFECT_CHANNEL_2 1 ; For EffectPlay: the third tone.
.define EFFECT_CHANNEL_3 2 ; For EffectPlay: the noise.

.struct Mode4Stream
    wait db                     ; Updates until its next frame, or 0 if it is not playing.
    bank db
    repeats db
    start dw
    next dw
    loop_point dw
    latched db                  ; The low byte of the address of the gate that was last used.
    run_left db                 ; Outside a run it counts down too, from 256, which saves a test for each byte.
    in_run db
    after_run dw
.endst

; Mode4Channels holds the music's last writes, 8 bytes for each channel, so bits 6-4 of a latch give its offset.
.define MODE4_TONE 0
.define MODE4_TONE_HIGH 2
.define MODE4_VOLUME 4
.define MODE4_NOISE 24
; After each tone and volume is its gate. At 0 a write goes straight to the chip, and a volume's gate adds 0 to 15 to it.
.define MODE4_GATE 1
.define MODE4_GATE_BORROWED $80
; For the noise, while an effect has channel 2: its control must be looked at.
.define MODE4_GATE_WATCHED $40

.ramsection "Mode 4 sound" bank 0 slot MODE4_RAM_SLOT align 32
    Mode4Channels dsb 32
    Mode4Music instanceof Mode4Stream
    Mode4Effect instanceof Mode4Stream
    Mode4MusicPaused db         ; The music's wait, while it is paused.
    Mode4MusicAttenuation db
    Mode4EffectChannels db
.ends

; Starts the stream at HL in bank E. D says whether it repeats. Changes AF.
.macro mode4_stream_start
    ld (\1 + Mode4Stream.start), hl
    ld (\1 + Mode4Stream.next), hl
    ld (\1 + Mode4Stream.loop_point), hl
    ld (\1 + Mode4Stream.bank), de
    xor a
    ld (\1 + Mode4Stream.run_left), a
    ld (\1 + Mode4Stream.in_run), a
    inc a
    ld (\1 + Mode4Stream.wait), a
.endm

; Pushes the bank of slot 2, and takes up a stream: DE is its next byte, and B what is left of a run.
.macro mode4_stream_enter
    ld a, (MAPPER_SLOT_2)
    push af
    ld a, (\1 + Mode4Stream.bank)
    ld (MAPPER_SLOT_2), a
    ld de, (\1 + Mode4Stream.next)
    ld bc, (\1 + Mode4Stream.latched)
.endm

; Follows a "djnz @fetch" that fell through, and so may have ended a run.
.macro mode4_stream_run_end
    ld a, (\1 + Mode4Stream.in_run)
    or a
    jr z, @fetch
    xor a
    ld (\1 + Mode4Stream.in_run), a
    ld de, (\1 + Mode4Stream.after_run)
.endm

; Does the command in A, which is below $40, and keeps HL. At the end of a stream that does not repeat, it jumps to \2.
.macro mode4_stream_command
    sub $38
    jr c, @no_wait
    inc a
    ld (\1 + Mode4Stream.wait), a
    ld (\1 + Mode4Stream.next), de
    ld c, l
    ld (\1 + Mode4Stream.latched), bc
    pop af
    ld (MAPPER_SLOT_2), a
    ret
@no_wait:
    add a, $38 - $08
    jr nc, @mark
    add a, 4
    ld b, a
    ld (\1 + Mode4Stream.in_run), a
    push hl
    ex de, hl
    ld e, (hl)
    inc hl
    ld d, (hl)
    inc hl
    ld (\1 + Mode4Stream.after_run), hl
    ld hl, (\1 + Mode4Stream.start)
    add hl, de
    ex de, hl
    pop hl
    jp @fetch
@mark:
    add a, $08
    jr z, @end
    ld (\1 + Mode4Stream.loop_point), de
    jp @fetch
@end:
    ld de, (\1 + Mode4Stream.loop_point)
    ld a, (\1 + Mode4Stream.repeats)
    or a
    jp nz, @fetch
    pop af
    ld (MAPPER_SLOT_2), a
    jp \2
.endm

.section "Mode 4 sound frames" free
; Plays the music up to its next wait. HL is the gate of the last latch.
Mode4MusicFrame:
    mode4_stream_enter Mode4Music
    ld l, c
    ld h, >Mode4Channels
@next:
    djnz @fetch
@run_end:
    mode4_stream_run_end Mode4Music
@fetch:
    ld a, (de)
    inc de
    cp $80
    jr c, @no_latch
    ld c, a
    rrca
    rrca
    and $1c
    or <Mode4Channels
    ld l, a
    ld (hl), c
    inc l
    ld a, (hl)
    or a
    jr nz, @gated
@write_c:
    ld a, c
@write:
    out (PORT_PSG), a
    djnz @fetch
    jr @run_end
@gated:
    jp m, @next
    cp MODE4_GATE_WATCHED
    ld a, c
    jr z, @watched
    add a, (hl)
    bit 4, a                    ; As in Mode4SoundWriteVolume.
    jr nz, @write
    ld a, c
    or $0f
    jr @write
@watched:
    cpl
    and 3
    jr nz, @write_c
    ; The noise now takes its pitch from the effect's channel, so it is silent until the effect ends.
    ld a, (Mode4EffectChannels)
    or EFFECT_CHANNEL_3
    ld (Mode4EffectChannels), a
    ld a, $ff                   ; Both a closed gate, and the latch that silences the noise.
    ld (hl), a
    ld (Mode4Channels + MODE4_NOISE + MODE4_VOLUME + MODE4_GATE), a
    jr @write
@no_latch:
    cp $40
    jr c, @command
    inc l
    ld (hl), a
    dec l
    bit 7, (hl)
    jr z, @write
    jr @next
@command:
    mode4_stream_command Mode4Music, Mode4MusicSilence

; Plays the effect up to its next wait.
Mode4EffectFrame:
    mode4_stream_enter Mode4Effect
    djnz @fetch
@run_end:
    mode4_stream_run_end Mode4Effect
@fetch:
    ld a, (de)
    inc de
    cp $40
    jr c, @command
    out (PORT_PSG), a
    djnz @fetch
    jr @run_end
@command:
    mode4_stream_command Mode4Effect, Mode4EffectEnd
.ends

.section "Mode 4 sound channels" free
; Silences the channels that no effect has. Changes AF and C.
Mode4MusicSilence:
    ld a, (Mode4EffectChannels)
    cpl
    ld c, a

; Silences the channels in the mask C. Changes AF.
Mode4SoundSilence:
    .repeat 4 index mode4_channel
        bit mode4_channel ~ 2, c
        jr z, @kept_{mode4_channel}
        ld a, $9f + mode4_channel * $20
        out (PORT_PSG), a
@kept_{mode4_channel}:
    .endr
    ret

; Gives the effect's channels back. Changes AF and BC.
Mode4EffectEnd:
    ld a, (Mode4EffectChannels)
    ld c, a
    xor a
    ld (Mode4Effect.wait), a
    ld (Mode4EffectChannels), a
    ld a, (Mode4Music.wait)
    or a
    jr z, Mode4SoundSilence     ; The gates are set when the music starts or resumes.
    xor a
    .repeat 4 index mode4_channel
        ld (Mode4Channels + mode4_channel * 8 + MODE4_TONE + MODE4_GATE), a
    .endr
    ld a, (Mode4MusicAttenuation)
    .repeat 4 index mode4_channel
        ld (Mode4Channels + mode4_channel * 8 + MODE4_VOLUME + MODE4_GATE), a
    .endr

; Sets the channels in the mask C as the music has them, which is silent unless it is playing. Changes AF and B.
Mode4SoundRestore:
    ld a, (Mode4Music.wait)
    or a
    jr z, Mode4SoundSilence
    ld a, (Mode4MusicAttenuation)
    ld b, a
    .repeat 4 index mode4_channel
        bit mode4_channel ~ 2, c
        jr z, @kept_{mode4_channel}
        ld a, (Mode4Channels + mode4_channel * 8 + MODE4_TONE)
        out (PORT_PSG), a
        .if mode4_channel < 3
            ld a, (Mode4Channels + mode4_channel * 8 + MODE4_TONE_HIGH)
            out (PORT_PSG), a
        .endif
        ld a, (Mode4Channels + mode4_channel * 8 + MODE4_VOLUME)
        call Mode4SoundWriteVolume
@kept_{mode4_channel}:
    .endr
    ret

; Writes the volume latch in A, made quieter by B steps. Changes AF.
Mode4SoundWriteVolume:
    add a, b
    bit 4, a
    jr nz, @write               ; A volume latch has bit 4 set, and a sum that is past silence clears it.
    sub b
    or $0f
@write:
    out (PORT_PSG), a
    ret
.ends

.section "Mode 4 sound gates" free
; Closes the gates of the effect's channels, and opens the others. Returns their mask in C, and the music's attenuation in
; B. Changes AF.
Mode4SoundSetGates:
    ld a, (Mode4EffectChannels)
    ld c, a
    ld a, (Mode4MusicAttenuation)
    ld b, a
    .repeat 4 index mode4_channel
        xor a
        bit mode4_channel ~ 2, c
        jr z, @open_{mode4_channel}
        ld a, MODE4_GATE_BORROWED
@open_{mode4_channel}:
        ld (Mode4Channels + mode4_channel * 8 + MODE4_TONE + MODE4_GATE), a
        or b
        ld (Mode4Channels + mode4_channel * 8 + MODE4_VOLUME + MODE4_GATE), a
    .endr
    ld a, c
    and EFFECT_CHANNEL_2 | EFFECT_CHANNEL_3
    cp EFFECT_CHANNEL_2
    ret nz
    ld a, MODE4_GATE_WATCHED
    ld (Mode4Channels + MODE4_NOISE + MODE4_TONE + MODE4_GATE), a
    ret
.ends

.endif
