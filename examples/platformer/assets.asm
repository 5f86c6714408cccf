; The files that Mode 4 converts, as mode4.json tells it to. The linker puts each section in a bank with room.

; Numbers such as HERO_FIRST_TILE and HERO_ANIM_RUN.
.include "converted/title.inc"
.include "converted/meadow.inc"
.include "converted/peak.inc"
.include "converted/hud.inc"
.include "converted/hero.inc"
.include "converted/beetle.inc"
.include "converted/bee.inc"
.include "converted/puff.inc"

.define EFFECT_CHANNELS 1       ; The mask for channel 2.

; Unpacks tiles to video RAM. Takes their label, and the number of the first.
.macro load_tiles
    bank_select \1
    ld hl, \1
    ld de, VRAM_TILE(\2)
    call UnpackZx0ToVram
.endm

; Takes the label of 16 colours, and 0 for the background or 16 for sprites.
.macro load_palette
    bank_select \1
    ld hl, \1
    ld a, \2
    ld b, 16
    call PaletteLoad
.endm

; Takes the label of a tune, which then repeats.
.macro play_music
    ld a, :\1
    ld hl, \1
    call MusicPlay
.endm

; Takes the label of a tune, which plays once.
.macro play_jingle
    ld a, :\1
    ld hl, \1
    call MusicPlayOnce
.endm

; Takes the label of an effect.
.macro play_effect
    ld a, :\1
    ld hl, \1
    ld c, EFFECT_CHANNELS
    call EffectPlay
.endm

.bank 2 slot 2

.section "Title picture" semisuperfree banks 2-7
TitleTiles:      .incbin "converted/title.tiles.zx0"
TitleTilemap:    .incbin "converted/title.tilemap.zx0"
TitlePalette:    .incbin "converted/title.palette.bin"
.ends

.section "Meadow" semisuperfree banks 2-7
Meadow:          map_header MEADOW, MeadowCells, MeadowMetatiles, MeadowKinds, MeadowObjects
MeadowCells:     .incbin "converted/meadow.cells.bin"
MeadowMetatiles: .incbin "converted/meadow.metatiles.bin"
MeadowKinds:     .incbin "converted/meadow.kinds.bin"
MeadowObjects:   .incbin "converted/meadow.objects.bin"
MeadowTiles:     .incbin "converted/meadow.tiles.zx0"
MeadowPalette:   .incbin "converted/meadow.palette.bin"
.ends

.section "Peak" semisuperfree banks 2-7
Peak:            map_header PEAK, PeakCells, PeakMetatiles, PeakKinds, PeakObjects
PeakCells:       .incbin "converted/peak.cells.bin"
PeakMetatiles:   .incbin "converted/peak.metatiles.bin"
PeakKinds:       .incbin "converted/peak.kinds.bin"
PeakObjects:     .incbin "converted/peak.objects.bin"
PeakTiles:       .incbin "converted/peak.tiles.zx0"
PeakPalette:     .incbin "converted/peak.palette.bin"
.ends

.section "Sprites" semisuperfree banks 2-7
SpritePalette:   .incbin "converted/sprites.palette.bin"
HudTiles:        .incbin "converted/hud.tiles.zx0"
HeroTiles:       .incbin "converted/hero.tiles.zx0"
HeroSheet:       .incbin "converted/hero.sheet.bin"
BeetleTiles:     .incbin "converted/beetle.tiles.zx0"
BeetleSheet:     .incbin "converted/beetle.sheet.bin"
BeeTiles:        .incbin "converted/bee.tiles.zx0"
BeeSheet:        .incbin "converted/bee.sheet.bin"
PuffTiles:       .incbin "converted/puff.tiles.zx0"
PuffSheet:       .incbin "converted/puff.sheet.bin"
.ends

; A section must fit in one bank of 16 KB, so each long tune has its own.
.section "Title tune" semisuperfree banks 2-7
TitleTune:       .incbin "converted/title.psg"
.ends

.section "Meadow tune" semisuperfree banks 2-7
MeadowTune:      .incbin "converted/meadow.psg"
.ends

.section "Peak tune" semisuperfree banks 2-7
PeakTune:        .incbin "converted/peak.psg"
.ends

.section "Jingles and effects" semisuperfree banks 2-7
HomeJingle:      .incbin "converted/home.psg"
GameOverJingle:  .incbin "converted/game-over.psg"
JumpEffect:      .incbin "converted/jump.psg"
GemEffect:       .incbin "converted/gem.psg"
StompEffect:     .incbin "converted/stomp.psg"
SpringEffect:    .incbin "converted/spring.psg"
HurtEffect:      .incbin "converted/hurt.psg"
.ends
