; The tune and the sound effects.

; Notes are numbered in semitones from A2. Gs4 is G sharp.
.repeat 5 index octave
    .define A{octave + 2}  octave * 12
    .define B{octave + 2}  octave * 12 + 2
    .define C{octave + 3}  octave * 12 + 3
    .define D{octave + 3}  octave * 12 + 5
    .define E{octave + 3}  octave * 12 + 7
    .define F{octave + 3}  octave * 12 + 8
    .define G{octave + 3}  octave * 12 + 10
    .define Gs{octave + 3} octave * 12 + 11
.endr

; play NOTE, STEPS, NOTE, STEPS, ...
.macro play
    .repeat NARGS / 2
        .db \1, \2 * FRAMES_PER_STEP
        .shift
        .shift
    .endr
.endm

; A bar of a broken chord.
.macro ripple args low, middle, high
    .repeat 4
        .db low, FRAMES_PER_STEP, middle, FRAMES_PER_STEP, high, FRAMES_PER_STEP, middle, FRAMES_PER_STEP
    .endr
.endm

; A bar of bass.
.macro stride args root
    play root, 3, root, 3, root + 12, 2, root, 3, root, 3, root + 7, 2
.endm

; voice CHANNEL, PART, ENVELOPE gives the first values of a Voice.
.macro voice
    .db \1
    .dw \2, \3, \2
    .db 1
    .dw 0, 0
.endm

; fade FRAMES, NOTE, SLIDE, TONE, NOISE is part of an effect. The note slides by so many semitones,
; while the tone and the noise die away from those volumes.
.macro fade args frames, note, slide, tone, noise
    .repeat frames index step
        .db note + slide * step / frames
        .db tone + (PSG_SILENT - tone) * step / frames
        .db noise + (PSG_SILENT - noise) * step / frames
    .endr
.endm

.section "Music" free

Tune:
    voice PSG_TONE_0, Melody, Flute
    voice PSG_TONE_1, Chords, Pluck
    voice PSG_TONE_2, Bass,   Thump

Flute: .db 6, 4, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 5, 5, 6, 6, 6, 6, 6, 6, 6, 6, 7, 7, 7, 7, 7, 7, 8, END_MARK
Pluck: .db 7, 8, 9, 10, 11, 12, END_MARK
Thump: .db 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 9, 10, 12, END_MARK

; One bar a line.
Melody:
    play E5, 6, A5, 2, G5, 4, E5, 4
    play F5, 6, E5, 2, C5, 4, A4, 4
    play G4, 3, C5, 3, E5, 2, G5, 6, E5, 2
    play D5, 12, B4, 2, D5, 2
    play E5, 6, A5, 2, B5, 4, C6, 4
    play A5, 6, G5, 2, F5, 4, A5, 4
    play G5, 3, F5, 3, D5, 2, B4, 4, D5, 4
    play E5, 12, Gs5, 4

    play A5, 3, A5, 3, C6, 2, A5, 4, F5, 4
    play G5, 3, G5, 3, B5, 2, G5, 4, D5, 4
    play E5, 3, G5, 3, B5, 2, D6, 4, B5, 4
    play C6, 6, B5, 2, A5, 8
    play F5, 3, A5, 3, D6, 2, C6, 4, A5, 4
    play B5, 6, Gs5, 2, E5, 4, B5, 4
    play A5, 16
    play B4, 4, D5, 4, E5, 4, Gs4, 4
    .db END_MARK

Chords:
    ripple A3, C4, E4
    ripple A3, C4, F4
    ripple G3, C4, E4
    ripple G3, B3, D4
    ripple A3, C4, E4
    ripple A3, C4, F4
    ripple G3, B3, D4
    ripple Gs3, B3, E4

    ripple A3, C4, F4
    ripple B3, D4, G4
    ripple B3, E4, G4
    ripple C4, E4, A4
    ripple A3, D4, F4
    ripple Gs3, B3, E4
    ripple A3, C4, E4
    ripple Gs3, B3, E4
    .db END_MARK

Bass:
    stride A2
    stride F3
    stride C3
    stride G3
    stride A2
    stride F3
    stride G3
    stride E3

    stride F3
    stride G3
    stride E3
    stride A2
    stride D3
    stride E3
    stride A2
    stride E3
    .db END_MARK

; The effects, from the least to the most important.
ShotSound:
    fade 6, E6, -18, 5, PSG_SILENT
    .db END_MARK

BurstSound:
    fade 14, A3, -12, 6, 2
    .db END_MARK

StarSound:
    fade 4, E6, 0, 3, PSG_SILENT
    fade 4, A6, 0, 3, PSG_SILENT
    fade 12, E7, 0, 3, PSG_SILENT
    .db END_MARK

CrashSound:
    fade 45, A4, -24, 2, 0
    .db END_MARK

.ends
